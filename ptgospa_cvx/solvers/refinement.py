"""Solving with a backend whose word is no proof: the bound comes from duals that we check.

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
from ptgospa_cvx.solvers.backend import Backend, CvxpyBackend
from ptgospa_cvx.solvers.certify import duality_gap, reduced_costs, usable, with_implied_bounds
from ptgospa_cvx.solvers.program import Program
from ptgospa_cvx.solvers.scaling import LARGEST_COST
from ptgospa_cvx.solvers.solution import Solution
from ptgospa_cvx.support.arrays import Floats

Call = Callable[[Program], Solution]
"""Gives the solver's own word on a program."""

# A solve has ended once its gap is this small. The gap is reported too.
_GAP_TOLERANCE = 1e-8 * LARGEST_COST
_ROUNDS = 8
_PERTURBATIONS = 4
# Distances within which a value is taken to be integral, and a row to be met with equality.
_SNAPS = (0.5, 1e-2, 1e-4, 1e-6)
# A point that missed a row by more could cost less than the optimum.
_FEASIBLE = 1e-10


def solve_without_trust(program: Program, call: Call, backend: Backend) -> Solution:
    """The best feasible point of a scaled program. Its gap is to the relaxation's proved bound."""
    assert isinstance(backend, CvxpyBackend), "any other backend is trusted"
    claims: list[Solution] = []

    def recorded(each: Program) -> Solution:
        claims.append(call(each))
        return claims[-1]

    relaxed = Refinement(program.relaxed(), recorded, backend.resolution)
    x, verdict = program.accept(relaxed.point), claims[0].status
    if program.is_integer and backend.integer and (x is None or relaxed.gap > _GAP_TOLERANCE):
        found = program.accept(recorded(program).x)
        x, verdict = x if found is None else found, claims[-1].status
    elif x is None and relaxed.gap <= _GAP_TOLERANCE and claims[-1].status != "time_limit":
        raise SolverError(
            f"{backend.name} solves only linear programs, and the relaxation does not settle "
            "the exact value here: ask for the relaxed method, or use a solver such as HIGHS"
        )
    work = Solution(
        "time_limit" if claims[-1].status == "time_limit" else "feasible",
        nodes=claims[-1].nodes,
        seconds=sum(each.seconds for each in claims),
    )
    if x is None:
        no_optimum = verdict in ("infeasible", "unbounded")
        return replace(work, status=verdict) if no_optimum else work.without_point()
    gap = duality_gap(relaxed.program, x, relaxed.duals)
    duals = None if program.is_integer else relaxed.duals
    status = "optimal" if gap <= _GAP_TOLERANCE else work.status
    return replace(work, status=status, x=x, duals=duals).with_gap(program.objective(x), gap)


