"""Finding the pairs of states that share a step and are closer than the cut-off."""

from itertools import pairwise

import numpy as np

from ptgospa_cvx.costs.bases import BaseMetric
from ptgospa_cvx.errors import InputError
from ptgospa_cvx.limits import MAX_CLOSE_PAIRS
from ptgospa_cvx.support.arrays import Floats, Ints, expand

# Tiles along one axis. Two of these indices and a step fit in one 64-bit key.
_TILES = 2**19
# Tiles to a reach, and the states to a step from which strips pay.
_FINE, _CROWD = 8, 50
_CHUNK = 100_000


def close_pairs(
    x_step: Ints, y_step: Ints, base: BaseMetric, c: float
) -> tuple[Ints, Ints, Floats]:
    """The indices and distances of all pairs closer than `c`.

    States are sorted along one axis into tiles, and in a crowd across it into strips of twice the
    base's reach. That finds what a k-d tree would, faster, and tells its size in advance.
    """
    every = int(np.bincount(y_step, minlength=x_step.max() + 1)[x_step].sum())
    strips = 1 if every <= min(_CROWD * len(x_step), MAX_CLOSE_PAIRS) or base.x.shape[1] == 1 else 2
    x_key, y_key = _tile_keys(x_step, y_step, base, strips)
    x_order, y_order = np.argsort(x_key), np.argsort(y_key)
    x_key, y_key = x_key[x_order], y_key[y_order]
    centre = x_key + _TILES * np.arange(strips)[:, None]
    start = np.searchsorted(y_key, centre - _FINE).T
    stop = np.searchsorted(y_key, centre + _FINE + 1).T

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
        i, j = x_order[low + which // strips], y_order[member]
        distance = base.distance(i, j)
        close = np.flatnonzero(distance < c)
        found.append((i[close], j[close], distance[close]))
    i, j, distance = (np.concatenate(column) for column in zip(*found, strict=True))
    return i, j, distance


def _tile_keys(x_step: Ints, y_step: Ints, base: BaseMetric, strips: int) -> tuple[Ints, Ints]:
    """Keys by step, strip and tile. A truth's is that of the first strip that it can reach."""
    axes = np.ascontiguousarray(np.concatenate([base.x.T, base.y.T], axis=1))
    axes -= axes.min(axis=1, keepdims=True)
    extent = axes.max(axis=1)
    # The margin keeps rounding from putting a close pair a tile too far apart.
    reach = np.maximum(base.reach * (1 + 1e-6), extent * _FINE / (_TILES - 4 * _FINE))
    reach = np.maximum(reach, _FINE * np.finfo(float).tiny)
    along, *across = np.argsort(-extent / reach)[:strips]
    key = np.concatenate([x_step, y_step]) * _TILES**2 + _FINE
    key += (axes[along] / (reach[along] / _FINE)).astype(np.int64)
    for axis in across:
        strip = axes[axis] / (2 * reach[axis]) + 1
        strip[: len(x_step)] -= 0.5
        key += strip.astype(np.int64) * _TILES
    return key[: len(x_step)], key[len(x_step) :]
