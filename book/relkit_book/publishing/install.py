"""Tell the user how to install the ``book`` extra."""

import json
from importlib.metadata import distribution
from importlib.util import find_spec
from urllib.parse import urlparse
from urllib.request import url2pathname

from relkit_book.publishing import BuildError

_BOOK_MODULES = ("jupyter_book", "markdownify", "matplotlib", "playwright", "py_mini_racer")


def install_command() -> str:
    """Return a pip command that adds the extra from wherever this copy was installed.

    The project is not in a package index, so its name alone would find nothing.
    """
    origin = json.loads(distribution("relkit-book").read_text("direct_url.json") or "{}")
    url = origin.get("url", "")
    if "vcs_info" in origin:
        source = f"{origin['vcs_info']['vcs']}+{url}@{origin['vcs_info']['commit_id']}"
        return f'pip install "relkit-book[book] @ {source}"'
    if url.startswith("file:"):
        editable = "-e " if origin.get("dir_info", {}).get("editable") else ""
        return f'pip install {editable}"{url2pathname(urlparse(url).path)}[book]"'
    if url:
        return f'pip install "relkit-book[book] @ {url}"'
    return 'pip install ".[book]" (in a clone of the project)'


def require_book_extra(command: str) -> None:
    """Stop with an install hint unless the tools that build the book are present."""
    if not all(find_spec(module) for module in _BOOK_MODULES):
        raise BuildError(f"`relkit {command}` needs the book extra: {install_command()}")
