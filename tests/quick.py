"""`make quick`: build the pages that you are working on, and run the short tests of those pages."""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from relkit_book.publishing import BuildError
from relkit_book.publishing.source import Page, book_root, read_pages, select

PREVIEW = "_build/preview"
TESTS = [
    "tests/book/test_house_rules.py",
    "tests/publishing/test_real_book.py",
    *(f"tests/browser/test_{name}.py" for name in ("pages", "sliders", "answers", "slides")),
]
# Words in the names of tests that need the other pages, or that take long.
LEFT_OUT = ["links", "axe", "relkit_computes", "solved", "deck_prints"]


def sources(page: Page) -> list[Path]:
    """The page, with its slides and answers, and the lesson plans if it includes them."""
    book, name = page.root / "book", page.name.replace("-", "_")
    answers = (book / "relkit_book/answers").glob("*.py")
    return [
        page.path,
        *page.path.parent.glob(f"slides/{page.name}.md"),
        *(module for module in answers if f"{name}_".startswith(f"{module.stem}_")),
        *(plan for plan in book.glob("lessons/*.md") if f"lessons/{plan.name}" in page.text),
    ]


def uncommitted(root: Path) -> set[Path]:
    commands = ["diff -z --name-only --relative HEAD", "ls-files -z --others --exclude-standard"]
    try:
        lists = [
            subprocess.check_output(["git", *command.split()], cwd=root, stderr=subprocess.DEVNULL)
            for command in commands
        ]
    except (OSError, subprocess.CalledProcessError):  # not a clone
        return set()
    return {root / os.fsdecode(name) for names in lists for name in names.split(b"\0") if name}


def pages_in_hand(pages: Sequence[Page]) -> list[Page]:
    """The pages with uncommitted changes, or else the one that was saved last."""
    changed = uncommitted(pages[0].root)
    latest = max(pages, key=lambda page: max(file.stat().st_mtime for file in sources(page)))
    return [page for page in pages if changed.intersection(sources(page))] or [latest]


def main(names: Sequence[str]) -> int:
    pages = read_pages(book_root())
    chosen = [page.docname for page in (select(pages, names) if names else pages_in_hand(pages))]
    print(f"Checking {', '.join(chosen)}. For others: make quick PAGE='NAME ...'", flush=True)
    only = [f"--page={docname}" for docname in chosen]
    short = " and ".join(f"not {word}" for word in LEFT_OUT)
    for command in (
        ["relkit", "book", "--out", PREVIEW, *only],
        ["pytest", "-q", "--numprocesses=auto", "--maxprocesses=2", "-k", short, *only, *TESTS],
    ):
        environment = os.environ | {"RELKIT_SITE": PREVIEW}
        if code := subprocess.call([sys.executable, "-m", *command], env=environment):
            return code
    print("The other pages and the Python packages were not tested; `make test` does that.")
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except BuildError as error:
        sys.exit(f"make quick: {error}")
