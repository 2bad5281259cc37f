"""What any multipliers prove: a bound on the objective, and the reduced cost of each move."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ptgospa_cvx.costs.gains import Gains
from ptgospa_cvx.formulations.reduced import on_segments
from ptgospa_cvx.formulations.reductions.segments import Segments, propagate
from ptgospa_cvx.optimisation.lagrangian.chains import Chains
from ptgospa_cvx.optimisation.lagrangian.compiler import Loops
from ptgospa_cvx.solvers.program import Program
from ptgospa_cvx.support.arrays import Floats, Ints, changes

# Roundings allowed for each amount: a few in a chain, and the rest in the pairwise sums.
_ROUNDINGS = 64


@dataclass(frozen=True)
class Restriction:
    """A smaller problem, in which free segment `n` of the chains is part of segment `merged[n]`."""

    segments: Segments
    gains: Gains
    merged: Ints

    @cached_property
    def program(self) -> Program:
        """Its first variables are the free segments' weights."""
        return on_segments(self.segments, self.gains).program

    @property
    def size(self) -> int:
        """The program's weights and rises, counted without stating it."""
        free = self.segments.free
        return int(free.sum() + (free[:-1] & (free & ~changes(self.segments.pair))[1:]).sum())

    def postsolve(self, point: Floats) -> Floats:
        """The chains' weights, from a point that begins with the free segments' weights."""
        weight, free = self.segments.weight.copy(), np.flatnonzero(self.segments.free)
        weight[free] = point[: len(free)]
        return weight[self.merged]

    def project(self, weight: Floats) -> Floats:
        """The free segments' weights, from the chains'."""
        every = np.zeros(len(self.segments.weight))
        every[self.merged] = weight
        return every[self.segments.free]


class LagrangianBound:
    """No assignment, integral or not, has an objective above `objective + rounding`.

    `margin` and `paid` are as in `viterbi`, and `earlier` is the part of each margin that is
    due to the segments before. `change` is the reduced cost of a switch into each segment.
    """

    def __init__(self, chains: Chains, multiplier: Floats, loops: Loops) -> None:
        self.chains, link = chains, chains.link
        # Any multipliers will do, so take multiples of a unit at which their sums are exact.
        unit = 4 * np.spacing(multiplier.sum())
        self.paid = paid = np.append(0.0, np.cumsum(np.round(multiplier / unit) * unit))
        forward, self.margin = np.empty((2, len(chains.gain)))
        loops.viterbi(chains.gain, link, chains.span, paid, forward, self.margin)
        self.objective = chains.offset + float(paid[-1] + np.maximum(forward - link[1:], 0).sum())

        amounts = sum(np.abs(each).sum() for each in (forward, self.margin, chains.gain))
        amounts += paid[-1] + np.abs(chains.segments.gain).sum() + abs(chains.offset)
        self.rounding = float(_ROUNDINGS * np.finfo(float).eps * amounts)

        before, link = np.append(0.0, forward)[:-1], link[:-1]
        self.earlier = before.clip(-link, link)
        after = self.margin - self.earlier
        self.change = np.maximum(before + after, 0) - np.maximum(before, after) + link

    def restrict(self, limit: Floats | float, *kept: Floats) -> Restriction:
        """The program without the moves whose reduced cost exceeds `limit`, but for those `kept`.

        It still has every integral assignment whose objective is within `limit` of the bound.
        """
        chains, limit = self.chains, limit + 2 * self.rounding
        zero, one = self.margin < -limit, self.margin > limit
        joins = (self.change > limit) & (chains.link[:-1] > 0)
        for weight in kept:
            zero &= weight == 0
            one &= weight == 1
            joins &= ~changes(weight)

        segments = chains.segments
        weight, continues = segments.weight.copy(), np.zeros(len(segments.weight), bool)
        weight[chains.free[zero]], weight[chains.free[chains.unopposed(one)]] = 0.0, 1.0
        continues[chains.free] = joins
        starts = changes(segments.pair) | (changes(weight) & ~continues)
        heads = np.flatnonzero(starts)
        stop = segments.stop[np.append(heads, len(starts))[1:] - 1]
        gain = np.add.reduceat(segments.gain, heads)
        merged = Segments(segments.pair[heads], segments.first[heads], stop, gain, weight[heads])
        # A merged segment is fixed only if all its parts are, and alike.
        least, most = (each.reduceat(weight, heads) for each in (np.minimum, np.maximum))
        merged = replace(merged, weight=np.where(least == most, least, np.nan))
        merged = propagate(merged, chains.gains)
        return Restriction(merged, chains.gains, (np.cumsum(starts) - 1)[chains.free])
