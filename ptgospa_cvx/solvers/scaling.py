"""Scaling a program, since solvers' tolerances are absolute and users' units are not."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ptgospa_cvx.solvers.program import Program
from ptgospa_cvx.solvers.solution import Solution
from ptgospa_cvx.support.arrays import Floats, max_by, sum_by

LARGEST_COST = 1e4
"""What every program's largest cost is scaled to."""

# A bound above this may only stand for "large", so it does not tell a column's magnitude.
_TELLING = 1e3
# How many rows away from a known magnitude a column may be.
_ROUNDS = 5


@dataclass(frozen=True)
class Scaled:
    """A program with no offset, and the units of its objective, its columns and its rows."""

    program: Program
    unit: float
    offset: float
    columns: Floats | float = 1.0
    rows: Floats | float = 1.0

    def undo(self, solution: Solution) -> Solution:
        """A solution of the scaled program, in the units of the original."""
        x = None if solution.x is None else solution.x * self.columns
        duals = None if solution.duals is None else solution.duals / self.rows
        return replace(solution, x=x, duals=duals).rescaled(self.unit, self.offset)


def scale(program: Program) -> Scaled:
    """Give each column a magnitude near 1, and each row a largest coefficient near 1.

    Columns and rows are scaled by powers of two, which rounds nothing.
    """
    columns: Floats | float = 1.0
    rows: Floats | float = 1.0
    matrix, extent = program.matrix, np.maximum(-program.lower, program.upper)
    if (np.abs(matrix.data) != 1).any() or (extent != 1).any():
        row = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
        columns = _power_of_two(_magnitudes(program, extent))
        data = matrix.data * columns[matrix.indices]
        rows = _power_of_two(max_by(row, np.abs(data), matrix.shape[0]))
        program = replace(
            program,
            cost=program.cost * columns,
            matrix=sparse.csr_array(
                (data / rows[row], matrix.indices, matrix.indptr), matrix.shape
            ),
            row_lower=program.row_lower / rows,
            row_upper=program.row_upper / rows,
            lower=program.lower / columns,
            upper=program.upper / columns,
        )
    unit = float(np.abs(program.cost).max(initial=0)) / LARGEST_COST or 1.0
    scaled = replace(program, cost=program.cost / unit, offset=0.0)
    return Scaled(scaled, unit, program.offset, columns, rows)


def _magnitudes(program: Program, extent: Floats) -> Floats:
    """How large each column's value may be expected to be, or 0 where nothing tells.

    An integer keeps its unit. Failing small bounds, a column is as large as it must be to balance
    the other terms of its rows, in the geometric mean over those.
    """
    known = np.where(program.integrality, 1.0, np.where(extent <= _TELLING, extent, 0.0))
    entries = sparse.coo_array(abs(program.matrix))
    entries.eliminate_zeros()
    (row, column), count = entries.coords, len(known)
    sides = np.nan_to_num([program.row_lower, program.row_upper], posinf=0, neginf=0)
    for _ in range(_ROUNDS):
        terms = max_by(row, entries.data * known[column], program.matrix.shape[0])
        others = np.where(terms > 0, terms, np.abs(sides).max(axis=0))[row]
        tells = (known[column] == 0) & (others > 0) & (extent[column] > 0)
        if not tells.any():
            break
        votes = np.bincount(column[tells], minlength=count)
        logs = sum_by(column[tells], np.log(others[tells] / entries.data[tells]), count)
        known = np.where(votes, np.minimum(np.exp(logs / votes.clip(min=1)), extent), known)
    return known


def _power_of_two(values: Floats) -> Floats:
    return np.asarray(np.exp2(np.round(np.log2(np.where(values > 0, values, 1)))))
