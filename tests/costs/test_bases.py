from unittest import mock

import numpy as np
import ot
import pytest
from hypothesis import given
from pytest import approx
from scipy.spatial.distance import cdist

import ptgospa_cvx as pt
from ptgospa_cvx.costs import neighbours
from ptgospa_cvx.costs.build import build_costs
from ptgospa_cvx.costs.wasserstein import wasserstein
from ptgospa_cvx.models import Parameters
from ptgospa_cvx.models.boxes import intersection_over_union
from tests.metrics.cases import FORMULATIONS, SOLVERS, line, points
from tests.metrics.scenes import rngs


def one(mean, dims=None, **fields):
    track = pt.Trajectory(id=1, start=1, mean=[mean], **{k: [v] for k, v in fields.items()})
    return pt.TrajectorySet(trajectories=[track], dims=dims)


def distance(x, y, **keywords):
    return pt.ptgospa(x, y, **{"c": 100, "gamma": 1} | keywords).value


@given(rngs)
def test_wasserstein_agrees_with_pot(rng):
    size = rng.integers(1, 6)
    means, roots = rng.normal(size=(2, 5, size)), rng.normal(size=(2, 5, size, size + 2))
    covs = roots @ roots.swapaxes(2, 3)
    expected = [ot.gaussian.bures_wasserstein_distance(*means[:, n], *covs[:, n]) for n in range(5)]
    assert wasserstein(*means, *covs) == approx(expected, rel=1e-9)


def test_wasserstein_keeps_its_digits_between_close_covariances():
    cov, zero = np.array([[[4.0, 1.0], [1.0, 5.0]]]), np.zeros((1, 2))
    # Scaling a Gaussian by 1 + e moves it by e times the root of its trace.
    assert wasserstein(zero, zero, cov, cov * (1 + 1e-9) ** 2) == approx(3e-9, rel=1e-5, abs=0)


@given(rngs)
def test_the_search_finds_exactly_the_close_pairs(rng):
    size, offset = rng.integers(1, 5), rng.choice([0, -1e9])
    x, y = rng.integers(0, 12, (2, 9, 3, size)) + offset
    x[0, 0, 0] = rng.choice([offset, 1e15])
    metric, base = [("euclidean", {}), ("chebyshev", {"base": "minkowski", "norm": np.inf})][
        rng.integers(2)
    ]
    with mock.patch.object(neighbours, "_CROWD", rng.choice([0, 50])):
        costs = build_costs(points(x), points(y), Parameters(c=5, gamma=1, **base))
    close = np.stack([cdist(x[:, k], y[:, k], metric) < 5 for k in range(3)], axis=2)
    found = costs.truth.owner[costs.x], costs.estimate.owner[costs.y], costs.step
    np.testing.assert_array_equal(found, np.nonzero(close))


@given(rngs)
def test_the_search_finds_exactly_the_close_boxes(rng):
    x, y = np.concatenate([rng.integers(0, 9, (2, 12, 2, 2)), rng.integers(0, 7, (2, 12, 2, 2))], 3)
    x, y = (each * [1, 3, 1, 3] for each in (x, y))
    c = rng.choice([1e-9, 0.2, 0.5, 0.8, 1])
    with mock.patch.object(neighbours, "_CROWD", rng.choice([0, 50])):
        costs = build_costs(points(x), points(y), Parameters(c=c, gamma=1, base="iou"))
    close = 1 - intersection_over_union(x[:, None] * 1.0, y[None] * 1.0) < c
    found = costs.truth.owner[costs.x], costs.estimate.owner[costs.y], costs.step
    np.testing.assert_array_equal(found, np.nonzero(close))


def test_chunks_lose_no_pair_and_too_many_are_refused(monkeypatch):
    sets = [points(each) for each in np.random.default_rng(0).random((2, 6, 5, 2))]
    monkeypatch.setattr(neighbours, "_CHUNK", 4)
    assert len(build_costs(*sets, Parameters(c=5, gamma=1)).x) == 180
    monkeypatch.setattr(neighbours, "MAX_CLOSE_PAIRS", 179)
    with pytest.raises(pt.InputError, match="180 pairs of states"):
        distance(*sets)


@pytest.mark.parametrize(
    ("keywords", "expected"), [({"p": 1}, 7), ({"p": 3}, 91 ** (1 / 3)), ({"norm": np.inf}, 4)]
)
def test_minkowski(keywords, expected):
    assert distance(one([0, 0]), one([3, 4]), base="minkowski", **keywords) == approx(expected)


