"""The reduced program as chains of segments that only the capacity rows hold together."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ptgospa_cvx.costs.assignment import Assignment
from ptgospa_cvx.costs.gains import Gains
from ptgospa_cvx.formulations.reductions.capacity import maximal_cliques
from ptgospa_cvx.formulations.reductions.segments import Segments
from ptgospa_cvx.support.arrays import Floats, Ints, Mask, changes, max_by, merge_sort, sum_by

# Steps fainter than this share of the brightest are treated alike, to keep the passes stable.
_FAINTEST = 1e-6
# The best multipliers lie within about this many switch costs of those of single steps.
_SWITCHES = 25


@dataclass(frozen=True)
class Chains:
    """Maximise `offset + gain @ w - link @ |w[n] - w[n - 1]|`, with each row's load at most 1.

    `w` has the weights of the free segments, at `free` among all. `link` is 0 where a chain
    begins, and has a last 0 to end one. Segment `n` loads the rows `span[n, 0]:span[n, 1]` of its
    truth and `span[n, 2]:span[n, 3]` of its estimate. A row is a trajectory `owner` at a `step`.
    `scale` is the size of the amounts that decide each step.
    """

    gains: Gains
    segments: Segments
    free: Ints
    offset: float
    gain: Floats
    link: Floats
    span: NDArray[np.uint32]
    owner: Ints
    step: Ints
    scale: Floats

    def objective(self, weight: Floats) -> float:
        """The gains less the switch costs. NumPy's sums are pairwise, so they round little."""
        switches = (self.link[1:-1] * np.abs(np.diff(weight))).sum()
        return self.offset + float((self.gain * weight).sum() - switches)

    def load(self, weight: Floats | Mask) -> Floats:
        """The sum of the weights in each row."""
        some = np.flatnonzero(weight)
        amounts = weight[some, None] * np.array([1.0, -1.0, 1.0, -1.0])
        ends: Any = self.span[some].ravel()
        return np.cumsum(sum_by(ends, amounts.ravel(), len(self.step) + 1))[:-1]

    def over_rows(self, values: Floats | Mask) -> Floats:
        """For each segment, the sum of its rows' values."""
        ends = np.append(0.0, np.cumsum(values)).take(self.span)
        return np.asarray((ends[:, 1] - ends[:, 0]) + (ends[:, 3] - ends[:, 2]))

    def unopposed(self, chosen: Mask) -> Mask:
        """Those of the chosen segments that share no row with another."""
        shared = self.load(chosen) > 1
        return chosen & (self.over_rows(shared) == 0) if shared.any() else chosen

    def gather(self, owner: Ints, step: Ints, multiplier: Floats) -> Floats:
        """Move the multipliers of some (trajectory, step) to the rows that imply those.

        Where fewer than two segments are free there is no such row, and no need of one.
        """
        stride = self.gains.steps + 1
        owners, first, stop = self.segments.intervals(self.gains)
        first, stop = merge_sort(owners * stride + first), merge_sort(owners * stride + stop)
        begun, ended = (np.searchsorted(k, owner * stride + step, "right") for k in (first, stop))
        shared = begun - ended > 1
        row = np.searchsorted(self._row_keys, stop[ended[shared]]) - 1
        return sum_by(row, multiplier[shared], len(self.step))

    def row_at(self, owner: Ints, step: Ints | int) -> Ints:
        """The first row at or after each (trajectory, step)."""
        return np.searchsorted(self._row_keys, owner * (self.gains.steps + 1) + step)

    @cached_property
    def place(self) -> Ints:
        """Each free segment's place among the free ones."""
        return np.cumsum(self.segments.free) - 1

    @cached_property
    def _row_keys(self) -> Ints:
        return self.owner * (self.gains.steps + 1) + self.step

    def assignment(self, weight: Floats) -> Assignment:
        """The pairs' weights over time."""
        segments, gains = self.segments, self.gains
        every = segments.weight.copy()
        every[self.free] = weight
        new = np.flatnonzero(changes(segments.pair, every))
        entries = segments.pair[new], segments.first[new], every[new]
        return Assignment(*entries, gains.row, gains.column, gains.steps)


def chain(segments: Segments, gains: Gains, scale: Floats | None = None) -> Chains:
    """The chains of the free segments."""
    is_free, held = segments.free, segments.weight == 1
    free = np.flatnonzero(is_free)

    # A switch to or from a fixed segment is linear in the other's weight.
    into = np.append(gains.switch_cost[segments.first] * ~changes(segments.pair), 0.0)
    fixed = np.pad(np.where(is_free, 0.0, 2 * segments.weight - 1), 1)
    gain = segments.gain + into[:-1] * fixed[:-2] + into[1:] * fixed[2:]
    offset = segments.gain[held].sum() - into[1:-1][held[1:] != held[:-1]].sum()
    link = np.append((into[:-1] * (fixed[:-2] == 0))[free], 0.0)

    owner, step, low, high = maximal_cliques(*segments.intervals(gains))
    span = np.empty((len(free), 4), np.uint32)
    span[:, ::2], span[:, 1::2] = low.reshape(2, -1).T, high.reshape(2, -1).T
    parts = gain[free], link, span, owner, step, scale_of(gains) if scale is None else scale
    return Chains(gains, segments, free, float(offset), *parts)


def scale_of(gains: Gains) -> Floats:
    """Each step's largest gain, up to some switch costs; interpolated where it has none."""
    largest = max_by(gains.step, gains.gain, gains.steps)
    if gains.steps > 1:
        switch = np.maximum(gains.switch_cost[:-1], gains.switch_cost[1:])
        largest = np.minimum(largest, _SWITCHES * switch)
    known = np.flatnonzero(largest)
    if not len(known):
        return np.ones(gains.steps + 1)
    scale = np.interp(np.arange(gains.steps), known, largest[known])
    return np.asarray(np.maximum(scale, _FAINTEST * largest.max()))
