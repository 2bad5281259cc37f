"""The best coupling of two sides' hypotheses, found without solving every pair of them."""

import logging
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import TypeVar

import numpy as np

from ptgospa_cvx.models.settings import Method
from ptgospa_cvx.optimisation.hypotheses import Hypotheses
from ptgospa_cvx.optimisation.mixtures import MixtureOptimiser, Subtotal
from ptgospa_cvx.optimisation.network_simplex import Coupling
from ptgospa_cvx.optimisation.pair_bounds import pair_bounds
from ptgospa_cvx.optimisation.progress import report_bounds
from ptgospa_cvx.optimisation.transport import Transport
from ptgospa_cvx.solvers.solution import TOLERANCE, Status
from ptgospa_cvx.support.arrays import Floats, Ints, Mask, distinct

_log = logging.getLogger("ptgospa_cvx.progress")

Task = TypeVar("Task")

# Pairs of hypotheses that are split into components together. It bounds the memory.
_PAIRS = 1000
# A round solves this share more pairs than were solved before it, so that the rounds are few.
_GROWTH = 0.25


@dataclass(frozen=True)
class Coupled:
    """A coupling and what its pairs cost. `mean` is None where no other coupling exists."""

    coupling: Coupling
    subtotal: Subtotal
    mean: float | None = None


def couple(pairs: MixtureOptimiser, methods: list[Method]) -> dict[Method, Coupled]:
    """For each method, the best coupling that the limits allow."""
    truth, estimate = pairs.sides
    if min(len(truth), len(estimate)) > 1:
        return _Search(pairs, methods).run()
    weight = np.outer(*(side.weights / side.weights.sum() for side in pairs.sides))
    row, column = np.indices(weight.shape).reshape(2, -1)
    forced = Coupling(row, column, weight.ravel())
    return {method: Coupled(forced, each) for method, each in pairs.solve(forced, methods).items()}


class _Goal:
    """One transport problem, on a `power` of costs that are known to lie in two tables."""

    def __init__(self, weights: list[Floats], lower: Floats, upper: Floats, power: float) -> None:
        self.tables, self.power, self.transport = (lower, upper), power, Transport(*weights)
        self.lower, self.upper = 0.0, np.inf

    @property
    def proved(self) -> bool:
        return self.lower >= self.upper * (1 - TOLERANCE)

    def use_lower_bounds(self) -> None:
        """No coupling costs less than the best does on the lower bounds."""
        self.latest = self.transport.solve(self.tables[0] ** self.power)
        self.lower = self._cost(self.latest, self.tables[0])
        self.offer(self.latest)

    def use_upper_bounds(self) -> None:
        """The best coupling on the upper bounds, if the search has left a gap."""
        if not self.proved:
            self.offer(self.transport.solve(self.tables[1] ** self.power))

    def offer(self, coupling: Coupling) -> None:
        if (cost := self._cost(coupling, self.tables[1])) <= self.upper:
            self.best, self.upper = coupling, cost

    def wanted(self, solved: Mask) -> Ints:
        """The unsolved pairs of the latest coupling, and those that are nearest to joining it."""
        own = np.ravel_multi_index(self.latest[:2], solved.shape)[~self.latest.of(solved)]
        if not len(own):
            return own
        reduced = self.transport.basis.reduced_costs(self.tables[0] ** self.power)
        others = np.flatnonzero(~solved)
        count = min(int(_GROWTH * solved.sum()), len(others) - 1)
        return np.append(own, others[np.argpartition(reduced.flat[others], count)[:count]])

    def _cost(self, coupling: Coupling, table: Floats) -> float:
        return float(coupling.weight @ coupling.of(table) ** self.power)


