"""The one way to run a solver."""

from __future__ import annotations

import math
import time
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ptgospa_cvx.errors import SolverError
from ptgospa_cvx.solvers.backend import Backend, CvxpyBackend
from ptgospa_cvx.solvers.backends.direct import DirectBackend
from ptgospa_cvx.solvers.certify import (
    duality_gap,
    usable,
    with_implied_bounds,
    with_singleton_duals,
)
from ptgospa_cvx.solvers.program import ROUNDING, Program
from ptgospa_cvx.solvers.refinement import solve_without_trust
from ptgospa_cvx.solvers.scaling import LARGEST_COST, scale
from ptgospa_cvx.solvers.silence import silence
from ptgospa_cvx.solvers.solution import Solution, SolverStatus
from ptgospa_cvx.support.arrays import Floats

if TYPE_CHECKING:
    import cvxpy as cp

# GLPK's presolve takes a scaled cost below this for 0. The other solvers see further.
_FAINT = 1e-3


class Session:
    """Runs one backend under one deadline, checks what comes back, and adds up the work.

    `unsafe_options` gathers the settings for which the solver's bound was not trusted.
    """

    def __init__(
        self,
        backend: Backend,
        time_limit: float | None = None,
        options: Mapping[str, Any] | None = None,
    ) -> None:
        self.backend, self.options = backend, options or {}
        self.resolution: float = getattr(backend, "resolution", CvxpyBackend.resolution)
        if isinstance(backend, CvxpyBackend) and backend.traits.vertex:
            self.resolution = max(self.resolution, backend.traits.resolution)
        self.started = time.perf_counter()
        self.deadline = None if time_limit is None else self.started + time_limit
        self.solve_time = 0.0
        self.nodes: int | None = None
        self.iterations: int | None = None
        self.unsafe_options: set[str] = set()
        self.solved: dict[Hashable, Solution] = {}  # Components recur in rounds and hypotheses.
        self._trusted: dict[bool, bool] = {}

    @property
    def expired(self) -> bool:
        """Whether the time limit has passed."""
        return self.deadline is not None and time.perf_counter() >= self.deadline

    @property
    def _left(self) -> float | None:
        return None if self.deadline is None else max(self.deadline - time.perf_counter(), 1e-9)

    def solve(self, problem: Program | cp.Problem) -> Solution:
        """A checked solution, in the problem's own units. A CVXPY problem gets its values too."""
        if not isinstance(problem, Program):
            return self._solve_cvxpy(problem)
        scaled = scale(_canonical(problem))
        solution = _without_solver(scaled.program) or self._solve_scaled(scaled.program)
        return replace(scaled.undo(solution), size=problem.size)

    def cause(self, status: SolverStatus) -> str:
        """Why a solve that ended in this way proved no optimum, for a message."""
        name, stopped = self.backend.name, "the time limit was reached"
        if self.unsafe_options:
            return (f"{stopped}, and " if status == "time_limit" else "") + (
                f"{name}'s own bound is not trusted with the setting of "
                f"{', '.join(sorted(self.unsafe_options))} (see vouch_for of CvxpyBackend)"
            )
        if status == "time_limit":
            return stopped
        return (
            f"the costs span more than {name} resolves, its options stopped it early, "
            "or it gives no proof"
        )

    def _solve_cvxpy(self, problem: cp.Problem) -> Solution:
        from ptgospa_cvx.solvers import conversion, nonlinear  # CVXPY is slow to import.

        if not conversion.is_linear(problem):
            trusted = self._trusts(problem.is_mixed_integer())
            return nonlinear.solve(problem, self.backend, self._call_cvxpy, trusted=trusted)
        compiled = conversion.from_cvxpy(problem)
        solution = self.solve(compiled.program)
        compiled.unpack(solution)
        return solution.rescaled(compiled.sign)

    def _solve_scaled(self, program: Program) -> Solution:
        if self._trusts(program.is_integer):
            solution = self._checked(program, self._call(program))
        else:
            solution = solve_without_trust(program, self._call, self.backend)
        if solution.status not in ("infeasible", "unbounded"):
            return solution
        if self.unsafe_options:  # A cutoff, for one, makes a solver say that nothing is feasible.
            return replace(solution, status="unknown")
        bounded = np.isfinite(with_implied_bounds(program).cheapest()).all()
        if not program.cost.any() or (bounded and solution.status == "infeasible"):
            return replace(solution, status="infeasible")
        # Solvers confuse the two, know only that the relaxation is unbounded, or take 1e20 for
        # infinity.
        probe = self._solve_scaled(replace(program, cost=0 * program.cost))
        with_a_point: SolverStatus = "unknown" if bounded else "unbounded"
        return replace(solution, status=probe.status if probe.x is None else with_a_point)

    def _trusts(self, integer: bool) -> bool:
        """Whether the solver's own bound on such a program is proof."""
        backend, asked = self.backend, (integer, self.options, self._left)
        if isinstance(backend, CvxpyBackend) and integer not in self._trusted:
            self._trusted[integer] = backend.believed(*asked)
            if backend.integer and not self._trusted[integer]:
                self.unsafe_options.update(backend.doubts(*asked))
        return self._trusted.get(integer, True)

    def _checked(self, program: Program, claim: Solution) -> Solution:
        """A trusted solver's answer, less a point that is not feasible."""
        x, optimal = program.accept(claim.x), claim.status == "optimal"
        if x is None and optimal:
            raise SolverError(
                f"{self.backend.name} called a point optimal, but it is no assignment of values "
                "that meets the constraints; one of those may span more than it resolves, as with "
                "a big M"
            )
        duals = None
        if claim.duals is not None and not program.is_integer:
            duals = with_singleton_duals(program, usable(program, claim.duals))
        if x is None:
            return replace(claim.without_point(), duals=duals)
        program = with_implied_bounds(program)
        proved = math.inf if duals is None else duality_gap(program, x, duals)
        found, objective = replace(claim, x=x, duals=duals), program.objective(x)
        if optimal and math.isfinite(proved):
            return replace(found, tolerance=proved).with_gap(objective, claim.gap)
        unseen = _faint_gains(program, x)
        if math.isinf(unseen):
            status = "feasible" if optimal else claim.status
            return replace(found, status=status).with_gap(objective, proved)
        found = replace(found, tolerance=self.resolution * LARGEST_COST + unseen)
        return found.with_gap(objective, min(claim.gap, proved))

    def _call(self, program: Program) -> Solution:
        """The solver's own word on a program."""
        if self.expired:
            return Solution("time_limit")
        backend = self.backend  # A subclass with a `solve` of its own expects to be called there.
        if isinstance(backend, DirectBackend) and type(backend).solve is DirectBackend.solve:
            with silence():
                return self._counted(backend.solve_program(program, self._left, self.options))
        from ptgospa_cvx.solvers.conversion import Stated

        stated = Stated(program)
        return replace(self._call_cvxpy(stated.problem), x=stated.x, duals=stated.duals)

    def _call_cvxpy(self, problem: cp.Problem) -> Solution:
        """The solver's own word on a CVXPY problem, in which it leaves its point."""
        from ptgospa_cvx.solvers.conversion import claim_of

        if self.expired:
            return Solution("time_limit")
        with silence():
            outcome = self.backend.solve(problem, time_limit=self._left, options=self.options)
        return self._counted(claim_of(problem, outcome))

    def _counted(self, solution: Solution) -> Solution:
        self.solve_time += solution.seconds
        if solution.nodes is not None:
            self.nodes = (self.nodes or 0) + solution.nodes
        if solution.iterations is not None:
            self.iterations = (self.iterations or 0) + solution.iterations
        return solution


