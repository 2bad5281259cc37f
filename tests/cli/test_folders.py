import pandas as pd
import pytest

from ptgospa_cvx.io.saving.results import load_result
from tests.evaluation.datasets import make

FLAGS = "-c 10 --gamma 2 --jobs 1"


def test_one_tracker_has_the_keys_of_a_single_result(run, tmp_path):
    make(tmp_path, a=(3, 4))
    one, both = (run(f"{command} gt a {FLAGS} --json") for command in ("score", "compare"))
    assert one.json["value"] == both.json["relaxed"]["value"] == pytest.approx(50**0.5)
    assert (one.json["totals"]["localisation"], both.json["gap"]) == (50, 0)
    assert one.json["complete"]
    assert one.err.count("using x") == 2


def test_a_ranking(run, tmp_path):
    make(tmp_path, a=(5, 5), b=(1, 1))
    shown = run(f"score gt a b {FLAGS}")
    assert shown.status == 0
    assert (shown.row("1")[:2], shown.row("2")[:2]) == (["b", "2"], ["a", "10"])


def test_a_bad_file_loses_no_other_result_and_sets_the_status(run, tmp_path):
    make(tmp_path, a=(3, 4))
    (tmp_path / "a/01.csv").write_text("time,id,x\n1,1,0\n1,1,0\n")
    shown = run(f"compare gt a {FLAGS} --out table.csv")
    assert shown.status == 2
    assert shown.row("02")[0] == "5.6568542"
    assert shown.row("combined") == ["-"] * 8 + ["incomplete"]
    assert "warning: a/01.csv" in shown.err
    assert load_result("table.csv").table["exact"].count() == 1
    found = run(f"score gt a {FLAGS} --json").json
    assert (found["complete"], found["value"], found["status"]) == (False, None, "incomplete")
    subset = run(f"score gt a {FLAGS} --sequence 02")
    assert subset.status == 0
    assert "Only the chosen sequences are combined: 02." in subset.out


def test_a_result_never_replaces_a_sequence(run, tmp_path):
    make(tmp_path, a=(3, 4))
    assert "named twice" in run(f"score gt a {FLAGS} --out a/01.csv --overwrite").err


@pytest.mark.parametrize(
    ("truth", "estimate", "flags"),
    [
        ("kitti/label_02", "kitti/ciwt", "-c 2 --gamma 2 --class Car --jobs 1"),
        pytest.param("mot17/gt", "mot17/bytetrack", "-c 50 --gamma 50", marks=pytest.mark.slow),
    ],
)
def test_real_benchmarks(run, data, truth, estimate, flags):
    known = pd.read_csv(data.parent / "reference" / "real.csv")
    plain = known.query("scores == 'ignore' and base == 'wasserstein'")
    expected = plain.loc[plain["estimate"].str.startswith(estimate), "exact"]
    rows = run(f"compare {flags} --json", data / truth, data / estimate).json["rows"]
    assert [row["exact"] for row in rows] == pytest.approx(
        [*expected, (expected**2).sum() ** 0.5], rel=1e-9
    )
