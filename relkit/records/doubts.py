"""A question about a file, and the readings that answer it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

Options = Mapping[str, Any]  # arguments of read_records and assess, by name


@dataclass(frozen=True)
class Reading:
    """What one answer supposes, and gives. With no options, it tells how to mend the file."""

    meaning: str
    options: Options = field(default_factory=dict)
    gives: str = ""

    def __str__(self) -> str:
        gives = f", that gives {self.gives}" if self.gives else ""
        return f"- If {self.meaning}{gives}{':' if self.options else '.'}"


@dataclass(frozen=True)
class Doubt:
    question: str
    readings: Sequence[Reading] = ()

    def __str__(self) -> str:
        answers = (f"{one} {flags(one.options)}".rstrip() for one in self.readings)
        return "\n".join([self.question, *answers])


class Unsettled(ValueError):
    """There is no reading until a question is answered. `args` are that, and its readings."""


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def flags(options: Options) -> str:
    """The options as they are typed in a shell."""
    words = []
    for name, given in options.items():
        for value in given if isinstance(given, list) else [given]:
            option = flag("no_" * (value is False) + name)
            if isinstance(value, str):
                quoted = value if re.fullmatch(r"[\w.:/-]+", value) else f'"{value}"'
                option += ("=" if value.startswith("-") else " ") + quoted
            words.append(f"(and no {option})" if value is None else option)
    return " ".join(words)


def is_safe(word: str) -> bool:
    """Whether a word of the file can go into an option, between any shell's double quotes."""
    return word.isprintable() and not re.search(r'["“”„`$%!\\]', word)
