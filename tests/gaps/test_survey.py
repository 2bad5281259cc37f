import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot

import ptgospa_cvx as pt
from ptgospa_cvx.examples import integrality_gap, twisted_ring
from tests.metrics.witness import by_enumeration

SAMPLES = Path(__file__).parent / "samples"


@pytest.fixture(scope="module")
def surveyed():
    """Two pairs with the small gap, which needs gamma from 5 to 10, and two perfect ones."""
    truth, estimate, _ = integrality_gap()
    pairs = [(truth, estimate), (truth, truth), (estimate, truth), (estimate, estimate)]
    return pt.gaps.survey(pairs, c=10, p=1, gamma=[8, 1], jobs=1)


def test_the_table_counts_and_measures_gaps(surveyed):
    none, some = surveyed.table.to_dict("records")
    assert (none["gamma"], none["proved"], none["gaps"], none["largest"]) == (1, 4, 0, 0)
    assert none["share_high"] == pytest.approx(1 - 0.025 ** (1 / 4))
    assert np.isnan(none["mean_high"])
    assert (some["gaps"], some["share"]) == (2, 0.5)
    assert (some["largest"], some["mean"]) == pytest.approx((1 / 42, 1 / 84))
    assert (some["share_low"], some["share_high"]) == pytest.approx((0.0676, 0.9324), abs=1e-4)
    assert (some["mean_low"], some["mean_high"]) == pytest.approx((0, 1 / 42))
    first = surveyed.runs.iloc[0]
    assert first["exact"] == pytest.approx(by_enumeration(*integrality_gap()[:2], 10, 1, 1))


def test_the_map_says_what_the_table_does(surveyed):
    figure = surveyed.plot()
    cells = {text.get_position(): text.get_text() for text in figure.axes[0].texts}
    assert cells == {(0.5, 0.5): "0 of 4", (1.5, 0.5): "2 of 4\n2.4e-02"}
    pyplot.close(figure)


def test_what_is_saved_has_all_that_the_samples_have(surveyed, tmp_path):
    for name in ("survey-1.csv", "survey-1.json"):
        surveyed.save(tmp_path / name)
    new, old = (pd.read_csv(folder / "survey-1.csv") for folder in (tmp_path, SAMPLES))
    pd.testing.assert_frame_equal(new[old.columns], old)
    new, old = (json.loads((each / "survey-1.json").read_text()) for each in (tmp_path, SAMPLES))
    assert new["format"] == old["format"] == "ptgospa-survey/1"
    assert new.keys() >= old.keys()
    for name in ("table", "runs"):
        pd.testing.assert_frame_equal(pd.DataFrame(new[name]), pd.DataFrame(old[name]))


def test_unproved_rows_are_counted_apart():
    with pytest.warns(pt.PtgospaWarning, match="2 of 2 comparisons are not proved"):
        found = pt.gaps.survey("dense", count=2, time_limit=1e-9, jobs=1)
    (row,) = found.table.itertuples()
    assert (row.c, row.gamma, row.proved, row.unproved, row.gaps) == (50, 30, 0, 2, 0)
    assert np.isnan([row.share, row.share_high, row.largest]).all()
    assert "0/0" in str(found)


@pytest.mark.filterwarnings("ignore:moved/one")
@pytest.mark.filterwarnings("ignore:.*origins seem to differ")
def test_a_ranking_that_the_relaxation_reverses_is_found(tmp_path):
    """The ring costs 9 exact and 7.5 relaxed; its truth, moved aside, costs 8.2 either way."""
    truth, estimate, parameters = twisted_ring(3, p=2)
    paths = np.array([t.mean for t in truth.trajectories])
    lifted = np.pad(paths, [(0, 0), (0, 0), (0, 1)])
    ring = np.pad([t.mean for t in estimate.trajectories], [(0, 0), (0, 0), (0, 1)])
    moved = lifted + np.array([0, 0, np.sqrt(8.2 / 6)])
    for name, dense in {"gt": lifted, "ring": ring, "moved": moved, "copy": lifted}.items():
        (tmp_path / name).mkdir()
        pt.write(pt.TrajectorySet.from_dense(dense), tmp_path / name / "one.json")
    trackers = [tmp_path / name for name in ("ring", "moved", "copy")]
    found = pt.gaps.survey(tmp_path / "gt", trackers, **parameters, jobs=1)
    assert found.runs["exact"].to_numpy() ** 2 == pytest.approx([9, 8.2, 0])
    assert found.rankings["order"].tolist() == ["differs", "same", "same"] * 2
    assert "the methods differ on 2" in str(found)

    found.runs.loc[0, "exact_lower"] = 8**0.5
    assert pt.gaps.Survey(found.runs, {}).rankings["order"][0] == "unproved"


