import json

import pytest

from relkit.cli import main


@pytest.fixture
def relkit_assess(capsys):
    def run(*arguments):
        try:
            code = main(["assess", *map(str, arguments)])
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return run


@pytest.fixture
def report(relkit_assess):
    def run(*arguments):
        code, out, err = relkit_assess(*arguments, "--json")
        assert (code, err) == (0, "")
        return json.loads(out, parse_constant=pytest.fail)

    return run


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "records.csv").write_text(text, encoding="utf-8")
        return tmp_path / "records.csv"

    return save
