"""Write into a folder that may also hold the user's files."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from pathlib import Path

from relkit_book.publishing import BuildError


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class OutputFolder:
    """A folder with a record of what we wrote there. A file is ours only while it is unchanged."""

    def __init__(self, path: Path, record_name: str) -> None:
        self.path = path
        self._record = path / record_name
        nearest = next(p for p in (path, *path.absolute().parents) if p.exists() or p.is_symlink())
        if not nearest.is_dir():
            raise BuildError(f"cannot write to {path}: {nearest} is not a folder")
        self._written: dict[str, list[str]] = {}
        if self._record.exists():
            try:
                record = json.loads(self._record.read_bytes())
                self._written = {name: list(digests) for name, digests in record.items()}
            except (ValueError, TypeError, AttributeError) as error:
                raise BuildError(f"{self._record} is damaged; choose an empty folder") from error

    def _is_ours(self, name: str) -> bool:
        file = self.path / name
        inside = file.resolve() == self.path.resolve() / name and not Path(name).is_absolute()
        return inside and file.is_file() and _digest(file.read_bytes()) in self._written[name]

    def foreign(self, names: Iterable[str]) -> list[str]:
        """Return the names whose place is taken by something that is not ours."""

        def taken(name: str) -> bool:
            file = self.path / name
            if file.exists() or file.is_symlink():
                return name not in self._written or not self._is_ours(name)
            folders = [self.path / parent for parent in Path(name).parents[:-1]]
            return any(folder.is_symlink() or folder.is_file() for folder in folders)

        return [name for name in names if taken(name)]

    def write(self, files: Mapping[str, bytes]) -> None:
        """Write these files, whatever is there."""
        self.path.mkdir(parents=True, exist_ok=True)
        # Record old and new contents first, so that an interrupted run can be repeated.
        digests = {name: [_digest(content)] for name, content in files.items()}
        self._save({name: self._written.get(name, []) + new for name, new in digests.items()})
        for name, content in files.items():
            file = self.path / name
            file.parent.mkdir(parents=True, exist_ok=True)
            file.unlink(missing_ok=True)  # never write through a link
            file.write_bytes(content)
        self._save(digests)

    def remove_all_but(self, names: Iterable[str]) -> None:
        """Delete our other files, and the folders that this leaves empty."""
        for name in set(self._written).difference(names):
            if self._is_ours(name):
                (self.path / name).unlink()
                for parent in Path(name).parents[:-1]:
                    if not any((self.path / parent).iterdir()):
                        (self.path / parent).rmdir()
            del self._written[name]
        self._save({})

    def _save(self, digests: Mapping[str, list[str]]) -> None:
        self._written |= digests
        self._record.write_text(json.dumps(self._written, indent=0, sort_keys=True), "utf-8")
