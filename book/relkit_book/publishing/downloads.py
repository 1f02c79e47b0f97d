"""What someone who has only the site needs to run the notebooks: the wheel, and course.zip."""

import base64
import hashlib
import io
from collections.abc import Mapping
from importlib.metadata import distribution, version
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import relkit
import relkit_book
from relkit_book.publishing.packing import book_sources, files_in
from relkit_book.publishing.source import installed_root

COURSE = "course.zip"
WHEEL = f"relkit_book-{version('relkit-book')}-py3-none-any.whl"
_WHEEL_INFO = "Wheel-Version: 1.0\nGenerator: relkit\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
_READ_ME = """\
{title}: the students' notebooks

You need Python 3.11 or newer. In a terminal, in this folder:

    python -m venv .venv
    source .venv/bin/activate        (on Windows: .venv\\Scripts\\activate)
    python -m pip install -r requirements.txt
    jupyter lab

If there is no command "python", try "python3", or on Windows "py". Open a notebook and choose
Run > Run All Cells. Next time, only the second and the last command are needed.

The book's package is the .whl file here. Do not install it by name from PyPI, where "relkit" is an
unrelated tool.
"""


def how_to_run(repository: str | None) -> str:
    """The advice in a notebook's first cell."""
    return (
        "> To see the figures and move the sliders, choose **Run → Run All Cells**. The code needs "
        f"the book's own package. If `import relkit` fails, get `{WHEEL}` from `{COURSE}` or from "
        "the page “Run the notebooks” of the book's site, and put it beside this notebook. Then "
        f'run `%pip install "./{WHEEL}[plot]"` in a new cell, and restart the kernel. Do not '
        "install by name: on PyPI, `relkit` is an unrelated tool."
    ) + (f" The sources are in [the book's repository]({repository})." if repository else "")


def _zipped(files: Mapping[str, bytes]) -> bytes:
    with ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            entry = ZipInfo(name)  # with a fixed date, so that the same files give the same bytes
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, ZIP_DEFLATED)
    return packed.getvalue()


def wheel() -> bytes:
    """Pack the installed project again, which needs neither a clone nor a network."""
    places = {
        f"{folder.name}/{name}": folder / name
        for folder in (Path(package.__path__[0]) for package in (relkit, relkit_book))
        for name in files_in(folder, but="_source")
    } | book_sources(installed_root())
    files = {name: file.read_bytes() for name, file in places.items()}
    info = WHEEL.replace("-py3-none-any.whl", ".dist-info")
    for name in ("METADATA", "entry_points.txt"):
        files[f"{info}/{name}"] = (distribution("relkit-book").read_text(name) or "").encode()
    files[f"{info}/WHEEL"] = _WHEEL_INFO.encode()
    record = [f"{name},sha256={_digest(file)},{len(file)}\n" for name, file in files.items()]
    return _zipped(files | {f"{info}/RECORD": "".join([*record, f"{info}/RECORD,,\n"]).encode()})


def _digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")


def course(title: str, notebooks: Mapping[str, bytes], wheel: bytes) -> bytes:
    """The students' notebooks, with all that they need."""
    files = {
        "README.txt": _READ_ME.format(title=title).encode(),
        "requirements.txt": f"./{WHEEL}[plot]\njupyterlab>=4.2\n".encode(),
        WHEEL: wheel,
        **notebooks,
    }
    return _zipped({f"course/{name}": file for name, file in files.items()})