@pytest.mark.filterwarnings("ignore:1 - IoU is at most 1")
def test_iou_of_boxes_or_of_states_that_are_boxes():
    a, b = [0, 0, 2, 2], [1, 0, 2, 2]
    assert distance(one(a), one(b), base="iou") == approx(2 / 3)
    assert distance(one([0], box=a), one([9e9, 1], box=b), base="iou", c=0.7) == approx(2 / 3)
    named = one(b[::-1], dims=("height", "width", "top", "left"))
    assert distance(one(a), named, base="iou") == approx(2 / 3)
    assert distance(*[one([0.1, 0.7, 0.2, 1 / 3])] * 2, base="iou") == 0
    for side in (one([0, 0]), one(a, dims=("x", "y", "vx", "vy"))):
        with pytest.raises(pt.InputError, match='base="iou" needs'):
            distance(side, side, base="iou")


@pytest.mark.filterwarnings("ignore:1 - IoU is at most 1")
def test_boxes_far_apart_are_close_when_c_is_above_one():
    assert distance(one([0, 0, 1, 1]), one([1e6, 0, 1, 1]), base="iou", c=2) == 1


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("solver", SOLVERS)
def test_a_function_sees_pairs_that_are_far_apart_as_numbers(solver, formulation):
    def degrees(x, y):
        return np.abs((x - y + 180) % 360 - 180)[:, 0]

    how = {"base": degrees, "solver": solver, "formulation": formulation}
    assert distance(line([359], [3]), line([1], [723]), c=5, **how) == 2


def test_a_function_gets_covariances_if_it_asks():
    def spread(x, y, x_cov, y_cov):
        return np.abs(x_cov - y_cov)[:, 0, 0]

    assert distance(one([0]), one([5], cov=[[3]]), base=spread) == 3


@pytest.mark.parametrize("base", ["minkowski", "iou", lambda x, y: x[:, 0]])
def test_a_base_that_cannot_use_covariances_says_so(base):
    with pytest.raises(pt.InputError, match="cannot use covariances"):
        distance(one([0, 0, 1, 1]), one([0, 0, 1, 1], cov=np.eye(4)), base=base)


@pytest.mark.parametrize("base", [lambda x, y: x - y, lambda x, y: (x - y)[:, 0]])
def test_a_function_that_gives_no_distances_is_refused(base):
    with pytest.raises(pt.InputError, match="the base function"):
        distance(one([0, 0]), one([1, 1]), base=base)


def test_coordinates_are_chosen_scaled_and_matched_by_name():
    x = one([0, 10, 7], dims=("x", "y", "v"))
    y = one([14, 3], dims=("y", "x"), cov=np.diag([1, 4]))
    assert distance(x, y, dims=["x", "y"]) == approx(30**0.5)
    assert distance(x, y, dims=[0]) == approx(13**0.5)
    assert distance(x, y, dims=["x", "y"], dim_scales=[2, 1]) == approx(69**0.5)
    assert distance(x.select(["x", "y"]), y) == approx(30**0.5)
    with pytest.raises(pt.InputError, match="3 in the truth and 2 in the estimate.*with dims"):
        distance(x, y)
    with pytest.raises(pt.InputError, match="coordinates differ"):
        distance(x.select(["x", "v"]), y)


def test_particles_and_mixtures_are_exact_against_a_point():
    rng = np.random.default_rng(0)
    cloud, weights = rng.normal(3, 2, (40, 2)), rng.dirichlet(np.ones(40))
    track = pt.Trajectory.from_particles(1, 1, [cloud], [weights])
    expected = ot.emd2([1.0], weights, ot.dist(np.zeros((1, 2)), cloud)) ** 0.5
    assert distance(one([0, 0]), pt.TrajectorySet(trajectories=[track])) == approx(expected)
    track = pt.Trajectory.from_gaussian_mixtures(1, 1, [[[1], [5]]], [[[[2]], [[4]]]], [[3, 1]])
    assert distance(one([0]), pt.TrajectorySet(trajectories=[track])) ** 2 == approx(
        0.75 * 3 + 0.25 * 29
    )


@pytest.mark.parametrize("count", [2, 1100])
def test_no_close_pair_gives_the_nearest_distance(count):
    x, y = (points(sign * np.arange(20.0, 20 + count).reshape(-1, 1, 1)) for sign in (1, -1))
    with pytest.warns(pt.PtgospaWarning, match="nearest distance is 40"):
        assert distance(x, y, c=1) == approx(count**0.5)
