import math
import os

import pandas as pd
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx import compare_folders, load_result, save_result, score_folders
from tests.evaluation.datasets import make, table
from tests.study.cluster import loopback_cluster

KEYWORDS = {"c": 10, "gamma": 2, "jobs": 1}


def combined(frame):
    return frame[frame["combined"]].set_index("tracker")


def test_the_combined_row_is_the_root_of_the_summed_powers(tmp_path):
    truth, tracker = make(tmp_path, a=(3, 4))
    frame = score_folders(truth, tracker, p=3, **KEYWORDS)
    assert frame["sequence"].tolist() == ["01", "02", "combined"]
    assert frame["localisation"].tolist() == pytest.approx([54, 128, 182])
    for column in ("value", "lower_bound", "upper_bound"):
        assert (frame[column] ** 3).tolist() == pytest.approx([54, 128, 182])
    assert set(frame["status"]) == {"optimal"}


def test_trackers_are_ranked_and_ties_share_a_rank(tmp_path):
    truth, *trackers = make(tmp_path, worst=(5, 5), a=(1, 2), b=(2, 1))
    frame = compare_folders(truth, trackers, **KEYWORDS)
    assert combined(frame)["rank"].to_dict() == {"a": 1, "b": 1, "worst": 3}
    assert frame["tracker"].tolist() == ["a"] * 3 + ["b"] * 3 + ["worst"] * 3
    assert combined(frame)["relaxed"].tolist() == pytest.approx([10**0.5, 10**0.5, 10])


@pytest.mark.parametrize("status", ["missing", "bad_input"])
def test_an_incomplete_tracker_has_no_combined_value_and_no_rank(tmp_path, status):
    truth, *trackers = make(tmp_path, lucky=(1, 9), steady=(2, 2))
    (trackers[0] / "02.csv").write_text("time,id,x\n1,1,inf\n")
    if status == "missing":
        (trackers[0] / "02.csv").unlink()
    with pytest.warns(pt.PtgospaWarning, match="lucky.*02"):
        frame = score_folders(truth, trackers, **KEYWORDS)
    assert frame["status"].tolist() == ["optimal"] * 4 + [status, "incomplete"]
    assert frame["value"][3] == pytest.approx(2**0.5)
    assert combined(frame).loc["lucky", ["value", "rank", "localisation"]].isna().all()
    assert combined(frame).loc["steady", "rank"] == 1
    chosen = score_folders(truth, trackers, sequences=["01"], **KEYWORDS)
    assert combined(chosen)["rank"].to_dict() == {"lucky": 1, "steady": 2}


def test_no_sequence_at_all_still_gives_the_columns(tmp_path):
    truth, tracker = make(tmp_path, a=(1, 2))
    (tmp_path / "empty").mkdir()
    with pytest.warns(pt.PtgospaWarning, match="no file"):
        empty = compare_folders(truth, tmp_path / "empty", **KEYWORDS)
    assert list(empty) == list(compare_folders(truth, tracker, **KEYWORDS))


def test_unproved_values_give_an_unproved_total_and_ranking(tmp_path):
    truth, *trackers = make(tmp_path, a=(1, 1), b=(1, 1))
    for tracker, x in zip(trackers, (1, 1.1), strict=True):
        # Without a switch, the bound from single steps would prove the value.
        (tracker / "01.csv").write_text(f"time,id,x\n1,1,{x}\n2,2,{x}\n")
    with pytest.warns(pt.PtgospaWarning) as caught:
        frame = score_folders(truth, trackers, time_limit=1e-9, formulation="full", **KEYWORDS)
    assert set(combined(frame)["status"]) == {"time_limit"}
    assert any("ranking is not proved" in str(each.message) for each in caught)


def test_the_motchallenge_and_trackeval_layouts(tmp_path):
    for name in ("s1", "s2.b"):
        table(tmp_path / "gt" / name / "gt" / "gt.txt", 0)
        table(tmp_path / "mine" / "data" / f"{name}.txt", 1)
    table(tmp_path / "gt" / "seqmaps" / "all.txt", 0)
    table(tmp_path / "mine" / "summary.txt", 0)
    for folder in ("mine", "mine/data"):
        frame = score_folders(tmp_path / "gt", tmp_path / folder, **KEYWORDS)
        assert frame["sequence"].tolist() == ["s1", "s2.b", "combined"]
        assert combined(frame)["value"].to_dict() == {"mine": 2}
    (tmp_path / "gt/s1/gt/gt.txt").unlink()
    with pytest.warns(pt.PtgospaWarning, match="s1"):
        frame = score_folders(tmp_path / "gt", tmp_path / "mine", **KEYWORDS)
    assert frame["status"].tolist() == ["bad_input", "optimal", "incomplete"]