class Refinement:
    """The best feasible `point` of an LP, if any is found, and the `duals` that bound it."""

    def __init__(self, program: Program, call: Call, resolution: float) -> None:
        self._given, self.program, self._call = program, with_implied_bounds(program), call
        self.point: Floats | None = None
        self.duals = np.zeros(len(program.row_upper))
        self._cap = float(np.abs(program.cost).max(initial=0)) or 1.0
        self._target = resolution * self._cap
        self._rough = self._refine(first=True)
        # The first answer stands, however the solver fares on the costs that follow.
        with suppress(SolverError):
            for _ in range(_ROUNDS):
                if self._rough is None or self.gap <= self._target or self._refine() is None:
                    break
            self._break_ties()

    @property
    def gap(self) -> float:
        """How far the point's cost may lie above the optimum."""
        return math.inf if self.point is None else duality_gap(self.program, self.point, self.duals)

    def _solve(self, cost: Floats) -> tuple[Floats, Floats] | None:
        """A rough point and rough duals. Any duals give a true bound, so zeros can stand in."""
        program = self._given  # An implied bound would take the dual of the row that implies it.
        claim = self._call(replace(program, cost=cost))
        if claim.x is None or not np.isfinite(claim.x).all():
            return None
        duals = 0 * self.duals if claim.duals is None else usable(program, claim.duals)
        return claim.x.clip(program.lower, program.upper), duals

    def _residual(self) -> tuple[Floats, Floats]:
        """Costs with the same optima and no reduced cost or dual above 1, and the duals left out.

        What is dear stays dear when it is cut to the cap, while the differences that the solver
        could not see are magnified.
        """
        program, cap = self.program, self._cap
        kept = np.where(program.equality, 0, self.duals.clip(-cap, cap))
        cost = reduced_costs(program, self.duals).clip(-cap, cap) - kept @ program.matrix
        return cost / cap, self.duals - kept

    def _refine(self, *, first: bool = False) -> Floats | None:
        """Correct the duals by one solve, and return its point; None if no more is to be had."""
        if self._cap <= self._target:
            return None
        cost, base = self._residual()
        if (answer := self._solve(cost)) is None:
            return None
        rough, correction = answer
        duals = usable(self.program, base + self._cap * correction)
        before, after = (duality_gap(self.program, rough, each) for each in (self.duals, duals))
        if first or after <= 2 * before:
            self.duals = duals
        self._rough = rough
        self._offer(rough)
        error = duality_gap(replace(self.program, cost=cost), rough, correction)
        if error > 0.1 and not first:
            return None
        self._cap *= min(max(100 * error, 1e-5), 0.1)
        return rough

    def _break_ties(self) -> None:
        """Perturb the costs towards a rounding of the point, so that one vertex is the cheapest."""
        random, size = np.random.default_rng(0), 1e-2
        self._cap = max(self._cap, self._target)
        for _ in range(_PERTURBATIONS):
            if self._rough is None or (
                self.gap <= self._target and not _count_fractional(self.point)
            ):
                return
            centre = self.point if self.point is not None and self.gap < self._cap else self._rough
            lower, upper = self.program.lower, self.program.upper
            share = random.uniform(0.25, 0.75, len(centre))
            up = (1 - share) * (centre - lower) > share * (upper - centre)
            perturbation = np.where(up, -size, size) * random.uniform(0.1, 1, len(centre))
            answer = self._solve(self._residual()[0] + perturbation)
            if answer is None:
                return
            if duality_gap(self.program, answer[0].round(3), self.duals) > self.gap + self._target:
                size /= 3
            self._offer(answer[0])

    def _offer(self, rough: Floats) -> None:
        """Keep a feasible point near this one if it is cheaper, or as cheap and more integral."""
        for distance in _SNAPS:
            if (point := _snap(self._given, rough, distance)) is None:
                continue
            gained = _count_fractional(self.point) - _count_fractional(point)
            # Fractions are kept to twelve digits, so each blurs the cost a little.
            margin = self._target * (np.sign(gained) + gained)
            if self.point is None or self.program.cost @ (point - self.point) < margin:
                self.point = point


def _count_fractional(point: Floats | None) -> int:
    return 0 if point is None else int(np.count_nonzero(point % 1))


def _snap(program: Program, rough: Floats, distance: float) -> Floats | None:
    """Round what is near a bound or an integer, and move the rest onto the rows nearly met."""
    targets = np.stack([rough.round(), program.lower, program.upper])
    nearest = np.choose(np.abs(targets - rough).argmin(axis=0), targets)
    free = np.abs(rough - nearest) > distance
    point = np.where(free, rough, nearest)
    if free.any():
        activity = program.matrix @ rough
        above, below = activity - program.row_lower, program.row_upper - activity
        met = np.minimum(above, below) < distance
        rows = program.matrix[met]
        side = np.where(above < below, program.row_lower, program.row_upper)
        point[free] += lsqr(rows[:, free], side[met] - rows @ point, atol=0, btol=1e-12)[0]
    return program.accept(point.round(12), within=_FEASIBLE)
