"""Costs that span more digits than a solver resolves."""

import numpy as np
import pytest
from pytest import approx

import ptgospa_cvx as pt
from tests.marks import slow
from tests.metrics.cases import FORMULATIONS, SOLVERS, line, points
from tests.metrics.witness import by_enumeration

pytestmark = [
    pytest.mark.parametrize("solver", [SOLVERS[0], *slow(*SOLVERS[1:])]),
    pytest.mark.parametrize("formulation", FORMULATIONS),
]


@pytest.mark.parametrize(("c", "gamma"), [(1e5, 0.3), (1e9, 0.3), (1e6, 1e6), (2, 1e-7), (2, 1e8)])
def test_extreme_parameters(c, gamma, solver, formulation):
    x, y = (points(each) for each in np.random.default_rng(3).random((2, 3, 8, 2)))
    result = pt.ptgospa(x, y, c=c, gamma=gamma, solver=solver, formulation=formulation)
    assert result.status == "optimal"
    assert result.value == approx(by_enumeration(x, y, c, 2, gamma), rel=1e-7)


def test_near_twins_are_still_at_exactly_zero(solver, formulation):
    tracks = [[0, 1, 2], [1e-9, 1, 2], [0, 1 + 1e-12, 2]]
    result = pt.ptgospa(
        line(*tracks), line(*tracks[::-1]), c=10, gamma=2, solver=solver, formulation=formulation
    )
    assert (result.value, result.status) == (0, "optimal")


@pytest.mark.parametrize("r", [1e-5, 1e-10, 1e-30])
def test_a_faint_track_is_existence_and_not_missed(r, solver, formulation):
    faint = pt.Trajectory(id="faint", start=1, mean=[[1.0]] * 4, existence=[r] * 4)
    estimate = pt.TrajectorySet(trajectories=[*line([8] * 4).trajectories, faint])
    truth = line([0] * 4, [8] * 4)
    result = pt.ptgospa(truth, estimate, c=10, gamma=2, solver=solver, formulation=formulation)
    assert result.status == "optimal"
    assert (result.totals.missed, result.totals.existence) == (0, approx(200 * (1 - r)))


def test_what_cannot_be_resolved_is_said(solver, formulation):
    """A tiny mismatch of existence under a huge c: lowering c does not keep the optimum."""
    x, y = (points(each) for each in np.random.default_rng(4).random((2, 3, 8, 2)))
    first, *rest = y.trajectories
    unsure = pt.Trajectory(**dict(first) | {"existence": [1 - 1e-15] * 8})
    y = pt.TrajectorySet(trajectories=[unsure, *rest])
    with pytest.warns(pt.PtgospaWarning, match="span more than"):
        result = pt.ptgospa(x, y, c=1e8, gamma=0.3, solver=solver, formulation=formulation)
    assert result.status == "feasible"
    assert (
        result.lower_bound <= by_enumeration(x, y, 1e8, 2, 0.3) <= result.upper_bound * (1 + 1e-12)
    )


@pytest.mark.parametrize("weight", [1e12, 1e18])
def test_one_forbidding_switch_weight(weight, solver, formulation):
    x, y = line([2] * 4), line([2, 0, 1, 2], [2, 3, 2, 2])
    metric = {"c": 2, "p": 1, "gamma": 1, "switch_weights": [weight, 1, 1]}
    result = pt.ptgospa(x, y, **metric, solver=solver, formulation=formulation)
    assert (result.value, result.status) == (approx(by_enumeration(x, y, **metric)), "optimal")


@pytest.mark.parametrize("r", [1e-8, 1e-12])
def test_a_faint_track_counts_under_a_dear_switch(r, solver, formulation):
    faint = [
        pt.Trajectory(id=id, start=1, mean=[[x]] * 20, existence=[r / id] * 20)
        for id, x in ((1, 50.5), (2, 50.9))
    ]
    estimate = pt.TrajectorySet(trajectories=[*line([0.1] * 20).trajectories, *faint])
    truth = line([0] * 20, [50] * 20)
    result = pt.ptgospa(truth, estimate, c=1, gamma=100, solver=solver, formulation=formulation)
    assert (result.totals.missed, result.status) == (0, "optimal")
