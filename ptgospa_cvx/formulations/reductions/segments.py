"""Cutting each pair's steps into segments, over which its weight is one variable."""

from dataclasses import dataclass, replace

import numpy as np

from ptgospa_cvx.costs.gains import Gains
from ptgospa_cvx.formulations.reductions.breakpoints import stretch_cuts
from ptgospa_cvx.formulations.reductions.constant_pairs import constant
from ptgospa_cvx.formulations.reductions.dominance import dominant, unopposed
from ptgospa_cvx.support.arrays import (
    Floats,
    Ints,
    Mask,
    changes,
    distinct,
    following,
    preceding,
    sum_by,
)


@dataclass(frozen=True)
class Segments:
    """Intervals `first:stop` that tile the steps of each pair that can gain, in order.

    `weight` is 0 or 1 where it is fixed, and NaN where a solver must choose it.
    """

    pair: Ints
    first: Ints
    stop: Ints
    gain: Floats
    weight: Floats

    @property
    def free(self) -> Mask:
        """Which segments are variables."""
        return np.isnan(self.weight)

    def intervals(self, gains: Gains) -> tuple[Ints, Ints, Ints]:
        """Each free segment's truth, then each one's estimate, with their `first` and `stop`."""
        free = np.flatnonzero(self.free)
        owner = gains.owners(self.pair[free])
        return owner, np.tile(self.first[free], 2), np.tile(self.stop[free], 2)


def segment(gains: Gains, *, any_gamma: bool = False) -> Segments:
    """The fewest segments that the reductions allow.

    With `any_gamma`, equal switch costs may take any other value: no reduction rests on it.
    """
    fixed = np.zeros(len(gains), bool) if any_gamma else dominant(gains)
    kept = unopposed(gains, fixed)
    gains, fixed = gains.take(kept), fixed[kept]

    stretch_pair, stretch_first, stretch_stop = _stretches(gains)
    cut_pair, cut_step = stretch_cuts(gains, fixed, stretch_pair, stretch_first, stretch_stop)
    heads = np.flatnonzero(~_joins_previous(gains, cut_pair, cut_step))

    # A constant pair keeps only the segment that starts at step 0.
    stride, varies = gains.steps + 1, ~constant(gains) | any_gamma
    cell_key, *others = (
        pair * stride + step * varies[pair]
        for pair, step in (
            (gains.pair[heads], gains.step[heads]),
            (stretch_pair, stretch_first),
            (cut_pair, cut_step),
        )
    )
    key = distinct(np.concatenate([cell_key, *others]))
    pair, first = np.divmod(key, stride)
    stop = np.where(following(changes(pair), True), gains.steps, following(first, 0))

    at, weight = np.searchsorted(key, cell_key), np.full(len(key), np.nan)
    gain = sum_by(at, np.add.reduceat(gains.gain, heads), len(key))
    weight[at[np.logical_or.reduceat(fixed, heads)]] = 1.0
    return _fix_unrivalled(propagate(Segments(pair, first, stop, gain, weight), gains), gains)


def _stretches(gains: Gains) -> tuple[Ints, Ints, Ints]:
    """Each pair's stretches without gain, those before its first and after its last included."""
    opens = changes(gains.pair)
    closes = np.flatnonzero(following(opens, True))
    runs = np.flatnonzero(gains.run_starts())
    since = np.where(opens[runs], 0, gains.step[runs - 1] + 1)
    pair = np.concatenate([gains.pair[runs], gains.pair[closes]])
    first = np.concatenate([since, gains.step[closes] + 1])
    stop = np.concatenate([gains.step[runs], np.full(len(closes), gains.steps)])
    real = first < stop
    return pair[real], first[real], stop[real]


def _joins_previous(gains: Gains, cut_pair: Ints, cut_step: Ints) -> Mask:
    """The cells that share a variable with the step before, as no rival can change there."""
    alone = np.ones(len(gains), bool)
    for state, states in gains.sides:
        alone &= np.bincount(state, minlength=states)[state] == 1
    joins = ~gains.run_starts() & alone & preceding(alone, False)

    # Under unequal switch costs, giving up a step's gain can buy a cheaper switch.
    cost, step = gains.switch_cost, gains.step
    joins &= gains.gain > cost[step + 1] - cost[step]
    joins &= preceding(gains.gain, 0) > cost[step - 1] - cost[step]
    if len(cut_pair):
        for owner in (gains.row, gains.column):
            cuts = owner[cut_pair] * len(cost) + cut_step
            joins &= ~np.isin(owner[gains.pair] * len(cost) + step, cuts, kind="sort")
    return joins


def propagate(segments: Segments, gains: Gains) -> Segments:
    """A segment that overlaps a rival of weight 1 has weight 0."""
    weight = segments.weight.copy()
    held, free = np.flatnonzero(weight == 1), np.flatnonzero(segments.free)
    for owner in (gains.row * (gains.steps + 1), gains.column * (gains.steps + 1)):
        rival, own = owner[segments.pair[held]], owner[segments.pair[free]]
        first, stop = (np.sort(rival + k[held]) for k in (segments.first, segments.stop))
        # Of the rivals that begin before this one stops, the last is the last to stop.
        latest = np.append(0, stop)[np.searchsorted(first, own + segments.stop[free])]
        blocked = latest > own + segments.first[free]
        weight[free[blocked]], free = 0.0, free[~blocked]
    return replace(segments, weight=weight)


def _fix_unrivalled(segments: Segments, gains: Gains) -> Segments:
    """A pair with no other pair in its row or column is assigned throughout."""
    pairs = segments.pair[changes(segments.pair)]
    alone = np.ones(len(gains.row), bool)
    for owner in (gains.row, gains.column):
        alone[pairs] &= np.bincount(owner[pairs])[owner[pairs]] == 1
    return replace(segments, weight=np.where(alone[segments.pair], 1.0, segments.weight))
