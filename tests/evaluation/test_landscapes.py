import json
import logging
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import ptgospa_cvx as pt
from tests.evaluation.datasets import make

pytestmark = pytest.mark.filterwarnings("ignore:.*(pair|offset|shift)")

RANGE = {"c": (1, 100), "gamma": (1, 10)}
SAMPLES = Path(__file__).parent / "samples"


def board_of(folder, keywords=(), **trackers):
    truth, *estimates = make(folder, **trackers)
    return pt.landscape_folders(truth, estimates, **RANGE | {"jobs": 1} | dict(keywords))


@pytest.fixture(scope="module")
def board(tmp_path_factory):
    """Steady costs 4 min(c, 5)^2 and erratic 2 c^2, so they meet at c^2 = 50."""
    return board_of(tmp_path_factory.mktemp("a"), steady=(5, 5), erratic=(0, 200), poor=(6, 200))


def test_the_winner_changes_where_the_combined_values_cross(board):
    assert board.winner([1, 7, 7.2, 100], 3).tolist() == ["erratic", "erratic", "steady", "steady"]
    assert board.winner(50**0.5, 3) is None
    share = np.log(50**0.5) / np.log(100)
    expected = {"steady": 1 - share, "erratic": share, "poor": 0}
    assert board.shares.to_dict() == approx(expected, abs=0.003)
    assert list(board.shares.index) == list(expected)
    assert board.landscapes["steady"].bounds(20, 2) == approx((10, 10), rel=0.01)


def test_any_two_trackers(board):
    two = board.between("poor", "steady")
    assert two.winner([3, 7], 2).tolist() == [None, "steady"]  # Below c = 5 all is missed.
    assert two.undecided == approx(np.log(5) / np.log(100), abs=0.01)
    with pytest.raises(pt.InputError, match="no tracker 'other'.*steady, erratic, poor"):
        board.between("poor", "other")


@pytest.mark.slow
def test_equal_and_nearly_equal_trackers_end_undecided(tmp_path):
    rng = np.random.default_rng(0)
    rows = pd.DataFrame({"time": np.arange(200), "id": 1, "x": 0.0})
    noisy = rows.assign(x=np.exp(rng.uniform(0, 4.6, 200)))
    for other in (noisy, noisy.assign(x=noisy["x"] * (1 + 1e-9))):
        board = pt.landscape_folders(rows, {"a": noisy, "b": other}, **RANGE, jobs=1)
        assert board.undecided > 0.99
        assert len(board.landscapes["a"].solves) < 150


def test_a_tracker_that_lacks_a_sequence_is_left_out(tmp_path):
    truth, *estimates = make(tmp_path, good=(1, 1), bad=(2, 2), lazy=(0, 0))
    (estimates[2] / "02.csv").unlink()
    with pytest.warns(pt.PtgospaWarning) as caught:
        board = pt.landscape_folders(truth, estimates, **RANGE, jobs=1)
    assert "left out: lazy has no value for 02" in [str(each.message) for each in caught]
    assert (board.winner(50, 5), np.isnan(board.shares["lazy"])) == ("good", True)
    chosen = pt.landscape_folders(truth, estimates, **RANGE, jobs=1, sequences=["01"])
    assert chosen.winner(50, 5) == "lazy"
    with pytest.raises(pt.InputError, match="no file for the sequence 02"):
        pt.landscape_folders(truth, estimates[2], **RANGE, jobs=1)


@pytest.mark.parametrize(
    "options",
    [{"cls": "each"}, {"cls": "car", "p": 1, "rho": 0.2}, {"threshold": 0.5, "metric": "tgospa"}],
)
def test_it_bounds_the_combined_row_of_score_folders(options):
    index = pd.MultiIndex.from_product(
        [["a", "b"], range(6), range(4)], names=["sequence", "time", "id"]
    )
    rng = np.random.default_rng(1)
    truth = index.to_frame(index=False).assign(x=rng.uniform(0, 30, len(index)))
    truth["class"] = np.where(truth["id"] < 2, "car", "bus")
    estimate = truth.assign(x=truth["x"] + rng.normal(0, 4, len(index)), existence=0.9)
    options |= {"jobs": 1}
    land = pt.landscape_folders(truth, estimate, **RANGE, **options).landscapes["estimate"]
    for c, gamma in [(3, 2), (9, 7), (40, 4)]:
        lower, upper = land.bounds(c, gamma)
        value = pt.score_folders(truth, estimate, c=c, gamma=gamma, **options)["value"].iloc[-1]
        assert lower <= value <= upper <= 1.01 * lower


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"metric": "gospa"}, "ptgospa or tgospa"),
        ({"jobs": 0}, "jobs"),
        ({"c": (2, 1)}, "reversed"),
    ],
)
def test_bad_arguments(tmp_path, keywords, message):
    with pytest.raises(pt.InputError, match=message):
        board_of(tmp_path, keywords, a=(1, 1))


