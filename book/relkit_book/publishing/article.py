"""Fit a page's HTML to phones and screen readers."""

import copy
import re

from bs4 import BeautifulSoup, NavigableString, Tag

_SENTENCE_LENGTH = 40  # a table with cells this long on average, in any column, is one of prose
_RUSSIAN = re.compile(r"([А-яЁё]+(?:[\s,.:;«»()–—-]+[А-яЁё]+)*)")


def polish(article: BeautifulSoup) -> None:
    for table in article.select("table.table"):
        _mark_prose_table(article, table)
    for formula in article.select("span.math"):
        _keep_punctuation(article, formula)
    _mark_russian(article)
    for heading in article.select("th"):
        if not heading.get_text().strip():
            heading.name = "td"
    for summary in article.select("details.hide > summary"):
        del summary["aria-label"]  # it hides the visible words, "Show the code"
        code = summary.find_next_sibling(class_="cell_input")
        if code and re.match(r"\s*(import|from) .*\nuse_style\(\)", code.get_text(), re.DOTALL):
            for words in summary.select("p"):
                words.string = words.get_text().replace("the code", "the set-up")
    for entry in article.select(".citation-list > .citation"):
        entry["role"] = "listitem"
    for form in article.select(".tag_self-check form.answer"):
        cell = form.find_parent(class_="cell")
        assert cell is not None
        cell.clear()
        cell.append(form)
    for output in article.select(".cell_output pre"):
        if re.search(r"\S {2,}\S", text := output.get_text()):  # a table, which must not be wrapped
            output["style"] = f"--columns: {max(map(len, text.splitlines()))}"
    for image in article.select(".cell_output img"):
        image["loading"] = "lazy"


def _mark_prose_table(article: BeautifulSoup, table: Tag) -> None:
    """Repeat the column's heading in each cell, for the cards that book.css makes on a phone."""
    head = table.select("thead th")
    rows = [row.find_all("td") for row in table.select("tbody tr")]
    if len(head) < 3 or not rows or any(len(row) != len(head) for row in rows):
        return
    longest = max(
        sum(len(cell.get_text()) for cell in column) for column in zip(*rows, strict=True)
    )
    if longest < _SENTENCE_LENGTH * len(rows):
        return
    table["class"] = " ".join([*table.get_attribute_list("class"), "prose-table"])
    for row in rows:
        for heading, cell in zip(head, row, strict=True):
            name = article.new_tag("span", attrs={"class": "column-name"})
            name.extend([copy.copy(part) for part in (heading.p or heading).contents])
            cell.insert(0, name)


def _keep_punctuation(article: BeautifulSoup, formula: Tag) -> None:
    """Tie a comma or a full stop to the formula before it; a browser would break between them."""
    following = formula.next_sibling
    if type(following) is NavigableString and (mark := re.match(r"[,.;:!?)]+", following)):
        following.replace_with(following[mark.end() :])
        formula.wrap(article.new_tag("span", attrs={"class": "unbroken"})).append(mark[0])


def _mark_russian(article: BeautifulSoup) -> None:
    for text in article.find_all(string=_RUSSIAN):
        literal = text.find_parent(["script", "style", "svg"]) or text.find_parent(class_="math")
        if literal or type(text) is not NavigableString:
            continue
        parts = _RUSSIAN.split(text)
        text.replace_with(
            *(
                article.new_tag("span", lang="ru", string=part) if index % 2 else part
                for index, part in enumerate(parts)
            )
        )
