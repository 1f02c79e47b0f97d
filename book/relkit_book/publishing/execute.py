"""Run each page once, in a kernel of its own, and put its inline values into the text."""

import ast
import os
import re
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_output

from relkit_book.publishing import BuildError
from relkit_book.publishing.source import Page, figure_options
from relkit_book.publishing.syntax import find_markup, replace_markup

_CELL_SECONDS = 600
_MOST_KERNELS = 4
_COLOURS = re.compile(r"\x1b\[[0-9;]*m")


def progress(message: str) -> None:
    """Report a step at once, even when the output is a pipe."""
    print(message, flush=True)


def _fill_values(cell: NotebookNode, evaluate: Callable[[str], str]) -> None:
    """Replace each ``{eval}`` in a cell's prose or caption with its value, as plain text."""

    def role(match: re.Match[str]) -> str:
        if match["role_name"] != "eval":
            return match[0]
        value = evaluate(match["content"].replace("\n", " ").strip())
        return re.sub(r"([\\`*_$<\[\]|])", r"\\\1", value)

    def fill(text: str) -> str:
        for kind in ("math", "display"):
            for match in find_markup(text, kind):
                if "{eval}" in match[0]:
                    raise BuildError(f"{{eval}} does not work inside maths: {match[0]}")
        return replace_markup(text, role=role)

    if cell.cell_type == "markdown":
        cell.source = fill(cell.source)
    elif (figure := figure_options(cell)) and "caption" in figure:
        figure["caption"] = fill(figure["caption"])


def unexecuted(page: Page) -> NotebookNode:
    """Return the page with a stand-in for each inline value and each figure."""
    notebook = page.read()
    for cell in notebook.cells:
        _fill_values(cell, lambda expression: "?")
        if figure_options(cell):
            cell.outputs = [new_output("display_data", {"text/plain": "(not executed)"})]
    return notebook


def _evaluate(client: NotebookClient, expression: str) -> str:
    cell = new_code_cell(
        f"(lambda v: str(v) if isinstance(v, str) or hasattr(v, '__index__') else None)"
        f"(({expression}))"
    )
    client.nb.cells.append(cell)
    try:
        client.execute_cell(cell, len(client.nb.cells) - 1, store_history=False)
    except CellExecutionError as error:
        raise BuildError(f"{{eval}}`{expression}`: {error.ename}: {error.evalue}") from error
    finally:
        client.nb.cells.pop()
    if [output.output_type for output in cell.outputs] != ["execute_result"]:
        raise BuildError(f"{{eval}}`{expression}` must give a string or an integer, quietly")
    return ast.literal_eval(cell.outputs[0].data["text/plain"])


def _check_outputs(cell: NotebookNode) -> None:
    for output in cell.outputs:
        if output.get("name") == "stderr":
            raise BuildError(f"the cell wrote to stderr: {output.text}")
    if figure_options(cell) and len(cell.outputs) != 1:
        raise BuildError(f"a figure cell needs exactly one output, not {len(cell.outputs)}")


def _kernel_environment(scratch: str) -> dict[str, str]:
    """Keep the user's IPython profile and plot backend out, and make sums repeatable."""
    environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    return environment | threads | {"IPYTHONDIR": scratch, "PYTHONHASHSEED": "0"}


def execute(page: Page, stop: Event | None = None) -> NotebookNode:
    """Run a page from top to bottom and return it with outputs and inline values."""
    notebook = page.read()
    # With no kernel folders, "python3" is this interpreter, whatever the user has registered.
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(
        notebook, km=manager, timeout=_CELL_SECONDS, record_timing=False, coalesce_streams=True
    )
    with (
        TemporaryDirectory(prefix="relkit-kernel-") as scratch,
        client.setup_kernel(
            cleanup_kc=True,
            cwd=str(page.path.parent),
            env=_kernel_environment(scratch),
            stderr=subprocess.DEVNULL,
        ),
    ):
        for index, line in enumerate(notebook.metadata.source_map):
            if stop and stop.is_set():
                break
            cell = notebook.cells[index]
            where = f"{Path(page.docname)}.md:{line}"
            try:
                if cell.cell_type == "code":
                    client.execute_cell(cell, index)
                    _check_outputs(cell)
                _fill_values(cell, lambda expression: _evaluate(client, expression))
            except CellExecutionError as error:
                print(_COLOURS.sub("", error.traceback), file=sys.stderr)
                raise BuildError(f"{where}: {error.ename}: {error.evalue}") from error
            except (BuildError, CellTimeoutError, DeadKernelError) as error:
                raise BuildError(f"{where}: {error}") from error
    return notebook


def execute_all(pages: Sequence[Page], jobs: int | None = None) -> dict[Page, NotebookNode]:
    """Run pages side by side, report each as it ends, and stop at the first failure."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    jobs = jobs or min(cores, _MOST_KERNELS)
    stop = Event()

    def timed(page: Page) -> tuple[NotebookNode, float]:
        start = time.perf_counter()
        return execute(page, stop), time.perf_counter() - start

    if pages:
        progress(f"Running the code of {len(pages)} page(s), {jobs} at a time")
    notebooks = {}
    pool = ThreadPoolExecutor(jobs)
    try:
        # Long pages first, so that the short ones fill the cores at the end.
        ordered = sorted(pages, key=lambda page: -len(page.text))
        futures = {pool.submit(timed, page): page for page in ordered}
        for done, future in enumerate(as_completed(futures), start=1):
            page = futures[future]
            notebooks[page], seconds = future.result()
            progress(f"  [{done}/{len(pages)}] {page.name} ({seconds:.1f} s)")
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
    return notebooks
