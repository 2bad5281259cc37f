import sys

import numpy as np
import pytest
from pyproj import Geod
from pytest import approx

import ptgospa_cvx as pt
from ptgospa_cvx.io.normalise import geodesy
from ptgospa_cvx.io.normalise.geodesy import to_metres


def metres(*rows):
    return to_metres("f", np.array(rows, float))[0]


@pytest.mark.parametrize(
    "points",
    [
        [(50, -1), (50.01, -1.02)],
        [(10, 179.999), (10, -179.999)],
        [(10, 359.99), (10, 0.01)],
        [(89.999, 0), (89.999, 180)],
        [(-90, 17), (-89.99, -120)],
    ],
)
def test_distances_are_geodesics(points):
    (lat1, lon1), (lat2, lon2) = points
    arc = Geod(ellps="WGS84").inv(lon1, lat1, lon2, lat2)[2]
    assert np.linalg.norm(np.subtract(*metres(*points))) == approx(arc, abs=1e-3)


def test_heights_and_holes():
    low, high, hole = metres((50, 8, 100), (50, 8, 350), (np.nan,) * 3)
    assert np.linalg.norm(high - low) == approx(250)
    assert np.isnan(hole).all()
    assert metres((0, 0))[0] == approx([6378137, 0, 0])


@pytest.mark.parametrize("size", [2, 3])
def test_a_covariance_lies_along_north_east_and_up(size):
    here = np.array([48.0, 11, 0])[:size]
    local = np.array([[9.0, 2, 1], [2, 4, 0], [1, 0, 25]])[:size, :size]
    (centre,), (cov,) = to_metres("f", here[None], local[None])
    moves = metres(*(here + np.diag([1e-6, 1e-6, 1])[:size, :size])) - centre
    axes = moves / np.linalg.norm(moves, axis=1, keepdims=True)
    assert axes @ cov @ axes.T == approx(local, abs=1e-5)
    assert np.trace(cov) == approx(np.trace(local))


def test_a_covariance_that_seems_to_be_in_degrees():
    with pytest.warns(pt.PtgospaWarning, match="square degrees"):
        to_metres("f", np.array([[48.0, 11]]), np.eye(2)[None] * 1e-8)


@pytest.mark.parametrize(
    ("row", "cause"), [((91, 0), "91 is no latitude"), ((0, 500), "500 is no longitude")]
)
def test_angles_out_of_range(row, cause):
    with pytest.raises(pt.InputError, match=cause):
        metres(row)


def test_the_missing_extra_is_named(monkeypatch):
    geodesy._transformer.cache_clear()
    monkeypatch.setitem(sys.modules, "pyproj", None)
    with pytest.raises(pt.InputError, match=r"ptgospa-cvx\[geo\]"):
        metres((0, 0))
