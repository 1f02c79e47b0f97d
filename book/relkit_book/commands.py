"""The book's subcommands of ``relkit``. Each imports what it needs only when it runs."""

import argparse
from collections.abc import Callable
from pathlib import Path


def add_commands(command: Callable[[str, str], argparse.ArgumentParser]) -> None:
    """Declare them. `command` makes a subcommand from its name and its summary."""
    check = command("check", "Recompute the verdict on every claim of the five papers.")
    check.add_argument("--json", action="store_true", help="print JSON instead of text")
    check.set_defaults(handler=_check)

    book = command("book", "Run every chapter and build the site.")
    book.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="default: _build/html, or _build/preview with --page or --no-execute",
    )
    book.add_argument("--pdf", action="store_true", help="also print the book to DIR/book.pdf")
    book.add_argument("--no-execute", action="store_true", help="preview the text; run no code")
    book.set_defaults(handler=_book)

    notebooks = command("notebooks", "Write the chapters as Jupyter notebooks.")
    notebooks.add_argument("dir", type=Path, metavar="DIR", help="the folder to write to")
    notebooks.add_argument("--student", action="store_true", help="leave the solutions out")
    notebooks.add_argument("--force", action="store_true", help="overwrite edited notebooks")
    notebooks.set_defaults(handler=_notebooks)

    for builder in (book, notebooks):
        builder.add_argument(
            "--page", action="append", metavar="NAME", help="only this page; may be repeated"
        )
        builder.add_argument(
            "--jobs", type=_positive_integer, metavar="N", help="chapters to run at once"
        )

    homework = command("homework", "Write each student's own problems, their solutions and a key.")
    homework.add_argument("dir", type=Path, metavar="DIR", help="the folder to write to")
    homework.add_argument(
        "--students", required=True, metavar="N|FILE", help="how many, or a file of names"
    )
    homework.add_argument(
        "--seed", metavar="S", help="any secret text, or DIR's own to add students; default: drawn"
    )
    homework.add_argument(
        "--chapter", action="append", metavar="NAME", help="only this chapter; may be repeated"
    )
    homework.add_argument("--force", action="store_true", help="replace other homework in DIR")
    homework.set_defaults(handler=_homework)


def _positive_integer(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number above 0, not {text!r}")
    return int(text)


def _check(args: argparse.Namespace) -> int:
    from relkit_book.claims.report import run_check

    return run_check(args.json)


def _book(args: argparse.Namespace) -> int:
    from relkit_book.publishing.install import require_book_extra

    require_book_extra("book")
    from relkit_book.publishing.site import build_site

    # A partial build has its own default folder, so that it never replaces the real site.
    partial = args.page or args.no_execute
    out = args.out or Path("_build", "preview" if partial else "html")
    build_site(out, pdf=args.pdf, only=args.page, run=not args.no_execute, jobs=args.jobs)
    return 0


def _notebooks(args: argparse.Namespace) -> int:
    from relkit_book.publishing.install import require_book_extra

    require_book_extra("notebooks")
    from relkit_book.publishing.notebooks import write_notebooks

    write_notebooks(
        args.dir, student=args.student, force=args.force, only=args.page, jobs=args.jobs
    )
    return 0


def _homework(args: argparse.Namespace) -> int:
    from relkit_book.classroom.homework import write_homework

    write_homework(args.dir, args.students, args.seed, args.chapter, force=args.force)
    return 0
