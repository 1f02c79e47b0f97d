"""Chapter n is paper n, with figures and exercises n.1, n.2, …, and paper n is reference [n]."""

import re
from collections.abc import Iterable
from itertools import count, product

from docutils import nodes
from pybtex.database import Entry
from pybtex.plugin import register_plugin
from pybtex.style.formatting.unsrt import Style
from pybtex.style.sorting import BaseSortingStyle
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

_TAG = re.compile(r"\s*\\tag\{([^{}]*)\}")


class _PapersFirst(BaseSortingStyle):
    def sort(self, entries: Iterable[Entry]) -> list[Entry]:
        return sorted(entries, key=lambda entry: (not entry.key.startswith("paper"), entry.key))


class _PapersFirstStyle(Style):
    default_sorting_style = _PapersFirst


def number_on_page(env: BuildEnvironment, docname: str, position: int) -> tuple[int, ...]:
    """The number of a page's figure or exercise at this position, counted from 1."""
    chapter = env.config.relkit_chapters.get(docname)
    return (*map(int, chapter.split(".")), position) if chapter else (position,)


def _number_title(app: Sphinx, doctree: nodes.document) -> None:
    # Sphinx's own numbering of chapters cannot start from 0.
    chapter = app.config.relkit_chapters.get(app.env.docname)
    trees = (tree for page in app.config.external_site_map.values() for tree in page.subtrees)
    section = doctree.next_node(nodes.section)
    if chapter and section and not any(tree.numbered for tree in trees):
        next(section.findall(nodes.title)).insert(0, nodes.Text(f"{chapter}. "))


def _number_equations(app: Sphinx, doctree: nodes.document) -> None:
    r"""A ``\tag`` is the paper's number; other labelled equations are a, b, … on each page."""
    letters = "abcdefghijkmnpqrstuvwxyz"  # (l) and (o) would pass for a paper's (1) and (0)
    own = ("".join(word) for n in count(1) for word in product(letters, repeat=n))
    known = app.env.domaindata["math"]["objects"]
    for node in doctree.findall(nodes.math_block):
        if node.get("nowrap"):  # a whole LaTeX environment, which sets its own tags
            continue
        label, tags = node.get("label"), list(_TAG.finditer(node.astext()))
        # The tags of several lines, and a tag that is itself a formula, are left to MathJax.
        tag = tags[0] if len(tags) == 1 and "$" not in tags[0][1] else None
        node["number"] = tag[1] if tag else next(own) if label else None
        if tag:
            node[:] = [nodes.Text(_TAG.sub("", node.astext()))]
        if label:
            known[label] = (app.env.docname, node["number"])
        elif tag:
            node["ids"].append(f"equation-{app.env.new_serialno('unlabelled')}")


def _number_figures(app: Sphinx, env: BuildEnvironment) -> list[str]:
    for docname, kinds in env.toc_fignumbers.items():
        for numbers in kinds.values():
            for position, target in enumerate(sorted(numbers, key=numbers.__getitem__), start=1):
                numbers[target] = number_on_page(env, docname, position)
    return []


def add_numbering(app: Sphinx) -> None:
    register_plugin("pybtex.style.formatting", "papers-first", _PapersFirstStyle, force=True)
    app.add_config_value("relkit_chapters", {}, "env")
    app.connect("doctree-read", _number_title, priority=100)  # before the contents are collected
    app.connect("doctree-read", _number_equations)
    app.connect("env-get-updated", _number_figures, priority=900)
