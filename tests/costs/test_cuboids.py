"""Cuboids are kept by every operation on a set, and overlap as a convex hull says they do."""

import json
import pickle
import sys
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.spatial import ConvexHull, HalfspaceIntersection

import ptgospa_cvx as pt
from ptgospa_cvx.io.pair.assembly import at_steps
from ptgospa_cvx.models.cuboids import cuboid_iou
from tests.marks import slow

CAR = np.array([10, 5, 1, 4, 2, 2, 0.0])
KEYWORDS = {"c": 1, "p": 1, "gamma": 1}


def witness(a, b, dimension):
    """IoU by Qhull, from the half-spaces that bound the two."""
    faces = []
    for each in (a, b):
        cos, sin = np.cos(each[6]), np.sin(each[6])
        axes = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])[:dimension, :dimension]
        for n, sign in product(range(dimension), (1, -1)):
            faces.append([*sign * axes[n], -sign * axes[n] @ each[:dimension] - each[3 + n] / 2])
    faces = np.array(faces)
    rows = np.column_stack([faces[:, :-1], np.ones(len(faces))])
    *inside, radius = linprog([0] * dimension + [-1], rows, -faces[:, -1], bounds=(None, None)).x
    if radius < 1e-7:
        return 0
    shared = ConvexHull(HalfspaceIntersection(faces, np.array(inside)).intersections).volume
    return shared / (a[3 : 3 + dimension].prod() + b[3 : 3 + dimension].prod() - shared)


def anywhere(random, n):
    parts = random.normal(size=(n, 3)), random.uniform(0.2, 4, (n, 3)), random.uniform(-7, 7, n)
    return np.column_stack(parts)


def on_a_lattice(random, n):
    """Corners fall on edges and on corners, and edges on edges."""
    sizes = random.integers(1, 5, (n, 3)) * random.choice([1, 2**0.5, 0.5**0.5], (n, 1))
    heading = random.integers(-8, 9, n) * np.pi / 4
    return np.column_stack([random.integers(-2, 3, (n, 3)) / 2, sizes, heading])


def as_set(cuboids):
    cuboids = np.array(cuboids, float, ndmin=3)
    return pt.TrajectorySet.from_dense(cuboids[..., :3], cuboid=cuboids, dims=["x", "y", "z"])


@pytest.mark.parametrize("draw", [anywhere, on_a_lattice])
@pytest.mark.parametrize("dimension", [*slow(2), 3])
def test_the_overlap_is_that_of_the_half_spaces(draw, dimension):
    random = np.random.default_rng(dimension)
    a, b = draw(random, 20_000), draw(random, 20_000)
    found = cuboid_iou(a, b, volume=dimension == 3)
    expected = [witness(x, y, dimension) for x, y in zip(a[:100], b[:100], strict=True)]
    assert np.count_nonzero(expected) > 40
    assert found[:100] == pytest.approx(expected, abs=1e-9)
    np.testing.assert_allclose(found, cuboid_iou(b, a, volume=dimension == 3), rtol=0, atol=1e-12)


@pytest.mark.parametrize(
    ("change", "from_above", "by_volume"),
    [
        ([0, 0, 0, 0, 0, 0, np.pi], 1, 1),
        ([0, 0, 0, 0, 0, 0, np.pi / 2], 1 / 3, 1 / 3),
        ([1, 0, 0, 0, 0, 0, 0], 3 / 5, 3 / 5),
        ([0, 1, 0, 0, 0, 0, 0], 1 / 3, 1 / 3),
        ([0, 0, 1, 0, 0, 0, 0], 1, 1 / 3),
        ([0, 0, 0.5, 0, 0, -1, 0], 1, 1 / 2),
    ],
)
@pytest.mark.parametrize("origin", [0, 6e6])
def test_by_hand(change, from_above, by_volume, origin):
    car = CAR + np.array([origin] * 3 + [0] * 4)
    for base, overlap in (("iou-bev", from_above), ("IoU-3D", by_volume)):
        value = pt.ptgospa(as_set(car), as_set(car + change), base=base, **KEYWORDS).value
        assert value == pytest.approx(1 - overlap, abs=1e-12)


def test_the_heading_turns_from_x_towards_y():
    plank, ahead = [0, 0, 0, 6, 1, 1, np.pi / 4], [1.5, 1.5, 0, 0.5, 0.5, 1, 0]
    value = pt.ptgospa(as_set(plank), as_set(ahead), base="iou-bev", **KEYWORDS).value
    assert value == pytest.approx(1 - 0.25 / 6)


