from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx

import ptgospa_cvx as pt
from ptgospa_cvx.landscapes import batch
from ptgospa_cvx.solvers.registry import find_solver
from tests.marks import FEW_EXAMPLES
from tests.metrics.cases import METHODS, SOLVERS, dense, line
from tests.metrics.scenes import rngs, scene, weights
from tests.metrics.witness import by_enumeration

GAP = pt.examples.integrality_gap()[:2]
RANGE = {"c": (2, 20), "gamma": (1, 30)}


def draw(rng, count, c, gamma):
    ends = (np.log(np.broadcast_to(each, 2)) for each in (c, gamma))
    return [np.exp(rng.uniform(low, high, count)) for low, high in ends]


def assert_true(land, value, ranges, count=4):
    for c, gamma in zip(*draw(np.random.default_rng(0), count, **ranges), strict=True):
        lower, upper = land.bounds(c, gamma)
        assert lower <= value(c=c, gamma=gamma) <= upper


def assert_tight(land, ranges):
    lower, upper = land.bounds(*draw(np.random.default_rng(1), 20_000, **ranges))
    assert (upper <= lower * (1 + land.width + 1e-11)).all()
    assert land.width <= land.tolerance
    assert land.status == "proved"


def check(truth, estimate, ranges, tolerance=0.01, **options):
    land = pt.landscape(truth, estimate, **ranges, tolerance=tolerance, **options)
    assert_true(land, lambda **at: pt.ptgospa(truth, estimate, **at, **options).value, ranges)
    assert_tight(land, ranges)
    return land


@given(rngs)
def test_brute_force_lies_within_the_bounds(rng):
    sets, parameters = scene(rng, most=3, longest=6)
    options = {"p": parameters["p"], "rho": rng.choice([0.5, 0.2])}
    options |= weights(rng, *sets) if rng.random() < 0.5 else {}
    ranges = {"c": [(0.5, 20), 4][rng.random() < 0.2], "gamma": [(0.2, 20), 3][rng.random() < 0.2]}
    land = pt.landscape(*sets, **ranges, **options)
    assert_true(land, lambda **at: by_enumeration(*sets, **at, **options), ranges)
    assert_tight(land, ranges)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.filterwarnings("ignore:.*late-end")
@settings(max_examples=FEW_EXAMPLES)
@given(rngs)
def test_direct_solves_lie_within_the_bounds_of_the_multipliers_alone(method, rng):
    sets, parameters = scene(rng)
    options = weights(rng, *sets) if rng.random() < 0.5 else {"forgetting": 0.9}
    with mock.patch.object(batch, "_CELLS", 0):
        check(*sets, RANGE, p=parameters["p"], method=method, **options)


@pytest.mark.parametrize(("method", "value"), [("exact", 43), ("relaxed", 42)])
@pytest.mark.parametrize("cells", [0, 2000])
def test_each_method_has_its_own_value_where_there_is_a_gap(method, value, cells):
    with mock.patch.object(batch, "_CELLS", cells):
        land = pt.landscape(*GAP, c=(8, 12), gamma=(4, 12), p=1, tolerance=1e-4, method=method)
    assert land.bounds(10, 8) == approx((value, value), rel=1e-4)


@pytest.mark.parametrize("solver", SOLVERS)
def test_any_solver(solver):
    assert check(*GAP, RANGE, solver=solver).run["solver"] == solver


@pytest.mark.parametrize("p", [1, 8, 30])
def test_a_range_of_many_orders(p):
    ranges = {"c": (1e-3, 1e3), "gamma": (1e-4, 1e4)}
    land = pt.landscape(*GAP, **ranges, p=p)
    assert_true(land, lambda **at: by_enumeration(*GAP, **at, p=p), ranges, count=20)
    assert_tight(land, ranges)


@pytest.mark.parametrize(
    "sets",
    [(GAP[0], GAP[0]), (line(), line()), (line([0, 1]), line()), (line([0]), line([1e3]))],
    ids=["identical", "empty", "one empty", "apart"],
)
def test_a_flat_surface_needs_its_corners_alone(sets):
    assert len(check(*sets, RANGE).solves) == 4


def test_one_point():
    land = pt.landscape(*GAP, c=10, gamma=(8, 8), p=1)
    assert land.bounds(10, 8) == approx((43, 43), rel=1e-9)
    row = {"c": 10, "gamma": 8, "lower_bound": approx(43), "upper_bound": approx(43)}
    assert land.solves[list(row)].to_dict("records") == [row]


