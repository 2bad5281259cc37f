"""Cutting the steps into windows, so that gaps which lie apart are closed one by one."""

from dataclasses import dataclass

import numpy as np

from ptgospa_cvx.formulations.reductions.segments import Segments
from ptgospa_cvx.optimisation.lagrangian.bound import LagrangianBound
from ptgospa_cvx.optimisation.lagrangian.chains import Chains, chain
from ptgospa_cvx.support.arrays import Floats, Ints

# Fractional weights this many steps apart get windows of their own, reaching at most so far beyond.
_APART, _REACH = 10, 250


@dataclass(frozen=True)
class Window:
    """The chains of some steps, with their `multiplier`. `within` places them among the whole's."""

    chains: Chains
    multiplier: Floats
    within: Ints


def find_cuts(chains: Chains, weight: Floats) -> list[int]:
    """The first step, the last, and steps between the runs in which a cell is fractional."""
    segments, last = chains.segments, chains.gains.steps - 1
    fractional = chains.free[(weight > 0) & (weight < 1)]
    fractional = fractional[segments.gain[fractional] > 0]
    begin, end = (
        np.bincount(k[fractional], minlength=last + 2) for k in (segments.first, segments.stop)
    )
    steps = np.flatnonzero(np.cumsum(begin - end))
    if not len(steps):
        return [0, last]
    apart = np.flatnonzero(np.diff(steps) > _APART)
    before, after = steps[apart], steps[apart + 1]
    far = after - before > 3 * _REACH
    between = (before + after)[~far] // 2, before[far] + _REACH, after[far] - _REACH
    cuts = np.concatenate([*between, steps[:1] - _REACH, steps[-1:] + _REACH])
    return [0, *np.sort(cuts[(cuts > 0) & (cuts < last)]).tolist(), last]


def window(bound: LagrangianBound, first: int, last: int, gap: float) -> Window:
    """The steps from `first` to `last`. Windows share their end steps, and the gains there.

    The objective of an assignment within `gap` of the bound is the sum of those in the windows.
    """
    chains, segments = bound.chains, bound.chains.segments
    inside = np.flatnonzero((segments.first <= last) & (segments.stop > first))
    # No such assignment has a segment that is ruled out. Most pairs have nothing else here.
    is_free, ruled_out = np.isnan(segments.weight[inside]), segments.weight[inside] == 0
    ruled_out[is_free] = bound.margin[chains.place[inside[is_free]]] < -gap - 2 * bound.rounding
    kept = ~ruled_out | (segments.first[inside] > first) | (segments.stop[inside] <= last)
    inside, is_free, ruled_out = inside[kept], is_free[kept], ruled_out[kept]

    gain, within = segments.gain[inside], chains.place[inside[is_free]]
    if last < chains.gains.steps - 1:
        cut = segments.stop[inside] > last
        gain[cut] = _share_before(bound, inside[cut], last)
    if first > 0:
        cut = segments.first[inside] <= first
        gain[cut] -= _share_before(bound, inside[cut], first)
    gain -= gap * ruled_out  # The shares would otherwise thin out their reduced cost.

    span = segments.first[inside].clip(min=first), segments.stop[inside].clip(max=last + 1)
    own = Segments(segments.pair[inside], *span, gain, segments.weight[inside])
    part = chain(own, chains.gains, chains.scale)

    row = chains.row_at(part.owner, part.step).clip(max=len(chains.step) - 1)
    same = (chains.owner[row] == part.owner) & (chains.step[row] == part.step)
    same &= (part.step < last) | (last == chains.gains.steps - 1)
    return Window(part, (bound.paid[row + 1] - bound.paid[row]) * same, within)


def _share_before(bound: LagrangianBound, at: Ints, step: int) -> Floats:
    """How much of the gain of each segment `at` a cut goes to the windows before it.

    Any shares give a valid bound. These leave half of the margin on either side.
    """
    chains, segments = bound.chains, bound.chains.segments
    is_free = np.isnan(segments.weight[at])
    free = at[is_free]
    n = chains.place[free]
    share = bound.margin[n] / 2 - bound.earlier[n]
    for low, high in (chains.span[n, :2].T, chains.span[n, 2:].T):
        owner = chains.owner.take(low, mode="clip") if len(chains.owner) else low
        share += bound.paid[chains.row_at(owner, step).clip(low, high)] - bound.paid[low]
    # The chains count the switch from a fixed segment as a gain; the segments do not.
    fixed = np.nan_to_num(2 * segments.weight[free - 1] - 1)
    shares = np.zeros(len(at))
    shares[is_free] = share - chains.gains.switch_cost[segments.first[free]] * fixed
    return shares
