"""The metric for pairs of hypotheses, each distinct component solved once."""

import logging
from dataclasses import dataclass

import numpy as np

from ptgospa_cvx.costs.decomposition import Charges, Counts, check_range
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.formulations.reductions.constant_pairs import dominated
from ptgospa_cvx.models.settings import Method
from ptgospa_cvx.optimisation.hypotheses import Hypotheses, distinct_components
from ptgospa_cvx.optimisation.network_simplex import Coupling
from ptgospa_cvx.optimisation.optimiser import Optimiser
from ptgospa_cvx.optimisation.strategy import Strategy
from ptgospa_cvx.solvers.program import Size
from ptgospa_cvx.solvers.session import Session
from ptgospa_cvx.solvers.solution import TOLERANCE, Status, worst
from ptgospa_cvx.support.arrays import Floats, Ints, Mask, changes, sum_by

_log = logging.getLogger("ptgospa_cvx.progress")

# Cells solved together. It bounds the memory, whatever the number of hypotheses.
_CELLS = 200_000


@dataclass(frozen=True)
class Subtotal:
    """What some components or pairs cost: each alone, and weighted together for each step.

    `lower` has a bound for each `cost`, and `gap` is that of the whole.
    """

    cost: Floats
    per_step: Floats
    gap: float
    status: Status
    fractional_steps: Ints
    size: Size
    counts: Counts
    lower: Floats


@dataclass(frozen=True)
class _Batch:
    components: Ints
    subtotals: dict[Method, Subtotal]


class MixtureOptimiser:
    """Solves pairs of a truth's hypothesis and an estimate's."""

    def __init__(
        self,
        costs: Costs,
        sides: tuple[Hypotheses, Hypotheses],
        strategy: Strategy,
        session: Session,
    ) -> None:
        if strategy.reduces:
            # Faint pairs that no hypothesis assigns would join all its trajectories in one group.
            lost = dominated(costs.gains, (sides[0].shared(), sides[1].shared()))
            costs = costs.take(~lost[costs.gains.pair])
        self.costs, self.sides, self.strategy, self.session = costs, sides, strategy, session

    def solve(
        self, pairs: Coupling, methods: list[Method], *, prove_each: bool = True
    ) -> dict[Method, Subtotal]:
        """For each method, a subtotal whose `cost` has an entry for each pair.

        A batch is proved against its own total, which can be too coarse for one pair. With
        `prove_each`, the components of such a pair are solved again, each alone.
        """
        truth, estimate = self.sides[0].take(pairs.row), self.sides[1].take(pairs.column)
        self.groups, self.usage = distinct_components(self.costs, truth, estimate)
        self.weights, self.share = pairs.weight, pairs.weight @ self.usage
        plan = self._plan()
        batches = []
        for number, components in enumerate(plan, 1):
            _log.debug("components of the mixture, batch %d of %d", number, len(plan))
            batches.append(self._solve(components, methods))
        while prove_each and not self.session.expired:
            unproved = np.any([self._unproved(batches, method) for method in methods], axis=0)
            doubted, before = unproved @ self.usage > 0, len(batches)
            batches = [part for batch in batches for part in self._apart(batch, doubted, methods)]
            if len(batches) == before:
                break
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
                np.maximum(cost - optimum.gap, 0),
            )
        return _Batch(components, subtotals)

    def _apart(self, batch: _Batch, doubted: Mask, methods: list[Method]) -> list[_Batch]:
        """The batch with each doubted component solved alone, unless that can prove no more."""
        alone = doubted[batch.components]
        has_gap = any(subtotal.gap for subtotal in batch.subtotals.values())
        if len(alone) == 1 or not (has_gap and alone.any()) or self.session.expired:
            return [batch]
        parts = [batch.components[~alone], *batch.components[alone, None]]
        return [self._solve(part, methods) for part in parts if len(part)]

    def _by_pair(self, batches: list[_Batch], method: Method) -> tuple[Floats, Floats]:
        """Each pair's cost, and the gap of all the batches that it has a part in."""
        cost, batch_of = np.zeros(len(self.share)), np.zeros(len(self.share), np.int64)
        for number, batch in enumerate(batches):
            cost[batch.components] = batch.subtotals[method].cost
            batch_of[batch.components] = number
        pair, component = self.usage.nonzero()
        touched = np.zeros((len(self.weights), len(batches)), bool)
        touched[pair, batch_of[component]] = True
        gap = touched @ np.array([batch.subtotals[method].gap for batch in batches])
        total = self.usage @ cost
        return total, np.minimum(gap, total)

    def _unproved(self, batches: list[_Batch], method: Method) -> Mask:
        cost, gap = self._by_pair(batches, method)
        return gap > TOLERANCE * cost

    def _add_up(self, batches: list[_Batch], method: Method) -> Subtotal:
        subtotals = [batch.subtotals[method] for batch in batches]
        cost, gap = self._by_pair(batches, method)
        ending: Status = "time_limit" if self.session.expired else "feasible"
        stopped = worst(ending, *(subtotal.status for subtotal in subtotals))
        return Subtotal(
            cost=cost,
            gap=float(self.weights @ gap),
            per_step=np.sum([subtotal.per_step for subtotal in subtotals], axis=0),
            status="optimal" if (gap <= TOLERANCE * cost).all() else stopped,
            fractional_steps=np.unique(np.concatenate([t.fractional_steps for t in subtotals])),
            size=sum((subtotal.size for subtotal in subtotals), Size()),
            counts=Counts(*np.sum([t.counts for t in subtotals], axis=0).tolist()),
            lower=cost - gap,
        )
