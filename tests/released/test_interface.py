"""A program written against a release keeps working: all that it could call is still there."""

import json
from pathlib import Path

import pytest

from tests.released import interface, keywords
from tests.released.specimens import lay_out_folders

RECORDS = sorted(Path(__file__).parent.glob("interface-*.json"))
KEYWORDS = json.loads((Path(__file__).parent / "keywords-45efae7.json").read_text())


@pytest.fixture(params=RECORDS, ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text())


@pytest.fixture(scope="module")
def names():
    return interface.names()


def positional(parameters):
    return [name for name, (kind, _) in parameters.items() if kind.startswith("positional")]


def test_every_name_is_there(names, released):
    assert sorted(released["names"].keys() - names.keys()) == []


def test_every_call_still_binds(names, released):
    for path, before in released["names"].items():
        now = names[path]
        assert positional(now)[: len(positional(before))] == positional(before), path
        for name, (kind, default) in before.items():
            if kind.startswith("var_"):
                assert kind in [each for each, _ in now.values()], path
            else:
                assert name in now, f"{path}: {name}"
                assert default in ("required", now[name][1]), f"{path}: the default of {name}"
        for name in now.keys() - before.keys():
            kind, default = now[name]
            assert kind.startswith("var_") or default != "required", f"{path}: {name} is required"


def test_every_command_line_still_parses(released):
    flags = interface.flags()
    for command, before in released["flags"].items():
        now = flags[command]
        for flag, (need, takes) in before.items():
            assert now[flag] in ([need, takes], ["optional", takes]), f"{command} {flag}"
        needed = [flag for flag in now.keys() - before.keys() if now[flag][0] == "required"]
        assert needed == [], command


@pytest.mark.parametrize("name", KEYWORDS)
def test_every_keyword_that_passes_through_is_still_taken(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lay_out_folders()
    assert keywords.taken(keywords.CALLS[name], KEYWORDS[name]) == KEYWORDS[name]
