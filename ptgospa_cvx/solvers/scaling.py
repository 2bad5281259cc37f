"""Scaling a program, since solvers' tolerances are absolute and users' units are not."""

from dataclasses import dataclass, replace

import numpy as np

from ptgospa_cvx.solvers.program import Program
from ptgospa_cvx.solvers.solution import Solution
from ptgospa_cvx.support.arrays import Floats, max_by

LARGEST_COST = 1e4
"""What every program's largest cost is scaled to."""

# A row's largest coefficient is scaled to at most this, so that tolerances stay above rounding.
_LARGEST_COEFFICIENT = 1e4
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
    """Give each column a magnitude near 1, and each row a smallest term near 1.

    Columns and rows are scaled by powers of two, which rounds nothing.
    """
    columns: Floats | float = 1.0
    rows: Floats | float = 1.0
    extent = np.maximum(-program.lower, program.upper)
    if not program.has_unit_rows or (extent != 1).any():
        columns = _power_of_two(_magnitudes(program, extent))
        program = _with_column_units(program, columns)
        largest = max_by(program.entry_rows, np.abs(program.matrix.data), len(program.row_upper))
        rows = _power_of_two(program.smallest_terms().clip(largest / _LARGEST_COEFFICIENT, largest))
        program = _with_row_units(program, rows)
    unit = float(np.abs(program.cost).max(initial=0)) / LARGEST_COST or 1.0
    scaled = replace(program, cost=program.cost / unit, offset=0.0)
    return Scaled(scaled, unit, program.offset, columns, rows)


def _with_column_units(program: Program, units: Floats) -> Program:
    matrix, lower, upper = program.matrix.copy(), program.lower / units, program.upper / units
    matrix.data = matrix.data * units[matrix.indices]
    return replace(program, cost=program.cost * units, matrix=matrix, lower=lower, upper=upper)


def _with_row_units(program: Program, units: Floats) -> Program:
    matrix, lower, upper = program.matrix.copy(), program.row_lower, program.row_upper
    matrix.data = matrix.data / units[program.entry_rows]
    return replace(program, matrix=matrix, row_lower=lower / units, row_upper=upper / units)


def _magnitudes(program: Program, extent: Floats) -> Floats:
    """How large each column's value may be expected to be, or 0 where nothing tells.

    An integer keeps its unit. A bound above 1 may only stand for "large", so such a column is as
    large as it must be to balance a row's side, or its largest other term. Where those disagree,
    as they do beside a big M, the size nearest to the user's own unit is taken.
    """
    known = np.where(program.integrality, 1.0, np.where(extent <= 1, extent, 0.0))
    row, column, size = program.entry_rows, program.matrix.indices, np.abs(program.matrix.data)
    side = program.sides.max(axis=0)
    for _ in range(_ROUNDS):
        others = np.array([side, max_by(row, size * known[column], len(side))])[:, row]
        kind, entry = np.nonzero((others > 0) & (known[column] == 0) & (extent[column] > 0))
        if not len(entry):
            break
        balance = others[kind, entry] / size[entry]
        most, inverse = (max_by(column[entry], each, len(known)) for each in (balance, 1 / balance))
        told = most > 0
        known[told] = np.minimum(np.clip(1, 1 / inverse[told], most[told]), extent[told])
    # A column in no row gets the largest cost of the others, so that neither side is faint. But
    # a larger unit would shrink a finite bound that it is to reach below the solver's tolerance.
    cost = np.abs(program.cost)
    alone = (known == 0) & (cost > 0) & (np.bincount(column, minlength=len(known)) == 0)
    limit = np.where(np.isinf(program.cheapest()), np.inf, 1)[alone]
    known[alone] = np.minimum(((cost * known).max(initial=0) or 1) / cost[alone], limit)
    return known


def _power_of_two(values: Floats) -> Floats:
    return np.asarray(np.exp2(np.round(np.log2(np.where(values > 0, values, 1)))))
