"""Labels and numbers as they are shown. All text is literal, but for ``_{sub}`` and ``^{sup}``."""

import html
import math
import re

_SCRIPT = re.compile(r"([_^])\{([^\W_]+|[-−+][^\W_]+)\}")
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def as_html(text: str) -> str:
    def tagged(script: re.Match[str]) -> str:
        tag = "sub" if script[1] == "_" else "sup"
        return f"<{tag}>{script[2]}</{tag}>"

    return _SCRIPT.sub(tagged, html.escape(text))


def as_matplotlib(text: str) -> str:
    return _SCRIPT.sub(r"$\1{\\mathrm{\2}}$", text.replace("$", r"\$"))


def as_plain(text: str) -> str:
    return _SCRIPT.sub(lambda script: script[2] if script[1] == "_" else f"^{script[2]}", text)


def quantity(value: float | str, spec: str, unit: str) -> str:
    """A value with its unit, as in ``1.5×10⁻⁵ per hour``. Words are shown as they are."""
    if isinstance(value, str):
        return value
    text = format(value, "g" if math.isinf(value) else spec)
    if not re.search("[1-9]|inf", text):
        text = format(abs(value), spec)  # round-off must not show as −0.0
    digits, _, exponent = text.partition("e")
    if exponent and spec.endswith("g") and 0 < int(exponent) < 6:
        # 1230 reads better than 1.23×10³
        text = format(float(text), "+.15g" if text[0] == "+" else ".15g")
    elif exponent:
        text = f"{digits}×10{str(int(exponent)).translate(_SUPERSCRIPTS)}"
    if text == "1":
        unit = re.sub(r"^(minute|hour|day|week|month|year|cycle|time)s\b", r"\1", unit)
    return f"{text.replace('inf', '∞').replace('-', '−')}{' ' * (unit != '%')}{unit}".strip()
