"""Put a page's ``{eval}`` values into its text, so that Sphinx needs no kernel.

A value that is text becomes text. Any other, such as a figure, is handed over as glue.
"""

import ast
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import pairwise

from markdown_it.renderer import RendererHTML
from myst_parser.config.main import MdParserConfig
from myst_parser.parsers.mdit import create_md_parser
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_output

from relkit_book.publishing import BuildError

Evaluate = Callable[[str], NotebookNode]  # from an expression to its output

_BLOCKS = create_md_parser(
    MdParserConfig(
        enable_extensions={"colon_fence", "deflist", "dollarmath"}, disable_syntax=["inline"]
    ),
    RendererHTML,
)
_LITERAL_DIRECTIVES = ("{code}", "{code-block}", "{sourcecode}", "{code-cell}")
# One pass, left to right, so that nothing inside code or maths is taken for markup.
_MARKUP = re.compile(
    r"""
      (?P<opening>(?<![`:])(?:`{3,}|:{3,})[ ]*)
        (?:\{eval(?P<kind>:figure)?\}[ ]+(?P<argument>[^\n]+)|(?=\{[\w:-]+\}(?!`)))
    | (?P<escaped>\\[$`{])
    | (?P<comment><!--(?:(?!\n\n).)*?-->)
    | (?P<role>\{(?P<name>[\w:-]+)\}(?P<role_ticks>`+)(?P<content>.+?)(?P=role_ticks))
    | (?P<code>(?P<ticks>`+)(?:(?!\n\n).)+?(?P=ticks))
    | (?P<math>\$\$(?:(?!\n\n).)+?\$\$|\$(?:(?!\n\n)[^$])+\$)
    """,
    re.VERBOSE | re.DOTALL,
)
# What could begin a block, inline markup or a web address.
_SPECIAL = re.compile(r"^[-+#>=:%~ ]|^\d(?=\d*[.)](?: |$))|[\\`*_$<&\[\]|{\n]|:(?=//)")
_GLUE_DIRECTIVE = re.compile(r"[`:]{3,}\{glue[:\w]*\} +(\S+)")
# Displayed outright, since IPython hides a cell's result while the last cell in its history ends
# in ";". It would show a NumPy number as np.float64(0.5).
SHOWN = (
    "(lambda v: v is None or __import__('IPython').display.display("
    "str(v) if type(v).__module__ == 'numpy' else v))(({}\n)) and None"
)


def figure_options(cell: NotebookNode) -> NotebookNode | None:
    """Return the name and caption of a figure cell."""
    return cell.metadata.get("mystnb", {}).get("figure")


def _as_text(output: NotebookNode) -> str | None:
    if set(output.data) != {"text/plain"}:
        return None
    text = output.data["text/plain"]
    with suppress(ValueError, SyntaxError):
        text = value if isinstance(value := ast.literal_eval(text), str) else text
    # Character references are text wherever they stand, even at the start of a line.
    return _SPECIAL.sub(lambda found: f"&#{ord(found[0])};", text)


def _glue(notebook: NotebookNode, key: str, data: dict[str, str]) -> None:
    output = new_output("display_data", data, metadata={"scrapbook": {"name": key}})
    notebook.cells.append(new_code_cell(outputs=[output], metadata={"tags": ["remove-cell"]}))
    notebook.metadata.source_map.append(0)


def fill_values(notebook: NotebookNode, cell: NotebookNode, evaluate: Evaluate) -> None:
    """Replace each ``{eval}`` in a cell's prose or caption with its value."""

    def glued(output: NotebookNode) -> str:
        _glue(notebook, key := f"eval-{len(notebook.cells)}", output.data)
        return key

    def replace(match: re.Match[str]) -> str:
        if match["math"] and "{eval}`" in match[0]:
            raise BuildError(f"{{eval}} does not work inside maths: {match[0]}")
        if match["argument"]:
            key = glued(evaluate(match["argument"].strip()))
            return f"{match['opening']}{{glue{match['kind'] or ''}}} {key}"
        if match["name"] != "eval":
            return match[0]
        output = evaluate(match["content"].replace("\n", " ").strip())
        text = _as_text(output)
        if text and text.isdecimal() and match.string.startswith((".", ")"), match.end()):
            return f"&#{ord(text[0])};{text[1:]}"  # "1." would begin a list
        return f"{{glue}}`{glued(output)}`" if text is None else text

    if cell.cell_type == "markdown":
        cell.source = _substitute(cell.source, replace)
    elif (figure := figure_options(cell)) and "caption" in figure:
        figure["caption"] = _substitute(figure["caption"], replace)


def _substitute(text: str, replace: Callable[[re.Match[str]], str]) -> str:
    """Apply `replace` to the markup of each block that is neither code nor a comment."""
    if "{eval" not in text:
        return text
    lines = re.split(r"(?<=\n)", text)
    is_prose = {0: True} | dict(_block_starts(text))
    pieces = []
    for start, end in pairwise([*sorted(is_prose), len(lines)]):
        block = "".join(lines[start:end])
        pieces.append(_MARKUP.sub(replace, block) if is_prose[start] else block)
    return "".join(pieces)


def _block_starts(text: str, offset: int = 0) -> Iterator[tuple[int, bool]]:
    """The lines at which blocks begin and end, and whether what follows each is prose."""
    for token in _BLOCKS.parse(text):
        if token.map is None or token.nesting:
            continue
        first, end = (offset + line for line in token.map)
        name = token.info.strip()
        is_box = token.type == "colon_fence" or (token.type == "fence" and name.startswith("{"))
        if is_box and not name.startswith(_LITERAL_DIRECTIVES):
            yield from [(first, True), (first + 1, True)]
            yield from _block_starts(token.content, first + 1)
        elif token.type == "code_block":
            yield first, offset > 0  # some directives, such as the glossary, indent their prose
        elif token.type == "html_block":
            yield first, not token.content.lstrip().startswith("<!--")
        else:
            yield first, token.type not in ("fence", "colon_fence", "myst_line_comment")
        yield end, True


def with_stand_ins(notebook: NotebookNode) -> NotebookNode:
    """Give a page that will not be run a stand-in for each value and figure."""
    unknown = new_output("display_data", {"text/plain": "?"})
    keys: set[str] = set()
    for cell in list(notebook.cells):
        if cell.cell_type == "markdown":
            cell.source = re.sub(r"\{glue[:\w]*\}`[^`]+`", "?", cell.source)
            cell.source = re.sub(r"(\{glue[:\w]*\}.*\n(?::.*\n)*?):doc:.*\n", r"\1", cell.source)
            keys.update(_GLUE_DIRECTIVE.findall(cell.source))
        elif cell.cell_type == "code":
            stand_in = new_output("display_data", {"text/plain": "(not executed)"})
            cell.outputs = [stand_in] if figure_options(cell) else []
        fill_values(notebook, cell, lambda expression: unknown)
    for key in sorted(keys):
        _glue(notebook, key, dict.fromkeys(["text/plain", "text/latex", "text/markdown"], "?"))
    return notebook
