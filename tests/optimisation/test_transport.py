from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np
import pytest
from hypothesis import given
from pytest import approx

from ptgospa_cvx.optimisation.network_simplex import Basis
from ptgospa_cvx.optimisation.transport import Transport
from tests.metrics.scenes import rngs


def on_a_line(a, b, cost):
    """The optimum in fractions, for a convex cost between sorted points: quantile to quantile."""
    ends = [[each / sum(map(Fraction, w)) for each in accumulate(map(Fraction, w))] for w in (a, b)]
    return sum(
        (high - low) * Fraction(cost[tuple(sum(end <= low for end in side) for side in ends)])
        for low, high in pairwise(sorted({0, *ends[0], *ends[1]}))
    )


@pytest.mark.slow
@given(rngs)
def test_the_optimum_is_that_of_pot(rng):
    import ot

    a, b = (rng.dirichlet(np.full(rng.integers(1, 80), rng.choice([0.2, 5]))) for _ in range(2))
    transport = Transport(a, b)
    for cost in rng.random((len(a), len(b))), rng.integers(3, size=(len(a), len(b))) * 1.0:
        found = transport.solve(cost)
        assert found.weight @ found.of(cost) == approx(ot.emd2(a, b, cost), rel=1e-9, abs=1e-14)


@given(rngs)
def test_no_weight_or_cost_is_too_faint(rng):
    points = np.sort(10 ** rng.uniform(-9, 0, 12)) * 10.0 ** rng.integers(-100, 100)
    a = 10 ** rng.uniform(-40, 0, 12)
    b = np.where(rng.random(12) < rng.random(), a, a * rng.uniform(0.5, 2, 12))
    cost = (points[:, None] - points) ** 2
    rows, columns = rng.permutation(12), rng.permutation(12)
    shuffled = cost[rows][:, columns]
    found = Transport(a[rows], b[columns]).solve(shuffled)
    expected = float(on_a_line(a, b, cost))
    assert found.weight @ found.of(shuffled) == approx(expected, rel=1e-12, abs=0)
    for owner, weights in (found.row, a[rows]), (found.column, b[columns]):
        assert np.bincount(owner, found.weight) == approx(weights / weights.sum(), rel=1e-12, abs=0)


def test_the_solver_leaves_no_pivot_on_an_ordinary_problem(monkeypatch):
    rng = np.random.default_rng(0)
    a, b, cost = rng.dirichlet(np.ones(20)), rng.dirichlet(np.ones(30)), rng.random((20, 30))
    monkeypatch.setattr(Basis, "_pivot", lambda *_: pytest.fail("the solver's answer was lost"))
    assert len(Transport(a, b).solve(cost).weight) == 49
