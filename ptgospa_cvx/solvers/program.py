"""A sparse linear program, some of whose columns may be integers."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import sparse

from ptgospa_cvx.support.arrays import Floats, Ints, Mask

INTEGRAL = 1e-6
"""A value this close to an integer is taken for it."""

FEASIBLE = 1e-5
"""By how much a point may miss a bound or a row of a scaled program."""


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

    def objective(self, x: Floats) -> float:
        """The objective at a point."""
        return float(self.cost @ x) + self.offset

    def relaxed(self) -> Self:
        """The same program without integrality."""
        return replace(self, integrality=np.zeros(len(self.cost), bool))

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
        """A solver's point, rounded to the integers and the bounds; None if it is not feasible."""
        if x is None or not np.isfinite(x).all():
            return None
        near = np.where(self.integrality, np.round(x), x).clip(self.lower, self.upper) + 0.0
        activity = self.matrix @ near
        violation = np.maximum(self.row_lower - activity, activity - self.row_upper)
        moved = np.abs(near - x).max(initial=0)
        return near if moved < INTEGRAL and violation.max(initial=0) < within else None


def snap(values: Floats) -> Floats:
    """Weights without a solver's rounding errors: integers where they nearly are."""
    nearest = np.round(values)
    return np.where(np.abs(values - nearest) < INTEGRAL, nearest, np.round(values, 12)) + 0.0
