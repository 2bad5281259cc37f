"""The best weights so far, whole and relaxed, and the solver's part in finding them."""

import math
from dataclasses import dataclass

import numpy as np

from ptgospa_cvx.optimisation.lagrangian.bound import Restriction
from ptgospa_cvx.optimisation.lagrangian.chains import Chains
from ptgospa_cvx.solvers.backend import Status
from ptgospa_cvx.solvers.binary import solve_from_relaxation
from ptgospa_cvx.solvers.program import Size
from ptgospa_cvx.solvers.relaxation import Solution, solve_relaxation
from ptgospa_cvx.solvers.session import Session
from ptgospa_cvx.support.arrays import Floats


@dataclass(frozen=True)
class Ceiling:
    """Nothing earns more than `earnings + noise`. The noise is what rounding may hide."""

    earnings: float = math.inf
    noise: float = 0.0

    @property
    def top(self) -> float:
        """The earnings with the noise."""
        return self.earnings + self.noise

    def __add__(self, other: "Ceiling") -> "Ceiling":
        return Ceiling(self.earnings + other.earnings, self.noise + other.noise)

    def __lt__(self, other: "Ceiling") -> bool:
        return self.top < other.top


@dataclass
class Incumbent:
    """Feasible weights and what they earn."""

    weight: Floats
    earnings: float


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
    """The best weights on some chains. They begin with `weight`, which must be whole."""

    def __init__(self, chains: Chains, solver: Solver, weight: Floats) -> None:
        self.chains, self.solver = chains, solver
        earnings = chains.earnings(weight)
        self.relaxed, self.whole = Incumbent(weight, earnings), Incumbent(weight, earnings)

    def solve(self, restriction: Restriction, *, binary: bool) -> tuple[Floats, Ceiling]:
        """The solver's best weights within a restriction, and a ceiling on all within it."""
        program, solver = restriction.program, self.solver
        solution: Solution
        solution = relaxation = solve_relaxation(program, solver.session)
        if binary:
            solution = solve_from_relaxation(program, relaxation, solver.session)
        if solution.status != "optimal":
            solver.status = solution.status
        solver.size = max(solver.size, program.size, key=lambda size: size.variables)
        weight = restriction.widen(solution.point)
        earnings = self.offer(weight)
        return weight, Ceiling(earnings + solution.gap, solution.noise)

    def round(self, weight: Floats) -> Floats:
        """Offer the weights above a half as whole ones, but for any that clash."""
        rounded = self.chains.unopposed(weight > 0.5).astype(float)
        self.offer(rounded, favour=-1)
        return rounded

    def offer(self, weight: Floats, favour: int = 1) -> float:
        """Keep feasible weights if they are the best, and return their earnings.

        The solver's weights win a tie, as they assign the faintest states too.
        """
        earnings = self.chains.earnings(weight)
        is_whole = not ((weight > 0) & (weight < 1)).any()
        for best in (self.relaxed, self.whole) if is_whole else (self.relaxed,):
            if earnings + favour * 4 * np.spacing(abs(earnings)) > best.earnings:
                best.weight, best.earnings = weight, earnings
        return earnings
