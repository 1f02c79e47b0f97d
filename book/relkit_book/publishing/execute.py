"""Run each page once, in a kernel of its own, several at a time."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import partial
from tempfile import TemporaryDirectory
from threading import Event
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from relkit_book.publishing import BuildError, progress
from relkit_book.publishing.inline import SHOWN, figure_options, fill_values
from relkit_book.publishing.source import Page, foreign_kernel
from relkit_book.selfcheck import FORMS_SETTING

_MOST_KERNELS = 4
_COLOURS = re.compile(r"\x1b\[[0-9;]*m")


def _evaluate(client: NotebookClient, expression: str) -> NotebookNode:
    cell = new_code_cell(SHOWN.format(expression))
    client.nb.cells.append(cell)
    try:
        client.execute_cell(cell, len(client.nb.cells) - 1, store_history=False)
    except CellExecutionError as error:
        raise BuildError(f"{{eval}}`{expression}`: {error.ename}: {error.evalue}") from error
    finally:
        client.nb.cells.pop()
    if not (shown := [output for output in cell.outputs if "data" in output]):
        raise BuildError(f"{{eval}}`{expression}` gives nothing to show")
    return shown[-1]


def _keep_one_figure(cell: NotebookNode) -> None:
    """Drop the "[<Line2D>]" of a bare plt.plot, which would become a second figure."""
    others = [output for output in cell.outputs if set(output.get("data", ())) != {"text/plain"}]
    if figure_options(cell) and any("data" in output for output in others):
        cell.outputs = others


def _unwrap_glued_numbers(cell: NotebookNode) -> None:
    """``{glue:text}`` cannot format "np.float64(0.5)"."""
    for output in cell.outputs:
        if "scrapbook" in output.get("metadata", {}):
            for kind in (kind for kind in output.data if kind.endswith("text/plain")):
                output.data[kind] = re.sub(r"^np\.\w+\((.*)\)$", r"\1", output.data[kind])


def _kernel_environment(scratch: str) -> dict[str, str]:
    """Keep the user's IPython profile and plot backend out, and make sums repeatable."""
    environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    ones = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", FORMS_SETTING)
    return environment | dict.fromkeys(ones, "1") | {"IPYTHONDIR": scratch, "PYTHONHASHSEED": "0"}


def _execute(page: Page, settings: Mapping[str, Any], stop: Event) -> NotebookNode:
    """Run a page from top to bottom and return it with outputs and inline values."""
    notebook = page.read()
    options = notebook.metadata.get("mystnb", {})
    excluded = any(map(page.path.match, settings["nb_execution_excludepatterns"] or ()))
    if excluded or options.get("execution_mode") in ("off", False) or foreign_kernel(notebook):
        return notebook
    # With no kernel folders, "python3" is this interpreter, whatever the user has registered.
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(
        notebook,
        km=manager,
        timeout=options.get("execution_timeout", settings["nb_execution_timeout"]),
        allow_errors=options.get("execution_allow_errors", settings["nb_execution_allow_errors"]),
        record_timing=False,
        coalesce_streams=True,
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
        for index, line in enumerate(list(notebook.metadata.source_map)):
            if stop.is_set():
                break
            cell = notebook.cells[index]
            where = page.file + (
                f", cell {index + 1}" if page.path.suffix == ".ipynb" else f":{line}"
            )
            try:
                if cell.cell_type == "code":
                    client.execute_cell(cell, index)
                    _keep_one_figure(cell)
                    _unwrap_glued_numbers(cell)
                fill_values(notebook, cell, partial(_evaluate, client))
            except CellExecutionError as error:
                print(_COLOURS.sub("", error.traceback), file=sys.stderr)
                raise BuildError(f"{where}: {error.ename}: {error.evalue}") from error
            except (BuildError, CellTimeoutError, DeadKernelError) as error:
                raise BuildError(f"{where}: {error}") from error
    return notebook


def execute_all(
    pages: Sequence[Page], settings: Mapping[str, Any], jobs: int | None
) -> dict[Page, NotebookNode]:
    """Run pages side by side, report each as it ends, and stop at the first failure."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    jobs = jobs or min(cores, _MOST_KERNELS)
    stop = Event()

    def timed(page: Page) -> tuple[NotebookNode, float]:
        start = time.perf_counter()
        return _execute(page, settings, stop), time.perf_counter() - start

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
