"""Make a chapter's slide deck from its source in Markdown, the rendered chapter and the guide."""

import copy
import re
from collections.abc import Mapping, Sequence
from html import escape
from importlib.metadata import distribution
from pathlib import Path
from urllib.parse import urljoin

from bs4 import BeautifulSoup, NavigableString, Tag
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from relkit_book.classroom.panels import enlarge_labels
from relkit_book.publishing import BuildError
from relkit_book.publishing.article import polish
from relkit_book.publishing.maths import typeset
from relkit_book.publishing.render import Rendered
from relkit_book.publishing.source import Page

_MARKDOWN = MarkdownIt(options_update={"typographer": True}).enable(["table", "smartquotes"])
_MARKDOWN.use(dollarmath_plugin)
_TAKE = re.compile(r"\{\{ *([^\s{}]+)(?: +(\d+)(?:-(\d+))?)? *\}\}")  # {{label}}, {{label 2-4}}
_LAST_STOP = re.compile(r"(?<!\\)(?<!\\right)[.,](?=(\s|\\end\{\w+\})*\\\]\s*$)")
_REVEAL = ("LICENSE", "dist/reveal.css", "dist/reveal.js", "plugin/notes/notes.js")
# The class print-pdf turns off reveal.js's style for paper, in favour of that in slides.css.
_DOCUMENT = """<!DOCTYPE html>
<html lang="en" class="print-pdf"><head><meta charset="utf-8"><title>Slides: {title}</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="../_static/mark.svg">
<link rel="stylesheet" href="reveal/reveal.css"><link rel="stylesheet" href="slides.css">
</head><body><main class="reveal"><div class="slides">{slides}</div></main>
<script src="reveal/reveal.js"></script><script src="reveal/notes.js"></script>
<script src="slides.js"></script></body></html>
"""


def deck_source(page: Page) -> Path:
    return page.path.parent / "slides" / f"{page.name}.md"


def deck_path(page: Page) -> str | None:
    """Where the page's deck is in the site, if it has one."""
    return f"slides/{page.name}.html" if deck_source(page).is_file() else None


def _soup(html: str) -> BeautifulSoup:
    return BeautifulSoup(html, "html.parser")


def _tag(html: str, *children: Tag) -> Tag:
    tag = _soup(html).select("*")[0]
    tag.extend(children)
    return tag


def _chapter(book: Rendered, page: Page) -> BeautifulSoup:
    """The chapter's HTML, with addresses that work from the folder of the decks."""
    chapter, address = _soup(book.articles[page.docname]), f"{page.docname}.html"
    for code in chapter.find_all(class_="cell_input"):  # most of the elements, and never taken
        code.extract()
    for number in chapter.select(".eqno:has(a), .caption-number"):
        target = number.find_parent(id=True)
        assert target is not None
        text = number.get_text().strip("# ")
        number.clear()
        number.append(chapter.new_tag("a", href=f"#{target['id']}", string=text))
        number.append(" ")
    for element in chapter.select(".headerlink, .column-name, .difficulty, .cell-end"):
        element.extract()
    for tag, name in (("a", "href"), ("img", "src")):
        for element in chapter.find_all(tag, attrs={name: True}):
            url = urljoin(address, str(element[name]))
            element[name] = url if re.match(r"\w+:", url) else f"../{url}"
    for formula in chapter.find_all("div", class_="math"):  # on a slide it is no part of a sentence
        tex = formula.contents[-1]
        tex.replace_with(_LAST_STOP.sub("", str(tex)))
    for image in chapter.find_all("img"):
        image["loading"] = "eager"  # or it would be missing in print
    return chapter


def _matter(anchors: Mapping[str, Tag], label: str) -> Tag | None:
    """What a label stands for. That of a section, such as the summary, stands for its list."""
    anchor = re.sub(r"[^a-z0-9]+", "-", label.lower())
    found = anchors.get(anchor) or anchors.get(f"equation-{anchor}")
    if found and found.name == "span" and not found.contents:  # a second anchor of its parent
        found = found.parent
    if found and found.name == "section":
        return found.select_one(":scope > ul, :scope > ol")
    return found


def _lesson(page: Page, pages: Sequence[Page], label: str) -> dict[str, list[str]] | None:
    """The pieces of a lesson plan, from the source: a preview of one page renders no other."""
    own = page.path.parent / "lessons" / f"{page.name}.md"
    plans = (
        re.search(rf"(?ms)^\({re.escape(label)}\)=\n+(## .*?)(?=^## |^\(\S+\)=|\Z)", source)
        for source in [
            own.read_text("utf-8-sig") if own.is_file() else "",
            *(p.text for p in pages),
        ]
    )
    if not (text := next(filter(None, plans), None)):
        return None
    plan = _soup(_MARKDOWN.render(text[1]))
    for link in plan.select("a"):
        link.unwrap()
    pieces = {
        name.get_text().strip(":.").lower(): [paragraph.decode_contents().split("</em>", 1)[1]]
        for paragraph in plan.select("p")
        if (name := paragraph.em)
    }
    pieces |= {"title": [plan.select("h2")[0].decode_contents()], "timing": []}
    start = 0
    for minutes, *_, activity in (row.select("td") for row in plan.select("tbody tr")):
        end = start + int(re.sub(r"\D.*", "", minutes.get_text()) or 0)
        pieces["timing"].append(f"<b>Minutes {start}–{end}.</b> {activity.decode_contents()}")
        start = end
    beliefs = re.split(r"(?<=[.?!”])\s+(?=“)", "".join(pieces.get("misconceptions", [])).strip())
    return pieces | {"misconception": [f"<b>Misconception.</b> {b}" for b in beliefs if b]}


