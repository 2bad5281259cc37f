import logging
import pickle
import subprocess
import sys
from itertools import count
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from pytest import approx

import ptgospa_cvx as pt
from ptgospa_cvx.errors import watching
from ptgospa_cvx.metrics.scoring import Scene
from ptgospa_cvx.models import Parameters
from ptgospa_cvx.optimisation import coupling, pair_bounds
from ptgospa_cvx.solvers import session
from ptgospa_cvx.tracking import Pruning, track
from ptgospa_cvx.tracking.files import read_measurements
from tests.metrics.cases import FORMULATIONS, SOLVERS, line, load, mixture_of, points
from tests.metrics.scenes import rngs, scene

NEAR = {"c": 10, "gamma": 2}
# Squares favour two steps of 1, and plain distances do not mind one of 2.
LEFT = mixture_of(line([0]), line([1]), weights=[0.25, 0.75])
RIGHT = mixture_of(line([2]), line([1]), line([7]), weights=[0.5, 0.5, 0])


@pytest.fixture(autouse=True)
def _unprobed():
    with pt.probes.unprobed():
        yield


def mixtures(rng, sides=2, most=4):
    """Mixtures whose hypotheses draw on the same versions of each track, and parameters."""
    versions, parameters = scene(rng, sides=3, longest=12)

    def hypothesis():
        drawn = (versions[rng.integers(3)].trajectories[n : n + 1] for n in range(5))
        return pt.TrajectorySet(trajectories=[each for own in drawn for each in own])

    sizes = rng.integers(2, most + 1, sides)
    sets = [[hypothesis() for _ in range(size)] for size in sizes]
    return [mixture_of(*own, weights=rng.dirichlet(np.ones(len(own)))) for own in sets], parameters


def tangled(seed):
    """Two mixtures whose pairs are far dearer than their first bounds."""
    sides = np.random.default_rng(seed).uniform(0, 12, (2, 5, 3, 6, 2))
    return [mixture_of(*map(points, side)) for side in sides]


def every_pair(x, y, **keywords):
    rows = range(len(x.hypotheses))
    return np.array([pt.ptgospa(x.hypothesis(i), y, **keywords).values for i in rows])


def test_a_coupling_by_hand():
    result = pt.ptgospa(LEFT, RIGHT, **NEAR)
    assert list(result.coupling) == ["truth", "estimate", "weight", "value"]
    assert result.coupling.to_numpy().tolist() == [[0, 1, 0.25, 1], [1, 0, 0.5, 1], [1, 1, 0.25, 0]]
    assert (result.value**2, result.mean, result.status) == (approx(0.75), 0.75, "optimal")
    assert (result.totals, result.counts) == ((0.75, 0, 0, 0, 0), (1, 0, 0, 0))
    assert "3 coupled pairs" in str(result)
    assert pt.tgospa(LEFT, RIGHT, **NEAR).value == result.value
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(result)).coupling, result.coupling)


def test_the_mean_has_a_coupling_of_its_own():
    corner, here, there = (points([[xy]]) for xy in ([0, 0], [3, 0], [-3, 1]))
    result = pt.ptgospa(mixture_of(corner, here), mixture_of(corner, there), **NEAR)
    assert (result.value**2, result.mean) == approx((9.5, 37**0.5 / 2))
    assert result.weights @ result.values == approx((3 + 10**0.5) / 2)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["exact", "relaxed"])
@given(rngs)
def test_pot_on_every_pair_agrees(method, rng):
    import ot

    (x, y), parameters = mixtures(rng, most=6)
    parameters |= {"rho": 0.3, "method": method}
    result, table = pt.ptgospa(x, y, **parameters), every_pair(x, y, **parameters)
    a, b = (np.array([each.weight for each in side.hypotheses]) for side in (x, y))
    p = result.parameters.p
    assert result.value**p == approx(ot.emd2(a, b, table**p), rel=1e-6)
    assert result.mean == approx(ot.emd2(a, b, table), rel=1e-6)
    assert result.values == approx(table[result.coupling.truth, result.coupling.estimate])
    assert result.per_step.to_numpy().sum() == approx(result.weights @ result.values**p)


