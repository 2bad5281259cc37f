"""The metric for each hypothesis of a mixture, each distinct component solved once."""

import logging
from dataclasses import dataclass

import numpy as np

from ptgospa_cvx.costs.decomposition import Charges, Counts, check_range
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.formulations.reductions.constant_pairs import dominated
from ptgospa_cvx.models import Mixture
from ptgospa_cvx.models.settings import Method
from ptgospa_cvx.optimisation.hypotheses import distinct_components
from ptgospa_cvx.optimisation.optimiser import Optimiser
from ptgospa_cvx.optimisation.strategy import Strategy
from ptgospa_cvx.solvers.program import Size
from ptgospa_cvx.solvers.session import Session
from ptgospa_cvx.solvers.solution import TOLERANCE, Status, worst
from ptgospa_cvx.support.arrays import Floats, Ints, changes, sum_by

_log = logging.getLogger("ptgospa_cvx.progress")

# Cells solved together. It bounds the memory, whatever the number of hypotheses.
_CELLS = 200_000


@dataclass(frozen=True)
class Subtotal:
    """What some components cost: each alone, and weighted by their hypotheses for each step."""

    cost: Floats
    per_step: Floats
    gap: float
    status: Status
    fractional_steps: Ints
    size: Size
    counts: Counts | None = None


@dataclass(frozen=True)
class _Batch:
    components: Ints
    subtotals: dict[Method, Subtotal]


class MixtureOptimiser:
    """Solves all of a mixture's hypotheses against one set."""

    def __init__(
        self,
        costs: Costs,
        mixture: Mixture,
        mixed_truth: bool,
        strategy: Strategy,
        session: Session,
    ) -> None:
        if strategy.reduces:
            costs = _without_dominated(costs, mixture, mixed_truth)
        self.costs, self.strategy, self.session = costs, strategy, session
        self.groups, self.usage = distinct_components(
            costs, mixture.members(), mixed_truth=mixed_truth
        )
        weights = np.array([hypothesis.weight for hypothesis in mixture.hypotheses])
        self.weights = weights / weights.sum()
        self.share = self.weights @ self.usage

    def solve(self, methods: list[Method]) -> dict[Method, Subtotal]:
        """For each method, a subtotal whose `cost` has an entry for each hypothesis."""
        plan = self._plan()
        batches = []
        for number, components in enumerate(plan, 1):
            _log.debug("components of the mixture, batch %d of %d", number, len(plan))
            batches.append(self._solve(components, methods))
        # A batch is proved against its own total, which can be too coarse for one hypothesis.
        if (
            not all(self._proved(batches, method) for method in methods)
            and not self.session.expired
        ):
            batches = [part for batch in batches for part in self._apart(batch, methods)]
        return {method: self._add_up(batches, method) for method in methods}

    def _plan(self) -> list[Ints]:
        """The components to solve together. Unreduced, a program of several would be too large."""
        costs, count = self.costs, len(self.share)
        cells = np.bincount(costs.gains.pair)
        entry, _, pair = self.groups.links(costs)
        size = sum_by(self.groups.group[entry], cells[pair], count)
        alone = not self.strategy.reduces
        batch = np.arange(count) if alone else np.cumsum(size) // _CELLS
        return np.split(np.arange(count), np.flatnonzero(changes(batch))[1:])

    def _solve(self, components: Ints, methods: list[Method]) -> _Batch:
        table, truth_group, estimate_group = self.groups.take(components).costs(self.costs)
        optimiser = Optimiser(table, self.strategy, self.session, "value of some components")
        share, subtotals = self.share[components], {}

        def group_of(term: Charges) -> Ints:
            return estimate_group[term.estimate] if term.truth is None else truth_group[term.truth]

        for method in methods:
            optimum = optimiser.solve(method)
            cost, columns = np.zeros(len(components)), []
            for term in optimum.decomposition.charges:
                group = group_of(term)
                cost += sum_by(group, term.amount, len(components))
                columns.append(sum_by(term.step, term.amount * share[group], len(table.steps)))
            check_range(
                table, optimum.decomposition.weight, cost[truth_group[table.truth.owner[table.x]]]
            )
            fractional = optimum.decomposition.fractional_steps()
            counted = optimum.decomposition.counted()
            subtotals[method] = Subtotal(
                cost,
                np.column_stack(columns),
                optimum.gap,
                optimum.status,
                fractional,
                optimum.size,
                Counts(*(float(term.amount @ share[group_of(term)]) for term in counted)),
            )
        return _Batch(components, subtotals)

    def _apart(self, batch: _Batch, methods: list[Method]) -> list[_Batch]:
        if len(batch.components) == 1 or not any(
            subtotal.gap for subtotal in batch.subtotals.values()
        ):
            return [batch]
        return [self._solve(alone, methods) for alone in batch.components[:, None]]

    def _by_hypothesis(self, batches: list[_Batch], method: Method) -> tuple[Floats, Floats]:
        """Each hypothesis's cost, and the gap of all the batches that it has a part in."""
        cost = np.concatenate([batch.subtotals[method].cost for batch in batches])
        batch_of = np.repeat(np.arange(len(batches)), [len(batch.components) for batch in batches])
        hypothesis, component = self.usage.nonzero()
        touched = np.zeros((len(self.weights), len(batches)), bool)
        touched[hypothesis, batch_of[component]] = True
        gap = touched @ np.array([batch.subtotals[method].gap for batch in batches])
        total = self.usage @ cost
        return total, np.minimum(gap, total)

    def _proved(self, batches: list[_Batch], method: Method) -> bool:
        cost, gap = self._by_hypothesis(batches, method)
        return bool((gap <= TOLERANCE * cost).all())

    def _add_up(self, batches: list[_Batch], method: Method) -> Subtotal:
        subtotals = [batch.subtotals[method] for batch in batches]
        cost, gap = self._by_hypothesis(batches, method)
        proved = (gap <= TOLERANCE * cost).all()
        return Subtotal(
            cost=cost,
            per_step=np.sum([subtotal.per_step for subtotal in subtotals], axis=0),
            gap=float(self.weights @ gap),
            status="optimal"
            if proved
            else worst("feasible", *(subtotal.status for subtotal in subtotals)),
            fractional_steps=np.unique(np.concatenate([t.fractional_steps for t in subtotals])),
            size=sum((subtotal.size for subtotal in subtotals), Size()),
            counts=Counts(*np.sum([t.counts for t in subtotals if t.counts], axis=0).tolist()),
        )


def _without_dominated(costs: Costs, mixture: Mixture, mixed_truth: bool) -> Costs:
    """Faint pairs that no hypothesis assigns would join all its trajectories in one component."""
    members = mixture.members()
    shared = np.bincount(np.concatenate(members), minlength=len(mixture.distinct)) == len(members)
    every = np.ones(len((costs.estimate if mixed_truth else costs.truth).ids), bool)
    lost = dominated(costs.gains, (shared, every) if mixed_truth else (every, shared))
    return costs.take(~lost[costs.gains.pair])
