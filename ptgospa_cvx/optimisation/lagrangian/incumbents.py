"""The best weights so far, integral and relaxed, and the solver's part in finding them."""

import math
from dataclasses import dataclass

import numpy as np

from ptgospa_cvx.optimisation.integer import solve_from_relaxation
from ptgospa_cvx.optimisation.lagrangian.bound import Restriction
from ptgospa_cvx.optimisation.lagrangian.chains import Chains
from ptgospa_cvx.optimisation.relaxation import solve_relaxation
from ptgospa_cvx.solvers.program import Size
from ptgospa_cvx.solvers.session import Session
from ptgospa_cvx.solvers.solution import Status, worst
from ptgospa_cvx.support.arrays import Floats


@dataclass(frozen=True)
class DualBound:
    """No objective passes `objective + tolerance`. The tolerance is what rounding may hide."""

    objective: float = math.inf
    tolerance: float = 0.0

    @property
    def top(self) -> float:
        """The objective with the tolerance."""
        return self.objective + self.tolerance

    def __add__(self, other: "DualBound") -> "DualBound":
        return DualBound(self.objective + other.objective, self.tolerance + other.tolerance)

    def __lt__(self, other: "DualBound") -> bool:
        return self.top < other.top


@dataclass
class Incumbent:
    """Feasible weights and their objective."""

    weight: Floats
    objective: float


class Solver:
    """The user's solver for one search. `status` tells whether it ever stopped short."""

    def __init__(self, session: Session) -> None:
        self.session, self.size = session, Size()
        self.status: Status = "optimal"

    @property
    def stopped(self) -> bool:
        """Whether the time limit or the solver's options have ended the search."""
        return self.session.expired or self.status != "optimal"


class Incumbents:
    """The best weights on some chains. They begin with `weight`, which must be integral."""

    def __init__(self, chains: Chains, solver: Solver, weight: Floats) -> None:
        self.chains, self.solver = chains, solver
        objective = chains.objective(weight)
        self.relaxed, self.integral = Incumbent(weight, objective), Incumbent(weight, objective)

    def solve(self, restriction: Restriction, *, binary: bool) -> tuple[Floats, DualBound]:
        """The solver's best weights within a restriction, and a bound on all within it."""
        program, solver = restriction.program, self.solver
        solution = solve_relaxation(program, solver.session)
        if binary:
            solution = solve_from_relaxation(program, solution, solver.session)
        if solution.status != "optimal":
            solver.status = worst(solution.status)
        solver.size = max(solver.size, program.size, key=lambda size: size.variables)
        weight = restriction.postsolve(solution.point)
        objective = self.offer(weight)
        return weight, DualBound(objective + solution.gap, solution.tolerance)

    def round(self, weight: Floats) -> Floats:
        """Offer the weights above a half as weights of 1, but for any that clash."""
        rounded = self.chains.unopposed(weight > 0.5).astype(float)
        self.offer(rounded, favour=-1)
        return rounded

    def offer(self, weight: Floats, favour: int = 1) -> float:
        """Keep feasible weights if they are the best, and return their objective.

        The solver's weights win a tie, as they assign the faintest states too.
        """
        objective = self.chains.objective(weight)
        is_integral = not ((weight > 0) & (weight < 1)).any()
        for best in (self.relaxed, self.integral) if is_integral else (self.relaxed,):
            if objective + favour * 4 * np.spacing(abs(objective)) > best.objective:
                best.weight, best.objective = weight, objective
        return objective