def test_terms_over_time_and_counts_are_those_of_the_coupled_pairs():
    x, y = tangled(0)
    result = pt.ptgospa(x, y, **NEAR)
    pairs = result.coupling[["truth", "estimate"]].to_numpy()
    alone = [pt.ptgospa(x.hypothesis(i), y.hypothesis(j), **NEAR) for i, j in pairs]
    steps = np.array([each.per_step for each in alone])
    assert result.per_step.to_numpy() == approx(np.tensordot(result.weights, steps, 1))
    assert result.counts == approx(result.weights @ np.array([each.counts for each in alone]))


@pytest.mark.slow
@given(rngs)
def test_the_axioms(rng):
    (x, y, z), parameters = mixtures(rng, sides=3)
    parameters.pop("forgetting", None)  # It counts back from each two sides' own last step.

    def between(*sides):
        result = pt.ptgospa(*sides, **parameters)
        return np.array([result.value, result.mean])

    assert between(x, pt.Mixture(hypotheses=x.hypotheses[::-1])).tolist() == [0, 0]
    assert between(x, y) == approx(between(y, x), rel=1e-6)
    assert (between(x, z) <= (between(x, y) + between(y, z)) * (1 + 1e-6)).all()


@given(rngs)
def test_the_first_bounds_hold(rng):
    (x, y), parameters = mixtures(rng, most=2)
    both = Scene.of(x, y, Parameters(**parameters))
    clock = SimpleNamespace(expired=False)
    lower, upper = pair_bounds.pair_bounds(both.costs, *both.hypotheses, clock)
    cost = every_pair(x, y, **parameters, method="relaxed") ** both.costs.parameters.p
    assert (lower <= cost).all()
    assert (cost <= upper * (1 + 1e-12)).all()


def test_pairs_that_no_good_coupling_uses_are_not_solved(caplog):
    x, y = (mixture_of(*(line([n + shift] * 3) for n in range(20))) for shift in (0, 0.25))
    with caplog.at_level(logging.DEBUG, "ptgospa_cvx.progress"):
        assert pt.ptgospa(x, y, **NEAR).value == approx(0.25 * 3**0.5)
    assert caplog.text.count("pairs of hypotheses") == 1


def test_blocks_do_not_change_the_value(monkeypatch):
    together = pt.ptgospa(*tangled(1), **NEAR)
    monkeypatch.setattr(coupling, "_PAIRS", 3)
    monkeypatch.setattr(pair_bounds, "_ENTRIES", 1)
    apart = pt.ptgospa(*tangled(1), **NEAR)
    assert (apart.value, apart.mean) == approx((together.value, together.mean))


@pytest.mark.parametrize("order", [1, -1])
def test_one_hypothesis_is_a_set(order):
    one, other = (
        pt.ptgospa(*(x, RIGHT)[::order], **NEAR) for x in (mixture_of(line([0])), line([0]))
    )
    assert (one.value, one.mean) == (other.value, other.mean)
    assert other.coupling[["truth", "estimate"][::order]].to_numpy().tolist() == [
        [0, n] for n in range(3)
    ]


