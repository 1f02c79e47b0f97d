"""Put the book's pages in the wheel, so that `relkit book` works outside a clone."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class IncludePages(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        root = Path(self.root)
        packing = runpy.run_path(str(root / "book/relkit_book/publishing/packing.py"))
        for name, file in packing["book_sources"](root).items():
            build_data["force_include"][str(file)] = name