def test_suffixes_may_differ_but_nothing_is_guessed_or_passed_over(tmp_path):
    truth, tracker = make(tmp_path, a=(1, 2))
    (tracker / "01.csv").rename(tracker / "01.txt")
    table(tracker / "02.txt", 9)
    table(tracker / "03.csv", 9)
    with pytest.warns(pt.PtgospaWarning, match="02.txt, 03.csv"):
        assert score_folders(truth, tracker, **KEYWORDS)["value"][2] == pytest.approx(10**0.5)
    table(tracker / "01.tsv", 9)
    with pytest.warns(pt.PtgospaWarning):
        assert "both 01.tsv and 01.txt" in score_folders(truth, tracker, **KEYWORDS)["error"][0]


def test_other_metrics_and_read_options(tmp_path):
    truth, tracker = make(tmp_path, a=(3, 4))
    frame = score_folders(truth, {"named": tracker}, c=10, metric="gospa", alpha=1, shift=1, jobs=1)
    assert combined(frame).loc["named", "value"] == pytest.approx(math.sqrt(9 + 16 + 4 * 100))
    assert "missed" not in frame


@pytest.mark.parametrize(
    ("estimates", "keywords", "cause"),
    [
        (["a", "a/."], {}, "given twice"),
        (["nowhere"], {}, "no such folder"),
        ([], {}, "at least one"),
        (["a"], {"sequences": ["03"]}, "no sequence '03'; there are 01, 02"),
        (["a"], {"solver": "nobody"}, "unknown solver"),
        (["a"], {"rho": 2}, "rho"),
        (["a"], {"gama": 2}, "gama"),
    ],
)
def test_bad_arguments_are_refused_before_any_work(tmp_path, estimates, keywords, cause):
    truth, _ = make(tmp_path, a=(1, 2))
    with pytest.raises(pt.InputError, match=cause):
        score_folders(truth, [tmp_path / each for each in estimates], **KEYWORDS, **keywords)


@pytest.mark.parametrize("name", ["table.json", "table.csv"])
def test_a_table_is_saved_and_read_back(tmp_path, name):
    truth, *trackers = make(tmp_path, **{"=a": (1, 2), "7": (3, 3)})
    (trackers[1] / "01.csv").unlink()
    with pytest.warns(pt.PtgospaWarning):
        frame = compare_folders(truth, trackers, **KEYWORDS)
    save_result(frame, tmp_path / name)
    saved = load_result(tmp_path / name)
    expected, found = (each.astype(object).fillna("-") for each in (frame, saved.table))
    pd.testing.assert_frame_equal(found, expected, check_exact=True)
    assert saved.run["estimates"]["7"] == str(trackers[1])


@pytest.mark.slow
def test_processes_and_a_cluster_give_the_same_table(tmp_path):
    truth, tracker = make(tmp_path, a=(3, 4))
    keywords = {"c": 10, "gamma": 2, "solver": pt.CvxpyBackend("MINE", solver="HIGHS")}
    with loopback_cluster() as cluster:
        remote = score_folders(truth, tracker, scheduler=cluster.scheduler_address, **keywords)
    for frame in (remote, score_folders(truth, tracker, jobs=2, **keywords)):
        assert frame["localisation"].tolist() == [18, 32, 50]


@pytest.mark.slow
def test_a_dead_worker_leaves_rows_that_say_so(tmp_path):
    truth, tracker = make(tmp_path, a=(3, 4))
    with pytest.warns(pt.PtgospaWarning, match="died"):
        frame = score_folders(truth, tracker, c=10, gamma=2, jobs=2, base=lambda x, y: os._exit(1))
    assert frame["status"].tolist() == ["failed", "failed", "incomplete"]


def test_a_readme_is_no_sequence_and_one_sequence_is_a_benchmark(tmp_path):
    truth, tracker = make(tmp_path, a=(3, 4))
    (truth / "README.txt").write_text("Two sequences.")
    assert score_folders(truth, tracker, **KEYWORDS)["sequence"].tolist()[:-1] == ["01", "02"]
    table(tmp_path / "01" / "gt" / "gt.txt", 0)
    with pytest.warns(pt.PtgospaWarning, match="not scored, for want of a truth: 02.csv"):
        single = score_folders(tmp_path / "01", tracker, **KEYWORDS)
    assert (single["value"] ** 2).tolist() == pytest.approx([18, 18])
