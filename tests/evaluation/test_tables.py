"""Sequences and classes inside one table, archives for folders, and runs that are cut short."""

import gzip
import os
import zipfile

import pandas as pd
import pytest

import ptgospa_cvx as pt
from tests.evaluation.datasets import make, table
from tests.study.cluster import loopback_cluster

KEYWORDS = {"c": 10, "gamma": 2, "jobs": 1}


def merged(**offsets):
    """One track of two steps in each video. Against offset 0 it costs `2 offset^2`."""
    rows = [(video, step, 1, x) for video, x in offsets.items() for step in (1, 2)]
    return pd.DataFrame(rows, columns=["video", "frame", "id", "x"])


def classed(**offsets):
    return merged(**offsets).rename(columns={"video": "class"})


def squares(frame, *keys):
    return (frame.set_index(list(keys))["value"] ** 2).to_dict()


def zipped(folder, archive, inside=""):
    with zipfile.ZipFile(archive, "w") as packed:
        for path in filter(os.path.isfile, folder.rglob("*")):
            packed.write(path, f"{inside}{path.relative_to(folder)}")
    return archive


def test_a_table_of_videos_is_scored_as_a_folder_is():
    trackers = {"far": merged(a=3, b=4), "near": merged(a=1, b=1)}
    frame = pt.score_folders(merged(a=0, b=0), trackers, **KEYWORDS)
    assert frame["sequence"].tolist() == ["a", "b", "combined"] * 2
    assert (frame["value"] ** 2).tolist() == pytest.approx([2, 2, 4, 18, 32, 50])
    assert frame["rank"].dropna().tolist() == [1, 2]
    chosen = pt.score_folders(merged(a=0, b=0), trackers["far"], sequences="b", **KEYWORDS)
    assert squares(chosen, "sequence") == pytest.approx({"b": 32, "combined": 32})


def test_a_video_on_one_side_alone_is_named():
    with pytest.warns(pt.PtgospaWarning) as caught:
        frame = pt.score_folders(merged(a=0, b=0), merged(a=3, c=4), **KEYWORDS)
    assert squares(frame, "sequence") == pytest.approx({"a": 18, "b": 100, "combined": 118})
    said = " ".join(str(each.message) for each in caught)
    assert "for want of a truth: c" in said
    assert "no rows for b" in said
    assert any("no rows for b" in each for each in frame.attrs["run"]["warnings"])


@pytest.mark.parametrize("name", ["classes.json", "classes.csv"])
def test_each_class_gets_its_rows_and_its_sum(tmp_path, name):
    files = {
        "gt/1": classed(car=0, van=20),
        "gt/2": classed(car=0),
        "mine/1": classed(car=1, van=22),
        "mine/2": classed(car=3, bus=40),
    }
    for path, rows in files.items():
        (tmp_path / path).parent.mkdir(exist_ok=True)
        rows.to_csv(tmp_path / f"{path}.csv", index=False)
    frame = pt.score_folders(tmp_path / "gt", tmp_path / "mine", cls="each", **KEYWORDS)
    expected = {("1", "car"): 2, ("1", "van"): 8, ("2", "car"): 18, ("2", "bus"): 100}
    sums = {"car": 20, "van": 8, "bus": 100, "combined": 128}
    expected |= {("combined", cls): cost for cls, cost in sums.items()}
    assert squares(frame, "sequence", "class") == pytest.approx(expected)
    pt.save_result(frame, tmp_path / name)
    saved = pt.load_result(tmp_path / name)
    assert squares(saved.table, "sequence", "class") == pytest.approx(expected)
    assert saved.run["readings"] == frame.attrs["run"]["readings"]
    assert len(saved.run["readings"]) == 4


@pytest.mark.parametrize("inside", ["", "mine/", "mine/data/"])
def test_archives_stand_for_folders(tmp_path, inside):
    truth, tracker = make(tmp_path, a=(3, 4))
    submission = zipped(tracker, tmp_path / "mine.zip", inside)
    for labels in (truth, zipped(truth, tmp_path / "gt.zip", "gt/")):
        frame = pt.score_folders(labels, submission, **KEYWORDS)
        assert frame["localisation"].tolist() == [18, 32, 50]
        assert set(frame["tracker"]) == {"mine"}


def test_packed_files_are_sequences_and_reports_are_not(tmp_path):
    truth, tracker = make(tmp_path, a=(3, 4))
    for path in (truth / "01.csv", tracker / "02.csv"):
        path.with_suffix(".csv.gz").write_bytes(gzip.compress(path.read_bytes()))
        path.unlink()
    (truth / "statistics.xlsx").write_bytes(b"")
    assert pt.score_folders(truth, tracker, **KEYWORDS)["localisation"].tolist() == [18, 32, 50]
    (tracker / "01.csv").unlink()
    with pytest.warns(pt.PtgospaWarning, match="no file for the sequence 01"):
        assert pt.score_folders(truth, tracker, **KEYWORDS)["status"][0] == "missing"


