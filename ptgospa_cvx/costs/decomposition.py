"""The five terms of an assignment, charge by charge."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ptgospa_cvx.costs.assignment import Assignment
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.errors import InputError
from ptgospa_cvx.support.arrays import Floats, Ints, sum_by


class Terms(NamedTuple):
    """The five terms. They are p-th powers, and add up to `value ** p`."""

    localisation: float
    existence: float
    missed: float
    false: float
    switch: float


TERMS = Terms._fields


class Counts(NamedTuple):
    """Expected numbers of states and of switches. Time weights and `rho` do not enter.

    Two assigned states closer than `c` are matched with the lesser of their existence
    probabilities. What is left of the truth's is missed, and of the estimate's false.
    A change to or from no estimate is half a switch.
    """

    matched: float
    missed: float
    false: float
    switches: float


_TINY = 1e-290


@dataclass(frozen=True)
class Charges:
    """Amounts of one term, each with its step and the trajectories that it falls on."""

    amount: Floats
    step: Ints
    truth: Ints | None
    estimate: Ints | None


class Decomposition:
    """What an assignment costs, summed from its charges so that nothing cancels."""

    def __init__(self, costs: Costs, assignment: Assignment) -> None:
        self.costs, self.assignment = costs, assignment
        self.weight = weight = assignment.at_cells(costs.gains)
        switches = _switches(assignment, costs.switch_cost[assignment.first])
        self.charges = (*step_charges(costs, weight), switches)
        self.totals = Terms(*(float(term.amount.sum()) for term in self.charges))
        self.total = sum(self.totals)

    def counted(self) -> tuple[Charges, ...]:
        """As `charges`, with amounts that add up to the `Counts`."""
        return (*step_counts(self.costs, self.weight), _switches(self.assignment, 0.5))

    def per_step(self) -> Floats:
        """A row for each step and a column for each term."""
        steps = len(self.costs.steps)
        return np.column_stack([sum_by(term.step, term.amount, steps) for term in self.charges])

    def fractional_steps(self) -> Ints:
        """The steps at which some pair's weight is neither 0 nor 1, counted from 0."""
        assignment, bins = self.assignment, len(self.costs.steps) + 1
        fractional = assignment.weight % 1 > 0
        begin, end = (
            np.bincount(k[fractional], minlength=bins) for k in (assignment.first, assignment.stop)
        )
        return np.flatnonzero(np.cumsum(begin - end))


def step_charges(costs: Costs, weight: Floats) -> tuple[Charges, ...]:
    """Localisation, existence, missed and false, given each cell's weight."""
    x, y = costs.truth, costs.estimate
    cells = costs.step, x.owner[costs.x], y.owner[costs.y]
    return (
        Charges(costs.localisation * weight, *cells),
        Charges(costs.existence * weight, *cells),
        Charges(costs.missed * _unassigned(costs.x, weight, len(x)), x.step, x.owner, None),
        Charges(costs.false * _unassigned(costs.y, weight, len(y)), y.step, None, y.owner),
    )


def step_counts(costs: Costs, weight: Floats) -> tuple[Charges, ...]:
    """Matched, missed and false states, given each cell's weight."""
    x, y = costs.truth, costs.estimate
    shared = np.minimum(x.existence[costs.x], y.existence[costs.y])
    missed, false = (
        side.existence * _unassigned(state, weight, len(side))
        + sum_by(state, weight * (side.existence[state] - shared), len(side))
        for side, state in ((x, costs.x), (y, costs.y))
    )
    return (
        Charges(weight * shared, costs.step, x.owner[costs.x], y.owner[costs.y]),
        Charges(missed, x.step, x.owner, None),
        Charges(false, y.step, None, y.owner),
    )


def count_steps(costs: Costs, weight: Floats) -> Counts:
    """The counts of a metric of single steps, which has no switches."""
    matched, missed, false = (float(each.amount.sum()) for each in step_counts(costs, weight))
    return Counts(matched, missed, false, 0.0)


def check_range(costs: Costs, weight: Floats, total: Floats | float) -> None:
    """Refuse a value that is 0 only because d^p underflows. `total` may differ by cell."""
    if np.any(nothing := total < _TINY):
        distance = costs.distance[nothing & (weight > 0) & (costs.distance > 0)]
        if (distance**costs.parameters.p < _TINY).any():
            raise InputError(
                "d^p is out of floating-point range; change the unit of length or lower p"
            )


def _switches(assignment: Assignment, switch_cost: Floats | float) -> Charges:
    pairs = assignment.row[assignment.pair], assignment.column[assignment.pair]
    return Charges(switch_cost * np.abs(assignment.change), assignment.first, *pairs)


def _unassigned(state: Ints, weight: Floats, states: int) -> Floats:
    rest = 1 - sum_by(state, weight, states)
    return np.where(rest < 1e-10, 0.0, rest)  # Three rounded thirds make 1.
