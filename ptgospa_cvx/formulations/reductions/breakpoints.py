"""Where a pair's weight may change between two of its gains, under unequal switch weights."""

import numpy as np

from ptgospa_cvx.costs.gains import Gains
from ptgospa_cvx.support.arrays import Floats, Ints, Mask, changes, expand


def stretch_cuts(
    gains: Gains, fixed: Mask, pair: Ints, first: Ints, stop: Ints
) -> tuple[Ints, Ints]:
    """The (pair, step) at which a new variable must start inside the stretches `first:stop`.

    With equal switch costs there are none: a pair may as well let go at once and return at
    the last moment. Otherwise it may wait for a cheaper step. A return is a release in reverse.
    """
    steps, cost = gains.steps, gains.switch_cost
    if gains.has_equal_switch_costs:
        return pair[:0], pair[:0]
    owners = [(owner[gains.pair], owner[pair]) for owner in (gains.row, gains.column)]
    drop_stretch, drop = _releases(owners, gains.step, fixed, first, stop, cost)
    rise_stretch, rise = _releases(
        owners, steps - 1 - gains.step, fixed, steps - stop, steps - first, cost[::-1]
    )
    return pair[np.concatenate([drop_stretch, rise_stretch])], np.concatenate([drop, steps - rise])


def _releases(
    owners: list[tuple[Ints, Ints]], step: Ints, fixed: Mask, first: Ints, stop: Ints, cost: Floats
) -> tuple[Ints, Ints]:
    """The (stretch, step) at which a release could be best.

    It is cheaper there than at any earlier step of the stretch, no fixed rival has come in
    between, and either the next step is no cheaper or a rival gains.
    """
    stride = len(cost)
    stop = np.where(first == 0, first, stop)
    for cell_owner, stretch_owner in owners:
        blocks = np.sort(np.append((cell_owner * stride + step)[fixed], np.iinfo(np.int64).max))
        origin = stretch_owner * stride
        block = blocks[np.searchsorted(blocks, origin + first)] - origin
        stop = np.where(block < stop, block + 1, stop)

    found = [_record_dips(cost, first, stop)]
    for cell_owner, stretch_owner in owners:
        cells = np.sort(cell_owner * stride + step)
        origin = stretch_owner * stride
        stretch, cell = expand(*(np.searchsorted(cells, origin + k) for k in (first, stop)))
        found.append((stretch, cells[cell] % stride))
    found.append((np.arange(len(first)), first))
    stretch, at = np.divmod(np.sort(np.concatenate([n * stride + k for n, k in found])), stride)

    # One running minimum serves all stretches once each one's ranks lie below those before it.
    rank = np.unique(cost, return_inverse=True)[1][at] - stretch * stride
    record = changes(np.minimum.accumulate(rank)) & ~changes(stretch)
    return stretch[record], at[record]


def _record_dips(cost: Floats, first: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """The local minima of the cost in each `first:stop` that are lower than those before."""
    dips = 1 + np.flatnonzero((cost[1:-1] < cost[:-2]) & (cost[1:-1] <= cost[2:]))
    next_lower = _next_lower(cost[dips])
    dips = np.append(dips, len(cost))
    stretch, dip = np.arange(len(first)), np.searchsorted(dips, first)
    stretches, steps = [stretch[:0]], [stretch[:0]]
    while (inside := dips[dip] < stop[stretch]).any():
        stretch, dip = stretch[inside], dip[inside]
        stretches.append(stretch)
        steps.append(dips[dip])
        dip = next_lower[dip]
    return np.concatenate(stretches), np.concatenate(steps)


def _next_lower(values: Floats) -> Ints:
    """The index of the first later value that is lower, or the length if there is none."""
    result = np.full(len(values), len(values))
    waiting: list[int] = []
    for index, value in enumerate(values):
        while waiting and value < values[waiting[-1]]:
            result[waiting.pop()] = index
        waiting.append(index)
    return result
