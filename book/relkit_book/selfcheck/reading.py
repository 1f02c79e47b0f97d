"""Read a number and its unit as a student types them.

static/answers.js takes the same steps, with the patterns and tables of this module.
"""

import re
import unicodedata
from functools import cache
from typing import NamedTuple

# A superscript must be marked before NFKC makes an ordinary digit of it.
SUPERSCRIPT = "([⁻⁰¹²³⁴-⁹]+)"
# Applied in turn, to text in lower case. Each pattern means the same in Python and in JavaScript.
REWRITES = [
    (r"\s+", " "),
    (r"^ | $", ""),
    ("[−–]", "-"),
    (r"^(?:[a-zα-ω][a-zα-ω0-9_]{0,3} ?[=≈]|[=≈~∼≃≅]|about|approx(?:imately)?\.?|roughly) ?", ""),
    (r"^([+-]) ", r"\1"),
    (r"^([+-]?)(?:infinity|inf|∞)", r"\g<1>1e999"),
    (r"^([€$£]) ?([\d.,' ]*\d)", r"\2 \1"),
    (r"(\d)[ '’_](?=\d{3}(?!\d))", r"\1"),
    (r"\*\*", "^"),
    (r"\^[({]([^)}]*)[)}]", r"^\1"),
    (r"(\d) ?[x×*·⋅] ?10 ?\^ ?", r"\1e"),
    (r"^([+-]?)10\^", r"\g<1>1e"),
    (r"(?!e-)([a-zа-я]+)\^?-1\b", r"/\1"),  # h⁻¹
    (r"(\d) 1 ?/ ?(?=[a-zа-я])", r"\1/"),  # 1/h
    (r"per 1,?000,?000\b|per 10\^6\b|per 1e6\b", "per million"),
    (r"per 1,?000\b", "per thousand"),
    ("per ?cent", "%"),
]
NUMBER = r"^([+-]?)([\d.,]*\d\.?)(?:e([+-]?\d{1,3}))?(?: ?/ ?(\d*\.?\d*[1-9]\d*))?(?![\d.,])(.*)$"
# The ways to write digits: the pattern, the mark between thousands, and the decimal mark.
NOTATIONS = [
    (r"^(?:\d+\.?\d*|\.\d+)$", ",", "."),
    (r"^[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?$", ",", "."),
    (r"^(?![1-9]\d{0,2},000$)\d*,\d+\.?$", ".", ","),
    (r"^[1-9]\d{0,2}(?:\.\d{3})+,\d+$", ".", ","),
]
WORD = r"[/%€$£]|\^?[^ /%€$£.,()^]+|\^"
MORE_NUMBERS = r"^ *[-+*^/⁄]? *\d| \d"  # where the unit should be
COUNTED = "counted"  # the meaning of a unit that only names the thing counted

_POWERS = {"": 0, "%": -2, "thousand": 3, "million": 6, "billion": 9}
_MEASURES = {
    "second": "s sec seconds",
    "minute": "min minutes мин",
    "hour": "h hr hrs hours ч час часа часов",
    "day": "d days сут суток день дня дней",
    "week": "wk weeks",
    "month": "mo months мес месяц месяца месяцев",
    "year": "y yr yrs years annum г год года лет",
    "km": "kms kilometre kilometres kilometer kilometers км",
    "mile": "mi miles",
    "cycle": "cycles циклов",
}
_SPELLINGS = _MEASURES | {
    "/": "per a an each every в на",
    "%": "pct процентов процента",
    "thousand": "k thousands тыс тысяч",
    "million": "mln mio millions млн",
    "billion": "bn billions млрд",
    "euro": "€ eur euros евро",
    "dollar": "$ usd dollars",
    "pound": "£ gbp pounds",
    "failure": "failures отказов отказа",
}
_MEANINGS = {word: name for name, words in _SPELLINGS.items() for word in [name, *words.split()]}


