"""Where a pair's weight may change between two of its gains, under unequal switch weights."""

import numpy as np

from ptgospa_cvx.costs.gains import Gains
from ptgospa_cvx.support.arrays import Floats, Ints, Mask, changes, expand


def gap_cuts(gains: Gains, fixed: Mask, pair: Ints, first: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """The (pair, step) at which a new variable must start inside the gaps `first:stop`.

    With equal prices there are none: a pair may as well let go at once and return at the
    last moment. Otherwise it may wait for a cheaper step. A return is a release in reverse.
    """
    steps, price = gains.steps, gains.price
    if gains.has_equal_prices:
        return pair[:0], pair[:0]
    owners = [(owner[gains.pair], owner[pair]) for owner in (gains.row, gains.column)]
    drop_gap, drop = _releases(owners, gains.step, fixed, first, stop, price)
    rise_gap, rise = _releases(
        owners, steps - 1 - gains.step, fixed, steps - stop, steps - first, price[::-1]
    )
    return pair[np.concatenate([drop_gap, rise_gap])], np.concatenate([drop, steps - rise])


def _releases(
    owners: list[tuple[Ints, Ints]], step: Ints, fixed: Mask, first: Ints, stop: Ints, price: Floats
) -> tuple[Ints, Ints]:
    """The (gap, step) at which a release could be best.

    It is cheaper there than at any earlier step of the gap, no fixed rival has come in
    between, and either the next step is no cheaper or a rival gains.
    """
    stride = len(price)
    stop = np.where(first == 0, first, stop)
    for cell_owner, gap_owner in owners:
        blocks = np.sort(np.append((cell_owner * stride + step)[fixed], np.iinfo(np.int64).max))
        block = blocks[np.searchsorted(blocks, gap_owner * stride + first)] - gap_owner * stride
        stop = np.where(block < stop, block + 1, stop)

    found = [_record_dips(price, first, stop)]
    for cell_owner, gap_owner in owners:
        cells = np.sort(cell_owner * stride + step)
        gap, cell = expand(*(np.searchsorted(cells, gap_owner * stride + k) for k in (first, stop)))
        found.append((gap, cells[cell] % stride))
    found.append((np.arange(len(first)), first))
    gap, at = np.divmod(np.sort(np.concatenate([g * stride + k for g, k in found])), stride)

    # One running minimum serves all gaps once each gap's ranks lie below those before it.
    rank = np.unique(price, return_inverse=True)[1][at] - gap * stride
    record = changes(np.minimum.accumulate(rank)) & ~changes(gap)
    return gap[record], at[record]


def _record_dips(price: Floats, first: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """The local minima of the price in each `first:stop` that are lower than those before."""
    dips = 1 + np.flatnonzero((price[1:-1] < price[:-2]) & (price[1:-1] <= price[2:]))
    next_lower = _next_lower(price[dips])
    dips = np.append(dips, len(price))
    gap, dip = np.arange(len(first)), np.searchsorted(dips, first)
    gaps, steps = [gap[:0]], [gap[:0]]
    while (inside := dips[dip] < stop[gap]).any():
        gap, dip = gap[inside], dip[inside]
        gaps.append(gap)
        steps.append(dips[dip])
        dip = next_lower[dip]
    return np.concatenate(gaps), np.concatenate(steps)


def _next_lower(values: Floats) -> Ints:
    """The index of the first later value that is lower, or the length if there is none."""
    result = np.full(len(values), len(values))
    waiting: list[int] = []
    for index, value in enumerate(values):
        while waiting and value < values[waiting[-1]]:
            result[waiting.pop()] = index
        waiting.append(index)
    return result
