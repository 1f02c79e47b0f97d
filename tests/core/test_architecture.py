"""The package stays light, and its imports run one way."""

import ast
import subprocess
import sys
from pathlib import Path

import relkit

LAYERS = [
    ["_checks", "_numerics"],
    ["laws"],
    ["_processes"],
    ["stationarization", "repair", "renewal", "servicing", "partial_failure"],
    ["partial_failure_formulas", "policies", "_policy_search", "records", "datasets", "fitting"],
    ["claims", "plotting", "selfcheck", "exercises"],
    ["assessment", "publishing", "cli", "__main__", "__init__"],
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}


def test_imports_run_one_way():
    root = Path(relkit.__file__).parent
    for path in root.rglob("*.py"):
        own = path.relative_to(root).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("relkit."):
                assert LEVEL[node.module.split(".")[1]] <= LEVEL[own], (path, node.module)


def test_import_loads_nothing_heavy():
    code = "import sys, relkit; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "scipy.optimize" in loaded
    assert not loaded & {"scipy.stats", "scipy.integrate", "matplotlib", "openpyxl", "sphinx"}
