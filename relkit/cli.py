"""The ``relkit`` command. Each subcommand imports what it needs only when it runs."""

import argparse
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from typing import NoReturn

from relkit._console import Readable
from relkit_book.commands import add_commands


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message} (see {self.prog} --help)\n")


def _parser(argv: Sequence[str]) -> argparse.ArgumentParser:
    from importlib.metadata import version

    parser = _Parser(prog="relkit", description="Reliability of aging and maintained equipment.")
    parser.add_argument("--version", action="version", version=version("relkit-book"))
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary)

    add_commands(command)
    assess = command("assess", "Turn a file of failure records into a maintenance decision.")
    if "assess" in argv[:1]:
        from relkit import assessment

        assessment.add_arguments(assess)
        assess.set_defaults(handler=assessment.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit code."""
    # Reports hold Greek and Cyrillic letters, which a legacy code page cannot encode.
    with redirect_stdout(Readable(sys.stdout)), redirect_stderr(Readable(sys.stderr)):
        return _run(sys.argv[1:] if argv is None else argv)


def _run(argv: Sequence[str]) -> int:
    args = _parser(argv).parse_args(argv or ["--help"])
    try:
        code = args.handler(args)
        sys.stdout.flush()
    except BrokenPipeError:  # as in `relkit check | head`; keep the flush at exit quiet too
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (ValueError, OSError, RuntimeError, ImportError) as error:
        print("relkit: error:", " ".join(str(error).split()), file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("relkit: interrupted", file=sys.stderr)
        return 130
    return code
