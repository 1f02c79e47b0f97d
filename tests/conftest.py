"""The built site, and the Chromium that some tests need."""

import os
from pathlib import Path

import pytest

from relkit_book.publishing.chromium import ChromiumMissing, find_chromium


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