@pytest.mark.slow
def test_a_forced_coupling_needs_no_cvxpy():
    program = (
        "import sys, ptgospa_cvx as pt; from tests.metrics.cases import line, mixture_of;"
        "sys.modules['cvxpy'] = None;"
        "pt.ptgospa(mixture_of(line([0])), mixture_of(line([1]), line([2])), c=9, gamma=1)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize("unit", [1e-100, 1, 1e100 / 20])
def test_a_difference_in_faint_hypotheses_alone(unit):
    def side(*places):
        return mixture_of(*(line([x * unit]) for x in places), weights=[0.5, 1e-30, 0.5, 1e-35])

    result = pt.ptgospa(side(0, 3, 9, 6), side(9, 4, 0, 6.5), c=10 * unit, gamma=unit)
    assert result.status == "optimal"
    assert result.value / unit == approx((1e-30 + 0.25e-35) ** 0.5, rel=1e-9, abs=0)
    assert result.mean / unit == approx(1e-30 + 0.5e-35, rel=1e-9, abs=0)


def test_a_mixture_is_exactly_itself_in_any_order():
    x, _ = tangled(2)
    sets, weights = [x.hypothesis(n) for n in range(5)], [0.1, 0.2, 1e-30, 0.3, 0.4]
    sides = (mixture_of(*sets[::n], weights=weights[::n]) for n in (1, -1))
    result = pt.ptgospa(*sides, **NEAR)
    assert (result.value, result.mean, result.status) == (0, 0, "optimal")


def test_nothing_on_either_side():
    nothing = mixture_of(line(), line())
    assert pt.ptgospa(nothing, nothing, **NEAR).value == 0
    assert pt.ptgospa(nothing, LEFT, **NEAR).totals == approx((0, 0, 0, 50, 0))


@pytest.mark.parametrize(
    "how",
    [
        {},
        *(pytest.param({"solver": each}, marks=pytest.mark.slow) for each in SOLVERS),
        *(pytest.param({"formulation": each}, marks=pytest.mark.slow) for each in FORMULATIONS),
    ],
)
def test_a_gap_between_two_mixtures(how):
    truth, estimate, parameters = load("small integrality gap")
    alone = pt.compare(truth, estimate, **parameters)
    both = pt.compare(mixture_of(truth, truth), mixture_of(estimate, truth), **parameters, **how)
    assert (both.exact.mean, both.relaxed.mean) == approx(
        (alone.exact.value / 2, alone.relaxed.value / 2)
    )
    assert (both.gap, both.relaxed.fractional) == (approx(0.25), True)


@pytest.mark.parametrize(
    "ticks", [1, 22, *(pytest.param(n, marks=pytest.mark.slow) for n in range(4, 64, 4))]
)
def test_bounds_are_true_wherever_time_runs_out(ticks, monkeypatch):
    x, y = tangled(3)
    true = pt.compare(x, y, **NEAR)
    clock = SimpleNamespace(perf_counter=count().__next__)
    for module in (session, coupling):
        monkeypatch.setattr(module, "time", clock)
    with watching(quiet=True):
        found = pt.compare(x, y, **NEAR, time_limit=ticks)
    for result, expected in (found.exact, true.exact), (found.relaxed, true.relaxed):
        assert result.lower_bound - 1e-6 <= expected.value <= result.upper_bound + 1e-6
        assert expected.mean - 1e-6 <= result.mean <= result.value
        assert result.value**2 == approx(result.weights @ result.values**2)
        assert result.status == "time_limit" or (ticks > 1 and result.mean == approx(expected.mean))


def test_progress_tells_of_true_bounds(caplog):
    with caplog.at_level(logging.DEBUG, "ptgospa_cvx.progress"):
        value = pt.ptgospa(*tangled(3), **NEAR).value
    told = [each.bounds for each in caplog.records if "exact value between" in each.message]
    assert told
    assert all(lower - 1e-9 <= value <= upper + 1e-9 for lower, upper in told)


def test_too_many_pairs_are_refused_before_any_distance_is_measured():
    many = mixture_of(*[line([0])] * 1500)
    with pytest.raises(pt.InputError, match="2,250,000 pairs, past the limit of 2,000,000"):
        pt.ptgospa(many, many, **NEAR, base=lambda *_: pytest.fail("measured"))


@pytest.mark.slow
def test_a_sweep_and_a_landscape_hold_the_value():
    x, y = tangled(4)
    land = pt.landscape(x, y, c=(3, 12), gamma=(1, 8), tolerance=0.05)
    for row in pt.sweep(x, y, c=[3, 5, 11], gamma=[1.5, 7]).itertuples():
        assert row.exact == approx(pt.ptgospa(x, y, c=row.c, gamma=row.gamma).value)
        lower, upper = land.bounds(row.c, row.gamma)
        assert lower <= row.exact <= upper <= 1.05 * lower


@pytest.mark.slow
def test_pruned_filters_against_a_larger_one(data):
    scans = read_measurements(data / "study" / "run01.csv")
    *pruned, large = (
        track(scans, filter="tpmbm", pruning=Pruning(existence=1e-4, max_hypotheses=n)).marginals()
        for n in (5, 30, 100, 200)
    )
    results = [pt.ptgospa(each, large, **NEAR, dims=["x", "y"]) for each in pruned]
    assert [each.value for each in results] == approx([21.528359, 16.229275, 1.730518], abs=1e-6)
    assert {each.status for each in results} == {"optimal"}