def test_strict_reaches_the_probes(tmp_path):
    with pytest.raises(pt.InputError, match="no pair of states"):
        board_of(tmp_path, {"strict": True}, far=(0, 200))


def test_a_saved_board_opens_whole(board, tmp_path):
    pt.save_result(board, tmp_path / "board.json")
    again = pt.load_landscape(tmp_path / "board.json")
    assert str(again) == str(board)
    assert again.landscapes["steady"].solves.equals(board.landscapes["steady"].solves)
    with pytest.raises(pt.InputError, match="exists already"):
        pt.save_result(board, tmp_path / "board.json")
    with pytest.raises(pt.InputError, match="must end in .json or .html"):
        pt.save_result(board, tmp_path / "board.csv")


def test_version_one_opens():
    land, paths, board = (
        pt.load_landscape(SAMPLES / f"{kind}-1.json") for kind in ("landscape", "paths", "board")
    )
    assert land.bounds(10, 8) == approx((43, 43), rel=0.01)
    assert paths.intervals == [(5, 10)]
    assert board.winner([2, 50], 3).tolist() == ["erratic", "steady"]


@pytest.mark.parametrize(
    "damage",
    [
        lambda record: record.update(format="ptgospa-landscape/2"),
        lambda record: record["run"].pop("parameters"),
        lambda record: record["run"].pop("metric"),
        lambda record: record["landscapes"]["estimate"]["solves"][0].update(switches=-1),
        lambda record: record["landscapes"]["estimate"]["solves"][0].update(floor=1e9),
        lambda record: record["landscapes"]["estimate"]["solves"][0].update(c=1e9),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, damage):
    record = json.loads((SAMPLES / "landscape-1.json").read_text())
    damage(record)
    (tmp_path / "bad.json").write_text(json.dumps(record))
    with pytest.raises(pt.InputError, match="no ptgospa-landscape/1 file, or a damaged one"):
        pt.load_landscape(tmp_path / "bad.json")


@pytest.mark.slow
def test_a_page_keeps_names_as_text_and_paths_to_itself(tmp_path):
    truth, *estimates = make(tmp_path, **{"<b>$x/run": (1, 1), "b/run": (2, 2)})
    board = pt.landscape_folders(truth, estimates, c=(1, 9), gamma=2, jobs=1)
    pt.save_result(board, tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text()
    assert page.count("<img") == 3
    assert "&lt;b&gt;" in page
    assert "<b>$" not in page
    assert tmp_path.name not in page


@pytest.mark.filterwarnings("ignore:too few sequences")
def test_a_ranking_says_how_far_it_holds(tmp_path, caplog):
    truth, *estimates = make(tmp_path, a=(1, 1), b=(2, 2))
    table = pt.score_folders(truth, estimates, c=10, gamma=5, jobs=1)
    with caplog.at_level(logging.INFO, "ptgospa_cvx"):
        note = pt.rank(table).attrs["note"]
    pt.save_result(table, tmp_path / "report.html")
    assert "these parameters only; ptgospa landscape" in note
    assert note in caplog.text
    assert note in (tmp_path / "report.html").read_text()


@pytest.mark.slow
def test_four_real_trackers_on_every_core(data):
    folder = data / "mot17-half"
    trackers = [folder / name for name in ("CenterTrack", "FairMOT", "SiamMOT", "TransTrack")]
    ranges = {"c": (10, 100), "gamma": (10, 200)}
    board = pt.landscape_folders(folder / "gt", trackers, **ranges, distractors="mot17")
    assert board.undecided < 0.01
    assert board.shares[["FairMOT", "TransTrack"]].tolist() == approx([0.682, 0.317], abs=0.005)
    assert board.winner([50, 15], 50).tolist() == ["FairMOT", "TransTrack"]