def _filled(page: Page, chapter: BeautifulSoup, pages: Sequence[Page]) -> BeautifulSoup:
    """The deck as flat HTML, with what each {{label}} stands for in its place."""
    anchors = {str(element["id"]): element for element in reversed(chapter.find_all(id=True))}
    plan: dict[str, list[str]] = {}

    def take(match: re.Match[str]) -> str:
        nonlocal plan
        label, first, last = match[1], int(match[2] or 1), int(match[3] or match[2] or 0)

        def chosen(items: Sequence[object]) -> str:
            if not 1 <= first <= (last or len(items)) <= len(items):
                raise BuildError(f"{match[0]}: there are {len(items)} to choose from")
            return " ".join(map(str, items[first - 1 : last or None]))

        if label in plan:
            return chosen(plan[label])
        if found := _matter(anchors, label):
            found = copy.copy(found)
            if match[2]:
                items = chosen(found.find_all("li", recursive=False))
                found.clear()
                found.append(_soup(items))
            for element in [found, *found.select("[id]:not(svg *)")]:
                del element["id"]  # it may be taken twice
            return str(found)
        if label.startswith("lesson-") and (lesson := _lesson(page, pages, label)):
            plan = lesson
            return chosen(plan["title"])
        raise BuildError(f"there is nothing to take under the label {label!r} in {page.file}")

    written = _soup(_MARKDOWN.render(deck_source(page).read_text("utf-8-sig")))
    polish(written)
    deck = _soup(_TAKE.sub(take, str(written)))
    for paragraph in deck.select("p:has(> :is(div, figure, table, ul, ol, p))"):
        paragraph.unwrap()
    return deck


def _slide(heading: Tag, blocks: Sequence[Tag]) -> Tag:
    """Lay out a slide. A paragraph and the formula after it are a step; steps come in turn."""
    body, notes = _tag('<div class="body">'), _tag('<aside class="notes">')
    slide = _tag("<section>", heading, body, notes)
    words: list[Tag] = []
    for block in blocks:
        if block.name == "blockquote":
            notes.extend(block.contents)
        elif block.name == "figure" and not block.select(".rk-figure"):
            slide.append(block)
        elif "math" in block.get_attribute_list("class"):
            if words[:-1]:
                body.append(_tag("<div>", *words[:-1]))
            body.append(_tag('<div class="step">', _tag("<div>", *words[-1:]), block))
            words = []
        else:
            words.append(block)
    if words:
        body.append(_tag("<div>", *words))
    for later in body.find_all(recursive=False)[1:]:
        later["class"] = " ".join([*later.get_attribute_list("class"), "fragment"])
    for caption in slide.select("figcaption"):  # too long for the back row
        notes.extend(caption.extract().contents)
    if heading.get_text().startswith("Predict first"):
        slide["class"] = "predict"
    enlarge_labels(body)
    return slide


def _note_answers(chapter: BeautifulSoup, slides: Sequence[list[Tag]]) -> None:
    """Add each Explore box to the notes of the slide that shows its figure, or else of the last."""
    for box in chapter.select(".explore:has(.explore-answer)"):
        picture = box.find_previous(class_="rk-panels")
        showing = [s for s in slides if any(picture in b.select(".rk-panels") for b in s)]
        note = copy.copy(box)
        for heading in note.select(".admonition-title, summary"):
            heading.replace_with(_tag(f"<p><b>{escape(heading.get_text().strip())}</b></p>"))
        for wrapper in note.select("details, .sd-summary-content"):
            wrapper.unwrap()
        for element in note.select("[id]"):
            del element["id"]
        (showing or slides)[-1].append(_tag("<blockquote>", *note.find_all(recursive=False)))


def _deck(book: Rendered, page: Page) -> str:
    chapter = _chapter(book, page)
    slides: list[list[Tag]] = []
    for block in _filled(page, chapter, book.pages).children:
        if isinstance(block, Tag):
            if block.name in ("h1", "h2"):
                slides.append([])
            elif not slides:
                raise BuildError("a deck begins with a heading")
            slides[-1].append(block)
        elif type(block) is NavigableString and block.strip():
            raise BuildError(f"put a blank line between {block.strip()!r} and the label beside it")
    if slides:
        _note_answers(chapter, slides)
    title = chapter.h1.get_text().strip() if chapter.h1 else page.name
    home = f'<p class="home"><a href="../{escape(page.docname)}.html">{escape(title)}</a></p>'
    sections = [
        _slide(heading, [*blocks, *([_tag(home)] if heading.name == "h1" else [])])
        for heading, *blocks in slides
    ]
    body = typeset("\n".join(map(str, sections)), "../", book.tex_options)
    return _DOCUMENT.format(title=escape(title), slides=body)


def deck_files(book: Rendered, pages: Sequence[Page]) -> dict[str, bytes]:
    """The decks of these pages and all that they load, by path in the site."""
    files = {}
    for page in pages:
        if path := deck_path(page):
            try:
                if path in files:
                    raise BuildError(f"another page's deck is {path} too; rename one of the pages")
                files[path] = _deck(book, page).encode()
            except BuildError as error:
                source = deck_source(page).relative_to(page.root).as_posix()
                raise BuildError(f"{source}: {error}") from error
    if files:
        reveal = distribution("sphinx-revealjs").locate_file("sphinx_revealjs/_static/revealjs")
        for name in _REVEAL:
            files[f"slides/reveal/{Path(name).name}"] = Path(str(reveal), name).read_bytes()
        for name in ("slides.css", "slides.js"):
            files[f"slides/{name}"] = Path(__file__).with_name(name).read_bytes()
    return files
