"""The reduced program: the same optimum as the paper's, from far fewer variables."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import sparse

from ptgospa_cvx.costs.assignment import Assignment
from ptgospa_cvx.costs.gains import Gains
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.formulations.reductions.capacity import Rows, capacity
from ptgospa_cvx.formulations.reductions.segments import Segments, segment
from ptgospa_cvx.formulations.statement import Statement
from ptgospa_cvx.solvers.program import Program, snap
from ptgospa_cvx.support.arrays import Floats, Ints, changes, sum_by


@dataclass(frozen=True)
class Reduced:
    """A program whose optimum, plus `offset`, is the switch cost less the gains."""

    program: Program
    offset: float
    segments: Segments
    gains: Gains

    def weight(self, point: Floats) -> Floats:
        """Every segment's weight at a point of the program."""
        weight = self.segments.weight.copy()
        weight[self.segments.free] = point[self.program.integrality]
        return weight

    def assignment(self, point: Floats) -> Assignment:
        """The pairs' weights over time at a point of the program."""
        segments, weight = self.segments, self.weight(point)
        pairs = self.gains.row, self.gains.column
        return Assignment(segments.pair, segments.first, weight, *pairs, self.gains.steps).compact()


def state(costs: Costs, *, binary: bool) -> Statement:
    """The program in CVXPY, for users to solve. Our own search hands its matrices to the solver."""
    import cvxpy as cp

    from ptgospa_cvx.solvers.conversion import Stated

    reduced = reduce(costs.gains)
    program = replace(reduced.program, offset=reduced.offset + costs.baseline)
    problem = Stated(program if binary else program.relaxed()).problem
    rows = dict(zip(["reduced rows"], problem.constraints, strict=False))
    x = cp.hstack(problem.objective.variables()) if len(program.cost) else cp.Constant(np.zeros(0))
    return Statement(problem.objective.expr, rows, x, partial(_read, reduced))


def _read(reduced: Reduced, values: Floats) -> Assignment | None:
    x = reduced.program.relaxed().accept(values)
    return None if x is None else reduced.assignment(snap(x))


def reduce(gains: Gains) -> Reduced:
    """The program on the fewest segments that the reductions allow."""
    return on_segments(segment(gains), gains)


def on_segments(segments: Segments, gains: Gains) -> Reduced:
    """Build the program. Its variables are the free segments' weights, then the auxiliaries."""
    free = segments.free
    count = int(free.sum())
    variable = np.cumsum(free) - 1
    linear, constant, rise_cost, rises = _switches(segments, gains.switch_cost, variable, count)

    own = np.tile(np.arange(count), 2)
    limits = capacity(*segments.intervals(gains), own, next_variable=count + rises.extra)

    cost = np.concatenate([(linear - segments.gain)[free], rise_cost, np.zeros(limits.extra)])
    rhs = np.concatenate([rises.rhs, limits.rhs])
    row = np.concatenate([rises.row, limits.row + len(rises.rhs)])
    column = np.concatenate([rises.column, limits.column])
    value = np.concatenate([rises.value, limits.value])
    matrix = sparse.csr_array((value, (row, column)), shape=(len(rhs), len(cost)))
    bounds = np.full(len(rhs), -np.inf), rhs, np.zeros(len(cost)), np.ones(len(cost))
    program = Program(cost, matrix, *bounds, integrality=np.arange(len(cost)) < count)
    offset = constant - float(segments.gain[segments.weight == 1].sum())
    return Reduced(program, offset, segments, gains)


def _switches(
    segments: Segments, switch_cost: Floats, variable: Ints, next_variable: int
) -> tuple[Floats, float, Floats, Rows]:
    """cost * |b - a| for each segment b and the one before it, a.

    That is cost * (2 rise + a - b) with rise >= b - a and rise >= 0, or a linear term if a
    or b is fixed. Returns each segment's cost, a constant, the rises' costs and their rows.
    """
    b = np.flatnonzero(~changes(segments.pair))
    a, cost = b - 1, switch_cost[segments.first[b]]
    free, weight = segments.free, np.nan_to_num(segments.weight)
    linked = free[a] & free[b]
    slope_a = cost * np.where(linked, 1, 1 - 2 * weight[b])
    slope_b = cost * np.where(linked, -1, 1 - 2 * weight[a])
    linear = sum_by(a, slope_a, len(free)) + sum_by(b, slope_b, len(free))
    constant = float(cost @ np.abs(weight[b] - weight[a]))

    link = np.arange(linked.sum())
    rows = Rows(
        row=np.tile(link, 3),
        column=np.concatenate([variable[b[linked]], variable[a[linked]], next_variable + link]),
        value=np.repeat([1.0, -1.0, -1.0], len(link)),
        rhs=np.zeros(len(link)),
        extra=len(link),
    )
    return linear, constant, 2 * cost[linked], rows
