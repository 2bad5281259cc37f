"""What 54bed15 stored opens whole: as the same thing made today, with every member usable."""

import pickle
from contextlib import chdir
from dataclasses import asdict
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import ptgospa_cvx as pt
from tests.released import interface
from tests.released.specimens import lay_out_folders, specimens

SAMPLES = Path(__file__).parent / "samples" / "54bed15"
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
}


def unpickled(name):
    return pickle.loads((SAMPLES / f"{name}.pickle").read_bytes())


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    with chdir(tmp_path_factory.mktemp("specimens")):
        lay_out_folders()
        return specimens()


@pytest.mark.parametrize("name", GISTS)
def test_a_pickle(name, fresh):
    stored = unpickled(name)
    assert type(stored) is type(fresh[name])
    assert GISTS[name](stored) == GISTS[name](fresh[name])
    members = interface.members(type(stored))
    assert [each for each in members if hasattr(fresh[name], each) > hasattr(stored, each)] == []
    assert repr(stored)
    if hasattr(stored, "to_dict"):
        assert stored.to_dict().keys() <= fresh[name].to_dict().keys()


@pytest.mark.parametrize("suffix", ["json", "csv"])
@pytest.mark.parametrize("name", ["set", "boxes", "mixture"])
def test_a_written_set(name, suffix, fresh):
    stored = pt.read(SAMPLES / f"{name}.{suffix}")
    pd.testing.assert_frame_equal(pt.to_frame(stored), pt.to_frame(fresh[name]))


@pytest.mark.parametrize("suffix", ["json", "csv"])
def test_saved_results(suffix, fresh):
    one, mixed, table = (
        pt.load_result(SAMPLES / f"{name}.{suffix}")
        for name in ("comparison", "mixture-result", "folders")
    )
    assert one.table[FIGURES].to_numpy().tolist() == [[43, 42, 43, 43]]
    assert list(mixed.table.value) == approx([fresh["mixture-result"].value])
    assert table.table[FIGURES].to_numpy() == approx(fresh["folders"][FIGURES].to_numpy())
    kept = unpickled(f"loaded-{suffix}")
    pd.testing.assert_frame_equal(kept.table, table.table[kept.table.columns])
    assert {name: table.run[name] for name in kept.run} == kept.run


@pytest.mark.parametrize("suffix", ["html", "tex", "json"])
def test_a_pickled_table_is_still_reported(suffix, tmp_path):
    pt.save_result(unpickled("folders"), tmp_path / f"report.{suffix}")
    assert "second" in (tmp_path / f"report.{suffix}").read_text()
