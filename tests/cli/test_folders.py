import pandas as pd
import pytest

from ptgospa_cvx.results.saving import load_result
from tests.evaluation.datasets import make

FLAGS = "-c 10 --gamma 2 --jobs 1"


def test_one_tracker_has_the_keys_of_a_single_result(run, tmp_path):
    make(tmp_path, a=(3, 4))
    one, both = (run(f"{command} gt a {FLAGS} --json") for command in ("score", "compare"))
    assert one.json["value"] == both.json["relaxed"]["value"] == pytest.approx(50**0.5)
    assert (one.json["totals"]["localisation"], both.json["gap"]) == (50, 0)
    assert one.json["complete"]
    assert one.err.count("using x") == 1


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
    assert "folder of inputs" in run(f"score gt a {FLAGS} --out a/01.csv --overwrite").err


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


def test_ctrl_c_prints_and_saves_the_finished_rows(run, tmp_path):
    make(tmp_path, a=(3, 4))
    (tmp_path / "impatient.py").write_text(
        "def base(x, y):\n"
        "    if (y == 4).any():\n"
        "        raise KeyboardInterrupt\n"
        "    return abs(x - y).sum(axis=1)\n"
    )
    shown = run(f"score gt a {FLAGS} --base impatient:base --out table.json")
    assert (shown.status, shown.row("01")[1], shown.row("02")[-1]) == (130, "18", "interrupted")
    assert load_result("table.json").table["value"].count() == 1


def test_two_tables_of_videos(run, tmp_path):
    for name, offsets in {"gt": (0, 0), "mine": (3, 4)}.items():
        rows = (f"{v},{k},1,{x}\n" for v, x in zip("ab", offsets, strict=True) for k in (1, 2))
        (tmp_path / f"{name}.csv").write_text("video,frame,id,x\n" + "".join(rows))
    line = "score gt.csv mine.csv -c 10 --gamma 2"
    assert run(line).row("combined")[1] == "50"
    assert "several sequences" in run(f"{line} --blame").err
    one = run(f"{line} --blame --sequence b --json").json
    assert (one["per_truth"][0]["total"], one["sequences"]) == (32, ["b"])
    assert list(one["readings"]) == ["gt.csv", "mine.csv"]


def test_a_saved_result_has_the_warnings_and_strict_refuses_them(run, tmp_path):
    make(tmp_path, a=(300, 4))
    line = "score gt/01.csv a/01.csv -c 10 --gamma 2"
    shown = run(f"{line} --out result.csv")
    warnings = load_result("result.csv").run["warnings"]
    assert warnings
    assert all(f"warning: {each}" in shown.err for each in warnings)
    refused = run(f"{line} --strict")
    assert (refused.status, refused.out, "--strict" in refused.err) == (2, "", True)
    assert run("score gt/02.csv a/02.csv -c 10 --gamma 2 --strict --time-limit 1e-9").status == 0
