"""A doubt about a reading, and the options and the command that settle it."""

import os
import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

Options = Mapping[str, Any]  # arguments of read_records and assess, by name

COMMAND = "relkit assess "
_REPEATED = ("ignore", "failed_value")


@dataclass(frozen=True)
class Doubt:
    """`other` takes the other reading, which `gives` so much; `keep` confirms the one in use."""

    text: str
    other: Options = field(default_factory=dict)
    keep: Options = field(default_factory=dict)
    gives: str = ""

    def __str__(self) -> str:
        gives = f", which gives {self.gives}" if self.gives else ""
        other = f" Then use {flags(self.other)}{gives}." if self.other else ""
        keep = f" To keep this reading, use {flags(self.keep)}." if self.keep else ""
        return self.text + other + keep


class Unsettled(ValueError):
    """There is no reading to go on with. Each doubt's `other` is the likeliest answer."""

    args: tuple[Doubt, ...]


def unsettled(text: str, likeliest: Options) -> Unsettled:
    return Unsettled(Doubt(text, likeliest))


def merged(options: Options, more: Options) -> dict[str, Any]:
    ignored = dict.fromkeys([*options.get("ignore", ()), *more.get("ignore", ())])
    return {**options, **more, "ignore": list(ignored)}


def flags(options: Options) -> str:
    """The options as they are typed in a shell."""
    words = []
    for name, given in options.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(given, bool):
            words.append(flag if given else "--no-" + flag[2:])
        elif given is not None:
            for value in map(str, given if name in _REPEATED else [given]):
                words.append(flag + ("=" if value.startswith("-") else " ") + _quoted(value))
    return " ".join(words)


def command(path: str, options: Options) -> str:
    file = os.path.join(os.curdir, path) if path.startswith("-") else path
    return f"{COMMAND}{_quoted(file)} {flags(options)}".rstrip()


def one_message(file_name: str, texts: Sequence[str]) -> str:
    return f"{file_name}: {' '.join(texts)}"


def _quoted(word: str) -> str:
    if os.name != "nt":
        return shlex.quote(word)
    # Neither of Windows' shells knows the other's escapes, but both know double quotes.
    return word if re.fullmatch(r"[\w.:\\/-]+", word) else '"' + word.replace('"', '""') + '"'


def is_safe(word: str) -> bool:
    """Whether a word of the file can go into a command, between any shell's quotes."""
    return word.isprintable() and not re.search(r'["`$%!\\]', word)
