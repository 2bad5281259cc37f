import numpy as np
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.examples import twisted_ring
from ptgospa_cvx.gaps.ascent import ascend
from ptgospa_cvx.gaps.matchings import Matchings, count_matchings
from ptgospa_cvx.gaps.population import Population
from tests.marks import slow
from tests.metrics.witness import by_enumeration


def cost_of(weights, truth, estimate, c, p, gamma):
    """What fractional weights cost between certain points, from the definition."""
    steps = range(1, 1 + max(len(t.mean) for t in truth.trajectories))
    x, y = (np.array([t.mean for t in side.trajectories]) for side in (truth, estimate))
    rows, columns = ([t.id for t in side.trajectories] for side in (truth, estimate))
    w = np.zeros((len(x), len(y), len(steps)))
    for i, j, first, last, weight in weights.itertuples(index=False):
        w[rows.index(i), columns.index(j), first - 1 : last] = weight
    assert max(w.sum(axis=0).max(), w.sum(axis=1).max()) <= 1 + 1e-9
    distance = np.fmin(np.linalg.norm(x[:, None] - y, axis=3), c)
    states = np.isfinite(x[..., 0]).sum() + np.isfinite(y[..., 0]).sum()
    saved = (w * (c**p - distance**p)).sum()
    return states * c**p / 2 - saved + gamma**p / 2 * np.abs(np.diff(w)).sum()


def check(found):
    """The ratio holds from the two sets alone, by `compare` and by independent means."""
    sides, parameters = (found.truth, found.estimate), found.parameters
    assert parameters == {"c": found.c, "p": found.p, "gamma": found.gamma}
    both = pt.compare(*sides, **parameters)
    assert (both.exact.status, both.relaxed.status) == ("optimal", "optimal")
    assert (both.exact.value / both.relaxed.value) ** found.p == pytest.approx(found.ratio)
    exact = by_enumeration(*sides, **parameters) ** found.p
    relaxed = cost_of(both.relaxed.assignments, *sides, **parameters)
    assert exact / relaxed == pytest.approx(found.ratio)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", slow(0, 1, 2, 3))
def test_the_ratio_comes_near_two(seed):
    found = pt.gaps.search(truths=3, estimates=3, steps=5, seed=seed, time_limit=None)
    assert found.ratio > 1.9
    assert found.finished
    assert (len(found.truth.trajectories), len(found.estimate.trajectories)) == (3, 3)
    assert found.truth.steps == range(1, 6)
    check(found)


@pytest.mark.slow
def test_a_seed_decides_the_sets_at_a_fixed_order_in_the_plane():
    first, again, other = (
        pt.gaps.search(3, 3, 2, seed=seed, p=2, dimension=2, generations=3, time_limit=None)
        for seed in (5, 5, 6)
    )
    assert (first.truth, first.estimate, first.c) == (again.truth, again.estimate, again.c)
    assert first.truth != other.truth
    assert (first.p, first.truth.dimension) == (2, 2)
    assert first.ratio > 1.2  # The regular ring's.
    check(first)


def test_the_clock_leaves_a_proved_result_that_says_so():
    found = pt.gaps.search(time_limit=1e-9)
    assert not found.finished
    assert "time limit" in str(found)
    check(found)


@pytest.mark.parametrize("size", [(3, 3, 1), (1, 4, 4), *slow((2, 2, 4))])
def test_sizes_without_a_gap_are_named(size):
    with pytest.warns(pt.PtgospaWarning, match="proved exact"):
        assert pt.gaps.search(*size).ratio == pytest.approx(1)


def test_past_the_sizes_that_it_covers_it_says_so_and_offers_the_ring():
    with pytest.warns(pt.PtgospaWarning, match=r"only 5 truths.*twisted_ring\(7\)"):
        found = pt.gaps.search(8, 9, 2, dimension=3, time_limit=1e-9)
    assert found.ratio == pytest.approx(4, rel=1e-3)
    assert found.truth.dimension == 3


@pytest.mark.parametrize(
    "wrong",
    [{"truths": 0}, {"steps": 2.5}, {"seed": -1}, {"p": 0.5}, {"dimension": 0}, {"time_limit": 0}],
)
def test_a_wrong_argument_is_named(wrong):
    with pytest.raises(pt.InputError, match=next(iter(wrong))):
        pt.gaps.search(**wrong)


@pytest.mark.parametrize(("truths", "estimates"), [(1, 2), (2, 4), (3, 3)])
def test_the_dynamic_program_gives_the_exact_metric(truths, estimates):
    points = np.random.default_rng(0).uniform(0, 2, (4, truths + estimates, 5, 1))
    x, y = points[:, :truths], points[:, truths:]
    gain = np.maximum(1.5 - np.abs(x[:, :, None] - y[:, None]), 0)[..., 0].transpose(0, 3, 1, 2)
    matchings = Matchings(truths, estimates)
    assert len(matchings.holds) == count_matchings(truths, estimates)
    expected = [
        by_enumeration(*map(pt.TrajectorySet.from_dense, sides), c=1.5, p=1, gamma=1)
        for sides in zip(x, y, strict=True)
    ]
    unassigned = 5 * (truths + estimates) * 1.5 / 2
    assert unassigned - matchings.solve(gain, 0.1)[0] == pytest.approx(expected)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("size", "p"), [(3, 1), (3, 2), (3, 16), (5, 16), (11, 16)])
def test_the_ring_has_the_values_of_its_proof(size, p):
    truth, estimate, parameters = twisted_ring(size, p)
    both = pt.compare(truth, estimate, **parameters)
    assert both.exact.value**p == pytest.approx(2 * size + 2**p - 1)
    assert both.relaxed.value**p == pytest.approx(2 * size + (2**p - 1) * 2 / (size + 1))
    if size == 3:
        assert both.exact.value == pytest.approx(by_enumeration(truth, estimate, **parameters))


def test_an_even_ring_is_refused():
    with pytest.raises(pt.InputError, match="odd"):
        twisted_ring(4)


def test_the_least_size_that_no_proof_covers_has_a_gap():
    found = pt.gaps.search(2, 3, 2, generations=8, time_limit=None)
    assert found.ratio > 1.1
    check(found)


@pytest.mark.parametrize("size", [(2, 2, 6), (1, 4, 6), (4, 4, 1)])
def test_no_ascent_finds_a_gap_where_none_can_be(size):
    rng, matchings = np.random.default_rng(0), Matchings(*size[:2])
    ratios = ascend(Population.draw(rng, 100, size, 3, 4), matchings, 4, 60, 0.2, np.inf)
    assert 0.999 < ratios.max() < 1 + 1e-9  # These are lower bounds.
