import json

import pytest

from ptgospa_cvx.cli import main


@pytest.mark.slow
def test_a_quick_study_and_then_other_settings(tmp_path, capsys):
    arguments = ["study", "--out", str(tmp_path / "new" / "study"), "--runs", "1", "--jobs", "1"]
    assert main([*arguments, "--quick", "--json"]) == 0
    summary = json.loads(capsys.readouterr().out)
    assert summary == json.loads((tmp_path / "new" / "study" / "summary.json").read_text())
    assert summary["runs"] == 1
    assert all(10 < row["rms"] < 90 for row in summary["totals"])
    assert main(arguments) == 2
    assert "other settings" in capsys.readouterr().err


@pytest.mark.parametrize(
    "option",
    [["--runs", "0"], ["--jobs", "0"], ["--seed", "-1"], ["--truths", "0"], ["--online", "0"]],
)
def test_bad_options_leave_no_folder(tmp_path, capsys, option):
    assert main(["study", "--out", str(tmp_path / "study"), *option]) == 2
    assert option[0][2:] in capsys.readouterr().err
    assert not (tmp_path / "study").exists()