def _canonical(program: Program) -> Program:
    """With no repeated or zero entry, which solvers refuse, and integral bounds on integers."""
    if not (program.matrix.has_canonical_format and program.matrix.data.all()):
        program = replace(program, matrix=program.matrix.copy())
        program.matrix.sum_duplicates()
        program.matrix.eliminate_zeros()
    if not program.is_integer:
        return program
    lower = np.where(program.integrality, np.ceil(program.lower - 1e-9), program.lower)
    upper = np.where(program.integrality, np.floor(program.upper + 1e-9), program.upper)
    return replace(program, lower=lower, upper=upper)


def _faint_gains(program: Program, x: Floats) -> float:
    """What a solver may miss by taking a faint cost for 0, on columns that can move far."""
    room, cost = np.abs(x - program.cheapest()), np.abs(program.cost)
    faint = (cost > 0) & (cost < _FAINT) & (room > 1)
    return float(cost[faint] @ room[faint])


def _without_solver(program: Program) -> Solution | None:
    """The solution if an empty row or range settles it. Some interfaces drop those, or fail."""
    empty = program.row_lengths == 0
    broken = empty & (np.maximum(program.row_lower, -program.row_upper) > ROUNDING)
    lower = np.append(program.row_lower, program.lower)
    upper = np.append(program.row_upper, program.upper)
    if broken.any() or ((lower > upper) | (lower == np.inf) | (upper == -np.inf)).any():
        return Solution("infeasible")
    if not (empty | (np.isinf(program.row_lower) & np.isinf(program.row_upper))).all():
        return None
    if np.isinf(x := program.cheapest()).any():
        return Solution("unbounded")
    duals = None if program.is_integer else np.zeros(len(empty))
    return Solution("optimal", x, duals).with_gap(program.objective(x), 0.0)
