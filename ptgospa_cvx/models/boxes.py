"""Image boxes, each given as left, top, width and height."""

import numpy as np

from ptgospa_cvx.support.arrays import Floats


def intersection_over_union(a: Floats, b: Floats) -> Floats:
    """IoU over the last axis, with broadcasting. Equal boxes give exactly 1."""

    def shared(axis: int) -> Floats:
        shift = b[..., axis] - a[..., axis]
        side = np.minimum(
            a[..., axis + 2] - shift.clip(min=0), b[..., axis + 2] + shift.clip(max=0)
        )
        return np.asarray(side.clip(min=0))

    overlap = shared(0) * shared(1)
    union = a[..., 2] * a[..., 3] + b[..., 2] * b[..., 3] - overlap
    if np.all(union > 0):
        return np.asarray(overlap / union)
    return np.asarray(np.divide(overlap, union, out=(a == b).all(axis=-1) * 1.0, where=union > 0))
