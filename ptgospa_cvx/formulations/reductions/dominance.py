"""Cells that beat their rivals so clearly that every optimum assigns them."""

import numpy as np

from ptgospa_cvx.costs.gains import Gains
from ptgospa_cvx.support.arrays import Floats, Ints, Mask, following, max_by, preceding

# How many steps to each side a cell may call on. Looking further would only prove more.
_HORIZON = 32
# Cells taken at a time, so that the passes over them stay in the processor's cache.
_BLOCK = 16_384


def dominant(gains: Gains) -> Mask:
    """The cells that have weight 1 in every optimum, exact or relaxed."""
    rivals = sum(best_rival(state, gains.gain, count) for state, count in gains.sides)
    into, out = gains.switch_cost[gains.step], gains.switch_cost[gains.step + 1]
    rounding = 1e-12 * (gains.gain + into + out)
    return np.asarray(surplus(gains, gains.gain - rivals) > rounding)


def best_rival(state: Ints, gain: Floats, states: int) -> Floats:
    """For each cell, the largest gain of another cell at the same state, or 0."""
    best = max_by(state, gain, states)[state]
    leads = gain == best
    second = max_by(state, gain * ~leads, states)[state]
    alone = np.bincount(state[leads], minlength=states)[state] == 1
    return np.where(leads & alone, second, best)


def surplus(gains: Gains, margin: Floats) -> Floats:
    """For each cell, the least that the margins around it bring in once the switches are paid."""
    starts = gains.run_starts()
    ends, total = following(starts, True), margin.copy()
    for first in range(0, len(gains), _BLOCK):
        cells = slice(max(first - _HORIZON, 0), first + _BLOCK + _HORIZON)
        own, step = margin[cells], gains.step[cells]
        before = _support(own, gains.switch_cost[step], starts[cells])
        after = _support(own[::-1], gains.switch_cost[step[::-1] + 1], ends[cells][::-1])[::-1]
        total[first : first + _BLOCK] += (before + after)[first - cells.start :][:_BLOCK]
    return total


def _support(margin: Floats, cost: Floats, starts: Mask) -> Floats:
    """L[n] = clip(L[n-1] + margin[n-1], -3 cost[n], cost[n]); -3 cost[n] where a run starts.

    Two such clipped shifts compose to a third, so doubling does the recursion on whole arrays.
    """
    shift = preceding(margin, 0)
    bounds = np.stack([-3 * cost, np.where(starts, -3 * cost, cost)])
    span = 1
    while span < _HORIZON:
        moved = bounds[:, :-span] + shift[span:]
        np.maximum(moved, bounds[0, span:], out=moved)
        bounds[:, span:] = np.minimum(moved, bounds[1, span:], out=moved)
        shift[span:] = shift[span:] + shift[:-span]
        span *= 2
    return np.asarray(bounds[0])


def occupied(gains: Gains, chosen: Mask, others: Gains) -> tuple[Mask, Mask]:
    """For each of the `others`, whether a chosen cell has its truth state, and its estimate's."""
    cells = np.flatnonzero(chosen)
    truths, estimates = (np.zeros(count, bool) for count in gains.states)
    truths[gains.x[cells]] = estimates[gains.y[cells]] = True
    return truths[others.x], estimates[others.y]


def unopposed(gains: Gains, chosen: Mask) -> Ints:
    """The chosen cells, and those that are no rival of one."""
    row, column = occupied(gains, chosen, gains)
    return np.flatnonzero(chosen | ~(row | column))
