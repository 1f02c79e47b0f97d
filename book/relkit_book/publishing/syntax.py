"""The MyST subset of docs/authoring.md: what the site and the notebooks must agree on."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count

from markdown_it import MarkdownIt
from mdit_py_plugins.colon_fence import colon_fence_plugin

BOXES = {
    "paper": "The paper says",
    "reconstruction": "Our reconstruction",
    "extension": "Our extension",
    "explore": "Explore",
}
DIFFICULTIES = {"1": "warm-up", "2": "standard", "3": "challenge"}

_TAG = re.compile(r"\s*\\tag\{([^{}]*)\}")

# One pass, left to right, so that nothing inside code or maths is taken for markup.
_MARKUP = re.compile(
    r"""
      (?P<fenced>^[ ]*(?P<fence>`{3,})(?!\{)[^`\n]*\n.*?^[ ]*(?P=fence)[ ]*$)
    | (?P<opening>^[ ]*`{3,}(?:\{[\w-]+\}|[ ]*$))
    | (?P<escaped>\\[$`])
    | (?P<role>\{(?P<role_name>[\w:-]+)\}(?P<role_ticks>`+)(?P<content>.+?)(?P=role_ticks))
    | (?P<code>(?P<ticks>`+).+?(?P=ticks))
    | (?P<display>\$\$(?P<latex>.+?)\$\$(?:[ ]*\((?P<equation>[^()\s]+)\))?)
    | (?P<math>\$[^$]+\$)
    | (?P<target>^\((?P<label>[\w-]+)\)=[ ]*\n(?=\s*(?:\#+[ ]+(?P<heading>[^\n]+))?))
    | (?P<link>\[(?P<text>(?:[^\[\]$]|\$[^$]+\$)*)\]\((?P<href>[^()\s]+)\))
    """,
    re.VERBOSE | re.MULTILINE | re.DOTALL,
)


def find_markup(text: str, kind: str) -> Iterator[re.Match[str]]:
    """Yield the matches of one kind, such as ``"role"``, outside code and maths."""
    return (match for match in _MARKUP.finditer(text) if match.lastgroup == kind)


def replace_markup(text: str, **handlers: Callable[[re.Match[str]], str]) -> str:
    """Rewrite each kind of markup with the handler of that name."""

    def replace(match: re.Match[str]) -> str:
        if match.lastgroup in handlers:
            return handlers[match.lastgroup](match)
        if match.lastgroup == "link":
            return f"[{replace_markup(match['text'], **handlers)}]({match['href']})"
        return match[0]

    return _MARKUP.sub(replace, text)


class EquationNumbers:
    """Number one page's displays in order: the paper's tag, else B1, B2 and so on."""

    def __init__(self) -> None:
        self._own = count(1)

    def take(self, latex: str, label: str | None) -> tuple[str, str | None]:
        """Return the formula without its tag, and its number if it has one."""
        if tag := _TAG.search(latex):
            return _TAG.sub("", latex, count=1), tag[1]
        return latex, f"B{next(self._own)}" if label else None


@dataclass(frozen=True)
class Directive:
    """A fenced directive, such as a box or an exercise."""

    name: str
    title: str
    options: dict[str, str]
    body: str


def split_blocks(text: str) -> Iterator[str | Directive]:
    """Split Markdown into its top-level directives and the text between them."""
    lines = text.splitlines()
    start = 0
    for token in MarkdownIt().use(colon_fence_plugin).disable("inline").parse(text):
        opening = re.match(r"\{([\w:-]+)\}\s*(.*)", token.info.strip())
        if token.level or not opening or not token.map:
            continue
        yield "\n".join(lines[start : token.map[0]])
        body, options = token.content, {}
        while option := re.match(r":([\w-]+):[ ]*(.*)\n?", body):
            options[option[1]] = option[2].strip()
            body = body[option.end() :]
        yield Directive(opening[1], opening[2], options, body.strip("\n"))
        start = token.map[1]
    yield "\n".join(lines[start:])


def exercise_heading(number: int, title: str) -> str:
    """Return the heading of an exercise, which may have no title."""
    return f"Exercise {number}. {title}" if title else f"Exercise {number}"
