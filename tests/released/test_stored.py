"""What users stored with a release still opens, whole. These samples were written by 3c91199."""

import json
import pickle
import re
import shutil
from pathlib import Path

import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.examples import figure_one, integrality_gap
from ptgospa_cvx.io import ReadOptions
from tests.study.small import SMALL

SAMPLES = Path(__file__).parent / "samples"
TESTS = Path(__file__).parents[1]


def unpickled(name):
    return pickle.loads((SAMPLES / f"{name}.pickle").read_bytes())


def test_every_stored_format_has_a_sample():
    """The tests beside each sample open it."""
    version = re.compile(r"\bptgospa(?:-[a-z]+)?/\d+")
    sources = Path(pt.__file__).parent.rglob("*.py")
    written = {each for file in sources for each in version.findall(file.read_text("utf-8"))}
    samples = (file for file in TESTS.rglob("*") if file.suffix in (".json", ".csv", ".mps"))
    kept = (file for file in samples if {"samples", "stored"} & set(file.parts))
    sampled = {each for file in kept for each in version.findall(file.read_text("utf-8"))}
    assert len(written) >= 8
    assert sorted(written - sampled) == []


def test_a_pickled_set_and_mixture():
    truth, unbroken, broken, parameters = figure_one()
    tracks, mixture = unpickled("set"), unpickled("mixture")
    assert tracks == broken
    assert [mixture.hypothesis(n) for n in (0, 1)] == [unbroken, broken]
    assert pt.ptgospa(truth, mixture, **parameters).values == pytest.approx(
        [pt.ptgospa(truth, each, **parameters).value for each in (unbroken, tracks)]
    )


def test_pickled_results():
    truth, estimate, parameters = integrality_gap()
    stored, fresh = unpickled("comparison"), pt.compare(truth, estimate, **parameters)
    assert (stored.exact.value, stored.relaxed.value) == (43, 42)
    assert stored.exact.per_truth.equals(fresh.exact.per_truth)
    assert str(stored) == str(fresh)
    assert stored.to_dict()["exact"]["totals"] == fresh.exact.totals._asdict()
    assert list(unpickled("mixture-result").hypotheses.weight) == [0.25, 0.75]
    one = figure_one()
    assert unpickled("step-result").totals == pt.pgospa(one.truth, one.broken, c=5).totals


def test_pickled_options():
    stored, fresh = unpickled("options"), ReadOptions(shift=1, dims="x,y", cls="Car")
    assert stored.model_dump() == fresh.model_dump()
    assert stored.updated(shift=2) == fresh.updated(shift=2)


@pytest.mark.parametrize("suffix", ["json", "csv"])
def test_a_saved_table_of_folders(suffix):
    saved = pt.load_result(SAMPLES / f"folders.{suffix}")
    assert list(saved.table.sequence) == ["gap", "combined"]
    assert (list(saved.table.exact), list(saved.table.relaxed)) == ([43, 43], [42, 42])
    assert saved.run["parameters"]["gamma"] == 8


@pytest.mark.slow
def test_a_study_gives_its_stored_summary(tmp_path):
    shutil.copytree(SAMPLES / "study", tmp_path, dirs_exist_ok=True)
    stored = json.loads((SAMPLES / "summary.json").read_text())
    fresh = pt.study.run_study(tmp_path, SMALL, runs=2, jobs=1).to_dict()
    assert not (tmp_path / "usage.log").exists(), "the runs were done again"
    for part in ("totals", "gaps", "findings"):
        for before, now in zip(stored[part], fresh[part], strict=True):
            assert {name: now[name] for name in before} == pytest.approx(before)
