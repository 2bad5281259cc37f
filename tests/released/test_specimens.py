"""What a release stored opens whole: as the same thing made today, with every member usable."""

import json
import pickle
import shutil
from contextlib import chdir
from dataclasses import asdict
from pathlib import Path

import highspy
import pandas as pd
import pytest
from pytest import approx

import ptgospa_cvx as pt
from ptgospa_cvx.costs.decomposition import Decomposition
from ptgospa_cvx.tracking.files import read_model
from tests.released import interface
from tests.released.specimens import lay_out_folders, specimens
from tests.study.small import SMALL

RELEASES = [Path(__file__).parent / "samples" / name for name in ("54bed15", "45efae7")]
LATEST = RELEASES[-1]
BACKENDS = ("HIGHS", "GLPK_MI", "SCIP", "SCIPY")
FIGURES = ["exact", "relaxed", "lower_bound", "upper_bound"]
GISTS = {
    **dict.fromkeys(("set", "boxes", "mixture", "model", "backend"), lambda each: each),
    **dict.fromkeys(("comparison", "mixture-result", "step-result", "average"), str),
    "recorder": lambda each: each.to_set(),
    "calibration": lambda each: (each.nees, each.brier, each.errors.to_csv()),
    "folders": lambda each: each[["tracker", "sequence", *FIGURES]].round(9).to_csv(),
    "witness": lambda each: (each.truth, each.estimate, each.parameters, round(each.ratio, 9)),
    "survey": lambda each: each.table.to_csv(),
    "inspection": lambda each: (list(each.readings), each.error),
    "options": lambda each: each.updated(shift=2).model_dump(),
    "instance": asdict,
    "posterior": lambda each: each.marginals().steps,
    "error": str,
    **dict.fromkeys(("cuboids", "finding", "outcome", "size", *BACKENDS), lambda each: each),
    "full-result": lambda each: (str(each), each.matches.shape, each.counts.matched),
    **dict.fromkeys(("landscape", "board", "paths"), lambda each: str(each).splitlines()[0]),
}


def unpickled(release, name):
    return pickle.loads((release / f"{name}.pickle").read_bytes())


def stored_by_each(names, suffix):
    """Each release with each of the names that it has a file for."""
    return [
        pytest.param(release, name, id=f"{release.name}-{name}")
        for release in RELEASES
        for name in names
        if release == LATEST or (release / f"{name}.{suffix}").exists()
    ]


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    with chdir(tmp_path_factory.mktemp("specimens")):
        lay_out_folders()
        return specimens()


@pytest.mark.parametrize(("release", "name"), stored_by_each(GISTS, "pickle"))
def test_a_pickle(release, name, fresh):
    stored = unpickled(release, name)
    assert type(stored) is type(fresh[name])
    assert GISTS[name](stored) == GISTS[name](fresh[name])
    members = interface.members(type(stored))
    assert [each for each in members if hasattr(fresh[name], each) > hasattr(stored, each)] == []
    assert repr(stored)
    if hasattr(stored, "to_dict"):
        assert stored.to_dict().keys() <= fresh[name].to_dict().keys()


@pytest.mark.parametrize("folder", [LATEST.parent, *RELEASES], ids=lambda path: path.name)
def test_a_pickled_results_costs_have_todays_attributes(folder):
    parts = unpickled(folder, "comparison").exact._decomposition
    assert Decomposition(parts.costs, parts.assignment).totals == approx(parts.totals)
    assert parts.costs.gains.switch_cost is parts.costs.switch_cost


@pytest.mark.parametrize("suffix", ["json", "csv"])
@pytest.mark.parametrize(
    ("release", "name"), stored_by_each(["set", "boxes", "mixture", "cuboids"], "json")
)
def test_a_written_set(release, name, suffix, fresh):
    stored = pt.read(release / f"{name}.{suffix}")
    pd.testing.assert_frame_equal(pt.to_frame(stored), pt.to_frame(fresh[name]))


@pytest.mark.parametrize("suffix", ["json", "csv"])
def test_saved_results(release, suffix, fresh):
    one, mixed, table = (
        pt.load_result(release / f"{name}.{suffix}")
        for name in ("comparison", "mixture-result", "folders")
    )
    assert one.table[FIGURES].to_numpy().tolist() == [[43, 42, 43, 43]]
    assert list(mixed.table.value) == approx([fresh["mixture-result"].value])
    assert table.table[FIGURES].to_numpy() == approx(fresh["folders"][FIGURES].to_numpy())
    kept = unpickled(release, f"loaded-{suffix}")
    pd.testing.assert_frame_equal(kept.table, table.table[kept.table.columns])
    assert {name: table.run[name] for name in kept.run} == kept.run


@pytest.mark.parametrize("suffix", ["html", "tex", "json"])
def test_a_pickled_table_is_still_reported(release, suffix, tmp_path):
    pt.save_result(unpickled(release, "folders"), tmp_path / f"report.{suffix}")
    assert "second" in (tmp_path / f"report.{suffix}").read_text()


@pytest.mark.parametrize("name", ["landscape", "board", "paths"])
def test_a_saved_landscape(name):
    assert str(pt.load_landscape(LATEST / f"{name}.json")) == str(unpickled(LATEST, name))


def test_a_filters_model(fresh):
    assert read_model(LATEST / "model.json") == fresh["model"]


def test_a_table_of_runs_is_still_plotted():
    ax = pt.plots.performance_profile(pd.read_csv(LATEST / "runs.csv"))
    assert [line.get_ydata()[-1] for line in ax.lines] == [1] * 6


def test_an_mps_file_has_its_optimum():
    path, highs = LATEST / "gap-reduced-exact.mps", highspy.Highs()
    scale = next(line for line in path.read_text().splitlines() if line.startswith("* scale"))
    highs.readModel(str(path))
    highs.run()
    assert highs.getObjectiveValue() * float(scale.split()[-1]) == approx(43)


@pytest.mark.slow
def test_a_study_gives_its_stored_summary(tmp_path):
    shutil.copytree(LATEST / "study", tmp_path, dirs_exist_ok=True)
    stored = json.loads((tmp_path / "summary.json").read_text())
    now = pt.study.run_study(tmp_path, SMALL, runs=1, jobs=1).to_dict()
    assert not (tmp_path / "usage.log").exists(), "the run was done again"
    for before, row in zip(stored["totals"], now["totals"], strict=True):
        assert {name: row[name] for name in before} == approx(before)
