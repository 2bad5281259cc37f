"""The named set is the same everywhere, and has the optima that are kept with it."""

import hashlib

import numpy as np
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.benchmarking.hard_set import optima
from ptgospa_cvx.solvers.registry import find_solver
from tests.marks import slow

OPTIMA = optima()
QUICK = ["dense-8x25", "tangled-4x30", "capped-12x50", "minimax-4x40"]


@pytest.fixture(scope="module")
def models():
    return pt.benchmarking.hard()


def test_the_set_is_the_same_on_every_machine(models):
    digest = hashlib.sha256()
    for name, model in models.items():
        cells = model.cells.assign(saving=(2 * model.cells.saving).round())
        digest.update(f"{name} {float(model.gamma_p.value)} {list(model.constraints)}".encode())
        digest.update(cells[["truth", "estimate", "step", "saving"]].to_numpy("<i8").tobytes())
    assert digest.hexdigest()[:16] == "efbee8712e306088"


def test_no_cell_hinges_on_rounding(models):
    squares = np.concatenate([model.cells.distance**2 for model in models.values()])
    np.testing.assert_allclose(squares % 1, 0.5, atol=1e-9)


def test_each_call_gives_new_models():
    pt.benchmarking.hard()["dense-8x25"].constraints.clear()
    assert pt.benchmarking.hard()["dense-8x25"].constraints


def test_every_model_has_optima_and_two_thirds_have_a_gap(models):
    assert list(OPTIMA) == list(models)
    gaps = np.array([1 - each["relaxed"] / each["exact"] for each in OPTIMA.values()])
    assert gaps.min() >= 0
    assert np.mean(gaps > 1e-6) >= 2 / 3


@pytest.mark.parametrize("name", [*QUICK, *slow(*(each for each in OPTIMA if each not in QUICK))])
def test_a_third_solver_finds_the_relaxed_optimum(models, name):
    solution = models[name].solve("relaxed")
    assert solution.status == "optimal"
    assert solution.objective == pytest.approx(OPTIMA[name]["relaxed"], rel=1e-9)


@pytest.mark.parametrize("name", slow(*QUICK))
def test_a_third_solver_finds_the_exact_optimum(models, name):
    solution = models[name].solve("exact")
    assert solution.status == "optimal"
    assert solution.objective == pytest.approx(OPTIMA[name]["exact"], rel=1e-9)


def test_our_settings_for_highs_leave_it_trusted_and_give_way_to_a_users():
    highs = find_solver("HIGHS")
    assert highs.settings(True, None, {})["mip_allow_restart"] is False
    assert highs.settings(True, None, {"mip_allow_restart": True})["mip_allow_restart"] is True
    assert not highs.doubts(True, highs.settings(True, None, {}), None)
