"""The package stays light, and its imports run one way."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import relkit

LAYERS = [
    ["_arrays", "_console"],
    ["_checks", "_numerics"],
    ["laws"],
    ["stationarization", "repair", "renewal", "partial_failure", "forecasting"],
    ["servicing", "partial_failure_formulas"],
    ["policies", "records", "datasets", "fitting", "plotting"],
    ["assessment"],
    ["__init__"],
    # The book, and the few lines that reach it from relkit.
    ["relkit_book", "claims", "selfcheck", "cli", "__main__"],
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}
ROOT = Path(relkit.__file__).parent


def imported_parts(source):
    """The parts of relkit, or relkit_book, that a module imports anywhere and in any way."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            paths = [f"{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Import):
            paths = [alias.name for alias in node.names]
        elif isinstance(node, ast.Call) and "import" in ast.unparse(node.func):
            paths = [x.value for x in node.args[:1] if isinstance(x, ast.Constant)]
        else:
            continue
        for package, part, *_ in (f"{path}.".split(".") for path in paths):
            if package == "relkit":
                yield part if part in LEVEL else "__init__"
            elif package == "relkit_book":
                yield package


def test_imports_run_one_way():
    for path in ROOT.rglob("*.py"):
        own = path.relative_to(ROOT).parts[0].removesuffix(".py")
        for part in imported_parts(path.read_text(encoding="utf-8")):
            assert LEVEL[part] <= LEVEL[own], (path, part)


@pytest.mark.parametrize(
    "line, part",
    [
        ("from relkit import claims", "claims"),
        ("import relkit.claims.report", "claims"),
        ("from relkit import fit", "__init__"),
        ("from relkit_book.claims import Claim", "relkit_book"),
        ("importlib.import_module('relkit.fitting')", "fitting"),
    ],
)
def test_an_import_inside_a_function_is_seen(line, part):
    assert list(imported_parts(f"def f():\n    {line}")) == [part]


def test_files_inside_a_package_have_plain_names():
    for package in (ROOT, ROOT.parent / "book" / "relkit_book"):
        assert list(package.glob("*/**/_[a-z]*.py")) == []


def test_import_loads_nothing_heavy():
    code = "import sys, relkit; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "scipy.optimize" in loaded
    heavy = {"scipy.stats", "scipy.integrate", "matplotlib", "openpyxl", "sphinx", "relkit_book"}
    assert not loaded & {*heavy, "relkit.records"}


def test_the_package_has_at_most_14000_lines():
    assert sum(len(path.read_text("utf-8").splitlines()) for path in ROOT.rglob("*.py")) <= 14_000
