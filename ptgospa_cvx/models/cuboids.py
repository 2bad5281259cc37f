"""Upright cuboids, each given as x, y, z, length, width, height and heading.

The axes are right-handed, and z is up. (x, y, z) is the centre, halfway up. The length lies along
the heading, which is in radians from the x axis towards the y axis. Sizes are whole, not halves.
"""

from typing import Any

import numpy as np

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.support.arrays import Floats

CUBOID = ("x", "y", "z", "length", "width", "height", "heading")

MOST_RADIANS = 7
"""A heading beyond a full turn and a little is suspect: degrees, a placeholder or a guess."""

_CORNERS = np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j]) / 2


def cuboid_iou(a: Floats, b: Floats, *, volume: bool) -> Floats:
    """IoU row by row, of the volumes or else of the footprints. Equal cuboids give exactly 1."""
    sizes = slice(3, 6 if volume else 5)
    a_size, b_size = a[:, sizes].prod(axis=1), b[:, sizes].prod(axis=1)
    tall = np.ones(len(a))
    if volume:
        tall = (a[:, 5] + b[:, 5]) / 2 - np.abs(b[:, 2] - a[:, 2])
        tall = np.minimum(tall, np.minimum(a[:, 5], b[:, 5]))
    near = np.hypot(*(b[:, :2] - a[:, :2]).T) < (diagonal(a) + diagonal(b)) / 2
    rows = np.flatnonzero(near & (tall > 0) & (a_size > 0) & (b_size > 0))
    overlap = np.zeros(len(a))
    overlap[rows] = _shared_area(a[rows], b[rows]) * tall[rows]
    overlap = np.minimum(overlap, np.minimum(a_size, b_size))
    union = a_size + b_size - overlap
    equal = (a == b)[:, slice(None) if volume else [0, 1, 3, 4, 6]].all(axis=1)
    return np.asarray(np.divide(overlap, union, out=equal * 1.0, where=(union > 0) & ~equal))


def diagonal(cuboids: Floats) -> Floats:
    """The diagonal of each footprint."""
    return np.asarray(np.hypot(cuboids[:, 3], cuboids[:, 4]))


def _shared_area(a: Floats, b: Floats) -> Floats:
    """The area that two footprints share.

    Clipping by a rectangle is several times faster than an intersection, but can fail where a
    corner of one footprint lies on an edge of the other.
    """
    shapely, square = load_shapely(), (-0.5, -0.5, 0.5, 0.5)
    corners = _seen_from(a, b)
    both = np.concatenate([corners, _seen_from(b, a)], axis=1)
    touching = (np.abs(np.abs(both) - 0.5) < 1e-6).any(axis=(1, 2))
    shapes = shapely.polygons(corners)
    shapes[touching] = shapely.intersection(shapes[touching], shapely.box(*square))
    shapes[~touching] = shapely.clip_by_rect(shapes[~touching], *square)
    return np.asarray(shapely.area(shapes) * a[:, 3] * a[:, 4])


def _seen_from(a: Floats, b: Floats) -> Floats:
    """The corners of each `b`, on axes in which its `a` is the unit square around the origin."""
    centre = (b[:, 0] - a[:, 0] + 1j * (b[:, 1] - a[:, 1])) * np.exp(-1j * a[:, 6])
    spokes = _CORNERS.real * b[:, 3, None] + 1j * _CORNERS.imag * b[:, 4, None]
    corners = centre[:, None] + spokes * np.exp(1j * (b[:, 6] - a[:, 6]))[:, None]
    return np.asarray(np.stack([corners.real, corners.imag], axis=2) / a[:, None, 3:5])


def load_shapely() -> Any:
    """Shapely, which is an extra."""
    try:
        import shapely
    except ImportError:
        raise InputError(
            "areas and the overlap of cuboids need Shapely: pip install 'ptgospa-cvx[shapely]'"
        ) from None
    return shapely
