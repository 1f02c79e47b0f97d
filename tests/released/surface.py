"""Describe the public surface of the installed relkit, as plain data.

At a release, `python tests/released/surface.py > tests/released/COMMIT.json` pins it.
"""

import argparse
import contextlib
import dataclasses
import enum
import inspect
import io
import json
import re
import sys
from importlib import import_module
from pathlib import Path

import numpy as np

from relkit import cli
from relkit_book.selfcheck import _look_up

PAGES = sorted(Path("book").glob("*.md"))
JSON_COMMANDS = [
    "check --json",
    "assess --example ball_bearings --json",
    "assess --example fans --json",
    "assess --example aarset --json",
    "assess --example valve_seats --json",
]


def arguments(function):
    """Each public argument as [name, kind, default]."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
        if not p.name.startswith("_") and p.name != "self"
    ]


def members(cls):
    own = {n for base in cls.__mro__ if base.__module__.startswith("relkit") for n in vars(base)}
    if dataclasses.is_dataclass(cls):
        own.update(field.name for field in dataclasses.fields(cls))
    return sorted(name for name in own if not name.startswith("_"))


def names(modules):
    """Each public name and member, with its arguments, or else its value if that is fixed."""
    found = {}
    for module in modules:
        for name in import_module(module).__all__:
            thing, path = getattr(import_module(module), name), f"{module}:{name}"
            if isinstance(thing, enum.EnumType):
                found |= {f"{path}.{member.name}": member.value for member in thing}
            elif inspect.isclass(thing):
                found[path] = None if issubclass(thing, Exception) else arguments(thing)
                for member in members(thing):
                    method = getattr(thing, member, None)
                    callable_ = inspect.isfunction(method)
                    found[f"{path}.{member}"] = arguments(method) if callable_ else None
            else:
                found[path] = arguments(thing) if callable(thing) else None
    return found


def flags(command):
    """Each flag of a command, with its choices."""
    parser = cli._parser([command])
    (commands,) = (a for a in parser._actions if isinstance(a, argparse._SubParsersAction))
    actions = commands.choices[command]._actions if command else parser._actions
    return {flag: list(a.choices or ()) for a in actions for flag in a.option_strings}


def key_paths(value, path=""):
    if isinstance(value, dict):
        inner = (key_paths(item, f"{path}/{key}") for key, item in value.items())
        return {f"{path}/{key}" for key in value}.union(*inner)
    if isinstance(value, list):
        return set().union(*(key_paths(item, f"{path}[]") for item in value))
    return set()


def printed_json(command):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        cli.main(command.split())
    return json.loads(output.getvalue())


def answer(exercise):
    return np.ravel(_look_up(exercise).value).astype(float).tolist()


def describe():
    text = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
    commands = ["", *cli._parser([])._subparsers._group_actions[0].choices]
    printed = {command: printed_json(command) for command in JSON_COMMANDS}
    return {
        "names": names(re.findall(r"^```\{api\} (\S+)", text, re.MULTILINE)),
        "flags": {command: flags(command) for command in commands},
        "json": {command: sorted(key_paths(value)) for command, value in printed.items()},
        "claims": {"ids": [claim["id"] for claim in printed["check --json"]["claims"]]},
        "answers": {name: answer(name) for name in re.findall(r'check\(\s*"(\w+\.\w+)"', text)},
        "pages": {"names": [page.stem for page in PAGES]},
    }


if __name__ == "__main__":
    # One entry to a line, so that the list can be read and searched.
    parts = [
        f'"{part}": {{\n'
        + ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        + "\n}"
        for part, entries in describe().items()
    ]
    sys.stdout.write("{\n" + ",\n".join(parts) + "\n}\n")
