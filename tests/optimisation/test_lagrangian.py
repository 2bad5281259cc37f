"""The parts of the search for hard instances. That it changes no value is among the properties."""

import logging
from itertools import pairwise
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from pytest import approx

import ptgospa_cvx as pt
from ptgospa_cvx.costs.build import build_costs
from ptgospa_cvx.formulations.reductions.segments import segment
from ptgospa_cvx.models import Parameters
from ptgospa_cvx.optimisation.lagrangian import branching, compiler, multipliers
from ptgospa_cvx.optimisation.lagrangian import search as lagrangian
from ptgospa_cvx.optimisation.lagrangian.bound import LagrangianBound
from ptgospa_cvx.optimisation.lagrangian.chains import chain
from ptgospa_cvx.optimisation.lagrangian.cold_start import step_by_step
from ptgospa_cvx.optimisation.lagrangian.incumbents import Incumbents, Solver
from ptgospa_cvx.optimisation.lagrangian.multipliers import Multipliers
from ptgospa_cvx.optimisation.lagrangian.windows import window
from ptgospa_cvx.optimisation.step_assignment import assign_each_step
from ptgospa_cvx.solvers.registry import find_solver
from ptgospa_cvx.solvers.session import Session
from tests.metrics.cases import CASES, SOLVERS, dense, load
from tests.metrics.scenes import all_hard, rngs, scene
from tests.metrics.witness import by_enumeration


def spy(owner, name):
    return mock.patch.object(owner, name, wraps=getattr(owner, name))


def rough_bound(rng):
    """A bound from multipliers that are far from their best, and the best integral objective."""
    sets = dense(rng.integers(1000), objects=3, steps=12)
    options = {"switch_weights": rng.uniform(0.3, 2, 11).tolist()} if rng.random() < 0.5 else {}
    costs = build_costs(*sets, Parameters(c=10, gamma=4, p=2, **options))
    chains, loops = chain(segment(costs.gains), costs.gains), compiler.load(None)
    bound = LagrangianBound(chains, rng.uniform(0, 40, len(chains.step)), loops)
    least = by_enumeration(*sets, c=10, p=2, gamma=4, **options) ** 2
    return bound, costs.missed.sum() + costs.false.sum() - least


def best_within(bound, limit):
    solver = Solver(Session(find_solver("HIGHS"), None, {}))
    best = Incumbents(bound.chains, solver, np.zeros(len(bound.margin)))
    return best.solve(bound.restrict(limit), binary=True)[0]


@given(rngs)
def test_any_multipliers_bound_the_optimum_and_their_reduced_costs_keep_it(rng):
    bound, optimum = rough_bound(rng)
    assert bound.objective + bound.rounding >= optimum * (1 - 1e-12)
    weight = best_within(bound, bound.objective - optimum + 1e-9)
    assert bound.chains.objective(weight) == approx(optimum, rel=1e-11)


@given(rngs)
def test_restricted_chains_keep_the_optimum_and_the_bound(rng):
    bound, optimum = rough_bound(rng)
    weight = best_within(bound, np.inf)
    rest = bound.restrict(bound.objective - optimum + 1e-9)
    start = np.diff(bound.paid), weight.copy()
    core = Multipliers(bound.chains, compiler.load(None), start).within(rest)
    assert core.chains.objective(rest.project(weight)) == approx(optimum)
    assert rest.postsolve(rest.project(weight)).tolist() == weight.tolist()
    assert optimum - 1e-9 <= core.bound.objective <= bound.objective + 1e-9


@given(rngs)
def test_windows_share_out_the_objective_and_the_bound(rng):
    bound, optimum = rough_bound(rng)
    weight, gap = best_within(bound, np.inf), bound.objective - optimum + 1e-9
    parts = [window(bound, *span, gap) for span in pairwise([0, 4, 5, 11])]
    assert sum(part.chains.objective(weight[part.within]) for part in parts) == approx(optimum)

    halves = [window(bound, *span, 1e9) for span in pairwise([0, rng.integers(1, 11), 11])]
    bounds = [LagrangianBound(half.chains, half.multiplier, compiler.load(None)) for half in halves]
    assert sum(each.objective for each in bounds) == approx(bound.objective)


