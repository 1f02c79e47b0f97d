"""Find the Chromium that prints the PDF and runs the browser tests."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from relkit_book.publishing import BuildError

_SETTING = "RELKIT_CHROMIUM"
_COMMANDS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
_ASK_PLAYWRIGHT = """
from playwright.sync_api import sync_playwright
with sync_playwright() as playwright:
    print(playwright.chromium.executable_path)
"""


class ChromiumMissing(BuildError):
    """No Chromium was found."""


def _installed() -> str | None:
    for command in _COMMANDS:
        if path := shutil.which(command):
            return path
    # In another process, because the caller may already be running Playwright.
    asked = subprocess.run([sys.executable, "-c", _ASK_PLAYWRIGHT], capture_output=True, text=True)
    path = asked.stdout.strip()
    return path if path and Path(path).is_file() else None


def find_chromium() -> str:
    """Return the path of Chromium: from ``RELKIT_CHROMIUM``, from PATH, or Playwright's copy."""
    if setting := os.environ.get(_SETTING):
        if path := shutil.which(setting):
            return path
        raise ChromiumMissing(f"{_SETTING} is {setting!r}, which is not a program")
    if path := _installed():
        return path
    raise ChromiumMissing(
        f'Chromium is needed. Run `"{sys.executable}" -m playwright install chromium`, or on '
        f"Debian `sudo apt-get install chromium fonts-liberation`, or set {_SETTING} to the path "
        "of Chromium, Chrome or Edge"
    )


if __name__ == "__main__":
    print(find_chromium())