def test_another_name_for_the_truth(tmp_path):
    for name, offset in (("gt/s/gt/gt.txt", 0), ("gt/s/gt/half.txt", 2), ("mine/s.txt", 3)):
        table(tmp_path / name, offset)
    folders = tmp_path / "gt", tmp_path / "mine"
    assert pt.score_folders(*folders, truth_file="half.txt", **KEYWORDS)["localisation"][0] == 2
    with pytest.raises(pt.InputError, match="truth_file.*other.txt"):
        pt.score_folders(*folders, truth_file="other.txt", **KEYWORDS)


def test_strict_leaves_no_value_where_there_was_a_warning(tmp_path):
    truth, tracker = make(tmp_path, a=(3, 400))
    with pytest.warns(pt.PtgospaWarning, match="strict=True"):
        frame = pt.score_folders(truth, tracker, strict=True, **KEYWORDS)
    assert frame["status"].tolist() == ["optimal", "bad_input", "incomplete"]


def test_ctrl_c_keeps_the_finished_rows(tmp_path):
    def distance(x, y):
        if (y == 4).any():
            raise KeyboardInterrupt
        return abs(x - y).sum(axis=1)

    for sources in (make(tmp_path, a=(3, 4)), (merged(a=0, b=0), merged(a=3, b=4))):
        with pytest.raises(KeyboardInterrupt) as stop:
            pt.score_folders(*sources, base=distance, **KEYWORDS)
        assert stop.value.table["status"].tolist() == ["optimal", "interrupted", "incomplete"]
        assert stop.value.table["localisation"][0] == 18


@pytest.mark.slow
def test_workers_read_the_callers_files_wherever_they_were_started(tmp_path, monkeypatch):
    make(tmp_path / "first", a=(3, 4))
    make(tmp_path / "second", a=(1, 2))
    monkeypatch.chdir(tmp_path / "first")
    with loopback_cluster() as cluster:
        for where in ({"jobs": 2}, {"scheduler": cluster.scheduler_address}):
            for folder, total in (("first", 50), ("second", 10)):
                monkeypatch.chdir(tmp_path / folder)
                frame = pt.score_folders("gt", "a", c=10, gamma=2, **where)
                assert frame["localisation"].iloc[-1] == total


def test_a_tracker_that_cannot_be_read_leaves_the_others_ranked():
    trackers = {"far": merged(a=3, b=4), "near": merged(a=1, b=1)}
    trackers["bad"] = trackers["far"].drop(columns="frame")
    with pytest.warns(pt.PtgospaWarning):
        ranking = pt.rank(pt.score_folders(merged(a=0, b=0), trackers, **KEYWORDS))
    assert (ranking["value"] ** 2).dropna().to_dict() == pytest.approx({"near": 4, "far": 50})
    assert ranking.loc["bad", "status"] == "incomplete"


def test_a_sorted_table_keeps_its_sums(tmp_path):
    frame = pt.score_folders(classed(car=0, van=20), classed(car=3, van=24), cls="each", **KEYWORDS)
    frame = frame.sort_values("value", ascending=False)
    pt.save_result(frame, tmp_path / "r.tex")
    last = (tmp_path / "r.tex").read_text().split(r"\midrule")[-1].split("&")
    assert (last[0].strip(), float(last[2])) == ("combined", pytest.approx(50**0.5, abs=1e-3))


@pytest.mark.parametrize("kept", ["combined", "not combined", "sequence != 'a'"])
def test_a_report_refuses_rows_that_no_longer_add_up(tmp_path, kept):
    trackers = {"far": merged(a=3, b=4), "near": merged(a=1, b=1)}
    frame = pt.score_folders(merged(a=0, b=0), trackers, **KEYWORDS)
    with pytest.raises(pt.InputError, match="do not add up"):
        pt.save_result(frame.query(kept), tmp_path / "r.tex")
    with pytest.raises(pt.InputError, match="lost its column"):
        pt.save_result(frame[["tracker", "value"]], tmp_path / "r.csv")
    pt.save_result(frame.query("tracker == 'far'"), tmp_path / "r.tex")
    assert "7.071" in (tmp_path / "r.tex").read_text()


def test_each_class_goes_with_no_other_class():
    with pytest.raises(pt.InputError, match="give no other class"):
        pt.score_folders(classed(car=0), classed(car=1), cls="each", truth_class="car", **KEYWORDS)


@pytest.mark.parametrize("inside", ["a/", "a/gt/", "train/a/", "train/a/gt/"])
@pytest.mark.parametrize("name", [None, "half.txt"])
def test_an_archive_of_one_sequence_keeps_its_name(tmp_path, inside, name):
    for archive, member, x in (("gt", inside + (name or "gt.txt"), 0), ("mine", "a.txt", 3)):
        with zipfile.ZipFile(tmp_path / f"{archive}.zip", "w") as packed:
            packed.writestr(member, merged(a=x).to_csv(index=False))
            packed.writestr(member + ".md", "notes")
    frame = pt.score_folders(
        tmp_path / "gt.zip", tmp_path / "mine.zip", truth_file=name, **KEYWORDS
    )
    assert squares(frame, "sequence") == pytest.approx({"a": 18, "combined": 18})
