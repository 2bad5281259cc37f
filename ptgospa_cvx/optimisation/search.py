"""Finding an optimal assignment with each formulation."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from ptgospa_cvx.costs.assignment import Assignment
from ptgospa_cvx.costs.gains import Gains
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.formulations.reduced import Reduced, reduce
from ptgospa_cvx.formulations.reductions import penalties
from ptgospa_cvx.formulations.reductions.constant_pairs import constant
from ptgospa_cvx.formulations.reductions.saturation import ShiftedCosts, shift_costs
from ptgospa_cvx.optimisation.effort import is_solver_alone
from ptgospa_cvx.optimisation.found import Found
from ptgospa_cvx.optimisation.lagrangian.compiler import load
from ptgospa_cvx.optimisation.lagrangian.search import LagrangianSearch
from ptgospa_cvx.optimisation.lagrangian.warm_start import WarmStart
from ptgospa_cvx.optimisation.progress import Progress
from ptgospa_cvx.solvers.binary import solve_binary, solve_from_relaxation
from ptgospa_cvx.solvers.components import Components
from ptgospa_cvx.solvers.relaxation import Relaxation, Solution, solve_relaxation
from ptgospa_cvx.solvers.session import LARGEST_COST, Session
from ptgospa_cvx.support.arrays import Floats, Mask

# The variables of one component that make an instance hard.
_HARD = 26_000


class FullSearch:
    """Hands the paper's program to the solver as it stands."""

    def __init__(self, costs: Costs, perturbation: Floats, session: Session, *_: object) -> None:
        self.costs, self.perturbation, self.session = costs, perturbation, session

    def find(self, *, binary: bool) -> Found:
        """The best assignment that the solver finds."""
        from ptgospa_cvx.formulations.full import full  # It imports CVXPY, which is slow.

        model = full(
            self.costs, binary=binary, largest=LARGEST_COST, perturbation=self.perturbation
        )
        assignment, outcome = self.session.solve(model.problem, model.assignment)
        if assignment is None:
            nothing = Assignment.of_cells(self.costs.gains, np.zeros(len(self.perturbation), bool))
            return Found(nothing, outcome.status, math.inf, 0.0, model.size)
        tolerance = self.session.resolution * LARGEST_COST * model.scale
        return Found(
            assignment, outcome.status, outcome.known_gap * model.scale, tolerance, model.size
        )


class ReducedSearch:
    """Solves the reduced LP with the likely cells' rows dualised, then makes it integral if asked.

    An instance whose LP is too large for that goes to a `LagrangianSearch`.
    """

    helps = True

    def __init__(
        self,
        costs: Costs,
        perturbation: Floats,
        session: Session,
        progress: Progress,
        warm: WarmStart | None,
    ) -> None:
        self.perturbed = replace(costs.gains, gain=costs.gains.gain + perturbation)
        self.session, self.progress, self.warm = session, progress, warm
        self._restart(shift_costs(self.perturbed) if self.helps and not is_solver_alone() else None)

    def _restart(self, shifted: ShiftedCosts | None) -> None:
        self.shifted, self.gains = shifted, shifted.gains if shifted else self.perturbed
        self.progress.shift = shifted.total if shifted else 0.0
        self.narrows = self.helps and not is_solver_alone()
        self.round: _Round | None = None
        self.hard: LagrangianSearch | None = None

    def find(self, *, binary: bool) -> Found:
        """The best assignment, or the best that the limits allow."""
        found = self._find(binary=binary)
        if not self.shifted:
            return found
        shortfall = self.shifted.shortfall(found.assignment)
        if shortfall and found.status == "optimal":  # A shifted gain was too faint for the solver.
            self._restart(None)
            return self._find(binary=binary)
        rounding = float(np.finfo(float).eps * self.perturbed.gain.sum())
        return replace(found, gap=found.gap + shortfall, tolerance=found.tolerance + rounding)

    def _find(self, *, binary: bool) -> Found:
        """Each round guesses less, until a solution bears out the whole guess."""
        if not (self.round or self.hard):
            if self.warm and self.warm.is_ready:  # Numba is loaded, and the start is near.
                self._narrow()
            if not self.hard:
                self._begin(penalties.likely(self.gains))
        while self.round:
            found, refuted = self.round.solve(binary=False)
            is_fractional = (found.assignment.weight % 1).any()
            if binary and is_fractional and (found.status != "optimal" or not refuted.any()):
                self._report(found)
                found, refuted = self.round.solve(binary=True)
            if found.status != "optimal" or not refuted.any():
                return found
            self._begin(penalties.retract(self.gains, self.round.guess, refuted))
        assert self.hard
        return self.hard.find(binary=binary)

    def _report(self, relaxed: Found) -> None:
        """The bounds that a fractional solution gives, before a binary solve that may be long."""
        assignment, gains = relaxed.assignment, self.gains
        dual_bound = assignment.objective(gains) + relaxed.gap
        self.progress.report(assignment.rounded_down().objective(gains), dual_bound, binary=True)

    def _begin(self, guess: Mask) -> None:
        self.round = _Round(self.gains, guess, self.session)
        if self.narrows and self.round.is_hard():
            self._narrow()

    def _narrow(self) -> None:
        narrows, self.narrows = self.narrows, False
        if narrows and (loops := load(self.session.deadline)):
            self.round = None
            self.hard = LagrangianSearch(self.gains, self.session, loops, self.progress, self.warm)


class PlainSearch(ReducedSearch):
    """Hands the reduced binary program to the solver in one piece, without the LP first."""

    helps = False

    def find(self, *, binary: bool) -> Found:
        """The best assignment that the solver finds."""
        if not binary:
            return super().find(binary=False)
        reduced = reduce(self.gains)
        return _found(reduced, solve_binary(reduced.program, self.session), self.gains)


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
    def relaxation(self) -> Relaxation:
        return solve_relaxation(self.reduced.program, self.session)

    def solve(self, *, binary: bool) -> tuple[Found, Mask]:
        """A solution, and the guessed cells that it does not assign."""
        solution: Solution = self.relaxation
        if binary:
            solution = solve_from_relaxation(self.reduced.program, self.relaxation, self.session)
        found = _found(self.reduced, solution, self.gains)
        unpaid = self.penalty * (1 - found.assignment.at_cells(self.gains))
        return replace(found, gap=found.gap + float(unpaid.sum())), unpaid > 0


def _found(reduced: Reduced, solution: Solution, gains: Gains) -> Found:
    # A large c rounds a distance away, and a large gamma a gain, before any solver sees them.
    amounts = gains.gain.sum() + 2 * gains.switch_cost[reduced.segments.first].sum()
    tolerance = solution.noise + float(np.finfo(float).eps * amounts)
    assignment = reduced.assignment(solution.point)
    return Found(assignment, solution.status, solution.gap, tolerance, reduced.program.size)