class Unit(NamedTuple):
    """Every way to write the unit of one box."""

    words: dict[str, str]  # what each word means; the thing counted, such as pumps, means ""
    shifts: dict[str, int]  # for those meanings in a row, the power of ten that converts to it


def _tidied(text: str) -> str:
    text = unicodedata.normalize("NFKC", re.sub(SUPERSCRIPT, r"^\1", text)).lower()
    for pattern, replacement in REWRITES:
        text = re.sub(pattern, replacement, text, flags=re.ASCII)
    return text


def _words(text: str) -> list[str]:
    return re.findall(WORD, _tidied(text))


def _meaning(word: str) -> str:
    return _MEANINGS.get(word) or word.removesuffix("s")


def _split(words: list[str]) -> tuple[int, list[str]]:
    """The power of ten that these words begin with, and the rest."""
    return (_POWERS[words[0]], words[1:]) if words and words[0] in _POWERS else (0, words)


@cache
def unit_of(label: str, unit: str) -> Unit:
    """The spellings of `unit`, and of its multiples by a thousand or a million.

    The thing counted may be left out; if `unit` names none, it may be named as in `label`. Other
    units are not converted, as a year of service need not have 8760 hours.

    >>> unit_of("Spares", "pumps a year").shifts["thousand / year"]
    3
    """
    typed = _words(f"1 {unit.replace('_{', '_').replace('^{', '^(')}")[1:] * (unit != "fraction")
    asked = [_meaning(word) for word in typed]
    cut = asked.index("/") if "/" in asked else len(asked)
    (power, above), (power_below, below) = _split(asked[:cut]), _split(asked[cut + 1 :])
    # With a square or a second stroke, a multiple would not be a plain shift.
    is_plain = all(word.isalpha() for word in above + below)
    named = ["failures", *_words(label)] if not above else []
    nouns = (_meaning(word) for word in named + above if word.isalpha() and len(word) > 3)
    counted = set(nouns) - {*_MEASURES, *_POWERS, "/", *below} if is_plain else set()
    measures = [word for word in above if word not in counted]

    shifts = {" ".join(word for word in asked if word not in counted): 0, "": 0}
    for multiple, shift in _POWERS.items() if is_plain else ():
        if multiple == "%" and measures:
            continue
        if multiple:
            shifts[multiple] = shift - power
        for divisor, shift_below in _POWERS.items() if below else [("", 0)]:
            row = [multiple, *measures, *(["/", divisor, *below] if below else [])]
            if any(row) and divisor != "%":
                shifts[" ".join(filter(None, row))] = shift - power - shift_below + power_below
    if is_plain and not measures:
        shifts[COUNTED] = -power  # 5 euros are not 5 thousand euros
    used = {*" ".join(shifts).split(), *counted}
    own = {form: _meaning(w) for w in typed + named for form in (w, _meaning(w), f"{_meaning(w)}s")}
    words = {w: "" if m in counted else m for w, m in (own | _MEANINGS).items() if m in used}
    return Unit(words, shifts)


def readings(text: str, unit: Unit) -> list[float] | None:
    """What `text` may mean in this unit: nothing if it is no number, None if in another unit.

    >>> distance = unit_of("Distance", "thousand km")
    >>> [readings(text, distance) for text in ("≈ 231 000 km", "1,500", "many", "231 h")]
    [[231.0], [1500.0, 1.5], [], None]
    """
    if not (parts := re.match(NUMBER, _tidied(text), re.ASCII)):
        return []
    sign, digits, exponent, divisor, rest = parts.groups()
    meanings = [unit.words.get(word, "?") for word in re.findall(WORD, rest)]
    shift = unit.shifts.get(" ".join(filter(None, meanings)) or (COUNTED if meanings else ""))
    if shift is None:
        return [] if re.search(MORE_NUMBERS, rest, re.ASCII) else None
    power = int(exponent or 0) + shift
    return [
        float(f"{sign}{digits.replace(group, '').replace(point, '.')}e{power}")
        / float(divisor or 1)
        for pattern, group, point in NOTATIONS
        if re.match(pattern, digits)
    ]
