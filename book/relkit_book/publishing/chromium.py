"""Find or install the Chromium that prints the PDF and runs the browser tests."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from relkit_book.publishing import BuildError

_SETTING = "RELKIT_CHROMIUM"
_COMMANDS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
_INSTALL_SECONDS = 900
_ASK_PLAYWRIGHT = """
from playwright.sync_api import sync_playwright
with sync_playwright() as playwright:
    print(playwright.chromium.executable_path)
"""


class ChromiumMissing(BuildError):
    """No Chromium was found, and none could be installed."""


def _installed() -> str | None:
    for command in _COMMANDS:
        if path := shutil.which(command):
            return path
    # In another process, because the caller may already be running Playwright.
    asked = subprocess.run([sys.executable, "-c", _ASK_PLAYWRIGHT], capture_output=True, text=True)
    path = asked.stdout.strip()
    return path if path and Path(path).is_file() else None


def _installers() -> list[list[list[str]]]:
    """Return the ways to install, best first, each as a list of commands."""
    ways = [[[sys.executable, "-m", "playwright", "install", "--no-shell", "chromium"]]]
    if shutil.which("apt-get") and os.geteuid() == 0:
        install = ["apt-get", "install", "-y", "-qq", "--no-install-recommends"]
        ways.insert(0, [["apt-get", "update", "-qq"], [*install, "chromium", "fonts-liberation"]])
    return ways


def find_chromium() -> str:
    """Return the path of Chromium: from ``RELKIT_CHROMIUM``, from PATH, or newly installed."""
    if setting := os.environ.get(_SETTING):
        if path := shutil.which(setting):
            return path
        raise ChromiumMissing(f"{_SETTING} is {setting!r}, which is not a program")
    if path := _installed():
        return path
    environment = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    for commands in _installers():
        for command in commands:
            print("Chromium is missing; running", *command, flush=True)
            try:
                subprocess.run(command, env=environment, timeout=_INSTALL_SECONDS, check=True)
            except (subprocess.SubprocessError, OSError):
                break
        if path := _installed():
            return path
    raise ChromiumMissing(
        f"Chromium was not found and could not be installed; install it, or set {_SETTING} "
        "to the path of Chromium, Chrome or Edge"
    )
