"""The method of multipliers on the capacity rows. It only proposes: the bound does the proving."""

import math
from collections import deque
from copy import copy
from dataclasses import replace
from typing import Self

import numpy as np

from ptgospa_cvx.optimisation.lagrangian.bound import LagrangianBound, Restriction
from ptgospa_cvx.optimisation.lagrangian.chains import Chains, chain
from ptgospa_cvx.optimisation.lagrangian.cold_start import step_by_step
from ptgospa_cvx.optimisation.lagrangian.compiler import Loops
from ptgospa_cvx.support.arrays import Floats

# All of these affect the speed alone.
# The penalty on a row's excess, as a share of the scale at its step.
_PENALTY = 0.15
# The multipliers jitter in proportion to the penalty, so after some rounds it is lowered in
# each. Far down they would no longer move, so there it starts again.
_STEADY, _DECAY, _LOWEST = 30, 0.95, 1e-4
# Passes in a round. There are more when they are cheap beside the selection.
_FEWEST, _MOST = 10, 100
# Moves with a reduced cost up to this share of the penalty are near enough to leave to the solver.
_NEAR = 0.007


class Multipliers:
    """Weights that may overload the rows, and multipliers that rise until they do not.

    `recent` has the last rounds' bounds on the objective, before any allowance for rounding.
    `best` are the multipliers that gave the `least`.
    """

    damping: float
    rounds: int
    least: float
    recent: deque[float]
    _bound: LagrangianBound | None

    def __init__(
        self, chains: Chains, loops: Loops, start: tuple[Floats, Floats] | None = None
    ) -> None:
        self.chains, self.loops, count = chains, loops, len(chains.gain)
        self.multiplier, self.weight = start or step_by_step(chains, loops)
        self._age = _MOST if start else 0
        self.excess = chains.load(self.weight) - 1
        self.mean = self.best = self.multiplier.copy()
        self._begin(1.0)

        self._penalty = _PENALTY * chains.scale[chains.step]
        self._curvature = np.maximum(chains.over_rows(self._penalty), _PENALTY * chains.scale.min())
        self._near = _NEAR * _PENALTY * chains.scale[chains.segments.first[chains.free]]
        self._due = np.zeros(count, np.uint8)
        self._forward, self._margin = np.empty((2, count))
        self._runs = np.empty((count, 2), np.int64)
        self._scratch = np.empty((2 * chains.gains.steps + 1, 5))

    def advance(self) -> None:
        """One round: bound the objective, then make passes over the segments that should change."""
        chains, loops, weight = self.chains, self.loops, self.weight
        gain, link, span = chains.gain, chains.link, chains.span
        paid = np.append(0.0, np.cumsum(self.mean))
        alone = loops.viterbi(gain, link, span, paid, self._forward, self._margin)
        self.recent.append(chains.offset + alone + float(paid[-1]))
        if self.recent[-1] < self.least:
            self.least, self.best, self._bound = self.recent[-1], self.mean, None

        self.rounds, self._age = self.rounds + 1, self._age + 1
        if self.rounds > _STEADY:
            self.damping = self.damping * _DECAY if self.damping > _LOWEST else 0.3
        # Segments that come and go make the multipliers jitter too, so they stay ever longer.
        stay = min(3 + self.rounds // 5, 50, 1 + self._age // 3)
        used = (self.excess > 1e-9) | ((self.excess < -1e-9) & (self.multiplier > 0))
        runs, work = loops.select(
            self._margin, weight, link, span, self._due, stay, self._runs, used
        )
        rows, total = np.flatnonzero(used), np.zeros(len(used))
        passes = min(max(4 * len(weight) // (work + len(rows) + 1), _FEWEST), _MOST)
        # At first, many passes would carry the multipliers far beyond what the selection foresaw.
        passes = min(passes, self._age)
        columns = gain, link, span, self._curvature, weight, self._runs[:runs]
        state = rows, self._penalty, self.multiplier, self.excess, total
        loops.descend(*columns, *state, self._scratch, self.damping, passes, self.rounds)
        self.mean = np.where(used, total / passes, self.multiplier)
        self.resting = not (runs or len(rows))

    @property
    def drift(self) -> float:
        """By how much the bound has moved of late."""
        return 0.0 if self.resting else max(self.recent) - min(self.recent)

    @property
    def bound(self) -> LagrangianBound:
        """What the best multipliers so far prove."""
        self._bound = self._bound or LagrangianBound(self.chains, self.best, self.loops)
        return self._bound

    @property
    def near(self) -> Floats:
        """For each segment, a reduced cost that the multipliers are too coarse to tell from 0."""
        return self.damping * self._near

    def within(self, rest: Restriction) -> Self:
        """The same search on the chains of a restriction, whose rounds cost far less."""
        chains, old = chain(rest.segments, rest.gains, self.chains.scale), self.chains
        start = chains.gather(old.owner, old.step, self.best), rest.project(self.weight)
        other = type(self)(chains, self.loops, start)
        other.damping = self.damping
        return other

    def fork(self, offset: float = 0.0) -> Self:
        """A copy whose chains have gains of their own, to be changed, and `offset` added."""
        other, chains = copy(self), self.chains
        other.chains = replace(chains, gain=chains.gain.copy(), offset=chains.offset + offset)
        other.weight, other.excess = self.weight.copy(), self.excess.copy()
        other.multiplier, other._due = self.multiplier.copy(), np.minimum(self._due, 3)
        other._begin(min(1.0, 100 * self.damping))
        return other

    def _begin(self, damping: float) -> None:
        self.damping, self.rounds, self.resting, self.least = damping, 0, False, math.inf
        self.recent = deque([math.inf], maxlen=3)
        self._bound = None
