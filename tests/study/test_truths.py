"""Several truths, online errors, and the parts of a run that may be left out."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import ptgospa_cvx as pt
from ptgospa_cvx.study import figures, run, run_study, simulate_measurements, simulate_truth
from ptgospa_cvx.tracking import track
from tests.study.small import SMALL, contents

SAMPLES = Path(__file__).parent / "samples"
OPTIONS = {"runs": 1, "truths": 2, "distance": False, "online": 5, "jobs": 1}
METRIC = {"c": 10, "p": 2, "gamma": 2, "dims": ["x", "y"], "method": "relaxed"}
SEEDS = [SMALL, SMALL.model_copy(update={"seed": 4})]


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    folder = tmp_path_factory.mktemp("truths")
    return folder, run_study(folder, SMALL, **OPTIONS)


@pytest.fixture
def undrawn(monkeypatch):
    """Drawing takes longer than a small study's runs."""
    monkeypatch.setattr(figures, "figures", lambda *_: {"online": None})


def scored(settings, k):
    truth = simulate_truth(settings)
    scans = simulate_measurements(truth, settings, 1).scans[:k]
    found = track(scans, settings.model, filter="tpmb", pruning=settings.pruning)
    return pt.ptgospa(truth.window(1, k), found.marginals(), **METRIC).value


@pytest.mark.slow
def test_each_truth_is_the_study_of_its_own_seed(done):
    folder, study = done
    assert study.truths == tuple(map(simulate_truth, SEEDS))
    assert study.truths[0] != study.truths[1]
    rows = study.values.query("filter == 'tpmb' and metric == 'ptgospa'")
    assert list(rows["seed"]) == [3, 4]
    assert_allclose(rows["relaxed"], [scored(settings, 12) for settings in SEEDS])
    assert "between" not in set(study.totals["filter"])
    assert not (folder / "distance.png").exists()
    assert json.loads((folder / "summary.json").read_text()) == study.to_dict()


@pytest.mark.slow
def test_the_online_curve_scores_the_scans_so_far(done):
    folder, study = done
    curve = study.online.query("filter == 'tpmb' and metric == 'ptgospa'").set_index("step")
    assert list(curve.index) == [1, 6, 11]
    squares = [scored(settings, 6) ** 2 / 6 for settings in SEEDS]
    assert curve["total"][6] == pytest.approx(np.sqrt(np.mean(squares)))
    pd.testing.assert_frame_equal(pd.read_csv(folder / "online.csv"), study.online)
    assert (folder / "online.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_an_old_folder_gains_truths_and_online_errors_and_keeps_its_distance(
    done, tmp_path, undrawn
):
    shutil.copytree(SAMPLES / "study-1", tmp_path, dirs_exist_ok=True)
    before = json.loads((tmp_path / "runs" / "run001.json").read_text())
    study = run_study(tmp_path, SMALL, **OPTIONS)
    pd.testing.assert_frame_equal(study.online, done[1].online)
    after = json.loads((tmp_path / "runs" / "run001.json").read_text())
    assert (after["distance"], after["slack"]) == (before["distance"], before["slack"])


@pytest.mark.slow
def test_what_is_asked_for_later_is_added_and_nothing_stored_is_lost(done, tmp_path, undrawn):
    shutil.copytree(done[0], tmp_path, dirs_exist_ok=True)
    assert run_study(tmp_path, SMALL, runs=1, jobs=1).distance_bounds[0] > 0
    assert not {"online.csv", "online.png"} & set(contents(tmp_path))
    run_study(tmp_path, SMALL, runs=1, online=11, jobs=1)
    log = (tmp_path / "usage.log").read_text()
    assert run_study(tmp_path, SMALL, **OPTIONS).online.equals(done[1].online)
    assert run_study(tmp_path, SMALL, runs=1, online=11, jobs=1).distance_bounds[0] > 0
    assert (tmp_path / "usage.log").read_text() == log


def test_a_stored_study_of_several_truths_still_opens(tmp_path, undrawn):
    shutil.copytree(SAMPLES / "study-2", tmp_path, dirs_exist_ok=True)
    stored = json.loads((tmp_path / "summary.json").read_text())
    fresh = run_study(tmp_path, SMALL, **OPTIONS).to_dict()
    assert not list(tmp_path.rglob("usage.log")), "the runs were done again"
    for part in ("totals", "shares", "order"):
        for before, now in zip(stored[part], fresh[part], strict=True):
            assert now == pytest.approx(before)


def test_damaged_online_errors_are_named(tmp_path):
    shutil.copytree(SAMPLES / "study-2", tmp_path, dirs_exist_ok=True)
    path = tmp_path / "seed4" / "runs" / "run001.json"
    path.write_text(path.read_text().replace("[1,6,11]", "[1,6]"))
    with pytest.raises(pt.InputError, match=r"seed4.runs.run001\.json.*delete the file"):
        run_study(tmp_path, SMALL, **OPTIONS)


def test_a_change_of_directory_does_not_move_a_study(tmp_path, monkeypatch, undrawn):
    elsewhere, original = tmp_path / "elsewhere", run.run_once
    elsewhere.mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(run, "run_once", lambda *a: monkeypatch.chdir(elsewhere) or original(*a))
    run_study("out", SMALL, runs=1, distance=False, jobs=1)
    assert {"runs/run001.json", "summary.txt"} <= set(contents(tmp_path / "out"))
    assert not list(elsewhere.iterdir())


@pytest.mark.parametrize("given", [{"runs": 2.5}, {"truths": 1.5}, {"online": True}])
def test_a_count_that_is_no_integer_is_refused_before_anything_is_written(tmp_path, given):
    with pytest.raises(pt.InputError, match=f"{next(iter(given))} must be an integer"):
        run_study(tmp_path / "study", **given)
    assert not list(tmp_path.iterdir())
