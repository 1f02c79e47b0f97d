"""The book's own directives: four boxes, exercises, answers, and folds that can hold code cells."""

from operator import attrgetter

from docutils import nodes
from docutils.parsers.rst import directives
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective
from sphinx.writers.html5 import HTML5Translator
from sphinx_design.dropdown import DropdownDirective

from relkit_book.publishing.numbering import number_on_page

_BOXES = {
    "paper": "The paper says",
    "reconstruction": "Our reconstruction",
    "extension": "Our extension",
    "explore": "Explore",
}
_DIFFICULTIES = {"1": "warm-up", "2": "standard", "3": "challenge"}

_logger = logging.getLogger(__name__)


class _ExerciseNode(nodes.Element):
    """An invisible wrapper that lets ``{numref}`` refer to the exercise inside."""


class _EndMark(nodes.Element):
    """The end of a fold, until `_CloseFolds` has filled the fold."""


class _Box(SphinxDirective):
    has_content = True
    optional_arguments = 1
    final_argument_whitespace = True

    def box(self, heading: str, separator: str) -> nodes.admonition:
        heading = separator.join([heading, *self.arguments])
        title = nodes.title(heading, "", *self.state.inline_text(heading, self.lineno)[0])
        box = nodes.admonition("", title, classes=[self.name])
        self.set_source_info(box)
        self.state.nested_parse(self.content, self.content_offset, box)
        return box

    def run(self) -> list[nodes.Node]:
        return [self.box(_BOXES[self.name], ": ")]


class _Exercise(_Box):
    option_spec = {
        "label": directives.unchanged_required,
        "difficulty": lambda level: directives.choice(level, list(_DIFFICULTIES)),
    }

    def run(self) -> list[nodes.Node]:
        position = self.env.new_serialno("exercise") + 1
        number = ".".join(map(str, number_on_page(self.env, self.env.docname, position)))
        self.env.temp_data["exercise"] = number
        box = self.box(f"Exercise {number}", ". ")
        title = box.children[0]
        assert isinstance(title, nodes.title)
        if difficulty := _DIFFICULTIES.get(self.options.get("difficulty", "")):
            title += [nodes.Text(" "), nodes.inline("", difficulty, classes=["difficulty"])]
        label = self.options.get("label", f"{self.env.docname}-exercise-{position}")
        node = _ExerciseNode(title.rawsource, box, names=[nodes.fully_normalize_name(label)])
        self.set_source_info(node)
        self.state.document.note_explicit_target(node)
        return [node]


class _FoldStart(DropdownDirective):
    """A dropdown that takes in all that follows, since a code cell cannot be inside a directive."""

    def run_with_defaults(self) -> list[nodes.Node]:
        kind = self.name.removesuffix("-start")
        if kind == "solution":
            self.arguments = [f"Solution to exercise {self.env.temp_data.get('exercise', '')}"]
            self.options["class-container"] = ["solution"]
        (fold,) = super().run_with_defaults()
        assert isinstance(fold, nodes.Element)
        fold["awaits"] = kind
        return [fold]


class _Answer(DropdownDirective):
    """The folded answer to the question of an Explore box."""

    def run_with_defaults(self) -> list[nodes.Node]:
        self.arguments = self.arguments or ["Answer"]
        self.options["class-container"] = ["explore-answer"]
        return super().run_with_defaults()


class _FoldEnd(SphinxDirective):
    def run(self) -> list[nodes.Node]:
        mark = _EndMark(kind=self.name.removesuffix("-end"))
        self.set_source_info(mark)
        return [mark]


class _CloseFolds(SphinxTransform):
    default_priority = 100

    def apply(self, **kwargs: object) -> None:
        for end in list(self.document.findall(_EndMark)):
            siblings, last = end.parent, end.parent.index(end)
            starts = [
                (index, node)
                for index, node in enumerate(siblings[:last])
                if isinstance(node, nodes.Element) and node.get("awaits") == end["kind"]
            ]
            first, fold = starts[-1] if starts else (last - 1, None)
            if fold is None:
                _warn_unpaired(end["kind"], end)
            else:
                del fold["awaits"]
                fold.extend(siblings[first + 1 : last])
            del siblings[first + 1 : last + 1]
        for fold in self.document.findall(nodes.container):
            if "awaits" in fold:
                _warn_unpaired(fold["awaits"], fold)


def _warn_unpaired(kind: str, node: nodes.Element) -> None:
    message = f"a {kind} runs from {kind}-start to {kind}-end, and holds no heading"
    _logger.warning(message, location=node)


def _open_div(translator: HTML5Translator, node: nodes.Element) -> None:
    translator.body.append(translator.starttag(node, "div"))


def _close_div(translator: HTML5Translator, node: nodes.Element) -> None:
    translator.body.append("</div>\n")


def add_directives(app: Sphinx) -> None:
    """Register the directives of docs/authoring.md."""
    for name in _BOXES:
        app.add_directive(name, _Box)
    app.add_directive("exercise", _Exercise)
    app.add_directive("answer", _Answer)
    for kind in ("solution", "dropdown"):
        app.add_directive(f"{kind}-start", _FoldStart)
        app.add_directive(f"{kind}-end", _FoldEnd)
    app.add_transform(_CloseFolds)
    app.add_enumerable_node(
        _ExerciseNode, "exercise", attrgetter("rawsource"), html=(_open_div, _close_div)
    )
