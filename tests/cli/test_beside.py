"""HOTA, MOTA and IDF1 beside the metric. The real sequences are in test_trackeval_metric.py."""

import sys
from pathlib import Path

import motmetrics
import numpy as np
import pandas as pd
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.evaluation.report.content import Content
from ptgospa_cvx.results.saving import to_record
from tests.marks import slow

NAMES = ["HOTA", "MOTA", "IDF1"]
KEYWORDS = {"c": 10, "p": 1, "gamma": 1, "beside": True, "jobs": 1}
OPTIONS = "-c 10 -p 1 --gamma 1 --beside"

pytestmark = pytest.mark.filterwarnings("ignore::ptgospa_cvx.PtgospaWarning")


def track(x, ids=(1, 1, 1, 1), **more):
    return pd.DataFrame({"frame": np.arange(len(ids)) + 1, "id": ids, "x": x, "y": 0.0, **more})


def box(left, **more):
    columns = {"left": left, "top": 0.0, "width": 30.0, "height": 30.0}
    return track(0, **columns, **more).drop(columns=["x", "y"])


@pytest.fixture
def folders(run):
    """`steady` is 2.6 off. `exact` is not, but switches on sequence a, and loses to it there."""
    tables = {"gt": [track(0.0)] * 2, "steady": [track(2.6)] * 2}
    tables["exact"] = [track(0.0, (1, 1, 2, 2)), track(0.0)]
    for name, pair in tables.items():
        Path(name).mkdir()
        for sequence, table in zip("ab", pair, strict=True):
            table.to_csv(f"{name}/{sequence}.csv", index=False)


@pytest.mark.usefixtures("folders")
@pytest.mark.parametrize("jobs", [1, *slow(2)])
def test_points_by_hand(jobs):
    table = pt.compare_folders("gt", ["steady", "exact"], **KEYWORDS | {"jobs": jobs})
    rows = table.set_index(["tracker", "sequence"])[NAMES]
    # A similarity of 0.74 passes 14 of HOTA's 19 thresholds.
    assert rows.loc["steady"].to_numpy() == pytest.approx(np.tile([14 / 19, 1, 1], (3, 1)))
    expected = [[0.5**0.5, 0.75, 0.5], [1, 1, 1], [0.75**0.5, 0.875, 0.75]]
    assert rows.loc["exact"].to_numpy() == pytest.approx(np.array(expected))
    assert "with 1 - d / c as the similarity" in table.attrs["run"]["beside"]
    plain = pt.compare_folders("gt", ["steady", "exact"], **KEYWORDS | {"beside": False})
    assert [name for name in table if name not in plain] == NAMES


def test_points_against_motmetrics():
    random = np.random.default_rng(0)
    x = random.uniform(0, 90, (6, 1, 2)) + random.normal(size=(6, 30, 2)).cumsum(axis=1)
    y = np.concatenate([x[:, :12], x[::-1, 12:]], axis=1) + random.normal(0, 2.5, x.shape)
    x[random.random((6, 30)) < 0.2] = y[random.random((6, 30)) < 0.2] = np.nan
    log = motmetrics.MOTAccumulator(auto_id=True)
    for a, b in zip(x.swapaxes(0, 1), y.swapaxes(0, 1), strict=True):
        i, j = (np.flatnonzero(~np.isnan(side[:, 0])) for side in (a, b))
        log.update(i, j, motmetrics.distances.norm2squared_matrix(a[i], b[j], max_d2=25))
    expected = motmetrics.metrics.create().compute(log, metrics=["mota", "idf1"]).iloc[0]
    frames = (pt.to_frame(pt.TrajectorySet.from_dense(side)) for side in (x, y))
    row = pt.score_folders(*frames, **KEYWORDS).iloc[0]
    assert row[["MOTA", "IDF1"]].tolist() == pytest.approx(expected.tolist())


@pytest.mark.parametrize("more", [{}, {"c": 0.1, "base": "iou"}, {"metric": "pgospa"}])
def test_boxes_use_their_overlap_whatever_the_base_and_the_cut_off(more):
    keywords = {k: v for k, v in (KEYWORDS | more).items() if k != "gamma" or "metric" not in more}
    table = pt.score_folders(box(0.0), box(7.0), **keywords)  # The IoU is 23 / 37.
    assert table.loc[0, NAMES].tolist() == pytest.approx([12 / 19, 1, 1])
    assert "the IoU of the boxes" in table.attrs["run"]["beside"]


