"""The declared kinds of finding, and the manual's list of them."""

import re
from pathlib import Path

import pytest

import ptgospa_cvx as pt
from docs.scripts.list_findings import every_kind, page
from ptgospa_cvx.cli import main
from ptgospa_cvx.findings import CODES

ROOT = Path(__file__).parents[1]
UNTRACKED = [
    str(ROOT / "tests/cases/untracked-minus-one" / f"{s}.txt") for s in ("truth", "estimate")
]


def test_the_list_of_codes_is_current():
    renew = "python docs/scripts/list_findings.py"
    assert (ROOT / "docs/findings.md").read_text() == page() + "\n", renew
    assert list(every_kind()) == CODES, renew


def test_the_list_has_every_kind_that_is_declared_anywhere():
    declaration = re.compile(r'= (?:findings\.)?(?:note|warning|error)\(\s*"([^"]+)"')
    texts = (path.read_text() for path in (ROOT / "ptgospa_cvx").rglob("*.py"))
    assert {code for text in texts for code in declaration.findall(text)} == every_kind().keys()


def test_a_code_is_readable_and_no_message_names_a_flag():
    for code, kind in every_kind().items():
        assert re.fullmatch(r"[a-z]+(-[a-z0-9]+)*", code)
        assert code not in ("read", "kept")
        assert "--" not in kind.template + "".join(each.effect for each in kind.advice)


@pytest.mark.filterwarnings("error")
def test_an_allowed_warning_passes_in_python():
    with pytest.raises(pt.InputError, match="untracked.*strict=True") as refusal:
        pt.read_pair(*UNTRACKED, strict=True)
    assert refusal.value.finding.code == "untracked"
    lenient = {"strict": True, "allow": ["untracked"]}
    assert pt.read_pair(*UNTRACKED, **lenient)[1] == pt.read(UNTRACKED[1], **lenient)
    assert pt.inspect(*UNTRACKED, **lenient).rows["estimate"]["untracked"] == 3
    table = pt.score_folders(*UNTRACKED, c=600, gamma=50, progress=False, **lenient)
    assert (
        table["value"].iloc[-1]
        == pt.ptgospa(*pt.read_pair(*UNTRACKED, **lenient), c=600, gamma=50).value
    )


@pytest.mark.parametrize("command", ["score", "compare", "inspect", "convert"])
def test_an_allowed_warning_passes_at_the_terminal(tmp_path, capfd, command):
    line = {
        "inspect": UNTRACKED,
        "convert": [UNTRACKED[1], str(tmp_path / "set.json")],
    }.get(command, [*UNTRACKED, "-c", "600", "--gamma", "50"])
    assert main([command, *line, "--strict"]) == 2
    assert "[untracked]" in capfd.readouterr().err
    assert main([command, *line, "--strict", "--allow", "untracked"]) == 0
    assert "[untracked]" not in capfd.readouterr().err


def test_a_misspelt_code_is_refused():
    with pytest.raises(
        pt.InputError, match="no finding has the code 'untraked'; is it 'untracked'"
    ):
        pt.read_pair(*UNTRACKED, allow="untraked")
