"""The ``{api}`` directive, which documents everything in a module's ``__all__``."""

import inspect
from enum import EnumType
from importlib import import_module

from docutils import nodes
from docutils.utils import new_document
from myst_parser.mocking import MockRSTParser
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util.docutils import SphinxDirective
from sphinx.util.nodes import make_refnode

import relkit


def _entry(name: str, member: object) -> str:
    if isinstance(member, EnumType):  # whose own signature is that of Enum's machinery
        return f".. autoclass:: {name}(value)\n   :members:\n   :undoc-members:"
    if hasattr(member, "_fields"):  # a named tuple's members say only "Alias for field number 0"
        return f".. autoclass:: {name}"
    if inspect.isclass(member):
        # A class with private fields is handed to users, and not built by them.
        private = any(x.startswith("_") for x in getattr(member, "__dataclass_fields__", ()))
        return f".. autoclass:: {name}{'()' if private else ''}\n   :members:"
    if callable(member):
        return f".. autofunction:: {name}"
    return f".. py:data:: {name}\n   :value: {member!r}"


class _Api(SphinxDirective):
    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        module = import_module(self.arguments[0])
        documented = self.env.temp_data.setdefault("relkit_api", set())
        entries = []
        for name in module.__all__:
            member = getattr(module, name)
            if id(member) in documented or inspect.ismodule(member):
                continue
            documented.add(id(member))
            # Under the shortest name by which it can be imported.
            home = relkit if getattr(relkit, name, None) is member else module
            entries.append(_entry(f"{home.__name__}.{name}", member))
        # Autodoc writes reStructuredText, which the page's Markdown parser cannot read.
        document = new_document(self.state.document["source"], self.state.document.settings)
        document.reporter = self.state.document.reporter
        MockRSTParser().parse("\n\n".join(entries), document)
        return document.children


def _link_by_last_name(
    app: Sphinx, env: BuildEnvironment, node: pending_xref, text: nodes.Element
) -> nodes.reference | None:
    """Link ``relkit.laws.Weibull``, or a bare ``Weibull``, to the entry ``relkit.Weibull``."""
    target = node["reftarget"]
    if node.get("refdomain") != "py" or ("." in target and not target.startswith("relkit.")):
        return None
    ending = "." + target.rpartition(".")[2]
    objects = env.domaindata["py"]["objects"].items()
    found = [entry for name, entry in objects if name.endswith(ending) and not entry.aliased]
    if len(found) != 1 or found[0].objtype not in ("class", "function"):
        return None
    origin = node.get("refdoc", found[0].docname)
    return make_refnode(app.builder, origin, found[0].docname, found[0].node_id, text)


def add_api(app: Sphinx) -> None:
    """Register the directive and the links to its entries."""
    app.add_directive("api", _Api)
    app.connect("missing-reference", _link_by_last_name)
