"""Bounds recomputed from duals, which rest on no solver's word."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ptgospa_cvx.solvers.program import Program
from ptgospa_cvx.support.arrays import Floats, sum_by

# How many rows away from a finite bound a column may be, and still be given one.
_ROUNDS = 3


def reduced_costs(program: Program, duals: Floats) -> Floats:
    """What a unit of each column costs once the rows are paid for at their duals."""
    return np.asarray(program.cost + program.matrix.T @ duals)


def usable(program: Program, duals: Floats) -> Floats:
    """A solver's duals, with 0 for any that is no number, or pays for a side that its row lacks."""
    side = np.where(duals > 0, program.row_upper, program.row_lower)
    return np.where(np.isfinite(duals) & np.isfinite(side), duals, 0.0)


def with_singleton_duals(program: Program, duals: Floats) -> Floats:
    """With the best duals for the rows of one variable, given the duals of the other rows.

    SCIP makes a bound of such a row. If several tie, it gives the dual to none of them, or to all.
    """
    matrix, single = program.matrix, program.row_lengths == 1
    if not single.any():
        return duals
    rows, duals = np.flatnonzero(single), np.where(single, 0.0, duals)
    column, coefficient = matrix.indices[matrix.indptr[rows]], matrix.data[matrix.indptr[rows]]
    reduced = reduced_costs(program, duals)[column]
    # How far each row, and the column's own bound, let the column go the way that lowers the cost.
    way, dual = np.where(reduced > 0, -1, 1), -reduced / coefficient
    side = np.where(dual > 0, program.row_upper[rows], program.row_lower[rows])
    by_row = way * side / coefficient
    by_bound = np.where(reduced > 0, -program.lower[column], program.upper[column])
    holding = np.flatnonzero(np.isfinite(by_row) & (by_row <= by_bound))
    holding = holding[np.argsort(by_row[holding], kind="stable")]
    tightest = holding[np.unique(column[holding], return_index=True)[1]]
    duals[rows[tightest]] = dual[tightest] + 0.0
    return duals


def duality_gap(program: Program, x: Floats, duals: Floats) -> float:
    """How far a feasible point's objective lies above the bound that any duals prove.

    It is infinite if a reduced cost favours a side on which its column has no bound. No term of
    the sum is negative, so nothing cancels.
    """
    rows = _complementarity(duals, program.matrix @ x, program.row_upper, program.row_lower)
    return rows + _complementarity(reduced_costs(program, duals), x, program.lower, program.upper)


def _complementarity(
    multiplier: Floats, value: Floats, if_positive: Floats, if_negative: Floats
) -> float:
    at = np.flatnonzero(multiplier)  # Most are 0, where the side may be infinite.
    side = np.where(multiplier[at] > 0, if_positive[at], if_negative[at])
    return float(np.abs(multiplier[at]) @ np.abs(value[at] - side))


def with_implied_bounds(program: Program) -> Program:
    """The same feasible set, with infinite bounds made finite where the rows imply that."""
    if np.isfinite(program.lower).all() and np.isfinite(program.upper).all():
        return program
    # Both sides of every row, as `matrix @ x <= limit`.
    entries = sparse.vstack([program.matrix, -program.matrix], format="coo")
    entries.eliminate_zeros()
    (row, column), value = entries.coords, entries.data
    limit = np.append(program.row_upper, -program.row_lower)
    lower, upper = program.lower, program.upper
    for _ in range(_ROUNDS):
        least = value * np.where(value > 0, lower[column], upper[column])
        unbounded = np.isinf(least)
        least[unbounded] = 0
        others = sum_by(row, least, len(limit))[row] - least
        rounding = 1e-12 * sum_by(row, np.abs(least), len(limit))[row]
        implied = (limit[row] - others + rounding) / value
        tells = sum_by(row, unbounded, len(limit))[row] == unbounded
        low, high = np.full(len(lower), -np.inf), np.full(len(upper), np.inf)
        np.maximum.at(low, column[tells & (value < 0)], implied[tells & (value < 0)])
        np.minimum.at(high, column[tells & (value > 0)], implied[tells & (value > 0)])
        lower, upper = np.where(np.isinf(lower), low, lower), np.where(np.isinf(upper), high, upper)
    return replace(program, lower=lower, upper=upper)
