"""A sparse linear program, some of whose columns may be integers."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import sparse

from ptgospa_cvx.support.arrays import Floats, Ints, Mask

INTEGRAL = 1e-6
"""A value this close to an integer is taken for it."""

FEASIBLE = 1e-5
"""By how much a point may miss a row of a scaled program, as a share of its smallest term."""

ROUNDING = 1e-12
"""What rounding may add to that, as a share of the row's terms at the point."""

# In place of FEASIBLE for a row of integers alone, which are exact once rounded.
_FEASIBLE_IN_INTEGERS = 1e-9


@dataclass(frozen=True)
class Size:
    """Variables, constraint rows and non-zero coefficients; bounds on variables do not count."""

    variables: int = 0
    constraints: int = 0
    nonzeros: int = 0

    def __add__(self, other: "Size") -> "Size":
        return Size(
            self.variables + other.variables,
            self.constraints + other.constraints,
            self.nonzeros + other.nonzeros,
        )


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise `cost @ x + offset`, with `row_lower <= matrix @ x <= row_upper`.

    Also `lower <= x <= upper`, and `x` is an integer where `integrality`. Bounds may be infinite.
    """

    cost: Floats
    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integrality: Mask
    offset: float = 0.0

    @property
    def size(self) -> Size:
        """How large the program is."""
        return Size(len(self.cost), len(self.row_upper), int(self.matrix.nnz))

    @property
    def is_integer(self) -> bool:
        """Whether any column is an integer."""
        return bool(self.integrality.any())

    @property
    def equality(self) -> Mask:
        """Which rows are equalities."""
        return np.asarray(self.row_lower == self.row_upper)

    @property
    def row_lengths(self) -> Ints:
        """How many entries each row has."""
        return np.diff(self.matrix.indptr)

    @property
    def entry_rows(self) -> Ints:
        """The row of each of the matrix's entries."""
        return np.repeat(np.arange(len(self.row_upper)), self.row_lengths)

    @property
    def sides(self) -> Floats:
        """The sizes of the rows' lower sides, then of their upper sides; 0 where there is none."""
        sizes = np.abs([self.row_lower, self.row_upper])
        return np.where(np.isinf(sizes), 0.0, sizes)

    @property
    def has_unit_rows(self) -> bool:
        """Whether every coefficient and side is 1, 0 or -1, as in the metric's programs."""
        sides = self.sides
        return bool((np.abs(self.matrix.data) == 1).all() and ((sides == 0) | (sides == 1)).all())

    def smallest_terms(self) -> Floats:
        """The least size among each row's coefficients and sides, 0 aside; infinite if none."""
        sides = self.sides
        smallest = np.where(sides > 0, sides, np.inf).min(axis=0)
        np.minimum.at(smallest, self.entry_rows, np.abs(self.matrix.data))
        return np.asarray(smallest)

    def objective(self, x: Floats) -> float:
        """The objective at a point."""
        return float(self.cost @ x) + self.offset

    def cheapest(self) -> Floats:
        """The best point if there were no rows."""
        nearest = np.clip(0, self.lower, self.upper)
        return np.select([self.cost > 0, self.cost < 0], [self.lower, self.upper], nearest)

    def relaxed(self) -> Self:
        """The same program without integrality."""
        return replace(self, integrality=np.zeros(len(self.cost), bool))

    def permutation(self, seed: int) -> tuple[Ints, Ints]:
        """An order of the columns, and one of the rows. Every version of NumPy draws the same."""
        random, (rows, columns) = np.random.RandomState(seed), self.matrix.shape
        return random.permutation(columns), random.permutation(rows)

    def permuted(self, seed: int) -> Self:
        """The same program, with its columns and rows in the order of `permutation`."""
        moved = self.part(*self.permutation(seed))
        return replace(moved, matrix=moved.matrix.sorted_indices(), offset=self.offset)

    def part(self, columns: Ints, rows: Ints) -> Self:
        """The program on some columns and rows, the other columns being 0, with no offset."""
        return type(self)(
            self.cost[columns],
            self.matrix[rows][:, columns],
            self.row_lower[rows],
            self.row_upper[rows],
            self.lower[columns],
            self.upper[columns],
            self.integrality[columns],
        )

    def fix(self, fixed: Mask, x: Floats) -> Self:
        """The program on the columns that remain when some keep their values in `x`."""
        taken, free = self.matrix @ (x * fixed), np.flatnonzero(~fixed)
        moved = replace(self, row_lower=self.row_lower - taken, row_upper=self.row_upper - taken)
        rest = moved.part(free, np.flatnonzero(abs(self.matrix) @ ~fixed))
        return replace(rest, offset=self.objective(x * fixed))

    def accept(self, x: Floats | None, within: float = FEASIBLE) -> Floats | None:
        """A solver's point, rounded to the integers and the bounds; None if it is not feasible.

        A row's smallest term sets its tolerance, or a big M would hide all the others.
        """
        if x is None or not np.isfinite(x).all():
            return None
        near = np.where(self.integrality, np.round(x), x).clip(self.lower, self.upper) + 0.0
        if (np.abs(near - x) >= INTEGRAL * np.where(self.integrality, 1, 1 + np.abs(x))).any():
            return None
        activity = self.matrix @ near
        violation = np.maximum(self.row_lower - activity, activity - self.row_upper)
        if not (violation > 0).any():
            return near
        sizes = abs(self.matrix)
        share = np.where(sizes @ ~self.integrality, within, min(within, _FEASIBLE_IN_INTEGERS))
        allowed = share * self.smallest_terms() + ROUNDING * (1 + sizes @ (1 + np.abs(near)))
        return near if (violation <= allowed).all() else None


def snap(values: Floats) -> Floats:
    """Weights without a solver's rounding errors: integers where they nearly are."""
    nearest = np.round(values)
    return np.where(np.abs(values - nearest) < INTEGRAL, nearest, np.round(values, 12)) + 0.0
