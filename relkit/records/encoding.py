"""Which encoding a text file was saved in."""

import re
from codecs import BOM_UTF8, BOM_UTF16_BE, BOM_UTF16_LE, BOM_UTF32_BE, BOM_UTF32_LE
from collections.abc import Iterable
from itertools import islice

from relkit.records.words import KNOWN, plain

GLANCE = 4096  # bytes or characters, which show what kind of file it is
_ZEROS = 0.1  # of those bytes, at even or at odd places, show UTF-16
_SAMPLE = 500  # words that show the code page

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = {"utf-32": (BOM_UTF32_LE, BOM_UTF32_BE), "utf-16": (BOM_UTF16_LE, BOM_UTF16_BE)}


def detect_encoding(data: bytes, expected_names: Iterable[str]) -> str:
    """The name of the codec for `data`. Numbers read the same in every code page tried."""
    for encoding, marks in (_MARKS | {"utf-8-sig": (BOM_UTF8,)}).items():
        if data.startswith(marks):
            return encoding
    even_zeros, odd_zeros = data[0:GLANCE:2].count(0), data[1:GLANCE:2].count(0)
    if max(even_zeros, odd_zeros) > _ZEROS * len(data[:GLANCE]):
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return _code_page(data, expected_names)
    return "utf-8"


def _code_page(data: bytes, expected_names: Iterable[str]) -> str:
    words = re.finditer(rb"(?<![A-Za-z])[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*", data)
    sample = b" ".join(word[0] for word in islice(words, _SAMPLE))

    # A table may hold one or two words in all, too few for statistics, so known words vote first.
    known = KNOWN.union(*(re.findall(r"\w+", plain(name)) for name in expected_names))

    def votes(encoding: str) -> int:
        found = set(re.findall(r"\w\w+", plain(sample.decode(encoding, "replace"))))
        return sum(not word.isascii() for word in found & known)

    if votes(best := max(("windows-1251", "windows-1252", "utf-8", "cp866", "koi8-r"), key=votes)):
        return best
    # An accent sits among Latin letters; a Russian word has none.
    mixed = [bool(re.search(rb"[A-Za-z]", word)) for word in sample.split() if len(word) > 1]
    if mixed and sum(mixed) > len(mixed) / 2:
        return "windows-1252"

    from charset_normalizer import from_bytes

    guess = from_bytes(sample, cp_isolation=["cp1252", "cp1251"]).best()
    return "windows-1251" if guess and guess.encoding == "cp1251" else "windows-1252"


def encoding_label(encoding: str) -> str:
    """The name by which people know a codec."""
    return encoding.upper().replace("WINDOWS", "Windows").replace("-SIG", " with BOM")
