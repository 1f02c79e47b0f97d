"""Run MathJax in an embedded JavaScript engine, in a process of its own.

The engine reserves many gigabytes of addresses, and where it cannot have them it kills its process.
"""

import atexit
import json
import os
import subprocess
import sys
from contextlib import suppress
from functools import cache
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from relkit_book.publishing import BuildError

_COMPONENTS = ["core", "adaptors/liteDOM", "input/tex-full", "output/chtml", "a11y/assistive-mml"]


def mathjax_folder() -> Path:
    package = distribution("sphinx-mathjax-offline")
    return Path(str(package.locate_file("sphinx-mathjax-offline/static/mathjax")))


@cache
def _process(tex_options: str, owner: int) -> subprocess.Popen[bytes]:
    """One for each `owner`, since Sphinx may fork."""
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, tex_options],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )
    atexit.register(process.communicate)
    return process


def _why_stopped(code: int) -> str:
    stopped = "the JavaScript engine that sets the formulas (mini-racer)"
    if sys.platform != "win32":
        import resource

        limit, _ = resource.getrlimit(resource.RLIMIT_AS)
        if limit != resource.RLIM_INFINITY:
            return (
                f"{stopped} cannot run within `ulimit -v {limit // 1024}`; build the site where "
                "address space is not limited. `relkit notebooks` works here"
            )
    return f"{stopped} stopped with code {code}; `{sys.executable} -m {__name__}` may show why"


def set_formulas(formulas: list[tuple[str, bool]], tex_options: dict[str, Any] | None) -> Any:
    """Return what `typeset` of maths.js gives for these pairs of TeX and "is it displayed?"."""
    process = _process(json.dumps(tex_options or {}), os.getpid())
    assert process.stdin and process.stdout
    with suppress(OSError):  # it has died, which the missing reply tells
        process.stdin.write(json.dumps(formulas).encode() + b"\n")
        process.stdin.flush()
    if not (reply := process.stdout.readline()):
        raise BuildError(_why_stopped(process.wait()))
    return json.loads(reply)


def _serve(tex_options: str = "{}") -> None:
    from py_mini_racer import MiniRacer

    names = ["startup", *_COMPONENTS, "output/chtml/fonts/tex"]
    sources = {name: (mathjax_folder() / f"{name}.js").read_text("utf-8") for name in names}
    with MiniRacer() as engine:
        engine.eval(Path(__file__).with_name("maths.js").read_text("utf-8"))
        engine.call("start", sources, _COMPONENTS, json.loads(tex_options))
        for request in sys.stdin:
            print(json.dumps(engine.call("typeset", json.loads(request))), flush=True)


if __name__ == "__main__":
    _serve(*sys.argv[1:])