@pytest.mark.filterwarnings("ignore::ptgospa_cvx.PtgospaWarning")
@pytest.mark.parametrize("base", ["iou-bev", "iou-3d"])
def test_the_search_loses_no_pair_and_a_set_is_at_zero_from_itself(base):
    random = np.random.default_rng(0)
    x, y = (anywhere(random, 120).reshape(30, 4, 7) * [5, 5, 1, 2, 1, 1, 1] for _ in "xy")
    x[0, 0, 3] = 0

    def every_pair(a, b):
        return 1 - cuboid_iou(a, b, volume=base == "iou-3d")

    expected = pt.ptgospa(*map(pt.TrajectorySet.from_dense, (x, y)), base=every_pair, **KEYWORDS)
    assert pt.ptgospa(as_set(x), as_set(y), base=base, **KEYWORDS).value == expected.value
    assert expected.counts.matched > 20
    assert pt.ptgospa(as_set(x), as_set(x), base=base, **KEYWORDS).value == 0


@pytest.mark.parametrize(
    ("estimate", "more", "message"),
    [
        (pt.TrajectorySet.from_dense([[CAR]]), {}, "needs a cuboid.*the estimate has none"),
        (as_set(CAR * [1, 1, 1, 1, 1, 0, 1]), {}, "needs heights.*use iou-bev"),
        (pt.TrajectorySet.from_dense([[[1]]], 1, cuboid=[[CAR]]), {}, "cannot use covariances"),
        (as_set(CAR), {"dims": ["x"]}, "dims does not apply"),
        (as_set(CAR), {"dim_scales": [1, 1, 1]}, "dim_scales does not apply"),
        (
            pt.TrajectorySet(
                trajectories=[*as_set(CAR).distinct, pt.Trajectory(id=5, start=1, mean=[CAR[:3]])]
            ),
            {},
            "trajectory 5 has no cuboid",
        ),
    ],
)
def test_what_cannot_be_overlapped_is_refused(estimate, more, message):
    with pytest.raises(pt.InputError, match=message):
        pt.ptgospa(as_set(CAR), estimate, base="iou-3d", **KEYWORDS, **more)


def test_without_shapely_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "shapely", None)
    with pytest.raises(pt.InputError, match=r"ptgospa-cvx\[shapely\]"):
        pt.ptgospa(as_set(CAR), as_set(CAR), base="iou-bev", **KEYWORDS)


@pytest.mark.parametrize(
    ("cuboid", "message"),
    [
        ([[CAR[:6]]], r"shape \(1, 1, 7\)"),
        ([[CAR * [1, 1, 1, 1, -1, 1, 1]]], "step 1: cuboid has a negative size"),
        ([[CAR * [1, 1, 1, 1, 1, 1, np.nan]]], "step 1: cuboid has NaN"),
    ],
)
def test_a_bad_cuboid_is_refused(cuboid, message):
    with pytest.raises(pt.InputError, match=message):
        pt.TrajectorySet.from_dense([[[0]]], cuboid=cuboid)


def test_every_operation_keeps_the_cuboids():
    path = np.array([CAR, CAR * np.nan, CAR + 1, CAR + 2])
    whole, log = as_set(path), pt.Recorder(dims=["x", "y", "z"])
    for step in (4, 1, 3):
        log.add(step, 0, path[step - 1, :3], cuboid=path[step - 1])
    assert log.to_set() == whole == pickle.loads(pickle.dumps(whole))
    assert whole != as_set(path * [1, 1, 1, 2, 1, 1, 1])
    for changed in (whole.shift(3), whole.select(["y"]), whole.point_estimate()):
        np.testing.assert_array_equal(changed.trajectories[0].cuboid, path)
    for cut in (whole.window(3, 4), at_steps(whole, np.array([3, 4]))):
        np.testing.assert_array_equal(cut.trajectories[0].cuboid, path[2:])
    np.testing.assert_array_equal(pt.to_frame(whole).filter(like="cuboid_"), path[[0, 2, 3]])
    with pytest.raises(pt.InputError, match="in every call or in none"):
        log.add(5, 0, CAR[:3])


def test_only_a_set_with_cuboids_is_stored_as_version_2(tmp_path):
    whole = pt.read(Path(__file__).parents[1] / "io/stored/cuboids.json")
    assert whole.trajectories[0].cuboid[2].tolist() == [2, 2, 0.75, 4, 2, 1.5, 0.25]
    mixture = pt.Mixture(hypotheses=[pt.Hypothesis(weight=1, trajectories=whole.trajectories)])
    for version, tracks in ((2, whole), (2, mixture), (1, whole.window(8, 9))):
        pt.write(tracks, tmp_path / "set.json", overwrite=True)
        assert json.loads((tmp_path / "set.json").read_text())["format"] == f"ptgospa/{version}"
        assert pt.read(tmp_path / "set.json") == tracks


def test_a_table_gives_its_cuboids_back(tmp_path):
    bare = pt.Trajectory(id="bare", start=0, mean=as_set(CAR).distinct[0].mean)
    tracks = pt.TrajectorySet(trajectories=[*as_set(CAR).distinct, bare])
    pt.write(tracks, tmp_path / "set.csv")
    assert pt.read(tmp_path / "set.csv", dims="all") == tracks