@pytest.mark.filterwarnings("ignore:1 - IoU is at most 1")
@pytest.mark.parametrize("base", ["iou", "minkowski", lambda x, y: np.abs(x - y).max(axis=1)])
def test_other_bases_also_where_their_reach_changes(base):
    boxes = np.random.default_rng(3).uniform(0.3, 1.5, (2, 3, 5, 4))
    sets = (pt.TrajectorySet.from_dense(each) for each in boxes)
    check(*sets, {"c": (0.3, 1.6), "gamma": (0.1, 2)}, base=base, p=1)


@pytest.mark.slow
def test_a_mixture_on_either_side():
    tracks = GAP[1].trajectories
    hypotheses = [
        {"weight": 0.7, "trajectories": tracks},
        {"weight": 0.3, "trajectories": tracks[1:]},
    ]
    mixture = pt.Mixture(hypotheses=hypotheses)
    check(GAP[0], mixture, RANGE)
    check(mixture, GAP[0], RANGE, rho=0.3)


def test_arrays_broadcast_and_a_point_outside_is_refused():
    land = pt.landscape(*GAP, **RANGE)
    lower, upper = land.bounds([[2], [20 * (1 + 1e-15)]], [1, 5, 30])
    assert lower.shape == upper.shape == (2, 3)
    assert isinstance(land.bounds(3, 3)[0], float)
    for point in [(1.9, 5), ([5, 21], 5), (5, np.nan), (5, -1), (np.inf, 5)]:
        with pytest.raises(pt.InputError, match="outside the range, c from 2 to 20 and gamma from"):
            land.bounds(*point)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"c": (20, 2)}, "range of c is reversed"),
        ({"gamma": (0, 2)}, "gamma must be above 0 and finite"),
        ({"c": (1, np.inf)}, "c must be above 0 and finite"),
        ({"c": np.nan}, "c must be above 0 and finite"),
        ({"c": (1, 2, 3)}, "a number or a pair"),
        ({"gamma": "1:2"}, "a number or a pair"),
        ({"c": (1e-90, 1), "p": 4}, "out of floating-point range"),
        *(({"tolerance": each}, "tolerance must be") for each in (0, -1, 1e-12, np.nan, None)),
    ],
)
def test_bad_arguments(keywords, message):
    with pytest.raises(pt.InputError, match=message):
        pt.landscape(*GAP, **RANGE | keywords)


def assert_wide_but_true(sets, status, **options):
    with pytest.warns(pt.PtgospaWarning, match="the bounds are (up to .*%|infinitely far) apart"):
        land = pt.landscape(*sets, **RANGE, **options)
    assert (land.status, land.width > 0.01) == (status, True)
    assert "apart" in str(land)
    assert_true(land, lambda **at: pt.ptgospa(*sets, **at).value, RANGE)
    return land


def test_past_the_time_limit():
    assert np.isfinite(assert_wide_but_true(dense(0, 4, 8), "time_limit", time_limit=1e-9).width)


class Faulty:
    """HiGHS, until it has been called so often."""

    name = "faulty"

    def __init__(self, calls, then):
        self.calls, self.then = calls, then

    def available(self):
        return True

    def solve(self, problem, **how):
        self.calls -= 1
        return find_solver("HIGHS").solve(problem, **how) if self.calls >= 0 else self.then()


def interrupt():
    raise KeyboardInterrupt


@pytest.mark.parametrize("calls", [0, 3, 8])
def test_after_ctrl_c(calls):
    assert_wide_but_true(dense(0, 4, 8), "interrupted", solver=Faulty(calls, interrupt))


@pytest.mark.parametrize("calls", [0, 6])
def test_a_solver_that_gives_up_ends_the_search(calls):
    solver = Faulty(calls, lambda: pt.Outcome("time_limit", 0.0))
    assert len(assert_wide_but_true(dense(0, 4, 8), "unproved", solver=solver).solves) < 100


@pytest.mark.slow
def test_a_real_sequence_within_a_hundred_solves(data):
    sets = pt.read_pair(data / "mot17/gt/MOT17-09/gt/gt.txt", data / "mot17/bytetrack/MOT17-09.txt")
    assert len(check(*sets, {"c": (10, 100), "gamma": (10, 200)}).solves) <= 100


def test_distances_of_the_users_own():
    rng, distances = np.random.default_rng(0), pt.Distances()
    for step in range(5):
        distances.add(step, ["a", "b"], [1, 2, 3], rng.uniform(0, 20, (2, 3)))
    check(distances.truth, distances.estimate, RANGE, base=distances)
