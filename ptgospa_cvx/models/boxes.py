"""Image boxes, each given as left, top, width and height."""

import numpy as np

from ptgospa_cvx.support.arrays import Floats


def intersection_over_union(a: Floats, b: Floats) -> Floats:
    """IoU over the last axis, with broadcasting. Equal boxes give exactly 1."""
    shift = b[..., :2] - a[..., :2]
    sides = np.minimum(a[..., 2:] - shift.clip(min=0), b[..., 2:] + shift.clip(max=0))
    overlap = sides.clip(min=0).prod(axis=-1)
    union = a[..., 2] * a[..., 3] + b[..., 2] * b[..., 3] - overlap
    return np.asarray(np.divide(overlap, union, out=(a == b).all(axis=-1) * 1.0, where=union > 0))
