"""The built site, the Chromium that some tests need, and the option `--page`."""

import os
from pathlib import Path

import pytest

from relkit_book.publishing.chromium import ChromiumMissing, find_chromium


def pytest_addoption(parser):
    parser.addoption("--page", action="append", help="run only this page's tests; may be repeated")


def pytest_collection_modifyitems(config, items):
    """A test is a page's if a parameter is that page, or its name, or its address."""

    def names(item):
        values = item.callspec.params.values() if hasattr(item, "callspec") else ()
        paths = (getattr(value, "docname", value) for value in values)
        return {Path(path).stem for path in paths if isinstance(path, str)}

    if wanted := {Path(page).stem for page in config.getoption("page", None) or ()}:
        items[:] = [item for item in items if names(item) & wanted]


@pytest.fixture(scope="session")
def unavailable():
    """Skip the test for this reason, or in CI fail it."""

    def stop(reason):
        if os.environ.get("CI", "").lower() in ("true", "1"):
            pytest.fail(f"this test cannot run: {reason}", pytrace=False)
        pytest.skip(f"skipped: {reason}")

    return stop


@pytest.fixture(scope="session")
def site(unavailable):
    folder = Path(os.environ.get("RELKIT_SITE") or Path(__file__).parents[1] / "_build/html")
    if not (folder / "index.html").is_file():
        unavailable(f"there is no site in {folder}; run `make book`, or set RELKIT_SITE")
    return folder.resolve()


@pytest.fixture(scope="session")
def chromium(unavailable):
    try:
        return find_chromium()
    except ChromiumMissing as error:
        reason = str(error)
    unavailable(reason)
