"""A self-check as boxes on the page, which static/answers.js compares with these values."""

import json
import re
from html import escape

from IPython.display import HTML, display

from relkit.plotting.text import as_html
from relkit_book.selfcheck import marking, reading
from relkit_book.selfcheck.answer import Answer

_UNITS = {"fraction": "as a fraction, or with %"}


def _rule(answer: Answer) -> dict[str, object]:
    """All that the script needs to read and mark what is typed."""
    boxes = [
        box._asdict()
        | {
            # A target goes as text, since JSON has no infinity.
            "comparisons": [
                [hint, repr(target).replace("inf", "Infinity"), *rest]
                for hint, target, *rest in box.comparisons
            ],
        }
        for box in answer._boxes()
    ]
    group = r"\\(?:g<)?(\d)>?"  # JavaScript writes \1 as $01
    return {
        "boxes": boxes,
        "superscript": reading.SUPERSCRIPT,
        "rewrites": [(old, re.sub(group, r"$0\1", new)) for old, new in reading.REWRITES],
        "number": reading.NUMBER,
        "notations": reading.NOTATIONS,
        "word": reading.WORD,
        "moreNumbers": reading.MORE_NUMBERS,
        "replies": [marking.RIGHT, marking.WRONG, marking.UNANSWERED, marking.NOT_A_NUMBER],
    }


def form_html(answer: Answer, name: str = "") -> str:
    """The boxes, hidden until the script runs. It keeps what is typed under `name`."""
    boxes = "".join(
        f'<label><span>{as_html(label)}</span> <input type="text" autocomplete="off" '
        'autocapitalize="off" spellcheck="false"> '
        f"<span>{as_html(_UNITS.get(unit, unit))}</span></label>"
        for label, unit in answer._asks
    )
    digits = f" <span>Give {answer.digits} significant digits.</span>" if answer.digits else ""
    rule = json.dumps(_rule(answer), ensure_ascii=False, separators=(",", ":"))
    return (
        f'<form class="answer" data-name="{escape(name)}" data-rule="{escape(rule)}" hidden>{boxes}'
        f'<div><button>Check</button>{digits}</div><p role="status"></p></form>'
    )


def show_form(answer: Answer, name: str) -> None:
    display(HTML(form_html(answer, name)))