def test_a_warning_about_a_pair_is_given_once_and_names_it():
    truth = integrality_gap().truth
    with pytest.warns(pt.PtgospaWarning, match="^late: .*no step in common") as caught:
        pt.gaps.survey({"late": (truth, truth.shift(50))}, c=1, gamma=[1, 2], jobs=1)
    assert sum("no step in common" in str(each.message) for each in caught) == 1


@pytest.mark.filterwarnings("error::ptgospa_cvx.PtgospaWarning")
def test_a_warning_about_sets_can_be_allowed():
    truth = integrality_gap().truth
    pair = (truth, truth.shift(50))
    with pytest.warns(pt.PtgospaWarning) as caught:
        pt.gaps.survey([pair], c=1, gamma=1, jobs=1)
    codes = [re.search(r"\[([\w-]+)\]", str(each.message))[1] for each in caught]
    assert len(pt.gaps.survey([pair], c=1, gamma=1, jobs=1, allow=codes).runs) == 1


@pytest.mark.parametrize(
    ("keywords", "message"),
    [({"c": []}, "at least one"), ({"gamma": [1, -1]}, "gamma"), ({"sequences": ["a"]}, "folders")],
)
def test_a_wrong_argument_is_named(keywords, message):
    with pytest.raises(pt.InputError, match=message):
        pt.gaps.survey("dense", **keywords)


@pytest.fixture
def tables(tmp_path):
    """Two videos of a car and a bus. A tracker is off by the given lengths, in that order."""
    rows = pd.DataFrame({"video": [*"aabb"], "class": ["car", "bus"] * 2, "id": [1, 2, 1, 2]})
    for name, offsets in {"gt": 0, "one": [1, 4, 1, 1], "two": [2, 1, 2, 2]}.items():
        placed = rows.assign(frame=1, x=np.array([0, 100, 0, 100]) + offsets)
        placed.to_csv(tmp_path / f"{name}.csv", index=False)
    return tmp_path / "gt.csv", [tmp_path / "one.csv", tmp_path / "two.csv"]


def test_files_are_parted_into_sequences_and_classes_as_when_scoring(tables):
    keywords = {"c": 10, "gamma": 2, "cls": "each", "jobs": 1}
    found, scored = pt.gaps.survey(*tables, **keywords), pt.compare_folders(*tables, **keywords)
    values = [
        each.set_index(["tracker", "sequence", "class"])["exact"].to_dict()
        for each in (found.runs, scored[~scored["combined"]])
    ]
    assert values[0] == pytest.approx(values[1])
    assert (len(values[0]), values[0]["one", "a", "bus"]) == (8, pytest.approx(4))
    assert found.rankings["sequence"].fillna("combined").tolist() == ["a", "b", "combined"]
    chosen = pt.gaps.survey(*tables, c=10, gamma=2, cls="car", sequences=["b"], jobs=1)
    assert chosen.runs["pair"].tolist() == ["one/b", "two/b"]


def test_a_sequence_that_the_truth_lacks_is_not_dropped_in_silence(tables):
    truth, (estimate, _) = tables
    estimate.write_text(estimate.read_text() + "c,car,1,1,0\n")
    with pytest.warns(pt.PtgospaWarning, match="for want of a truth: c"):
        pt.gaps.survey((truth, estimate), c=10, gamma=2, reading={"cls": "car"}, jobs=1)
