from pathlib import Path

import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.cli import main
from ptgospa_cvx.tracking import track
from tests.tracking.scenes import line_model

MODEL = str(Path(__file__).parents[1] / "tracking" / "samples" / "model-1.json")
BOTH = ["--estimate", "estimate.csv", "--posterior", "posterior.json"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plane.csv").write_text("time,x,y\n1,0,0\n1,90,9\n2,1,1\n4,3,3\n5,4,4\n")
    Path("line.csv").write_text("time,x\n1,0\n2,0.5\n2,3\n4,1.5\n")


@pytest.mark.parametrize("name", ["tpmbm", "tpmb"])
@pytest.mark.parametrize(
    ("arguments", "scans", "model"),
    [
        (["plane.csv"], [[[0, 0], [90, 9]], [[1, 1]], [], [[3, 3]], [[4, 4]]], None),
        (["line.csv", "--model", MODEL], [[[0]], [[0.5], [3]], [], [[1.5]]], line_model()),
    ],
)
def test_the_files_hold_what_the_filter_gives(name, arguments, scans, model):
    assert main(["track", *arguments, "--filter", name, *BOTH]) == 0
    expected = track(scans, model, filter=name)
    assert expected.estimate().trajectories
    assert pt.read("estimate.csv", dims="all") == expected.estimate()
    assert pt.read("posterior.json", dims="all") == expected.marginals()


def test_a_file_without_measurements_gives_empty_outputs():
    Path("empty.csv").write_text("time,x,y\n")
    assert main(["track", "empty.csv", *BOTH]) == 0
    assert pt.read("estimate.csv").distinct == pt.read("posterior.json").distinct == ()


def test_times_are_kept():
    Path("timed.csv").write_text("time,x,y\n0.5,0,0\n1,1,1\n1.5,2,2\n2,3,3\n")
    assert main(["track", "timed.csv", "--dt", "0.5", *BOTH]) == 0
    assert pt.read("estimate.csv").grid == pt.read("posterior.json").grid == pt.TimeGrid(dt=0.5)


def test_nothing_is_written_if_either_output_exists(capsys):
    Path("posterior.json").write_text("mine")
    assert main(["track", "plane.csv", *BOTH]) == 2
    assert "--overwrite" in capsys.readouterr().err
    assert Path("posterior.json").read_text() == "mine"
    assert not Path("estimate.csv").exists()
    assert main(["track", "plane.csv", *BOTH, "--overwrite"]) == 0
    assert isinstance(pt.read("posterior.json"), pt.Mixture)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["plane.csv"], "nothing to write"),
        (["absent.csv", *BOTH], "cannot read"),
        (["line.csv", *BOTH], "no column 'y'"),
        (["plane.csv", *BOTH, "--model", "line.csv"], "not valid JSON"),
        (["plane.csv", *BOTH, "--filter", "gnn"], "tpmbm or tpmb"),
        (["plane.csv", *BOTH, "--gate", "0"], "gate"),
        (["plane.csv", "--posterior", "out.csv"], "must end in .json"),
        (["plane.csv", "--estimate", "plane.csv", "--overwrite"], "named twice"),
        (["plane.csv", "--estimate", "a.json", "--posterior", "a.json"], "named twice"),
    ],
)
def test_bad_usage(arguments, cause, capsys):
    assert main(["track", *arguments]) == 2
    assert cause in " ".join(capsys.readouterr().err.split())
    assert sorted(path.name for path in Path().iterdir()) == ["line.csv", "plane.csv"]
