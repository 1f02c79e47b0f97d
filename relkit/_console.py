"""Text that stays readable where the output's code page lacks Greek letters and math signs."""

import re
import unicodedata
from itertools import groupby, pairwise
from typing import Any, TextIO

# What Unicode's own names and decompositions do not spell well.
_SIGNS = {
    **dict.fromkeys("−–‐‑‒─━•", "-"),
    **dict.fromkeys("‘’′ʹ", "'"),
    **dict.fromkeys("“”„«»", '"'),
    **dict.fromkeys("·⋅∙×", "*"),
    **dict.fromkeys("⁄∕÷", "/"),
    **{"—": "--", "±": "+/-", "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "∼": "~", "≡": "=="},
    **{"≪": "<<", "≫": ">>", "→": "->", "←": "<-", "⇒": "=>", "⇔": "<=>", "│": "|", "№": "No."},
    **{"⌊": "floor(", "⌋": ")", "⌈": "ceil(", "⌉": ")", "\u0304": "-bar", "\u0302": "-hat"},
    **{"√": "sqrt", "∛": "cbrt", "∑": "sum", "∏": "product", "∂": "d", "∈": "in", "°": "deg"},
    **{"€": "EUR", "£": "GBP", "¥": "JPY", "₽": "RUB", "ℓ": "l", "ß": "ss"},
}
_CYRILLIC = dict(
    zip(
        "абвгдежзийклмнопрстуфхцчшщъыьэюяіє",
        "a b v g d e zh z i y k l m n o p r s t u f kh ts ch sh shch ' y ' e yu ya i ye".split(),  # noqa: SIM905
        strict=True,
    )
)


class Readable:
    """A text stream that spells out each character that its encoding lacks."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        self._stream.write(spell_out(text, self._stream.encoding or "utf-8"))
        return len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def spell_out(text: str, encoding: str) -> str:
    """Rewrite only what `encoding` lacks.

    >>> spell_out("λ₀ ≤ 2αt·10⁻²", "ascii")
    'lambda_0 <= 2 alpha t*10^-2'
    """
    if _fits(text, encoding):
        return text
    pieces: list[str] = []
    for script, run in groupby(text, _script):  # an index or an exponent stays in one piece
        characters = "".join(run)
        pieces.extend([characters] if script else characters)
    written = [""]
    for piece, after in pairwise([*pieces, ""]):
        fits = _fits(piece, encoding)
        written.append(piece if fits else _in_context(written[-1][-1:], piece, after[:1]))
    return "".join(written)


def _fits(text: str, encoding: str) -> bool:
    return text.encode(encoding, "ignore").decode(encoding) == text


def _script(character: str) -> str:
    """^ for a superscript, _ for a subscript, and otherwise nothing."""
    kind = unicodedata.decomposition(character or " ").partition(" ")[0]
    return {"<super>": "^", "<sub>": "_"}.get(kind, "")


def _in_context(before: str, piece: str, after: str) -> str:
    """Spell `piece`, and keep a word apart from its neighbours."""
    spelled = "".join(map(_spell, piece))
    gap = " " * (after.isalnum() and not _script(after))
    if script := _script(piece[0]):
        return script + (spelled if re.fullmatch(r"-?\w+", spelled) else f"({spelled})") + gap
    is_letter = unicodedata.name(piece, "").startswith(("LATIN", "CYRILLIC"))
    if is_letter or not spelled[:1].isalnum():
        return spelled
    return " " * before.isalnum() + spelled + gap * spelled[-1].isalnum()


def _spell(character: str) -> str:
    if character.isascii() or character in _SIGNS:
        return _SIGNS.get(character, character)
    if letters := _CYRILLIC.get(character.lower()):
        return letters.capitalize() if character.isupper() else letters
    if (parts := unicodedata.normalize("NFKD", character)) != character:
        return "".join(_spell(part) for part in parts if not unicodedata.combining(part))
    if unicodedata.category(character) in ("Mn", "Cf"):
        return ""
    name = unicodedata.name(character, "?").replace("LAMDA", "LAMBDA").lower()
    if name.startswith(("greek", "latin")):
        letter = name.partition(" with ")[0].split()[-1]
        return letter.capitalize() if character.isupper() else letter
    return name if " " not in name else f"[{name}]"
