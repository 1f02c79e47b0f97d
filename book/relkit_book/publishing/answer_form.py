"""A self-check as boxes on the page, which static/answers.js compares with these values."""

import json
from html import escape

import numpy as np
from IPython.display import HTML, display

from relkit.plotting.text import as_html
from relkit_book.selfcheck import _WRONG, Answer

_UNITS = {"fraction": "as a fraction, or with %"}


def form_html(answer: Answer) -> str:
    size = np.size(answer.value)
    asks = answer.asks or [
        ("Your answer" if size == 1 else f"Number {n + 1}", "") for n in range(size)
    ]
    tests = [
        # As text, since JSON has no infinity.
        test._asdict()
        | {"target": [repr(float(x)).replace("inf", "Infinity") for x in np.ravel(test.target)]}
        for test in answer._tests()
    ]
    rule = {
        "tests": tests,
        "otherwise": _WRONG + answer.hint,
        "units": [unit for _, unit in asks],
        "digits": answer.digits,
        "rtol": answer.rtol,
        "atol": answer.atol,
        "rounding": answer._allows_rounding,
    }
    boxes = "".join(
        f'<label><span>{as_html(label)}</span> <input type="text" autocomplete="off" '
        'autocapitalize="off" spellcheck="false"> '
        f"<span>{as_html(_UNITS.get(unit, unit))}</span></label>"
        for label, unit in asks
    )
    digits = f" <span>Give {answer.digits} significant digits.</span>" if answer.digits else ""
    return (
        f'<form class="answer" data-rule="{escape(json.dumps(rule))}" hidden>{boxes}'
        f'<div><button>Check</button>{digits}</div><p role="status"></p></form>'
    )


def show_form(answer: Answer) -> None:
    display(HTML(form_html(answer)))
