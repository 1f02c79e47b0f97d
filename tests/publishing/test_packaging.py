"""What the project declares, and what its two wheels hold."""

import ast
import io
import re
import runpy
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path
from types import SimpleNamespace
from zipfile import ZipFile

from publishing.conftest import PROJECT

from relkit_book.publishing import downloads


def test_the_sites_wheel_and_hatchs_hold_the_same_sources(tmp_path, monkeypatch):
    kept = ["_config.yml", "_toc.yml", "book/a.md", "book/_static/a.css", "book/data/_b.csv"]
    litter = ["book/.hidden", "book/x/.ipynb_checkpoints/a.md", "book/x/__pycache__/a.pyc"]
    packing = "book/relkit_book/publishing/packing.py"
    for name in (*kept, *litter, "book/_build/a.html", packing):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(name)
    (tmp_path / packing).write_bytes((PROJECT / packing).read_bytes())
    expected = {f"relkit_book/_source/{name}": name.encode() for name in kept}

    # Hatch is installed only while pip builds.
    interface = SimpleNamespace(BuildHookInterface=SimpleNamespace)
    monkeypatch.setitem(sys.modules, "hatchling.builders.hooks.plugin.interface", interface)
    hook = runpy.run_path(PROJECT / "hatch_build.py")["IncludePages"](root=tmp_path)
    hook.initialize("standard", {"force_include": (included := {})})
    assert {name: Path(file).read_bytes() for file, name in included.items()} == expected

    monkeypatch.setattr(downloads, "installed_root", lambda: tmp_path)
    wheel = ZipFile(io.BytesIO(downloads.wheel()))
    assert {name: wheel.read(name) for name in wheel.namelist() if "/_source/" in name} == expected


def test_every_imported_package_is_declared():
    def plain(requirement):
        return re.match(r"[\w-]+", requirement)[0].lower().replace("_", "-")

    project = tomllib.loads((PROJECT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"]
    declared = set(map(plain, project["dependencies"] + extras["plot"] + extras["book"]))
    imported = set()
    for file in (*PROJECT.glob("relkit/**/*.py"), *PROJECT.glob("book/relkit_book/**/*.py")):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                imported.update(alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module.partition(".")[0])
    imported -= {"relkit", "relkit_book", *sys.stdlib_module_names}
    packages = packages_distributions()
    assert {name for name in imported if declared.isdisjoint(map(plain, packages[name]))} == set()
