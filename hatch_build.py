"""Put the book's pages in the wheel, so that `relkit book` works outside a clone."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class IncludePages(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        pages = [f"book/{path.name}" for path in Path(self.root, "book").glob("[!._]*")]
        for name in {"_config.yml", "_toc.yml", *pages} - {"book/relkit_book"}:
            build_data["force_include"][name] = f"relkit_book/_source/{name}"
