"""Each reduction does its job. That none changes a value is among the properties."""

import numpy as np
import pytest
from pytest import approx

import ptgospa_cvx as pt
from ptgospa_cvx.costs.build import build_costs
from ptgospa_cvx.formulations.reductions import capacity, dominance, penalties
from ptgospa_cvx.models import Parameters
from tests.metrics.cases import dense, line, points
from tests.metrics.scenes import scene


def test_an_unambiguous_scene_needs_no_solver():
    result = pt.ptgospa(line([0] * 50, [9] * 50), line([0.5] * 50, [9.5] * 50), c=10, gamma=2)
    assert (result.size.variables, result.solve_time, result.totals.localisation) == (0, 0, 25)


def test_penalties_fix_neighbours_that_dominance_cannot():
    sets = line([0] * 50, [3] * 50), line([0.5] * 50, [3.5] * 50)
    assert pt.formulate(*sets, c=10, gamma=2).size.variables > 200
    assert pt.ptgospa(*sets, c=10, gamma=2).size.variables == 0


@pytest.mark.slow
def test_a_refuted_guess_is_retracted(monkeypatch):
    retract, retractions = penalties.retract, []
    monkeypatch.setattr(penalties, "_BOLDNESS", 100)
    monkeypatch.setattr(
        penalties, "retract", lambda *given: retractions.append(1) or retract(*given)
    )
    for seed in range(25):
        sets, parameters = scene(np.random.default_rng(seed))
        expected = pt.ptgospa(*sets, **parameters, formulation="full").value
        assert pt.ptgospa(*sets, **parameters).value == approx(expected, rel=1e-9)
    assert len(retractions) >= 5


def test_dominance_is_the_same_in_blocks_of_any_size(monkeypatch):
    gains = build_costs(*dense(0, objects=4, steps=90), Parameters(c=10, gamma=9, p=2)).gains
    margin = np.random.default_rng(0).normal(0, 10, len(gains))
    whole = dominance.surplus(gains, margin)
    monkeypatch.setattr(dominance, "_BLOCK", 7)
    assert dominance.surplus(gains, margin) == approx(whole)


def test_a_pair_that_cannot_pay_for_a_switch_is_one_variable():
    assert pt.formulate(*dense(0, objects=3), c=10, gamma=1000).size.variables == 9


def test_running_capacity_rows_keep_the_optimum(monkeypatch):
    sets = dense(1, objects=6, steps=40)
    plain = pt.compare(*sets, c=10, gamma=6)
    monkeypatch.setattr(capacity, "_PLAIN_UP_TO", 0)
    running = pt.compare(*sets, c=10, gamma=6)
    assert running.exact.size.variables > plain.exact.size.variables
    assert (running.exact.value, running.gap) == approx((plain.exact.value, plain.gap), rel=1e-9)


@pytest.mark.filterwarnings("ignore:.*lasts one step")
def test_non_zeros_grow_linearly_with_the_number_of_fragments():
    def nonzeros(steps):
        fragments = [pt.Trajectory(id=k, start=k + 1, mean=[[1.0]]) for k in range(steps)]
        sets = points(np.zeros((1, steps, 1))), pt.TrajectorySet(trajectories=fragments)
        return pt.formulate(*sets, c=10, gamma=10).size.nonzeros

    assert nonzeros(1000) < 10.5 * nonzeros(100)
