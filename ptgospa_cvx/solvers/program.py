"""A sparse linear program over the unit box, and its statement in CVXPY."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

import numpy as np
from scipy import sparse

from ptgospa_cvx.support.arrays import Floats, Ints, Mask

if TYPE_CHECKING:
    import cvxpy as cp

WHOLE = 1e-6
"""A weight this close to 0 or 1 is taken for it."""

FEASIBLE = 1e-5
"""By how much a row may miss its bound once its weights are rounded."""


def clean(weights: Floats, binary: Mask | bool) -> Floats | None:
    """A solver's weights, rounded; None if one is outside [0, 1] or fractional where `binary`."""
    nearest = np.round(weights)
    whole = np.abs(weights - nearest) < WHOLE
    weights = np.where(whole, nearest, np.round(weights, 12)) + 0.0
    valid = (weights >= 0) & (weights <= 1) & (whole | np.logical_not(binary))
    return weights if valid.all() else None


@dataclass(frozen=True)
class Size:
    """Variables, constraint rows and non-zero coefficients; bounds on variables do not count."""

    variables: int = 0
    constraints: int = 0
    nonzeros: int = 0

    def __add__(self, other: Size) -> Size:
        return Size(
            self.variables + other.variables,
            self.constraints + other.constraints,
            self.nonzeros + other.nonzeros,
        )


@dataclass(frozen=True)
class Program:
    """Minimise `cost @ v` for 0 <= v <= 1 and `matrix @ v <= bound`, with equality where `tight`.

    The exact metric asks for whole numbers where `assigns`. The other variables are
    auxiliary, and whole whenever those are.
    """

    cost: Floats
    matrix: sparse.csr_array
    bound: Floats
    assigns: Mask
    tight: Mask

    def state(
        self, *, binary: bool, offset: float = 0.0
    ) -> tuple[cp.Problem, Callable[[], Floats | None]]:
        """The CVXPY problem, and a function that reads `v` from its variables."""
        import cvxpy as cp

        whole = self.assigns if binary else np.zeros(len(self.cost), bool)
        blocks = [
            (columns, cp.Variable(int(columns.sum()), name=name, **kind))
            for columns, name, kind in (
                (whole, "w", {"boolean": True}),
                (~whole, "v", {"bounds": [0, 1]}),
            )
            if columns.any()
        ]

        def times(matrix: sparse.csr_array) -> cp.Expression:
            terms = [(matrix if on.all() else matrix[:, on]) @ variable for on, variable in blocks]
            return sum(terms[1:], terms[0])

        constraints = [
            relation(times(self.matrix if rows.all() else self.matrix[rows]), self.bound[rows])
            for rows, relation in ((~self.tight, operator.le), (self.tight, operator.eq))
            if rows.any()
        ]
        objective = sum((self.cost[on] @ variable for on, variable in blocks), offset)

        def values() -> Floats | None:
            point = np.zeros(len(self.cost))
            for columns, variable in blocks:
                if variable.value is None:
                    return None
                point[columns] = variable.value
            return point

        return cp.Problem(cp.Minimize(objective), constraints), values

    @property
    def size(self) -> Size:
        """How large the program is."""
        return Size(len(self.cost), len(self.bound), int(self.matrix.nnz))

    def scaled(self, largest: float) -> tuple[Self, float]:
        """The program with `largest` as its largest cost, and what its costs were divided by."""
        unit = float(np.abs(self.cost).max(initial=0)) / largest or 1.0
        return replace(self, cost=self.cost / unit), unit

    def accept(
        self, point: Floats | None, *, binary: bool, within: float = FEASIBLE
    ) -> Floats | None:
        """A solver's point without its rounding errors, or None if it is not feasible."""
        if point is None or (point := clean(point, self.assigns & binary)) is None:
            return None
        excess = self.matrix @ point - self.bound
        return point if (np.where(self.tight, abs(excess), excess) < within).all() else None

    def part(self, columns: Ints, rows: Ints) -> Self:
        """The program on some variables and rows, the other variables being 0."""
        return type(self)(
            self.cost[columns],
            self.matrix[rows][:, columns],
            self.bound[rows],
            self.assigns[columns],
            self.tight[rows],
        )

    def fix(self, fixed: Mask, point: Floats, tight: Mask) -> Self:
        """The program on the variables that remain when some keep their values in `point`."""
        matrix = self.matrix[:, ~fixed]
        rows = np.diff(matrix.indptr) > 0
        bound = self.bound - self.matrix @ (point * fixed)
        return type(self)(
            self.cost[~fixed], matrix[rows], bound[rows], self.assigns[~fixed], tight[rows]
        )


def reduced_costs(program: Program, dual: Floats) -> Floats:
    """What a unit of each variable costs once the rows are paid for at their duals."""
    return np.asarray(program.cost + dual @ program.matrix)


def duality_gap(program: Program, point: Floats, dual: Floats) -> float:
    """How far a feasible point's cost lies above the lower bound that any duals prove.

    Only those of tight rows may be negative. No term of the sum is negative, so nothing cancels.
    """
    reduced = reduced_costs(program, dual)
    slack = np.abs(program.bound - program.matrix @ point)
    return float(np.abs(dual) @ slack + np.abs(reduced) @ np.where(reduced > 0, point, 1 - point))
