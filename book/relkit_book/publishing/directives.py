"""The book's boxes, exercises and folded solutions. Folding is plain HTML and needs no script."""

from operator import attrgetter

from docutils import nodes
from docutils.parsers.rst import directives
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective
from sphinx.writers.html5 import HTML5Translator

from relkit_book.publishing.syntax import BOXES, DIFFICULTIES, exercise_heading

_logger = logging.getLogger(__name__)


class _ExerciseNode(nodes.Element):
    """An invisible wrapper that lets ``{numref}`` refer to the exercise inside."""


class _SolutionMark(nodes.Element):
    """The start or end of a solution, until `_FoldSolutions` pairs them."""


def _html(markup: str) -> nodes.raw:
    return nodes.raw("", markup, format="html")


def _fold(kind: str, summary: list[nodes.Node], body: list[nodes.Node]) -> nodes.container:
    heading = nodes.inline("", "", *summary)
    opening = [_html("<details><summary>"), heading, _html("</summary>")]
    return nodes.container("", *opening, *body, _html("</details>"), classes=["folded", kind])


class _Titled(SphinxDirective):
    has_content = True
    optional_arguments = 1
    final_argument_whitespace = True

    @property
    def title(self) -> str:
        return " ".join(self.arguments)

    def inline(self, text: str) -> list[nodes.Node]:
        return self.state.inline_text(text, self.lineno)[0]

    def fill(self, node: nodes.Element) -> nodes.Element:
        self.assert_has_content()
        self.set_source_info(node)
        self.state.nested_parse(self.content, self.content_offset, node)
        return node


class _Box(_Titled):
    def run(self) -> list[nodes.Node]:
        heading = BOXES[self.name] + (f": {self.title}" if self.title else "")
        title = nodes.title(heading, "", *self.inline(heading))
        return [self.fill(nodes.admonition("", title, classes=[self.name]))]


class _Dropdown(_Titled):
    def run(self) -> list[nodes.Node]:
        body = self.fill(nodes.container()).children
        return [_fold("aside", self.inline(self.title or "Details"), body)]


class _Exercise(_Titled):
    option_spec = {"label": directives.unchanged_required, "difficulty": directives.unchanged}

    def run(self) -> list[nodes.Node]:
        difficulty = DIFFICULTIES.get(self.options.get("difficulty", ""))
        if not difficulty or "label" not in self.options:
            raise self.error("an exercise needs a :label: and a :difficulty: of 1, 2 or 3")
        number = self.env.new_serialno("exercise") + 1
        heading = exercise_heading(number, self.title)
        badge = nodes.inline("", difficulty, classes=["difficulty"])
        title = nodes.title(heading, "", *self.inline(heading), nodes.Text(" "), badge)
        box = self.fill(nodes.admonition("", title, classes=["exercise"]))
        node = _ExerciseNode(heading, box, names=[self.options["label"]], number=number)
        self.set_source_info(node)
        self.state.document.note_explicit_target(node)
        return [node]


class _Solution(SphinxDirective):
    def run(self) -> list[nodes.Node]:
        mark = _SolutionMark(starts=self.name == "solution-start")
        self.set_source_info(mark)
        return [mark]


class _FoldSolutions(SphinxTransform):
    """Fold what lies between two marks: code cells cannot stand inside a directive."""

    default_priority = 100

    def apply(self, **kwargs: object) -> None:
        unsolved = start = None
        for node in list(self.document.findall(nodes.Element)):
            if isinstance(node, _ExerciseNode):
                if unsolved:
                    _logger.warning("this exercise has no solution", location=unsolved)
                unsolved = node
            elif not isinstance(node, _SolutionMark):
                continue
            elif node["starts"] and unsolved and start is None:
                start = node
            elif not node["starts"] and unsolved and start and start.parent is node.parent:
                siblings = node.parent
                first, last = siblings.index(start), siblings.index(node)
                summary = nodes.Text(f"Solution to exercise {unsolved['number']}")
                folded = _fold("solution", [summary], siblings[first + 1 : last])
                siblings[first : last + 1] = [folded]
                unsolved = start = None
        if unsolved:
            _logger.warning("this exercise has no solution", location=unsolved)
        for mark in list(self.document.findall(_SolutionMark)):
            _logger.warning(
                "a solution follows an exercise, runs from solution-start to solution-end, "
                "and holds no heading",
                location=mark,
            )
            mark.parent.remove(mark)


class _FoldMark(SphinxDirective):
    optional_arguments = 1
    final_argument_whitespace = True

    def run(self) -> list[nodes.Node]:
        if self.name == "dropdown-end":
            return [_html("</details></div>")]
        title = self.state.inline_text(self.arguments[0], self.lineno)[0]
        opening = _html('<div class="folded aside container"><details><summary>')
        return [opening, nodes.inline("", "", *title), _html("</summary>")]


def _open_div(translator: HTML5Translator, node: nodes.Element) -> None:
    translator.body.append(translator.starttag(node, "div"))


def _close_div(translator: HTML5Translator, node: nodes.Element) -> None:
    translator.body.append("</div>\n")


def add_directives(app: Sphinx) -> None:
    """Register the directives of docs/authoring.md."""
    for name in BOXES:
        app.add_directive(name, _Box)
    app.add_directive("dropdown", _Dropdown)
    app.add_directive("dropdown-start", _FoldMark)
    app.add_directive("dropdown-end", _FoldMark)
    app.add_directive("exercise", _Exercise)
    app.add_directive("solution-start", _Solution)
    app.add_directive("solution-end", _Solution)
    app.add_transform(_FoldSolutions)
    app.add_enumerable_node(
        _ExerciseNode, "exercise", attrgetter("rawsource"), html=(_open_div, _close_div)
    )