@given(rngs)
def test_the_first_multipliers_prove_the_optimum_where_switches_are_free(rng):
    sets, parameters = scene(rng)
    costs = build_costs(*sets, Parameters(**parameters | {"gamma": 1e-20}))
    gains, loops = costs.gains, compiler.load(None)
    chains = chain(segment(gains, any_gamma=True), gains)
    multiplier, weight = step_by_step(chains, loops)
    optimum = gains.gain @ assign_each_step(costs, alpha=2)[1]
    assert LagrangianBound(chains, multiplier, loops).objective == approx(optimum)
    assert chains.objective(weight) == approx(optimum)


@pytest.mark.slow
def test_gaps_are_closed_by_branching_and_windows():
    with all_hard(), spy(lagrangian, "window") as windows, spy(branching, "_child") as nodes:
        for seed in range(12):
            sets = dense(seed, objects=4, steps=80)
            expected = by_enumeration(*sets, 10, 2, 6)
            assert pt.ptgospa(*sets, c=10, gamma=6).value == approx(expected, rel=1e-10)
    assert windows.call_count > 5
    assert nodes.call_count > 5


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_the_reference_cases_keep_their_values(name):
    *sets, parameters = load(name)
    easy = pt.compare(*sets, **parameters)
    with all_hard():
        hard = pt.compare(*sets, **parameters)
    assert hard.exact.value == approx(easy.exact.value, rel=1e-9)
    assert hard.relaxed.value == approx(easy.relaxed.value, rel=1e-9)


@pytest.mark.parametrize("solver", SOLVERS)
def test_multipliers_that_do_not_converge_cost_only_time(solver, monkeypatch):
    sets = dense(1, objects=6, steps=20)
    expected = pt.compare(*sets, c=10, gamma=6)
    monkeypatch.setattr(lagrangian, "_ROUNDS", 1)
    monkeypatch.setattr(multipliers, "_PENALTY", 1e4)
    with all_hard():
        both = pt.compare(*sets, c=10, gamma=6, solver=solver)
    assert both.exact.value == approx(expected.exact.value, rel=1e-9)
    assert both.relaxed.value == approx(expected.relaxed.value, rel=1e-9)


@pytest.mark.parametrize("looks", [0, 3, 10, 30, 100])
def test_the_bounds_hold_wherever_the_time_runs_out(looks):
    sets = dense(3, objects=6, steps=40)
    true = pt.compare(*sets, c=10, gamma=6)
    clock = iter(range(10**9))
    expired = property(lambda _: next(clock) >= looks)
    warned = pytest.warns(pt.PtgospaWarning, match="time limit")
    with all_hard(), mock.patch.object(Session, "expired", expired), warned:
        both = pt.compare(*sets, c=10, gamma=6)
    for cut, whole in ((both.exact, true.exact), (both.relaxed, true.relaxed)):
        assert cut.lower_bound * (1 - 1e-12) <= whole.value <= cut.upper_bound * (1 + 1e-12)


@pytest.mark.parametrize("options", [{}, {"forgetting": 0.9}])
def test_a_sweep_that_shares_equals_separate_calls(options):
    sets, grid = dense(2, objects=4), {"c": [6, 14, 10], "gamma": [6, 1, 1e9, 12]}
    with all_hard():
        table = pt.sweep(*sets, **grid, **options)
    assert table.c.tolist() == np.repeat(grid["c"], 4).tolist()
    for row in table.itertuples():
        both = pt.compare(*sets, c=row.c, gamma=row.gamma, **options)
        assert (row.exact, row.relaxed) == approx((both.exact.value, both.relaxed.value), rel=1e-9)


def test_the_reported_bounds_hold_and_close(caplog):
    with all_hard(), caplog.at_level(logging.DEBUG, "ptgospa_cvx.progress"):
        value = pt.ptgospa(*dense(3, objects=6, steps=40), c=10, gamma=6).value
    lower, upper = np.array([each.bounds for each in caplog.records if hasattr(each, "bounds")]).T
    assert lower[0] < 0.999 * value < 1.001 * value < upper[0]
    assert (np.diff(lower) > -1e-9).all()
    assert (np.diff(upper) < 1e-9).all()
    assert (lower[-1], upper[-1]) == approx((value, value))


@pytest.mark.slow
def test_a_crowded_sequence_with_a_gap(data):
    sets = pt.read_pair(data / "mot17/gt/MOT17-02/gt/gt.txt", data / "mot17/bytetrack/MOT17-02.txt")
    both = pt.compare(*sets, c=100, gamma=100)
    # The solver found these from the whole reduced program.
    assert (both.exact.value, both.relaxed.value) == approx((4951.981479, 4951.863221), abs=1e-6)
    assert both.exact.size.variables < 10_000
