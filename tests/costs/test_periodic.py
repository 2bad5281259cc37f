"""A coordinate that wraps, against the least distance over all turns."""

import pickle

import numpy as np
import pytest
from pytest import approx

import ptgospa_cvx as pt
from ptgospa_cvx.costs.build import build_costs
from ptgospa_cvx.models import Parameters

from_dense = pt.TrajectorySet.from_dense
WEST = from_dense([[[179.0]] * 3, [[10]] * 3], dims=["bearing_deg"])
EAST = from_dense([[[-179.0]] * 3, [[12]] * 3], dims=["bearing_deg"])


@pytest.mark.parametrize("periodic", [{"bearing_deg": 360}, {0: 360}, "bearing_deg=360", "0=360"])
def test_every_metric_goes_the_short_way(periodic):
    values = [
        *(metric(WEST, EAST, c=10, periodic=periodic).value for metric in (pt.gospa, pt.pgospa)),
        *(m(WEST, EAST, c=10, gamma=2, periodic=periodic).value for m in (pt.tgospa, pt.ptgospa)),
        pt.compare(WEST, EAST, c=10, gamma=2, periodic=periodic).relaxed.value,
        *pt.sweep(WEST, EAST, c=[5, 10], gamma=2, periodic=periodic)["exact"],
    ]
    assert values == approx([24**0.5] * 7)


@pytest.mark.parametrize("c", [3, 40, 500])
@pytest.mark.parametrize("order", [None, 1, np.inf])
def test_the_search_finds_every_close_pair(c, order):
    rng = np.random.default_rng(c)
    x, y = rng.uniform((-400, 0, 0, -9), (400, 1, 3, 9), (2, 150, 1, 4))
    base = {"base": "minkowski", "norm": order} if order else {}
    options = {"dims": [3, 2, 0], "dim_scales": [2, 1, 0.5], "periodic": {0: 360, 3: 7}}
    costs = build_costs(from_dense(x), from_dense(y), Parameters(c=c, gamma=1, **base, **options))
    turns = np.array([(7 * a, 0, 360 * b) for a in range(-3, 4) for b in range(-3, 4)])
    offsets = (x - y[:, 0])[:, :, None, [3, 2, 0]] + turns
    expected = np.linalg.norm(offsets * (2, 1, 0.5), order, axis=3).min(axis=2)
    assert np.array_equal([costs.x, costs.y], np.nonzero(expected < c))
    assert costs.distance == approx(expected[expected < c])


def test_covariances_count_as_on_a_line():
    covs = {"truth_cov": [[[4, 1], [1, 2]]], "estimate_cov": [[[1, 0], [0, 3]]], "c": 10}
    wrapped = pt.pgospa([[359, 0]], [[722, 1]], periodic={0: 360}, **covs)
    assert wrapped.value == approx(pt.pgospa([[-1, 0]], [[2, 1]], **covs).value)


def test_names_on_the_estimate_alone():
    unnamed = WEST.model_copy(update={"dims": None})
    assert pt.gospa(unnamed, EAST, c=10, periodic="bearing_deg=360").value == approx(24**0.5)


def test_the_parameters_are_stored_whole():
    parameters = Parameters(c=1, gamma=1, periodic={"a": 360, 2: 6.28})
    stored = Parameters.model_validate_json(parameters.model_dump_json())
    assert {stored, pickle.loads(pickle.dumps(parameters))} == {parameters}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"periodic": {"z": 360}}, "periodic: there is no coordinate 'z'"),
        ({"periodic": {"a": 360, 0: 360}}, "each once"),
        ({"periodic": {"a": 0}}, "greater than 0"),
        ({"periodic": 360}, "a period for each coordinate"),
        ({"periodic": "a"}, "a period for each coordinate"),
        ({"periodic": {0: 360}, "dims": ["b"]}, "not among those that dims compares"),
        ({"periodic": {0: 360}, "base": "iou"}, "Wasserstein and Minkowski"),
        ({"periodic": {0: 360}, "base": np.hypot}, "its own wrapping"),
    ],
)
def test_refusals(options, cause):
    tracks = from_dense([[[0, 0]]], dims=["a", "b"])
    with pytest.raises(pt.InputError, match=cause):
        pt.gospa(tracks, tracks, c=1, **options)
