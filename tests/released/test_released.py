"""Nothing that a release made public goes. Each JSON file here lists one release's surface."""

import json
from pathlib import Path

import pytest
from released import surface

RELEASES = [json.loads(path.read_bytes()) for path in sorted(Path(__file__).parent.glob("*.json"))]
PROJECT = Path(__file__).parents[2]


def pinned(part):
    return [pytest.param(k, v, id=k) for release in RELEASES for k, v in release[part].items()]


def broken_calls(old, new):
    """Why a call that fitted the arguments `old` might not fit `new`, or mean something else."""
    by_name = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if name not in by_name:
            yield f"{name} has gone"
            continue
        new_place, new_kind, new_default = by_name.pop(name)
        if kind != "KEYWORD_ONLY" and (new_place, new_kind) != (place, kind):
            yield f"{name} has moved"
        if default is not None and new_default != default:
            yield f"{name} has another default"
    for name, (_, kind, default) in by_name.items():
        if default is None and not kind.startswith("VAR_"):
            yield f"{name} is newly required"


@pytest.mark.parametrize("release", RELEASES, ids=range(len(RELEASES)))
def test_every_name_is_there_and_takes_its_arguments(release):
    now = surface.names({path.partition(":")[0] for path in release["names"]})
    assert set(release["names"]) - set(now) == set()
    for path, old in release["names"].items():
        if isinstance(old, list):
            assert list(broken_calls(old, now[path])) == [], path
        else:
            assert now[path] == old, path


@pytest.mark.parametrize(
    "new",
    [
        [["b", "POSITIONAL_OR_KEYWORD", "1"]],
        [["a", "KEYWORD_ONLY", "1"]],
        [["a", "POSITIONAL_OR_KEYWORD", "2"]],
        [["b", "POSITIONAL_OR_KEYWORD", "0"], ["a", "POSITIONAL_OR_KEYWORD", "1"]],
        [["a", "POSITIONAL_OR_KEYWORD", "1"], ["b", "KEYWORD_ONLY", None]],
    ],
)
def test_a_changed_signature_is_noticed(new):
    assert list(broken_calls([["a", "POSITIONAL_OR_KEYWORD", "1"]], new))


@pytest.mark.parametrize("command, flags", pinned("flags"))
def test_every_flag_is_there_with_its_choices(command, flags):
    now = surface.flags(command)
    assert set(flags) - set(now) == set()
    assert all(set(choices) <= set(now[flag]) for flag, choices in flags.items())


@pytest.mark.parametrize("command, keys", pinned("json"))
def test_every_json_key_is_there(command, keys):
    assert set(keys) - surface.key_paths(surface.printed_json(command)) == set()


@pytest.mark.parametrize("_, ids", pinned("claims"))
def test_every_claim_keeps_its_id(_, ids):
    from relkit.claims import all_claims

    assert set(ids) - {claim.id for claim in all_claims()} == set()


@pytest.mark.parametrize("exercise, value", pinned("answers"))
def test_every_exercise_keeps_its_name_and_answer(exercise, value):
    assert surface.answer(exercise) == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize("_, names", pinned("pages"))
def test_every_page_keeps_its_address(_, names):
    toc = (PROJECT / "_toc.yml").read_text(encoding="utf-8").split()
    assert [name for name in names if f"book/{name}" not in toc] == []
