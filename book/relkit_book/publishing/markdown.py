"""Turn a page's HTML into Markdown that plain Jupyter shows, whatever markup it was made from."""

import base64
import mimetypes
import re
from collections.abc import Callable
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import Tag
from markdownify import MarkdownConverter

from relkit_book.publishing.maths import bare_tex, one_line

Tags = set[str]


def _has(element: Tag, *classes: str) -> bool:
    return not set(classes).isdisjoint(element.get_attribute_list("class"))


def _bold(text: str) -> str:
    return f"\n\n**{' '.join(text.split())}**\n\n" if text.strip() else ""


class Converter(MarkdownConverter):
    """`folder` holds the page, and `link` gives the address for a link within the book, if any."""

    def __init__(self, folder: Path, link: Callable[[str], str | None]) -> None:
        super().__init__(
            heading_style="atx", bullets="-", wrap=True, wrap_width=None, autolinks=False,
            sub_symbol="<sub>", sup_symbol="<sup>",
        )  # fmt: skip
        self._folder, self._link = folder, link

    def escape(self, text: str, parent_tags: Tags) -> str:
        marks = r"[\\`*_$]|<(?=[\w/!])|&(?=#?\w+;)|\](?=\()" + (
            r"|\|" if "table" in parent_tags else ""
        )
        return re.sub(marks, r"\\\g<0>", text)

    def convert_span(self, el: Tag, text: str, parent_tags: Tags) -> str:
        if _has(el, "math"):
            return f"${' '.join(bare_tex(el.get_text()).split())}$"
        if _has(el, "caption-number"):
            return f"**{text.strip()}.** "
        return text

    def convert_div(self, el: Tag, text: str, parent_tags: Tags) -> str:
        if _has(el, "math"):
            return f"\n\n{_display(el)}\n\n"
        if _has(el, "admonition", "sd-card"):
            return self.convert_blockquote(el, text, parent_tags)
        if _has(el, "sd-card-title"):
            return _bold(text)
        return super().convert_div(el, text, parent_tags)

    def convert_aside(self, el: Tag, text: str, parent_tags: Tags) -> str:
        if _has(el, "footnote-list"):
            return f"\n\n{text}\n\n"
        if _has(el, "footnote"):  # its number and its first paragraph on one line
            return "\n\n" + re.sub(r"\s*\n\n", " ", text.strip(), count=1) + "\n\n"
        return self.convert_blockquote(el, text, parent_tags)

    def convert_figure(self, el: Tag, text: str, parent_tags: Tags) -> str:
        return f"\n\n{text.strip()}\n\n"

    def convert_details(self, el: Tag, text: str, parent_tags: Tags) -> str:
        return self.convert_blockquote(el, text, parent_tags)

    def convert_summary(self, el: Tag, text: str, parent_tags: Tags) -> str:
        return _bold(text)

    convert_dt = convert_label = convert_summary

    def convert_dd(self, el: Tag, text: str, parent_tags: Tags) -> str:
        return super().convert_div(el, text, parent_tags)

    def convert_p(self, el: Tag, text: str, parent_tags: Tags) -> str:
        if _has(el, "admonition-title", "rubric", "sidebar-title", "topic-title"):
            return _bold(text)
        # A paragraph must not begin as a list, a heading or a quote does.
        text = re.sub(r"^(\d+(?=[.)] )|(?=[-+#>] ))", r"\1\\", text.strip())
        return super().convert_p(el, text, parent_tags)

    def convert_abbr(self, el: Tag, text: str, parent_tags: Tags) -> str:
        return f"{text} ({self.escape(str(el['title']), parent_tags)})" if el.get("title") else text

    def convert_code(self, el: Tag, text: str, parent_tags: Tags) -> str:
        code = super().convert_code(el, text, parent_tags)
        return code.replace("|", r"\|") if "table" in parent_tags else code

    def convert_pre(self, el: Tag, text: str, parent_tags: Tags) -> str:
        code = el.get_text().strip("\n")
        if "_inline" in parent_tags:
            return self.convert_code(el, f" {' '.join(code.split())} ", parent_tags)
        box = el.find_parent(class_=re.compile("^highlight-"))
        language = re.search(r"highlight-(?!none|default)(\w+)|$", str(box["class"]) if box else "")
        fence = "```" + max(re.findall("`{3,}", code), default="")
        return f"\n\n{fence}{language and language[1] or ''}\n{code}\n{fence}\n\n"

    def convert_a(self, el: Tag, text: str, parent_tags: Tags) -> str:
        href = str(el.get("href", ""))
        target = href if urlsplit(href).scheme else self._link(href)
        return f"[{text.strip()}](<{target}>)" if target and text.strip() else text

    def convert_img(self, el: Tag, text: str, parent_tags: Tags) -> str:
        source = str(el.get("src", ""))
        file = self._folder / unquote(source)
        if not urlsplit(source).scheme and file.is_file():  # a notebook travels alone
            content = base64.b64encode(file.read_bytes()).decode()
            source = f"data:{mimetypes.guess_type(file.name)[0]};base64,{content}"
        return f"![{re.sub(r'[][]', '', ' '.join(str(el.get('alt', '')).split()))}]({source})"

    def convert_iframe(self, el: Tag, text: str, parent_tags: Tags) -> str:
        return f"\n\n<{el.get('src')}>\n\n" if el.get("src") else text

    def convert_input(self, el: Tag, text: str, parent_tags: Tags) -> str:
        return (
            ("[x]" if el.has_attr("checked") else "[ ]")
            if el.get("type") == "checkbox" and el.find_parent("li")
            else ""
        )


def _display(formula: Tag) -> str:
    """On one line, because JupyterLab would read a quote's ">" marks as part of the formula."""
    tex = one_line(bare_tex("".join(formula.find_all(string=True, recursive=False))))
    number = formula.select_one(".eqno")
    return rf"$${tex} \tag{{{number.get_text().strip('()')}}}$$" if number else f"$${tex}$$"
