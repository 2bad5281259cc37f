import json
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import ptgospa_cvx as pt
from ptgospa_cvx.study import run_study, simulate_measurements
from ptgospa_cvx.study.trial import run_once
from ptgospa_cvx.tracking import Pruning, track
from tests.study.cluster import loopback_cluster
from tests.study.small import SMALL, contents

RUNS = 3
METRIC = {"c": 10, "p": 2, "gamma": 2, "dims": ["x", "y"]}
TERMS = ["localisation", "existence", "missed", "false", "switch"]


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    return folder, run_study(folder, SMALL, runs=RUNS, jobs=1)


@pytest.fixture
def copy(done, tmp_path):
    return Path(shutil.copytree(done[0], tmp_path / "copy"))


def posteriors(truth, name):
    scans = (simulate_measurements(truth, SMALL, run) for run in range(1, RUNS + 1))
    return [track(each, SMALL.model, filter=name, pruning=SMALL.pruning) for each in scans]


def test_the_folder_holds_tables_figures_and_a_summary(done):
    folder, study = done
    files = contents(folder)
    for name in ("scenario", "tgospa", "ptgospa", "distance"):
        assert files[f"{name}.png"].startswith(b"\x89PNG")
    pd.testing.assert_frame_equal(pd.read_csv(folder / "rms.csv"), study.rms)
    pd.testing.assert_frame_equal(pd.read_csv(folder / "values.csv"), study.values)
    assert pt.read(folder / "truth.csv", dims="all") == study.truth
    assert json.loads(files["summary.json"]) == study.to_dict()
    assert f"{study.totals['rms'][0]:.3f}" in files["summary.txt"].decode()


@pytest.mark.parametrize("name", ["tpmbm", "tpmb"])
def test_the_curves_are_root_mean_squares_of_the_metrics_own_terms(done, name):
    study, found = done[1], posteriors(done[1].truth, name)
    for metric, sets in {
        "tgospa": [each.estimate() for each in found],
        "ptgospa": [each.marginals() for each in found],
    }.items():
        scored = [getattr(pt, metric)(study.truth, each, **METRIC) for each in sets]
        squares = sum(result.per_step for result in scored) / RUNS
        case = f"filter == '{name}' and metric == '{metric}' and method == 'exact'"
        curves = study.rms.query(case).set_index("step")
        assert_allclose(curves[TERMS] ** 2, squares[TERMS], atol=1e-9)
        assert_allclose(curves["total"] ** 2, squares.sum(axis=1))
        rms = np.sqrt(np.mean([result.value**2 for result in scored]))
        assert study.totals.query(case)["rms"].item() == pytest.approx(rms)


def test_the_distance_with_every_faint_trajectory_lies_within_the_slack(done):
    truth = done[1].truth
    pair = [posteriors(truth, name)[0].marginals() for name in ("tpmbm", "tpmb")]
    whole = pt.ptgospa(*pair, method="relaxed", **METRIC).value
    runs = [run_once(SMALL.model_copy(update={"faint": f}), truth, 1)[0] for f in (0, 0.01, 1)]
    assert (runs[0].distance.relaxed.value, runs[0].slack) == pytest.approx((whole, 0))
    for run in runs[1:]:
        assert 0 < abs(run.distance.relaxed.value**2 - whole**2) <= run.slack
        assert run.errors == runs[0].errors


@pytest.mark.slow
def test_a_resumed_study_redoes_only_what_is_missing(done, copy):
    (copy / "runs" / "run002.json").unlink()
    (copy / "usage.log").unlink()
    (copy / "rms.csv").unlink()
    run_study(copy, SMALL, runs=RUNS, jobs=1)
    assert contents(copy) == contents(done[0])
    assert [line[:6] for line in (copy / "usage.log").read_text().splitlines()] == ["run 2:"]


@pytest.mark.slow
def test_a_killed_study_resumes_to_the_same_result(done, tmp_path):
    script = (
        "import sys; from ptgospa_cvx.study import run_study; from tests.study.small import SMALL;"
        "run_study(sys.argv[1], SMALL, runs=500, jobs=1)"
    )
    root = Path(__file__).parents[2]
    with subprocess.Popen([sys.executable, "-c", script, tmp_path], cwd=root) as process:
        while process.poll() is None and not (tmp_path / "runs" / "run001.json").exists():
            time.sleep(0.005)
        process.kill()
    assert (tmp_path / "runs" / "run001.json").exists()
    assert not (tmp_path / "summary.txt").exists()
    run_study(tmp_path, SMALL, runs=RUNS, jobs=1)
    assert contents(done[0]).items() <= contents(tmp_path).items()


@pytest.mark.slow
def test_two_workers_give_the_same_files(done, tmp_path):
    run_study(tmp_path, SMALL, runs=RUNS, jobs=2)
    assert contents(tmp_path) == contents(done[0])


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_files(done, tmp_path):
    with loopback_cluster() as cluster:
        run_study(tmp_path, SMALL, runs=RUNS, scheduler=cluster.scheduler_address)
        assert cluster.scheduler.n_tasks == RUNS
    assert contents(tmp_path) == contents(done[0])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"seed": 4}, "seed is 3 there and 4 here"),
        ({"pruning": Pruning()}, "pruning.max_hypotheses is 8 there and 1000 here"),
    ],
)
def test_a_folder_made_with_other_settings_is_refused_untouched(done, copy, changes, cause):
    with pytest.raises(pt.InputError, match=cause):
        run_study(copy, SMALL.model_copy(update=changes), runs=RUNS, jobs=1)
    assert contents(copy) == contents(done[0])


def test_a_folder_of_other_files_is_refused(tmp_path):
    (tmp_path / "rms.csv").write_text("mine")
    with pytest.raises(pt.InputError, match="holds other files"):
        run_study(tmp_path, SMALL, runs=1)
    with pytest.raises(pt.InputError, match="cannot make the folder"):
        run_study(tmp_path / "rms.csv", SMALL, runs=1)
    assert contents(tmp_path) == {"rms.csv": b"mine"}


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[:200],
        lambda text: text.replace('"number":2', '"number":1'),
        lambda text: text.replace('"missed"', '"lost"'),
        lambda text: text.replace("ptgospa-run/2", "ptgospa-run/9"),
    ],
)
def test_a_damaged_run_is_named(copy, damage):
    path = copy / "runs" / "run002.json"
    path.write_text(damage(path.read_text()))
    with pytest.raises(pt.InputError, match=r"run002\.json.*delete the file"):
        run_study(copy, SMALL, runs=RUNS, jobs=1)


@pytest.mark.slow
def test_a_stored_study_still_opens(tmp_path):
    shutil.copytree(Path(__file__).parent / "samples" / "study-1", tmp_path, dirs_exist_ok=True)
    stored = json.loads((tmp_path / "runs" / "run001.json").read_text())
    study = run_study(tmp_path, SMALL, runs=1, jobs=1)
    assert not (tmp_path / "usage.log").exists()
    assert study.values["exact"][0] == stored["errors"]["tpmbm"]["tgospa"]["exact"]["value"]
    assert study.to_dict()["totals"][0]["rms_error"] is None