class _Search:
    """Transports on cheap lower bounds, and solves the pairs that it uses, until the bounds meet.

    Its tables leave out the hypotheses of weight 0.
    """

    def __init__(self, pairs: MixtureOptimiser, methods: list[Method]) -> None:
        self.pairs, self.methods, self.session = pairs, methods, pairs.session
        self.root = 1 / pairs.costs.parameters.p
        self.kept = [np.flatnonzero(side.weights) for side in pairs.sides]
        truth, estimate = map(Hypotheses.take, pairs.sides, self.kept)
        lower, upper = pair_bounds(pairs.costs, truth, estimate, self.session)
        weights = [truth.weights, estimate.weights]
        # A pair is solved among many others at first, and settled if a coupling turns on it.
        self.solved, self.settled = np.zeros((2, *lower.shape), bool)
        self.found: dict[Method, tuple[Coupling, Subtotal]] = {}
        self.deadline = np.inf
        self.tables = {method: (lower.copy(), upper.copy()) for method in methods}
        # For each method, the value's problem and then the mean's, which at p = 1 is the same.
        self.goals = {
            method: [_Goal(weights, *own, power) for power in dict.fromkeys((1, self.root))]
            for method, own in self.tables.items()
        }

    def run(self) -> dict[Method, Coupled]:
        goals = [goal for own in self.goals.values() for goal in own]
        goals[0].use_lower_bounds()
        # Every method starts from the same bounds.
        for value, *_ in self.goals.values():
            value.lower = goals[0].lower
        started = time.perf_counter()
        self._settle(goals[0].latest)
        if (end := self.session.deadline) is not None:
            # No pair keeps its terms over time, so the last coupling needs time for a second solve.
            now = time.perf_counter()
            self.deadline = end - min(2 * (now - started), (end - now) / 2)
        self._report()
        while self._round([goal for goal in goals if not goal.proved]):
            self._report()
        for goal in self._in_time(goals):
            goal.use_upper_bounds()
        for method in self._in_time(self.methods):
            best = self.goals[method][0].best
            if not all(map(np.array_equal, best, self.found[method][0])):
                self._settle(best)
        return {method: self._result(method) for method in self.methods}

    def _round(self, goals: list[_Goal]) -> bool:
        """Narrow the bounds that the goals turn on, and tell whether any could be."""
        for goal in self._in_time(goals):
            goal.use_lower_bounds()
        if not (goals := [goal for goal in goals if not goal.proved]) or self._expired:
            return False
        wanted = distinct(np.concatenate([goal.wanted(self.solved) for goal in goals]))
        unsettled = [goal.latest for goal in goals if not goal.latest.of(self.settled).all()]
        if unsettled and not len(wanted):
            self._settle(unsettled[0])
        for start in range(0, len(wanted), _PAIRS):
            if not self._expired:
                row, column = np.unravel_index(wanted[start : start + _PAIRS], self.solved.shape)
                self._solve(Coupling(row, column, np.zeros(len(row))), prove_each=False)
        for goal in goals:
            goal.offer(goal.latest)
        return bool(unsettled)

    def _report(self) -> None:
        method = self.methods[-1]
        value = self.goals[method][0]
        upper = min(value.upper, _total(*self.found[method]))
        report_bounds(f"{method} value", value.lower**self.root, upper**self.root)

    @property
    def _expired(self) -> bool:
        """Whether the search must end, which is a little before the time limit."""
        return time.perf_counter() >= self.deadline

    def _in_time(self, tasks: list[Task]) -> Iterator[Task]:
        """Those that can start within the time limit. A large transport takes seconds."""
        return takewhile(lambda _: not self.session.expired, tasks)

    def _settle(self, coupling: Coupling) -> None:
        """Prove each pair of a coupling, and keep its terms if it is the best so far."""
        self.settled[coupling[:2]] = True
        for method, subtotal in self._solve(coupling, prove_each=True).items():
            if method not in self.found or _total(coupling, subtotal) <= _total(
                *self.found[method]
            ):
                self.found[method] = coupling, subtotal

    def _solve(self, pairs: Coupling, *, prove_each: bool) -> dict[Method, Subtotal]:
        """Solve some pairs, and narrow their bounds."""
        done = f"{self.solved.sum():,} of at most {self.solved.size:,}"
        _log.debug("pairs of hypotheses, %s", done)
        self.session.solved.clear()  # It would grow with every pair.
        subtotals = self.pairs.solve(self._placed(pairs), self.methods, prove_each=prove_each)
        at = pairs.row, pairs.column
        self.solved[at] = True
        for method, (lower, upper) in self.tables.items():
            lower[at] = np.maximum(lower[at], subtotals[method].lower)
            upper[at] = np.minimum(upper[at], subtotals[method].cost)
        return subtotals

    def _placed(self, coupling: Coupling) -> Coupling:
        """With the places that the hypotheses have in their mixtures."""
        return Coupling(self.kept[0][coupling.row], self.kept[1][coupling.column], coupling.weight)

    def _result(self, method: Method) -> Coupled:
        value, mean = self.goals[method][0], self.goals[method][-1]
        coupling, subtotal = self.found[method]
        total = _total(coupling, subtotal)
        mean.offer(coupling)
        status: Status = "time_limit" if self._expired else "feasible"
        if value.lower >= total * (1 - TOLERANCE) and mean.proved:
            status = "optimal"
        subtotal = replace(subtotal, gap=max(total - value.lower, 0.0), status=status)
        return Coupled(self._placed(coupling), subtotal, mean.upper)


def _total(coupling: Coupling, subtotal: Subtotal) -> float:
    return float(coupling.weight @ subtotal.cost)
