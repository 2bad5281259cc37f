"""Finding the pairs of states that share a step and are closer than the cut-off."""

from itertools import pairwise

import numpy as np

from ptgospa_cvx.costs.bases import BaseMetric
from ptgospa_cvx.errors import InputError
from ptgospa_cvx.limits import MAX_CLOSE_PAIRS
from ptgospa_cvx.support.arrays import Floats, Ints, expand

# Tiles along one axis. Two of these indices and a step fit in one 64-bit key.
_TILES = 2**19
_CHUNK = 100_000


def close_pairs(
    x_step: Ints, y_step: Ints, base: BaseMetric, c: float
) -> tuple[Ints, Ints, Floats]:
    """The indices and distances of all pairs closer than `c`.

    States are sorted into tiles as wide as the base's reach, so a close pair lies in
    touching tiles. That finds what a k-d tree would, faster, and tells its size in advance.
    """
    x_key, y_key = _tile_keys(x_step, y_step, base)
    x_order, y_order = np.argsort(x_key), np.argsort(y_key)
    x_key, y_key = x_key[x_order], y_key[y_order]
    centre = x_key + np.array([[-_TILES], [0], [_TILES]])
    start = np.searchsorted(y_key, centre - 1).T
    stop = np.searchsorted(y_key, centre + 2).T

    count = np.cumsum((stop - start).sum(axis=1))
    if count[-1] > MAX_CLOSE_PAIRS:
        raise InputError(
            f"{count[-1]:,} pairs of states may lie within c = {c:g}, past the limit of "
            f"{MAX_CLOSE_PAIRS:,} close pairs; lower c or split the sequence"
        )
    found = [(x_order[:0], y_order[:0], np.zeros(0))]
    edges = np.searchsorted(count, np.arange(0, count[-1], _CHUNK), side="right")
    for low, high in pairwise([*np.unique(edges), len(count)]):
        which, member = expand(start[low:high].ravel(), stop[low:high].ravel())
        i, j = x_order[low + which // 3], y_order[member]
        distance = base.distance(i, j)
        close = np.flatnonzero(distance < c)
        found.append((i[close], j[close], distance[close]))
    i, j, distance = (np.concatenate(column) for column in zip(*found, strict=True))
    return i, j, distance


def _tile_keys(x_step: Ints, y_step: Ints, base: BaseMetric) -> tuple[Ints, Ints]:
    axes = np.concatenate([base.x.T, base.y.T], axis=1)
    axes = np.ascontiguousarray(axes)
    axes -= axes.min(axis=1, keepdims=True)
    extent = axes.max(axis=1)
    key = np.concatenate([x_step, y_step]) * _TILES**2 + _TILES + 1
    for stride, axis in zip((1, _TILES), np.argsort(-extent), strict=False):
        # The margin keeps rounding from putting a close pair two tiles apart.
        width = max(base.reach * (1 + 1e-6), extent[axis] / (_TILES - 4), np.finfo(float).tiny)
        key += (axes[axis] / width).astype(np.int64) * stride
    return key[: len(x_step)], key[len(x_step) :]
