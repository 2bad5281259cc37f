"""Shifting the gains of states that every optimum assigns."""

from unittest import mock

import pytest
from hypothesis import given
from pytest import approx

import ptgospa_cvx as pt
from ptgospa_cvx.costs.build import build_costs
from ptgospa_cvx.formulations.reductions import saturation
from ptgospa_cvx.models import Parameters
from ptgospa_cvx.optimisation import search
from tests.metrics.cases import dense, line
from tests.metrics.scenes import all_hard, rngs, scene, weights
from tests.metrics.witness import by_enumeration


def shifted(*sets, **parameters):
    return saturation.shift_costs(build_costs(*sets, Parameters(**parameters)).gains)


@pytest.mark.filterwarnings("ignore:the .* covers only")
@given(rngs)
def test_shifted_gains_have_the_optima_of_the_full_program(rng):
    sets, parameters = scene(rng, most=4, longest=15)
    parameters |= {"c": rng.choice([8, 20, 100]), "p": rng.choice([1, 2])}
    if rng.random() < 0.5 and all(side.steps for side in sets):
        parameters |= weights(rng, *sets)
    full = pt.compare(*sets, **parameters, formulation="full")
    restart = search.ReducedSearch._restart
    with mock.patch.object(search.ReducedSearch, "_restart", autospec=True) as starts:
        starts.side_effect = restart
        both = pt.compare(*sets, **parameters)
    assert starts.call_count == 1  # The proof holds, so the fallback is not needed.
    assert both.exact.value == approx(full.exact.value, rel=1e-9)
    assert both.relaxed.value == approx(full.relaxed.value, rel=1e-9)


def test_what_is_left_of_a_huge_c_is_the_size_of_the_distances():
    assert shifted(*dense(0), c=1e6, gamma=6, p=2).gains.gain.max() < 1000
    assert shifted(*dense(0), c=10, gamma=10, p=2) is None


def test_a_state_keeps_only_the_cells_that_it_may_need():
    sets = line([0] * 3), line([1] * 3, [2] * 3, [50] * 3)
    assert set(shifted(*sets, c=1e3, gamma=2, p=2).gains.pair) == {0, 1}


@pytest.mark.parametrize("c", [1e3, 1e6])
def test_a_huge_c_leaves_the_small_terms_exact(c):
    truth, estimate = dense(5, objects=4, steps=30)
    fewer = pt.TrajectorySet(trajectories=estimate.trajectories[:3])
    expected = by_enumeration(truth, fewer, 100, 2, 6) ** 2 - 30 * 100**2 / 2
    with all_hard():
        totals = pt.ptgospa(truth, fewer, c=c, gamma=6).totals
    assert totals.localisation + totals.switch == approx(expected, rel=1e-7)


def test_gains_that_were_shifted_too_far_cost_only_time(monkeypatch):
    shift = saturation._state_shifts
    monkeypatch.setattr(saturation, "_state_shifts", lambda *given: 1.1 * shift(*given))
    sets = dense(1, objects=3, steps=8)
    result = pt.ptgospa(*sets, c=100, gamma=6)
    assert (result.value, result.status) == (approx(by_enumeration(*sets, 100, 2, 6)), "optimal")


def test_a_sequence_with_no_cut_off(data):
    sets = pt.read_pair(data / "mot17/gt/MOT17-09/gt/gt.txt", data / "mot17/bytetrack/MOT17-09.txt")
    result = pt.ptgospa(*sets, c=1e6, gamma=50)
    # The solver found this from the whole reduced program.
    assert (result.value, result.status) == (approx(15874507.9695, abs=1e-4), "optimal")
