"""An output folder never loses a file of the user's."""

import pytest

from relkit_book.publishing import BuildError
from relkit_book.publishing.folder import OutputFolder


def open_folder(path):
    return OutputFolder(path, ".record")


def test_only_our_unchanged_files_may_be_replaced(tmp_path):
    open_folder(tmp_path).write({"same": b"1", "edited": b"1"})
    (tmp_path / "edited").write_bytes(b"2")
    (tmp_path / "theirs").write_bytes(b"1")
    names = ["same", "edited", "theirs", "theirs/below", "new"]
    assert open_folder(tmp_path).foreign(names) == ["edited", "theirs", "theirs/below"]


def test_only_our_unchanged_files_are_removed(tmp_path):
    open_folder(tmp_path).write({"old/a": b"1", "edited": b"1", "current": b"1"})
    (tmp_path / "edited").write_bytes(b"2")
    open_folder(tmp_path).remove_all_but(["current"])
    assert {file.name for file in tmp_path.iterdir()} == {".record", "edited", "current"}


def test_a_link_to_another_folder_is_not_followed(tmp_path):
    out, elsewhere = tmp_path / "out", tmp_path / "elsewhere"
    open_folder(out).write({"images/a": b"1"})
    (out / "images").rename(elsewhere)
    (out / "images").symlink_to(elsewhere)
    assert open_folder(out).foreign(["images/a", "images/b"]) == ["images/a", "images/b"]
    open_folder(out).remove_all_but([])
    assert (elsewhere / "a").exists()


def test_a_file_is_not_a_folder(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(BuildError, match="not a folder"):
        open_folder(tmp_path / "file" / "site")


@pytest.mark.parametrize("record", ["", "[]", '{"a": 3}'])
def test_a_damaged_record_is_named(tmp_path, record):
    (tmp_path / ".record").write_text(record)
    with pytest.raises(BuildError, match="damaged"):
        open_folder(tmp_path)
