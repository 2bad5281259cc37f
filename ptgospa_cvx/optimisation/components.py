"""A program's connected components, which can be solved apart."""

from collections.abc import Hashable
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ptgospa_cvx.solvers.program import Program
from ptgospa_cvx.support.arrays import Ints, Mask, expand


class Components:
    """The components that have a row, each with `sizes[n]` variables and `heights[n]` rows."""

    def __init__(self, program: Program) -> None:
        self._program, matrix = program, program.matrix
        rows, columns = matrix.shape
        pointers = np.concatenate([np.zeros(columns, matrix.indptr.dtype), matrix.indptr])
        graph = sparse.csr_array((matrix.data, matrix.indices, pointers), (rows + columns,) * 2)
        count, label = connected_components(graph, directed=False)
        has_row = np.bincount(label[columns:], minlength=count) > 0
        count = int(has_row.sum())
        label = np.where(has_row, np.cumsum(has_row) - 1, count)[label]

        self._label = label[:columns]
        self._columns = np.argsort(self._label, kind="stable")
        self._rows = np.argsort(label[columns:], kind="stable")
        self.sizes = np.bincount(self._label, minlength=count)[:count]
        self.heights = np.bincount(label[columns:], minlength=count)

    def containing(self, variables: Mask) -> Ints:
        """The components that hold any of these variables."""
        return np.unique(self._label[variables])

    def members(self, components: Ints) -> tuple[Ints, Ints]:
        """The variables and the rows of some components, one component after another."""

        def take(order: Ints, counts: Ints) -> Ints:
            stop = np.cumsum(counts)[components]
            return order[expand(stop - counts[components], stop)[1]]

        return take(self._columns, self.sizes), take(self._rows, self.heights)

    def fingerprints(self) -> list[Hashable]:
        """A key for each component. Two are equal only if their relaxations are, to the bit."""
        program, matrix = self._program, self._program.matrix
        columns, rows = self.members(np.arange(len(self.sizes)))
        position = np.zeros(len(program.cost), np.int32)
        position[columns] = expand(0 * self.sizes, self.sizes)[1]
        own = matrix[rows]
        entries = np.bincount(self._label[matrix.indices], minlength=len(self.sizes))
        by_column = np.stack(
            [each[columns] for each in (program.cost, program.lower, program.upper)], 1
        )
        by_row = np.stack(
            [program.row_lower[rows], program.row_upper[rows], np.diff(own.indptr)], 1
        )
        pieces = (
            _pieces(by_column, 3 * self.sizes),
            _pieces(by_row, 3 * self.heights),
            _pieces(position[own.indices], entries),
            _pieces(own.data, entries),
        )
        return list(zip(*pieces, strict=True))


def _pieces(values: NDArray[Any], counts: Ints) -> list[bytes]:
    text, edges = values.tobytes(), (np.append(0, np.cumsum(counts)) * values.itemsize).tolist()
    return [text[a:b] for a, b in pairwise(edges)]
