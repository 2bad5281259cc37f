"""The sparse formulation's index work: which steps each weight covers, and what adds them up."""

import numpy as np
from scipy import sparse

from ptgospa_cvx.costs.assignment import Assignment
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.errors import InputError
from ptgospa_cvx.formulations.reductions.capacity import maximal_cliques
from ptgospa_cvx.limits import MAX_SPARSE_NONZEROS, MAX_SPARSE_WEIGHTS
from ptgospa_cvx.solvers.program import FEASIBLE, snap
from ptgospa_cvx.support.arrays import Floats, Ints, changes, distinct, expand, following


def sums(group: Ints, groups: int) -> sparse.csr_array:
    """The matrix that adds up a vector's entries within each group."""
    entries = np.ones(len(group)), (group, np.arange(len(group)))
    return sparse.csr_array(entries, shape=(groups, len(group)))


class Layout:
    """Weight `n` is that of pair `pair[n]` from step `first[n]`; sorted by pair and step.

    Attributes:
        count: The number of weights.
        cells: Each cell's weight, in the order of the costs.
        this, next: Each two weights of a pair that follow one another.
        switch_weights: What a change between those two counts for.
        by_pair: Adds up such changes for each pair.
        by_truth_and_step, by_estimate_and_step: Add up the weights that cover a step. They leave
            out the rows that others imply.
    """

    def __init__(self, costs: Costs) -> None:
        self._costs, gains, steps = costs, costs.gains, len(costs.steps)
        switch_weights = costs.switch_weights
        starts = _starts(costs, switch_weights)
        self.count = max(len(starts), 1)  # CVXPY fails on a variable with no entries.
        self.pair, self.first = np.divmod(starts, steps + 1)
        self.cells = np.searchsorted(starts, gains.pair * (steps + 1) + gains.step)

        self.next = np.flatnonzero(self.first > 0)
        self.this = self.next - 1
        self.switch_weights = switch_weights[self.first[self.next] - 1]
        self.by_pair = sums(self.pair[self.next], len(gains.row))

        stop = np.where(following(changes(self.pair), True), steps, following(self.first, 0))
        rows = [
            maximal_cliques(side[self.pair], self.first, stop) for side in (gains.row, gains.column)
        ]
        nonzeros = sum(int((high - low).sum()) for _, _, low, high in rows)
        _check("non-zero coefficients", nonzeros, MAX_SPARSE_NONZEROS)
        self.by_truth_and_step, self.by_estimate_and_step = (
            _covering(low, high, (len(owner), self.count)) for owner, _, low, high in rows
        )

    def assignment(self, values: Floats) -> Assignment | None:
        """The pairs' weights over time, or None if these values break the paper's constraints."""
        weight, gains = snap(values), self._costs.gains
        loads = np.append(self.by_truth_and_step @ weight, self.by_estimate_and_step @ weight)
        if not (((weight >= 0) & (weight <= 1)).all() and (loads < 1 + FEASIBLE).all()):
            return None
        entries = self.pair, self.first, weight[: len(self.pair)]
        return Assignment(*entries, gains.row, gains.column, gains.steps).compact()

    def names(self) -> list[str]:
        """`w(truth,estimate,step)` for a cell, and `stretch(...)` with its first step."""
        costs, kinds = self._costs, np.full(len(self.pair), "stretch")
        kinds[self.cells] = "w"
        rows, columns = costs.gains.row[self.pair], costs.gains.column[self.pair]
        return [
            f"{kind}({costs.truth.ids[i]},{costs.estimate.ids[j]},{costs.steps[k]})"
            for kind, i, j, k in zip(kinds, rows, columns, self.first, strict=True)
        ] or ["unused"]


def _starts(costs: Costs, switch_weights: Floats) -> Ints:
    """Where each weight starts, as `pair * (steps + 1) + step`."""
    gains, steps = costs.gains, len(costs.steps)
    # Where a switch into a step and one out of it cost differently, the step has its own weight.
    uneven = 1 + np.flatnonzero(np.diff(switch_weights))
    for_all = distinct(np.concatenate([[0], uneven, uneven + 1]))
    _check("weights", max(len(gains), len(gains.row) * len(for_all)), MAX_SPARSE_WEIGHTS)
    cells = gains.pair * (steps + 1) + gains.step
    shared = np.add.outer(np.arange(len(gains.row)) * (steps + 1), for_all).ravel()
    starts = distinct(np.concatenate([shared, cells, cells[gains.step + 1 < steps] + 1]))
    _check("weights", len(starts), MAX_SPARSE_WEIGHTS)
    return starts


def _covering(low: Ints, high: Ints, shape: tuple[int, int]) -> sparse.csr_array:
    column, row = expand(low, high)
    return sparse.csr_array((np.ones(len(row)), (row, column)), shape=shape)


def _check(what: str, count: int, limit: int) -> None:
    if count > limit:
        raise InputError(
            f"the sparse program would have at least {count:,} {what}, past the limit of "
            f"{limit:,}; lower c or take fewer steps. The reduced formulation gives the same value"
        )
