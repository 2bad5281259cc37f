"""The assignment problem of each step, for PGOSPA with any alpha."""

import numpy as np

from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.errors import InputError
from ptgospa_cvx.limits import MAX_CLOSE_PAIRS
from ptgospa_cvx.support.arrays import Floats, Ints, sum_by


def assign_each_step(costs: Costs, alpha: float) -> tuple[Floats, Floats]:
    """The p-th power of each step's value, and each cell's weight, 0 or 1."""
    from scipy.optimize import linear_sum_assignment  # It loads slowly.

    factor, steps = 2 / alpha, len(costs.steps)
    x, y = costs.truth, costs.estimate
    missed, false = factor * costs.missed, factor * costs.false
    paired = costs.localisation + factor * costs.existence
    far, rho = costs.parameters.c**costs.parameters.p, costs.parameters.rho

    # With alpha = 2 a far pair saves nothing, so only states in a cell need be looked at.
    in_play = (np.unique(costs.x), np.unique(costs.y))
    rows, columns = in_play if alpha == 2 else (np.arange(len(x)), np.arange(len(y)))
    rows_at, columns_at = _by_step(rows, x.step), _by_step(columns, y.step)
    cells_at, none = _by_step(np.arange(len(paired)), costs.step), np.zeros(0, np.int64)

    power, partner = np.zeros(steps), np.full(len(x), -1)
    for step in rows_at.keys() & columns_at.keys():
        i, j, cells = rows_at[step], columns_at[step], cells_at.get(step, none)
        if len(i) * len(j) > MAX_CLOSE_PAIRS:
            raise InputError(
                f"step {costs.steps[step]} has {len(i):,} by {len(j):,} states to assign, "
                f"past the limit of {MAX_CLOSE_PAIRS:,} pairs"
            )
        rx, ry = x.existence[i, None], y.existence[j]
        mismatch = np.maximum((1 - rho) * (rx - ry), rho * (ry - rx))
        matrix = far * (np.minimum(rx, ry) + factor * mismatch)
        close = np.searchsorted(i, costs.x[cells]), np.searchsorted(j, costs.y[cells])
        matrix[close] = paired[cells]
        # The smaller side is all assigned; a state of the larger one saves its cost alone.
        saved = missed[i, None] if len(i) > len(j) else false[j] if len(j) > len(i) else 0
        a, b = linear_sum_assignment(matrix - saved)
        power[step], partner[i[a]] = matrix[a, b].sum(), j[b]

    false[partner[partner >= 0]] = 0
    power += sum_by(x.step, missed * (partner < 0), steps) + sum_by(y.step, false, steps)
    return power, (partner[costs.x] == costs.y) * 1.0


def _by_step(index: Ints, step: Ints) -> dict[int, Ints]:
    ordered = index[np.argsort(step[index], kind="stable")]
    steps, starts = np.unique(step[ordered], return_index=True)
    return dict(zip(steps.tolist(), np.split(ordered, starts)[1:], strict=True))
