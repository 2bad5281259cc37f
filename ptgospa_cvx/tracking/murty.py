"""Murty's ranking of assignments, for many cost matrices at once.

Each row takes one column or none, and a column is taken at most once. Taking none costs 0.
Murty's algorithm solves a problem, then splits its other assignments into disjoint parts: part
`j` keeps the choices of the rows before `j`, and bars row `j` from its own. Here the parts of
all the matrices wait in one queue under lower bounds, and only the promising ones are solved.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from ptgospa_cvx.support.arrays import Floats, Ints, Mask, Rows

NONE = -1
"""The choice of a row that takes no column."""

_BATCH = 256


@dataclass
class Ranking(Rows):
    """Assignments: the matrix that each is of, the column of each row, and the total cost."""

    problem: Ints
    choice: Ints
    cost: Floats

    def best(self, count: int, margin: float) -> "Ranking":
        """The `count` cheapest, in order, without those over `margin` dearer than the first."""
        order = np.argsort(self.cost, kind="stable")[:count]
        return self[order[self.cost[order] <= self.cost.min(initial=np.inf) + margin]]

    def ceiling(self, count: int, margin: float) -> float:
        """The cost that another assignment must beat to join these, the `best` so far."""
        last = self.cost[-1] if len(self) == count else np.inf
        return float(min(last, self.cost.min(initial=np.inf) + margin))


@dataclass
class _Parts(Rows):
    """Assignments that share `choice` before row `pivot`, where they avoid `barred`."""

    problem: Ints
    choice: Ints
    cost: Floats  # a lower bound until solved
    pivot: Ints
    barred: Mask


def murty(costs: Floats, offsets: Floats, count: int, margin: float = np.inf) -> Ranking:
    """The `count` cheapest assignments among all the matrices `costs[i]`, cheapest first.

    An assignment of matrix `i` costs `offsets[i]` plus its entries; infinity bars an entry.
    Assignments more than `margin` dearer than the cheapest are left out.
    """
    problems, rows, columns = costs.shape
    empty = Ranking(np.arange(problems), np.full((problems, rows), NONE), offsets)
    if not rows or not columns:
        return empty.best(count, margin)
    # Columns of zeros stand for taking none, so that the index NONE finds its cost.
    costs = np.pad(costs, ((0, 0), (0, 0), (0, max(1, rows - columns))))
    bound = offsets + costs.min(axis=2).sum(axis=1)
    unbarred = np.zeros((problems, costs.shape[2]), bool)
    queue = _Parts(empty.problem, empty.choice, bound, np.zeros(problems, int), unbarred)
    found = empty[:0]
    while len(queue):
        order = np.argsort(queue.cost, kind="stable")
        solved = _solve(costs, columns, offsets, queue[order[:_BATCH]])
        found = found.join(Ranking(solved.problem, solved.choice, solved.cost)).best(count, margin)
        ceiling = found.ceiling(count, margin)
        waiting = order[_BATCH:][queue.cost[order[_BATCH:]] < ceiling]
        queue = queue[waiting].join(_split(costs, columns, solved[solved.cost < ceiling], ceiling))
    return found


def _takers(choice: Ints, width: int) -> Ints:
    """The row that takes each column, or the number of rows where none does."""
    count, rows = choice.shape
    taker = np.full((count, width), rows)
    taker[np.arange(count)[:, None], choice] = np.arange(rows)
    taker[:, NONE] = rows
    return taker


def _solve(costs: Floats, columns: int, offsets: Floats, parts: _Parts) -> _Parts:
    """The best assignment of each part. `_split` queues no part that has none."""
    each, row = np.arange(len(parts))[:, None], np.arange(costs.shape[1])
    fixed = row < parts.pivot[:, None]
    taken = _takers(parts.choice, costs.shape[2]) < parts.pivot[:, None]
    # A row that may take none can rest on any spare column at no cost.
    matrices = np.minimum(costs[parts.problem], 0)
    matrices *= ~fixed[:, :, None] & ~taken[:, None, :]
    offered = np.where(taken | parts.barred, np.inf, costs[parts.problem, parts.pivot])
    bound = parts.barred[:, NONE]
    offered[bound, columns:] = np.inf
    offered[~bound] = np.minimum(offered[~bound], 0)
    matrices[each[:, 0], parts.pivot] = offered

    column = np.array([linear_sum_assignment(matrix)[1] for matrix in matrices])
    takes = (matrices[each, row, column] < 0) | (bound[:, None] & (row == parts.pivot[:, None]))
    choice = np.where(fixed, parts.choice, np.where(takes, column, NONE))
    cost = offsets[parts.problem] + costs[parts.problem[:, None], row, choice].sum(axis=1)
    return _Parts(parts.problem, choice, cost, parts.pivot, parts.barred)


def _split(costs: Floats, columns: int, parts: _Parts, ceiling: float) -> _Parts:
    """The parts into which the rest of each solved part falls, if they may beat `ceiling`."""
    each, row = np.arange(len(parts))[:, None], np.arange(costs.shape[1])
    matrices = costs[parts.problem]
    own = matrices[each, row, parts.choice]
    # The later rows can gain no more than the best entry of the column that a row gives up.
    given_up = np.take_along_axis(matrices, parts.choice[:, None, :], axis=2)
    gain = np.where(row[:, None] > row, given_up, 0).min(axis=1)

    barred = np.zeros(matrices.shape, bool)
    barred[each[:, 0], parts.pivot] = parts.barred
    barred[each, row, parts.choice] = True
    taken = _takers(parts.choice, costs.shape[2])[:, None, :] < row[:, None]
    matrices[:, :, columns:NONE] = np.inf
    np.putmask(matrices, barred | taken, np.inf)
    bound = parts.cost[:, None] + np.maximum(matrices.min(axis=2) - own + gain, 0)

    part, pivot = np.nonzero((bound < ceiling) & (row >= parts.pivot[:, None]))
    return _Parts(
        parts.problem[part], parts.choice[part], bound[part, pivot], pivot, barred[part, pivot]
    )
