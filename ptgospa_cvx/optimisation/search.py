"""Finding an optimal assignment, with the solution that tells how far it is proved."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ptgospa_cvx import formulations
from ptgospa_cvx.costs.assignment import Assignment
from ptgospa_cvx.costs.gains import Gains
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.formulations.reduced import Reduced, reduce
from ptgospa_cvx.formulations.reductions import penalties
from ptgospa_cvx.formulations.reductions.constant_pairs import constant
from ptgospa_cvx.formulations.reductions.saturation import ShiftedCosts, shift_costs
from ptgospa_cvx.optimisation.components import Components
from ptgospa_cvx.optimisation.integer import solve_from_relaxation, solve_outright
from ptgospa_cvx.optimisation.lagrangian.compiler import load
from ptgospa_cvx.optimisation.lagrangian.search import LagrangianSearch
from ptgospa_cvx.optimisation.lagrangian.warm_start import WarmStart
from ptgospa_cvx.optimisation.progress import Progress
from ptgospa_cvx.optimisation.relaxation import solve_relaxation
from ptgospa_cvx.optimisation.strategy import Strategy
from ptgospa_cvx.solvers.session import Session
from ptgospa_cvx.solvers.solution import Solution
from ptgospa_cvx.support.arrays import Floats, Mask

# The variables of one component that make an instance hard.
_HARD = 26_000


class DirectSearch:
    """Hands a formulation to the solver as it stands, with `perturbation` added to the gains."""

    def __init__(
        self, costs: Costs, perturbation: Floats, strategy: Strategy, session: Session
    ) -> None:
        self.costs, self.perturbation = costs, perturbation
        self.strategy, self.session = strategy, session

    def find(self, *, binary: bool) -> tuple[Assignment, Solution]:
        """The best assignment that the solver finds."""
        if binary and not self.strategy.lp_first:
            return self._solve(binary=True)
        is_fractional = (self._relaxed[0].weight % 1).any()
        return self._solve(binary=True) if binary and is_fractional else self._relaxed

    @cached_property
    def _relaxed(self) -> tuple[Assignment, Solution]:
        return self._solve(binary=False)

    def _solve(self, *, binary: bool) -> tuple[Assignment, Solution]:
        import cvxpy as cp  # It is slow to import, and the default search does without it.

        gains = self.costs.gains
        stated = formulations.state(self.strategy.formulation, self.costs, binary=binary)
        assert stated.algebra, "only the reductions leave no weights of cells"
        cost = stated.cost - self.perturbation @ stated.algebra.w
        solution = self.session.solve(cp.Problem(cp.Minimize(cost), [*stated.constraints.values()]))
        if (assignment := stated.assignment()) is None:
            nothing = Assignment.of_cells(gains, np.zeros(len(gains), bool))
            return nothing, replace(solution, bound=None)
        return assignment.among(gains), solution


class ReducedSearch:
    """Solves the reduced LP with the likely cells' rows dualised, then makes it integral if asked.

    An instance whose LP is too large for that goes to a `LagrangianSearch`.
    """

    def __init__(
        self,
        costs: Costs,
        perturbation: Floats,
        strategy: Strategy,
        session: Session,
        progress: Progress,
        warm: WarmStart | None,
    ) -> None:
        self.perturbed = replace(costs.gains, gain=costs.gains.gain + perturbation)
        self.strategy, self.session, self.progress, self.warm = strategy, session, progress, warm
        self._restart(shift_costs(self.perturbed) if strategy.presolve else None)

    def _restart(self, shifted: ShiftedCosts | None) -> None:
        self.shifted, self.gains = shifted, shifted.gains if shifted else self.perturbed
        self.progress.shift = shifted.total if shifted else 0.0
        self.may_try_lagrangian = self.strategy.lagrangian
        self.round: _Round | None = None
        self.lagrangian: LagrangianSearch | None = None

    def find(self, *, binary: bool) -> tuple[Assignment, Solution]:
        """The best assignment, or the best that the limits allow."""
        if binary and not self.strategy.lp_first:
            reduced = reduce(self.gains)
            solution = solve_outright(reduced.program, self.session)
            assignment, solution = _read(reduced, solution, self.gains)
        else:
            assignment, solution = self._find(binary=binary)
        if not self.shifted:
            return assignment, solution
        shortfall = self.shifted.shortfall(assignment)
        if shortfall and solution.status == "optimal":  # A shifted gain was too faint to be seen.
            self._restart(None)
            return self.find(binary=binary)
        rounding = float(np.finfo(float).eps * self.perturbed.gain.sum())
        return assignment, solution.widened(shortfall, rounding)

    def _find(self, *, binary: bool) -> tuple[Assignment, Solution]:
        """Each round guesses less, until a solution bears out the whole guess."""
        if not (self.round or self.lagrangian):
            if self.warm and self.warm.is_ready:  # Numba is loaded, and the start is near.
                self._try_lagrangian()
            if not self.lagrangian:
                self._begin(penalties.likely(self.gains))
        while self.round:
            assignment, solution, refuted = self.round.solve(binary=False)
            is_fractional = (assignment.weight % 1).any()
            if binary and is_fractional and (solution.status != "optimal" or not refuted.any()):
                self._report(assignment, solution.gap)
                assignment, solution, refuted = self.round.solve(binary=True)
            if solution.status != "optimal" or not refuted.any():
                return assignment, solution
            self._begin(penalties.retract(self.gains, self.round.guess, refuted))
        assert self.lagrangian
        return self.lagrangian.find(binary=binary)

    def _report(self, relaxed: Assignment, gap: float) -> None:
        """The bounds that a fractional solution gives, before a binary solve that may be long."""
        reached = relaxed.rounded_down().objective(self.gains)
        self.progress.report(reached, relaxed.objective(self.gains) + gap, binary=True)

    def _begin(self, guess: Mask) -> None:
        self.round = _Round(self.gains, guess, self.session)
        if self.may_try_lagrangian and self.round.is_hard():
            self._try_lagrangian()

    def _try_lagrangian(self) -> None:
        allowed, self.may_try_lagrangian = self.may_try_lagrangian, False
        if allowed and (loops := load(self.session.deadline)):
            self.round = None
            self.lagrangian = LagrangianSearch(
                self.gains, self.session, loops, self.progress, self.warm
            )


class _Round:
    def __init__(self, gains: Gains, guess: Mask, session: Session) -> None:
        self.gains, self.guess, self.session = gains, guess, session
        self.penalised, self.penalty = penalties.dualise(gains, guess)

    def is_hard(self) -> bool:
        """Whether the solver would take longer than loading Numba does.

        Its time grows about as the square of a component's size.
        """
        gains = self.penalised
        if len(gains) > _HARD:
            # With three cells to a state, stating the program to see its size is time lost.
            varying = np.count_nonzero(~constant(gains)[gains.pair])
            if varying > max(2 * _HARD, 1.5 * sum(gains.states)):
                return True
        if self.reduced.program.size.variables < _HARD:
            return False
        return bool(np.linalg.norm(Components(self.reduced.program).sizes) >= _HARD)

    @cached_property
    def reduced(self) -> Reduced:
        return reduce(self.penalised)

    @cached_property
    def relaxation(self) -> Solution:
        return solve_relaxation(self.reduced.program, self.session)

    def solve(self, *, binary: bool) -> tuple[Assignment, Solution, Mask]:
        """An assignment and its solution, with the guessed cells that it does not assign."""
        solution = self.relaxation
        if binary:
            solution = solve_from_relaxation(self.reduced.program, solution, self.session)
        assignment, solution = _read(self.reduced, solution, self.gains)
        unpaid = self.penalty * (1 - assignment.at_cells(self.gains))
        return assignment, solution.widened(float(unpaid.sum())), unpaid > 0


def _read(reduced: Reduced, solution: Solution, gains: Gains) -> tuple[Assignment, Solution]:
    # A large c rounds a distance away, and a large gamma a gain, before any solver sees them.
    amounts = gains.gain.sum() + 2 * gains.switch_cost[reduced.segments.first].sum()
    rounding = float(np.finfo(float).eps * amounts)
    return reduced.assignment(solution.point), solution.widened(tolerance=rounding)
