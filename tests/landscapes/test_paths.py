from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from pytest import approx

import ptgospa_cvx as pt
from tests.metrics.cases import SOLVERS, dense, line
from tests.metrics.scenes import rngs, scene, weights
from tests.metrics.witness import by_enumeration

GAP = pt.examples.integrality_gap()[:2]


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_crossing_objects(solver):
    paths = pt.gaps.paths(*GAP, c=10, gamma=(1, 30), p=1, solver=solver)
    exact = [[1, 20 / 3, 2.5, 25], [20 / 3, 10, 1, 35], [10, 30, 0, 45]]
    assert paths.exact.to_numpy() == approx(np.array(exact))
    assert paths.relaxed.to_numpy().tolist() == [[1, 5, 2.5, 25], [5, 10, 1.5, 30], [10, 30, 0, 45]]
    assert (paths.intervals, paths.status) == ([(5, 10)], "proved")


@pytest.mark.parametrize(
    ("gamma", "expected"),
    [((1, 30), [(5, 10)]), ((5, 10), [(5, 10)]), ((7, 8), [(7, 8)]), ((1, 5), []), ((10, 99), [])],
)
def test_intervals_end_with_the_range(gamma, expected):
    assert pt.gaps.intervals(*GAP, c=10, gamma=gamma, p=1) == expected


@pytest.mark.parametrize("sets", [(GAP[0], GAP[0]), (line(), line()), (line([0]), line())])
def test_a_flat_path_has_one_piece(sets):
    paths = pt.gaps.paths(*sets, c=10, gamma=(1, 30))
    assert (len(paths.exact), paths.intervals) == (1, [])


@given(rngs)
def test_each_piece_is_that_of_brute_force(rng):
    sets, parameters = scene(rng, most=3, longest=10)
    options = {"c": 6, "p": parameters["p"]} | (weights(rng, *sets) if rng.random() < 0.5 else {})
    pieces = pt.gaps.paths(*sets, gamma=(0.01, 50), **options).exact
    assert (np.diff(pieces["switches"]) < 0).all()
    # A concave function that meets a line at both ends and the middle is that line.
    for low, high, switches, fixed in pieces.to_numpy():
        assert low < high
        for gamma in (low, (low + high) / 2, high):
            value = by_enumeration(*sets, gamma=gamma, **options)
            assert (fixed + switches * gamma ** options["p"]) ** (1 / options["p"]) == approx(value)


def test_direct_solves_have_a_gap_inside_the_intervals_alone():
    sets = dense(2, 5, 10)
    found = pt.gaps.intervals(*sets, c=10, gamma=(3, 12))
    assert found
    for low, high in pairwise(np.unique([3, *np.ravel(found), 12])):
        for gamma in np.linspace(low, high, 5)[1:-1]:
            assert (pt.compare(*sets, c=10, gamma=gamma).gap > 1e-9) == ((low, high) in found)


def test_unproved_paths_say_so():
    keywords = {"c": 10, "gamma": (3, 12), "time_limit": 1e-9}
    with pytest.warns(pt.PtgospaWarning, match="not settled"):
        assert "no gap" not in str(pt.gaps.paths(*dense(0), **keywords))
    with pytest.warns(pt.PtgospaWarning), pytest.raises(pt.SolverError, match="time limit"):
        pt.gaps.intervals(*dense(0), **keywords)


@pytest.mark.parametrize("keywords", [{"c": (1, 2)}, {"gamma": 3}, {"method": "exact"}])
def test_bad_arguments(keywords):
    with pytest.raises(pt.InputError, match="the paths"):
        pt.gaps.intervals(*GAP, **{"c": 10, "gamma": (1, 30)} | keywords)