def test_cuboids_use_the_overlap_that_is_scored(run):
    for name, z in (("low", 0), ("high", 0.9)):
        cuboid = [[[0, 0, z, 4, 2, 2, 0]]]
        pt.write(pt.TrajectorySet.from_dense([[[0]]], cuboid=cuboid), f"{name}.json")
    for base, hota in (("iou-bev", 1), ("iou-3d", 7 / 19)):
        record = run(f"score low.json high.json -c .5 --gamma 1 --base {base} --beside --json").json
        assert record["HOTA"] == pytest.approx(hota)
        assert "IoU of the cuboids" in record["beside"]


def test_only_the_states_that_are_scored_count():
    unsure = track(0.0, existence=[1, 0.9, 0.2, 0])
    for more, mota in (({}, 0.75), ({"threshold": 0.5}, 0.5)):
        assert pt.score_folders(track(0.0), unsure, **KEYWORDS, **more).loc[0, "MOTA"] == mota


def test_classes_combine_by_their_detections():
    truth = pd.concat([track(0.0, category="car"), track(50.0, [2], category="bus")])
    table = pt.score_folders(truth, track(0.0, category="car"), cls="each", **KEYWORDS)
    assert table.set_index("class")["MOTA"].to_dict() == {"bus": 0, "car": 1, "combined": 0.8}


def test_a_mix_of_similarities_draws_a_warning():
    trackers = {"boxes": box(0.0), "points": track(15.0).assign(y=15.0)}
    with pytest.warns(pt.PtgospaWarning, match="cannot be compared between rows"):
        pt.score_folders(box(0.0), trackers, **KEYWORDS)


@pytest.mark.slow
@pytest.mark.usefixtures("folders")
@pytest.mark.parametrize("command", ["score", "compare"])
@pytest.mark.parametrize(
    "sources", ["gt/a.csv exact/a.csv", *slow("gt exact --sequence a --jobs 1")]
)
def test_they_are_shown_and_saved(run, command, sources):
    line, expected = f"{command} {sources} {OPTIONS}", [0.5**0.5, 0.75, 0.5]
    assert [run(f"{line} --json").json[name] for name in NAMES] == pytest.approx(expected)
    for suffix in ("json", "csv"):
        out = run(f"{line} --out result.{suffix}").out
        assert all(text in out for text in (*NAMES, "0.70710678", "1 - d / c"))
        saved = pt.load_result(f"result.{suffix}")
        assert saved.table.loc[0, NAMES].tolist() == pytest.approx(expected)
        assert "1 - d / c" in saved.run["beside"]
    for suffix in ("tex", "html") if command == "score" else ("tex",):
        assert run(f"{line} --out result.{suffix}").status == 0
        text = Path(f"result.{suffix}").read_text()
        assert all(each in text for each in (*NAMES, "0.7071", "1 - d / c"))


@pytest.mark.usefixtures("folders")
def test_the_report_shows_where_the_orders_disagree():
    table = pt.score_folders("gt", ["steady", "exact"], **KEYWORDS)
    rows = Content(to_record(table, {})).disagreements.rows
    assert [[cell.text for cell in row] for row in rows] == [
        ["combined", "exact", "steady", "MOTA, IDF1"],
        ["a", "exact", "steady", "HOTA, MOTA, IDF1"],
    ]
    pt.save_result(table, "report.html")
    assert "reversed by" in Path("report.html").read_text()
    assert not Content(to_record(table.assign(lower_bound=0.0), {})).disagreements.rows


@pytest.mark.usefixtures("folders")
def test_a_missing_sequence_leaves_nothing_combined():
    Path("exact/b.csv").unlink()
    table = pt.score_folders("gt", ["exact", "steady"], **KEYWORDS)
    assert table["HOTA"].isna().tolist() == [False] * 4 + [True] * 2
    pt.save_result(table, "report.tex")


@pytest.mark.usefixtures("folders")
@pytest.mark.slow
def test_view_prints_them(run):
    assert run(f"view gt/a.csv exact/a.csv {OPTIONS} --out page.html").row("MOTA") == ["0.75"]


def test_a_mixture_is_refused(run):
    one = pt.read("estimate.json").trajectories
    halves = [pt.Hypothesis(weight=0.5, trajectories=part) for part in (one, one[1:])]
    pt.write(pt.Mixture(hypotheses=halves), "mixture.json")
    done = run(f"score truth.json mixture.json {OPTIONS}")
    assert (done.status, "takes no mixture" in done.err) == (2, True)


def test_without_trackeval_the_extra_is_named(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "trackeval.metrics", None)
    done = run(f"score truth.json estimate.json {OPTIONS}")
    assert (done.status, "ptgospa-cvx[trackeval]" in done.err) == (2, True)
