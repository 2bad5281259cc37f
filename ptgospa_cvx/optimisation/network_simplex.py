"""The last pivots of a transport problem, in integers, so that no weight or cost is too faint."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

from ptgospa_cvx.support.arrays import Floats, Ints, distinct

# Every float is a whole multiple of one over this.
_SCALE = 2**1074


class Coupling(NamedTuple):
    """Row `row[n]` and column `column[n]` share the weight `weight[n]`."""

    row: Ints
    column: Ints
    weight: Floats

    def of(self, table: NDArray[Any]) -> NDArray[Any]:
        """The entries of a table at the coupled pairs."""
        return table[self.row, self.column]


class Basis:
    """A coupling of positive weights, held as a spanning tree whose nodes are rows, then columns.

    A pair is named by its place in the flattened table.
    """

    def __init__(self, a: Floats, b: Floats) -> None:
        self.shape = rows, _ = len(a), len(b)
        supply, demand = ([_integer(each) for each in side.tolist()] for side in (a, b))
        supplied, demanded = sum(supply), sum(demand)
        # Each row supplies a trifle more, which leaves no flow at 0, so that pivots cannot cycle.
        self.total, self.unit = supplied * demanded, 2 * rows + 1
        self.mass = [each * demanded * self.unit + 1 for each in supply]
        self.mass += [each * supplied * self.unit for each in demand]
        self.mass[-1] += rows
        self.parent, self.depth, self.potential = ([0] * len(self.mass) for _ in range(3))
        self._fill([])

    def pairs(self) -> Ints:
        """The pairs of the tree, in order."""
        rows, columns = self.shape
        return np.sort([i * columns + j - rows for i in range(rows) for j in self.flow[i]])

    def coupling(self) -> Coupling:
        """The pairs that have weight once the trifles are taken away."""
        rows, (row, column) = self.shape[0], np.unravel_index(self.pairs(), self.shape)
        flows = (self.flow[i][rows + j] for i, j in zip(row, column, strict=True))
        weight = np.array([(each + rows) // self.unit / self.total for each in flows])
        return Coupling(row[weight > 0], column[weight > 0], weight[weight > 0])

    def reduced_costs(self, cost: Floats) -> Floats:
        """What each pair costs beyond the duals of the last optimum, but for rounding."""
        u, v = self._duals()
        return cost - u - v

    def restart(self, pairs: Ints) -> None:
        """Move to a coupling that uses the earliest of these pairs, which join all the nodes."""
        row, column = np.unravel_index(pairs, self.shape)
        ranks = np.arange(1.0, len(pairs) + 1), (row, self.shape[0] + column)
        tree = minimum_spanning_tree(sparse.csr_matrix(ranks, shape=(len(self.mass),) * 2))
        order, parent = breadth_first_order(tree, 0, directed=False)
        leaves_first = order[:0:-1]
        self._fill(zip(leaves_first.tolist(), parent[leaves_first].tolist(), strict=True))

    def optimise(self, cost: Floats) -> None:
        """Pivot until no reduced cost is below 0. Floats only choose the pairs to try."""
        self.cost = cost
        self._hang(0, 0)
        while True:
            reduced = self.reduced_costs(cost)
            if self._try(cheapest(reduced, 1), reduced):
                continue
            u, v = self._duals()
            rounding = 4 * np.spacing(np.abs(u) + np.abs(v))
            if not self._try(np.flatnonzero(reduced <= rounding), reduced):
                return

    def _duals(self) -> tuple[Floats, Floats]:
        duals = np.array([each / _SCALE for each in self.potential])
        return duals[: self.shape[0], None], duals[self.shape[0] :]

    def _fill(self, edges: Iterable[tuple[int, int]]) -> None:
        """Give each edge all that it can take, and place the rest by the north-west corner rule."""
        rows, left = self.shape[0], list(self.mass)
        self.flow: list[dict[int, int]] = [{} for _ in left]

        def send(i: int, j: int) -> None:
            if amount := min(left[i], left[j]):
                self._add(i, j, amount)
                left[i], left[j] = left[i] - amount, left[j] - amount

        for edge in edges:
            send(*edge)
        j = rows
        for i in range(rows):
            while left[i]:
                send(i, j)
                j += not left[j]

    def _add(self, i: int, j: int, amount: int) -> None:
        self.flow[i][j] = self.flow[j][i] = self.flow[i].get(j, 0) + amount
        if not self.flow[i][j]:
            del self.flow[i][j], self.flow[j][i]

    def _price(self, i: int, j: int) -> int:
        return _integer(self.cost.item(min(i, j), max(i, j) - self.shape[0]))

    def _hang(self, top: int, parent: int) -> None:
        """Hang a subtree from a node, and set its duals so that its reduced costs are 0."""
        stack = [(top, parent)]
        while stack:
            node, above = stack.pop()
            if node != above:
                self.parent[node], self.depth[node] = above, self.depth[above] + 1
                self.potential[node] = self._price(node, above) - self.potential[above]
            stack += [(below, node) for below in self.flow[node] if below != above]

    def _try(self, pairs: Ints, reduced: Floats) -> bool:
        """Bring in each of these pairs that lowers the cost, and tell whether any did."""
        (rows, columns), moved = self.shape, False
        for pair in map(int, pairs[np.argsort(reduced.flat[pairs], kind="stable")]):
            i, j = pair // columns, rows + pair % columns
            if self._price(i, j) < self.potential[i] + self.potential[j]:
                self._pivot(i, j)
                moved = True
        return moved

    def _pivot(self, i: int, j: int) -> None:
        """Send flow round the cycle that a new edge closes, until another edge is empty."""
        paths = [i], [j]
        while paths[0][-1] != paths[1][-1]:
            deeper = max(paths, key=lambda path: self.depth[path[-1]])
            deeper.append(self.parent[deeper[-1]])
        # From either end of the new edge upwards, the edges lose and gain in turn.
        losing = [node for path in paths for node in path[:-1:2]]
        leaving = min(losing, key=lambda node: self.flow[node][self.parent[node]])
        amount = self.flow[leaving][self.parent[leaving]]
        for path in paths:
            for n, node in enumerate(path[:-1]):
                self._add(node, self.parent[node], amount if n % 2 else -amount)
        self._add(i, j, amount)
        self._hang(*((i, j) if leaving in paths[0] else (j, i)))


def cheapest(table: Floats, count: int) -> Ints:
    """The places of the least `count` entries of each row and of each column."""
    place, found = np.arange(table.size).reshape(table.shape), []
    for entries, places in ((table, place), (table.T, place.T)):
        least = np.argpartition(entries, min(count, entries.shape[1]) - 1)[:, :count]
        found.append(np.take_along_axis(places, least, 1).ravel())
    return distinct(np.concatenate(found))


def _integer(number: float) -> int:
    numerator, denominator = number.as_integer_ratio()
    return numerator << (_SCALE.bit_length() - denominator.bit_length())
