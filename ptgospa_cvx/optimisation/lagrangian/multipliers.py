"""The method of multipliers on the capacity rows. It only proposes: `Bound` does the proving."""

import math
from copy import copy
from typing import Self

import numpy as np

from ptgospa_cvx.optimisation.lagrangian.chains import Chains
from ptgospa_cvx.optimisation.lagrangian.compiler import Loops
from ptgospa_cvx.support.arrays import Floats, max_by

# The penalty on a row's excess, as a share of the largest gain at its step.
_PENALTY = 0.15
# Passes between two selections. There are more when they are cheap beside a selection.
_FEWEST, _MOST = 10, 100


class Multipliers:
    """Weights that may overload the rows, and multipliers that rise until they do not.

    `earnings` is the bound of the latest multipliers, before any allowance for rounding, and
    `best` are the multipliers that gave the `least`.
    """

    def __init__(self, chains: Chains, loops: Loops) -> None:
        self.chains, self.loops, self.gain = chains, loops, chains.gain
        count, rows = len(chains.gain), len(chains.step)
        self.penalty = _PENALTY * chains.scale[chains.step]
        self.curvature = np.maximum(chains.over_rows(self.penalty), _PENALTY * chains.scale.min())
        self.weight, self.excess = np.zeros(count), np.full(rows, -1.0)
        self.multiplier = _first_guess(chains)
        self.mean = self.best = self.multiplier.copy()
        self.earnings = self.least = math.inf
        self.rounds, self.resting = 0, False

        self._due = np.zeros(count, np.uint8)
        self._forward, self._margin = np.empty((2, count))
        self._runs = np.empty((count, 2), np.int64)
        self._scratch = np.empty((2 * chains.gains.steps + 1, 5))

    def advance(self) -> None:
        """Bound the earnings, then make passes over the segments that should change."""
        chains, loops, weight = self.chains, self.loops, self.weight
        link, span = chains.link, chains.span
        paid = np.append(0.0, np.cumsum(self.mean))
        alone = loops.viterbi(self.gain, link, span, paid, self._forward, self._margin)
        self.earnings = chains.offset + alone + float(paid[-1])
        if self.earnings < self.least:
            self.least, self.best = self.earnings, self.mean

        used = (self.excess > 1e-9) | ((self.excess < -1e-9) & (self.multiplier > 0))
        runs, work = loops.select(self._margin, weight, link, span, self._due, self._runs, used)
        rows, total = np.flatnonzero(used), np.zeros(len(used))
        passes = min(max(4 * len(weight) // (work + len(rows) + 1), _FEWEST), _MOST)
        columns = self.gain, link, span, self.curvature, weight, self._runs[:runs]
        state = rows, self.penalty, self.multiplier, self.excess, total
        loops.descend(*columns, *state, self._scratch, passes, self.rounds)
        self.mean = np.where(used, total / passes, self.multiplier)
        self.rounds, self.resting = self.rounds + 1, not (runs or len(rows))

    def fork(self) -> Self:
        """A copy that goes its own way, with gains of its own."""
        other = copy(self)
        for name in ("gain", "weight", "excess", "multiplier", "_due"):
            setattr(other, name, getattr(self, name).copy())
        return other


def _first_guess(chains: Chains) -> Floats:
    """Each segment's gain spread over its rows, and at each row the most of that."""
    span, rows = chains.span.astype(np.int64), len(chains.step)
    lengths = span[:, 1::2] - span[:, ::2]
    share = chains.segments.gain[chains.free] / np.maximum(lengths[:, 0] + lengths[:, 1], 1)
    truth, estimate = (
        max_by(span[:, 2 * n], share * (lengths[:, n] > 0), rows + 1) for n in (0, 1)
    )
    return (truth + estimate)[:-1]
