import numpy as np
from hypothesis import given
from scipy.spatial import HalfspaceIntersection

from ptgospa_cvx.landscapes.cone import Cone
from tests.metrics.scenes import rngs


def distinct(points):
    return np.unique(np.round(points, 9) + 0.0, axis=0).tolist()


@given(rngs)
def test_the_vertices_are_those_of_qhull_also_where_many_planes_meet(rng):
    # Small whole numbers make repeated and concurrent planes common. All keep the point (1, 1, 1).
    slopes = rng.integers(-2, 3, (15, 3))
    cuts = np.column_stack([rng.integers(1, 3, 15) - slopes.sum(axis=1), slopes])
    cuts = np.vstack([cuts, [9, -1, -1, -1]])
    cone = Cone()
    for cut in cuts:
        cone = cone.cut(cut)
    sides = np.vstack([cuts, np.eye(4)[1:]])
    expected = HalfspaceIntersection(-np.roll(sides, -1, axis=1), np.ones(3)).intersections
    assert distinct(cone.vertices) == distinct(expected)
    assert len(cone.vertices) == len(distinct(expected))


def test_a_tiny_corner_survives_beside_a_huge_one():
    cone = Cone().cut((-1e-200, 1, 0, 0)).cut((1e200, -1, 0, 0)).cut((0, 0, -1, 0))
    vertices = cone.cut((0, 2, 0, -1)).vertices.tolist()
    assert sorted(vertices) == [[a, 0, z] for a in (1e-200, 1e200) for z in (0, 2 * a)]
