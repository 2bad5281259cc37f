"""Bounds that need no solver, for when one stops early."""

import numpy as np

from ptgospa_cvx.costs.assignment import Assignment
from ptgospa_cvx.costs.gains import Gains
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.support.arrays import Floats, max_by


def step_bound(costs: Costs) -> float:
    """A lower bound: one side's states get their best gains, and switch freely."""
    gains = costs.gains
    saved = min(max_by(state, gains.gain, count).sum() for state, count in gains.sides)
    return float(np.maximum(costs.baseline * (1 - 1e-14) - saved, 0))


def without_switches(gains: Gains) -> Assignment:
    """A greedy assignment that never changes: pairs that lead at both ends, round by round."""
    rank: Floats = np.argsort(np.argsort(np.bincount(gains.pair, gains.gain))).astype(float) + 1
    taken = np.zeros(len(rank), bool)

    def at_either_end(values: Floats) -> Floats:
        ends = (max_by(end, values, end.max() + 1)[end] for end in (gains.row, gains.column))
        return np.asarray(np.maximum(*ends))

    while rank.any():
        taken |= (rank > 0) & (rank == at_either_end(rank))
        rank[at_either_end(taken.astype(float)) > 0] = 0
    chosen = np.flatnonzero(taken)
    return Assignment(
        chosen, 0 * chosen, np.ones(len(chosen)), gains.row, gains.column, gains.steps
    )
