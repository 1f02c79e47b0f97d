"""Put a page's ``{eval}`` values into its text, so that Sphinx needs no kernel.

A value that is text becomes text. Any other, such as a figure, is handed over as glue.
"""

import ast
import re
from collections.abc import Callable
from contextlib import suppress

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_output

from relkit_book.publishing import BuildError

Evaluate = Callable[[str], NotebookNode]  # from an expression to its output

# One pass, left to right, so that nothing inside code or maths is taken for markup.
_MARKUP = re.compile(
    r"""
      (?P<fenced>^[ ]*(?P<fence>`{3,}|~{3,})(?:\{(?:code-block|code|sourcecode)\}|(?![{`~]))
        [^`\n]*\n.*?^[ ]*(?P=fence)[ ]*$)
    | (?P<directive>^(?P<opening>[ >]*[`:]{3,})\{eval(?P<kind>:figure)?\}[ ]+(?P<argument>[^\n]+))
    | (?P<escaped>\\[$`])
    | (?P<role>\{(?P<name>[\w:-]+)\}(?P<role_ticks>`+)(?P<content>.+?)(?P=role_ticks))
    | (?P<code>(?P<ticks>`+)(?:(?!\n\n).)+?(?P=ticks))
    | (?P<math>\$\$(?:(?!\n\n).)+?\$\$|\$(?:(?!\n\n)[^$])+\$)
    """,
    re.VERBOSE | re.MULTILINE | re.DOTALL,
)
_DIRECTIVE = re.compile(
    r"^([ >]*)(`{3,})(\{(?!code-block\}|code\}|sourcecode\})[^\n]*)", re.MULTILINE
)
_GLUE_DIRECTIVE = re.compile(r"[`:]{3,}\{glue[:\w]*\} +(\S+)")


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
    return re.sub(r"^[-+#>=:%]|[\\`*_$<&\[\]|{\n]", lambda c: f"&#{ord(c[0])};", text)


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
        if match["directive"]:
            key = glued(evaluate(match["argument"].strip()))
            return f"{match['opening']}{{glue{match['kind'] or ''}}} {key}"
        if match["name"] != "eval":
            return match[0]
        output = evaluate(match["content"].replace("\n", " ").strip())
        text = _as_text(output)
        return f"{{glue}}`{glued(output)}`" if text is None else text

    if cell.cell_type == "markdown":
        cell.source = _substitute(cell.source, replace)
    elif (figure := figure_options(cell)) and "caption" in figure:
        figure["caption"] = _substitute(figure["caption"], replace)


def _substitute(text: str, replace: Callable[[re.Match[str]], str]) -> str:
    """Apply `replace` to the markup, also inside directives, whose fences are not code."""
    if not (opening := _first_directive(text)):
        return _MARKUP.sub(replace, text)
    closing = re.compile(rf"^[ >]*{opening[2]}`*[ ]*$", re.MULTILINE).search(text, opening.end())
    end, after = closing.span() if closing else (len(text), len(text))
    # With colons for a fence, the opening line cannot be taken for code.
    head = _MARKUP.sub(replace, f":::{opening[3]}").removeprefix(":::")
    before, body = _MARKUP.sub(replace, text[: opening.start()]), text[opening.end() : end]
    inside = f"{opening[1]}{opening[2]}{head}{_substitute(body, replace)}{text[end:after]}"
    return before + inside + _substitute(text[after:], replace)


def _first_directive(text: str) -> re.Match[str] | None:
    """The first directive fenced with backticks that is not an example inside a code block."""
    for opening in _DIRECTIVE.finditer(text):
        around = next((m for m in _MARKUP.finditer(text) if m.end() > opening.start()), None)
        if not (around and around["fenced"] and around.start() < opening.start()):
            return opening
    return None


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
