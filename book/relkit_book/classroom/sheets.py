"""A student's sheet and the teacher's solution, as printable pages that need no other file."""

import re
from collections.abc import Iterable
from decimal import Decimal
from html import escape, unescape

from relkit_book.classroom.problem import Numbers, Problem
from relkit_book.classroom.problems import CHAPTERS

_UNITS = "hour|day|week|month|year|euro|failure|kit"
_STYLE = """
@page { size: A4; margin: 15mm 18mm }
body { font: 11pt/1.35 Cambria, Georgia, "Times New Roman", serif; overflow-wrap: anywhere }
@media screen { body { max-width: 44em; margin: 2em auto; padding: 0 1em } }
article + article { break-before: page }
h1 { font-size: 16pt; margin: 0 }
h2 { font-size: 11pt; margin: 0.7em 0 0; display: flex; justify-content: space-between; gap: 1em }
h2 small { font-weight: normal; text-align: right }
section { break-inside: avoid; border-top: 0.5pt solid #888 }
p { margin: 0.5em 0 0.8em }
sub, sup { line-height: 0 }
.formula { display: inline-block }
.blank { display: inline-block; width: 9em; height: 1.6em; border-bottom: 0.5pt solid }
.working { border-left: 2pt solid #888; padding-left: 0.8em }
"""


def number(value: float, digits: int = 6) -> str:
    """A number as the book writes it, with no exponent.

    >>> number(0.00005), number(2500.0), number(-1234567.8)
    ('0.00005', '2500', '−1,234,570')
    """
    rounded = Decimal(f"{value:.{digits}g}")
    return format(rounded, ",f" if abs(rounded) >= 10_000 else "f").replace("-", "−")


def _formula(match: re.Match[str]) -> str:
    text = re.sub(r"(&\w+;|exp|ln|erf)|[A-Za-zα-ω]", lambda m: m[1] or f"<i>{m[0]}</i>", match[1])
    for mark, tag in (("_", "sub"), (r"\^", "sup")):
        text = re.sub(rf"{mark}(?:\[(.*?)\]|(<i>.</i>|.))", rf"<{tag}>\1\2</{tag}>", text)
    return f'<span class="formula">{text}{match[2]}</span>'


def _singular(text: str) -> str:
    """Turn "1 years" into "1 year". A drawn number, or a tolerance, may happen to be 1."""
    return re.sub(rf"(?<![\w.,/^])(1(?:\$|</b>)? (?:{_UNITS}))s\b", r"\1", text)


def _prose(template: str, numbers: Numbers) -> str:
    """Fill in each {name}, and set the formulas between dollar signs."""
    values = {name: number(numbers[name]) for name in re.findall(r"\{(\w+)\}", template)}
    text = escape(" ".join(template.format_map(values).split()), quote=False)
    return re.sub(r"\$(.+?)\$([.,;:?]?)", _formula, _singular(text))


def _article(
    title: str, student: str, note: str, parts: Iterable[tuple[Problem, Numbers, str]]
) -> str:
    # Each problem bears the name, as not every browser can print a running head.
    name = f"<bdi>{escape(student)}</bdi>"
    sections = "".join(
        f'<section data-problem="{problem.name}"><h2>{place}. {escape(problem.title)} '
        f"<small>chapter {CHAPTERS.index(problem.chapter)} · {name}</small></h2>\n"
        f"<p>{_prose(problem.statement, given)}</p>\n{ending}</section>\n"
        for place, (problem, given, ending) in enumerate(parts, 1)
    )
    return f"<article><h1>{title}: {name}</h1>\n<p>{note}</p>\n{sections}</article>\n"


def sheet(student: str, tasks: Iterable[tuple[Problem, Numbers]]) -> str:
    """What a student is handed. It is made from the given numbers alone."""
    note = (
        "Your numbers are your own, and all are made up. Keep every digit as you work, and give "
        "each answer to <b>four significant digits</b>, in the unit shown. Give a stock of spares "
        "as a whole number."
    )
    blank = '<p>Answer: <span class="blank"></span> {}</p>'
    parts = ((p, given, blank.format(escape(p.unit))) for p, given in tasks)
    return _article("Homework", student, note, parts)


def solution(student: str, worked: Iterable[tuple[Problem, Numbers]]) -> str:
    """The same problems, worked with this student's numbers."""

    def ending(problem: Problem, found: Numbers) -> str:
        answer, tolerance = found["answer"], found["tolerance"]
        margin = "" if isinstance(answer, int) and tolerance < 1 else f" ± {number(tolerance)}"
        result = _singular(f"<b>{number(answer)}</b>{margin} {escape(problem.unit)}")
        return (
            f'<p class="working">{_prose(problem.solution, found)}</p>\n'
            f"<p>Answer: {result} <small>(in the key: {problem.name})</small></p>"
        )

    note = "For the teacher. Intermediate numbers are shown to six significant digits."
    return _article("Solutions", student, note, ((p, f, ending(p, f)) for p, f in worked))


def students_and_problems(html: str) -> tuple[set[str], set[str]]:
    """The names of the students and of the problems on a page that was written earlier."""
    students = re.findall(r"<h1>\w+: <bdi>(.*?)</bdi></h1>", html)
    # The first release headed each problem by its name.
    problems = re.findall(r'<section(?: data-problem="|><h2>)([\w-]+)', html)
    return set(map(unescape, students)), set(problems)


def page(title: str, *articles: str) -> bytes:
    """A whole HTML file. In print, each article starts a new page."""
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n<style>{_STYLE}</style></head>\n"
        f"<body>\n{''.join(articles)}</body></html>\n"
    ).encode()
