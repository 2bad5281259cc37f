"""A vertex and exact duals from a solver that gives neither.

Interior-point and first-order methods answer to a few digits, and where optima tie they answer
with a blend of them. Both are mended by giving the same solver the same rows with other costs.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.sparse.linalg import lsqr

from ptgospa_cvx.errors import SolverError
from ptgospa_cvx.solvers.program import Program, duality_gap, reduced_costs
from ptgospa_cvx.support.arrays import Floats

Solve = Callable[[Program], tuple[Floats, Floats] | None]
"""A rough point and rough duals for a linear program, if the solver gives any."""

_ROUNDS = 8
_NUDGES = 4
# Distances within which a weight is taken to be whole, and a row to be met with equality.
_SNAPS = (0.5, 1e-2, 1e-4, 1e-6)
# A point that missed a row by more could cost less than the optimum.
_FEASIBLE = 1e-10


class Refinement:
    """The best feasible `point` found, if any, and the `dual` that bounds the optimum."""

    def __init__(self, program: Program, solve: Solve, resolution: float) -> None:
        self.program, self._solve = program, solve
        self.point: Floats | None = None
        self.dual = np.zeros(len(program.bound))
        self._cap = float(np.abs(program.cost).max(initial=0)) or 1.0
        self._target = resolution * self._cap
        self._rough = self._sharpen(first=True)
        # The first answer stands, however the solver fares on the costs that follow.
        with suppress(SolverError):
            for _ in range(_ROUNDS):
                if self._rough is None or self.gap <= self._target or self._sharpen() is None:
                    break
            self._break_ties()

    @property
    def gap(self) -> float:
        """How far the point's cost may lie above the optimum."""
        return math.inf if self.point is None else duality_gap(self.program, self.point, self.dual)

    def _residual(self) -> tuple[Floats, Floats]:
        """Costs with the same optima and no reduced cost or dual above 1, and the duals left out.

        What is dear stays dear when it is cut to the cap, while the differences that the solver
        could not see are magnified.
        """
        program, cap = self.program, self._cap
        kept = np.where(program.tight, 0, np.minimum(self.dual, cap))
        cost = reduced_costs(program, self.dual).clip(-cap, cap) - kept @ program.matrix
        return cost / cap, self.dual - kept

    def _sharpen(self, *, first: bool = False) -> Floats | None:
        """Correct the duals by one solve, and return its point; None if no more is to be had."""
        if self._cap <= self._target:
            return None
        cost, base = self._residual()
        residual = replace(self.program, cost=cost)
        if (answer := self._solve(residual)) is None:
            return None
        rough, correction = answer
        dual = base + self._cap * correction
        if first or duality_gap(self.program, rough, dual) <= 2 * duality_gap(
            self.program, rough, self.dual
        ):
            self.dual = dual
        self._rough = rough
        self._offer(rough)
        error = duality_gap(residual, rough, correction)
        if error > 0.1 and not first:
            return None
        self._cap *= min(max(100 * error, 1e-5), 0.1)
        return rough

    def _break_ties(self) -> None:
        """Nudge the costs towards a rounding of the point, so that one vertex is the cheapest."""
        random, nudge = np.random.default_rng(0), 1e-2
        self._cap = max(self._cap, self._target)
        for _ in range(_NUDGES):
            if self._rough is None or (self.gap <= self._target and not _fractions(self.point)):
                return
            centre = self.point if self.point is not None and self.gap < self._cap else self._rough
            up = centre > random.uniform(0.25, 0.75, len(centre))
            push = np.where(up, -nudge, nudge) * random.uniform(0.1, 1, len(centre))
            answer = self._solve(replace(self.program, cost=self._residual()[0] + push))
            if answer is None:
                return
            if duality_gap(self.program, answer[0].round(3), self.dual) > self.gap + self._target:
                nudge /= 3
            self._offer(answer[0])

    def _offer(self, rough: Floats) -> None:
        """Keep a feasible point near this one if it is cheaper, or as cheap and more whole."""
        for distance in _SNAPS:
            if (point := _snap(self.program, rough, distance)) is None:
                continue
            gained = _fractions(self.point) - _fractions(point)
            # Fractions are kept to twelve digits, so each blurs the cost a little.
            margin = self._target * (np.sign(gained) + gained)
            if duality_gap(self.program, point, self.dual) < self.gap + margin:
                self.point = point


def _fractions(point: Floats | None) -> int:
    return 0 if point is None else int(np.count_nonzero(point % 1))


def _snap(program: Program, rough: Floats, distance: float) -> Floats | None:
    """Round what is nearly whole, and move the rest onto the rows that are nearly met."""
    free = np.abs(rough - rough.round()) > distance
    point = np.where(free, rough, rough.round())
    if free.any():
        met = program.tight | (program.bound - program.matrix @ rough < distance)
        rows = program.matrix[met]
        point[free] += lsqr(rows[:, free], program.bound[met] - rows @ point, atol=0, btol=1e-12)[0]
    return program.accept(point, binary=False, within=_FEASIBLE)
