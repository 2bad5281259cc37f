"""Deciding what has been proved about an assignment, and trying again if too little."""

from dataclasses import dataclass, replace
from functools import cached_property

from ptgospa_cvx.costs.assignment import Assignment
from ptgospa_cvx.costs.decomposition import Decomposition
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.formulations.reductions.penalties import likely
from ptgospa_cvx.models.settings import Method
from ptgospa_cvx.optimisation.bounds import step_bound, without_switches
from ptgospa_cvx.optimisation.lagrangian.warm_start import WarmStart
from ptgospa_cvx.optimisation.progress import Progress
from ptgospa_cvx.optimisation.search import DirectSearch, ReducedSearch
from ptgospa_cvx.optimisation.strategy import Strategy
from ptgospa_cvx.optimisation.ties import postpone
from ptgospa_cvx.solvers.program import Size
from ptgospa_cvx.solvers.session import Session
from ptgospa_cvx.solvers.solution import TOLERANCE, Status, worst
from ptgospa_cvx.support.arrays import Floats, Ints

# Faint gains are perturbed up to this many times the solver's resolution, so that it assigns them.
_PERTURBATION = 30
# A retry caps each charge at this many times the best total so far.
_CAP = 30
_RETRIES = 3


@dataclass(frozen=True)
class Optimum:
    """The best assignment found, and a lower bound on what any assignment costs."""

    decomposition: Decomposition
    lower: float
    status: Status
    size: Size

    @property
    def gap(self) -> float:
        """By how much the optimum may lie below this assignment's cost."""
        return max(self.decomposition.total - self.lower, 0.0)

    @property
    def is_proved(self) -> bool:
        """Whether the gap is small enough to call the assignment optimal."""
        return self.gap <= TOLERANCE * self.decomposition.total

    @property
    def per_step(self) -> Floats:
        """A row for each step and a column for each term."""
        return self.decomposition.per_step()

    @property
    def fractional_steps(self) -> Ints:
        """The steps at which a weight is neither 0 nor 1."""
        return self.decomposition.fractional_steps()


class Optimiser:
    """Solves one table of costs for either method, sharing the work that they have in common.

    `subject` names the costs in reports of progress. `warm` is shared by neighbouring tables.
    """

    def __init__(
        self,
        costs: Costs,
        strategy: Strategy,
        session: Session,
        subject: str = "value",
        warm: WarmStart | None = None,
    ) -> None:
        self.costs, self.strategy, self.session = costs, strategy, session
        self.subject, self.warm = subject, warm
        self.relaxed: Optimum | None = None

    def solve(self, method: Method) -> Optimum:
        """The optimum, or the best that the limits allow."""
        return self.complete(self.search(method), method)

    def search(self, method: Method) -> Optimum:
        """What the solver's own answers come to. `complete` gives that its status."""
        best, stalled = self._first.solve(method, self.costs)
        if not stalled and not best.is_proved and self._first.perturbation.any():
            best, stalled = self._retry(best, method, self.costs, perturbed=False)
        for _ in range(_RETRIES):
            if stalled or best.is_proved:
                break
            before = best.decomposition.total
            best, stalled = self._retry(best, method, self.costs.capped(_CAP * before))
            stalled |= best.decomposition.total > before / 2
        return best

    def complete(self, best: Optimum, method: Method) -> Optimum:
        """What `search` found, with bounds of our own if it proved too little."""
        if not best.is_proved:
            best = self._improve_incumbent(best, method)
        if method == "relaxed":
            self.relaxed = best
        status = "optimal" if best.is_proved else worst(best.status, "feasible")
        return replace(best, status=status)

    @cached_property
    def _first(self) -> "_Attempt":
        return _Attempt(self.costs, self, perturbed=True)

    def _retry(
        self, best: Optimum, method: Method, costs: Costs, *, perturbed: bool = True
    ) -> tuple[Optimum, bool]:
        attempt = _Attempt(costs, self, perturbed=perturbed)
        other, stalled = attempt.solve(method, self.costs)
        return _combine(best, other.decomposition, other.lower, other.status), stalled

    def _improve_incumbent(self, best: Optimum, method: Method) -> Optimum:
        """Better bounds after an early stop: from guesses, single steps and the relaxation."""
        gains = self.costs.gains
        for guess in (Assignment.of_cells(gains, likely(gains)), without_switches(gains)):
            best = _combine(best, decompose(self.costs, guess), 0.0, best.status)
        best = replace(best, lower=max(best.lower, step_bound(self.costs)))
        if method == "relaxed":
            return best
        relaxed = self.relaxed
        if relaxed is None and self.strategy.lp_first:
            relaxed = self._first.solve("relaxed", self.costs)[0]
        if relaxed is None:
            return best
        rounded = decompose(self.costs, relaxed.decomposition.assignment.rounded_down())
        return _combine(best, rounded, relaxed.lower, best.status)


class _Attempt:
    """A search on costs that are nowhere above the true ones, so its bound holds for them."""

    def __init__(self, costs: Costs, optimiser: Optimiser, *, perturbed: bool) -> None:
        self.costs, strategy, session = costs, optimiser.strategy, optimiser.session
        # A program that is scaled as a whole has fainter gains beside a dear switch.
        share = _PERTURBATION * session.resolution * perturbed
        self.perturbation = costs.perturbation(share, with_switches=not strategy.reduces)
        self.latest: tuple[Assignment, Decomposition] | None = None
        subject = optimiser.subject if costs is optimiser.costs else "value at a lower c or gamma"
        given = costs, self.perturbation, strategy, session
        self.search = (
            ReducedSearch(*given, Progress(costs, subject), optimiser.warm)
            if strategy.reduces
            else DirectSearch(*given)
        )

    def solve(self, method: Method, true_costs: Costs) -> tuple[Optimum, bool]:
        """The assignment at its true cost, and whether the solver stopped short."""
        assignment, solution = self.search.find(binary=method == "exact")
        # The exact assignment is most often the relaxed one, which is decomposed already.
        if not (self.latest and self.latest[0].equals(assignment)):
            self.latest = assignment, decompose(true_costs, assignment)
        decomposition = self.latest[1]
        own = (
            decomposition
            if self.costs is true_costs
            else Decomposition(self.costs, decomposition.assignment)
        )
        lower = own.total - float(self.perturbation @ own.weight) - solution.uncertainty(own.total)
        status, allowed = worst(solution.status), max(TOLERANCE * own.total, solution.tolerance)
        stalled = status != "optimal" or solution.gap > allowed
        return Optimum(decomposition, max(lower, 0.0), status, solution.size), stalled


def decompose(costs: Costs, assignment: Assignment) -> Decomposition:
    """The decomposition of an assignment after the rule for ties."""
    return Decomposition(costs, postpone(assignment, costs.gains))


def _combine(best: Optimum, decomposition: Decomposition, lower: float, status: Status) -> Optimum:
    # A hair's improvement does not replace the first assignment, which has the faint states.
    better = decomposition.total < best.decomposition.total * (1 - TOLERANCE / 10)
    return Optimum(
        decomposition if better else best.decomposition, max(best.lower, lower), status, best.size
    )
