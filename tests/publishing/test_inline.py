"""``{eval}`` is filled in wherever MyST would read it as a role, and its value stays text."""

import pytest
from markdown_it.renderer import RendererHTML
from myst_parser.config.main import MdParserConfig
from myst_parser.parsers.mdit import create_md_parser
from nbformat.v4 import new_markdown_cell, new_notebook, new_output

from relkit_book.publishing.inline import fill_values


def filled(text, value="V"):
    cell, output = new_markdown_cell(text), new_output("display_data", {"text/plain": repr(value)})
    fill_values(new_notebook(), cell, lambda expression: output)
    return cell.source


@pytest.mark.parametrize(
    "text",
    [
        "% NO\nYES",
        "<!-- NO\n\nNO -->\n\nYES <!-- NO --> YES",
        "YES\n\n    NO\n\nYES",
        "> ```\n> NO\n> ```\n> YES",
        "- YES\n\n  ~~~python\n  NO\n  ~~~\n- YES",
        ":::{code-block} md\nNO\n:::\nYES",
        "````{note}\n```md\nNO\n```\nYES\n````\nYES",
        "````md\n```{note}\nNO\n```\n````",
        ":::{tip} YES\nYES\n:::\n~~~{tip} YES\n% NO\n~~~",
        "```{glossary}\nterm\n    YES\n\n    YES\n```",
        "| YES | b |\n|-|-|\n| `a` | YES |",
        "Term\n:   YES\n\n    YES\n\n[^a]: YES\n\n    YES",
        "A lone ` here.\n# YES",
        "`` NO `` YES",
    ],
)
def test_only_prose_is_filled_in(text):
    source = text.replace("NO", "{eval}`no`")
    assert filled(source.replace("YES", "{eval}`yes`")) == source.replace("YES", "V")


@pytest.mark.parametrize("value", ["1. one", "12)", "    4", "~~~", "- a", "http://a.org/b_c"])
def test_a_value_that_looks_like_markup_stays_text(value):
    parser = create_md_parser(MdParserConfig(enable_extensions={"linkify"}), RendererHTML)
    assert parser.render(filled("{eval}`x`", value)) == f"<p>{value}</p>\n"


@pytest.mark.parametrize("text", ["It is\n@. So", "@) so", "@."])
@pytest.mark.parametrize("value", [1, "1", 12])
def test_a_whole_number_at_the_start_of_a_line_begins_no_list(text, value):
    parser = create_md_parser(MdParserConfig(), RendererHTML)
    shown = parser.render(filled(text.replace("@", "{eval}`x`"), value))
    assert shown == f"<p>{text.replace('@', str(value))}</p>\n"
