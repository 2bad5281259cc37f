"""A decomposition's tables, with the user's ids and steps."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ptgospa_cvx.costs.decomposition import TERMS, Decomposition
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.support.arrays import Floats, Ints, changes, sum_by

# An index of text is slow to make, beside a small solve.
_TERMS = pd.Index(TERMS)


def step_index(steps: range) -> pd.Index:
    """The index of every table that has a row for each step."""
    return pd.RangeIndex(steps.start, steps.stop, name="step")


def per_step(terms: Floats, steps: range) -> pd.DataFrame:
    """A row for each step and a column for each term."""
    return pd.DataFrame(terms, step_index(steps), _TERMS.copy())


def assignments(decomposition: Decomposition) -> pd.DataFrame:
    """A row for each stretch over which a pair has one weight above 0."""
    assignment, costs = decomposition.assignment, decomposition.costs
    held = np.flatnonzero(assignment.weight)
    held = held[np.lexsort((assignment.first[held], assignment.row[assignment.pair[held]]))]
    return pd.DataFrame(
        {
            "truth": _ids(costs.truth.ids, assignment.row[assignment.pair[held]]),
            "estimate": _ids(costs.estimate.ids, assignment.column[assignment.pair[held]]),
            "first": costs.steps.start + assignment.first[held],
            "last": costs.steps.start + assignment.stop[held] - 1,
            "weight": assignment.weight[held],
        },
        copy=False,
    )


def cells(costs: Costs) -> pd.DataFrame:
    """A row for each cell, in the order of the costs."""
    return pd.DataFrame(
        {
            "truth": _ids(costs.truth.ids, costs.truth.owner[costs.x]),
            "estimate": _ids(costs.estimate.ids, costs.estimate.owner[costs.y]),
            "step": costs.steps.start + costs.step,
            "distance": costs.distance,
            "saving": costs.gains.gain,
        }
    )


def matches(costs: Costs, weight: Floats) -> pd.DataFrame:
    """A row for each assigned cell."""
    cells = np.flatnonzero(weight)
    cells = cells[np.argsort(costs.step[cells], kind="stable")]
    return pd.DataFrame(
        {
            "step": costs.steps.start + costs.step[cells],
            "truth": _ids(costs.truth.ids, costs.truth.owner[costs.x[cells]]),
            "estimate": _ids(costs.estimate.ids, costs.estimate.owner[costs.y[cells]]),
            "weight": weight[cells],
            "distance": costs.distance[cells],
        }
    )


def switches(decomposition: Decomposition) -> pd.DataFrame:
    """A row for each estimate that a truth lets go, joined with one that it takes up then."""
    assignment, costs = decomposition.assignment, decomposition.costs
    entry = np.flatnonzero(assignment.change)
    step, rises = assignment.first[entry], assignment.change[entry] > 0
    row, column = assignment.row[assignment.pair[entry]], assignment.column[assignment.pair[entry]]
    # Fractional weights can pass between several estimates at once; they pair off in order.
    rank = pd.Series(entry).groupby([step, row, rises]).cumcount().to_numpy()
    order = np.lexsort((rank, row, step))
    new = changes(step[order], row[order], rank[order])
    switch, count = np.cumsum(new) - 1, int(new.sum())

    partner = np.full((2, count), -1)
    partner[rises[order].astype(int), switch] = column[order]
    names = np.array([*costs.estimate.ids, None], dtype=object)
    return pd.DataFrame(
        {
            "step": costs.steps.start + step[order][new],
            "truth": _ids(costs.truth.ids, row[order][new]),
            "before": pd.Series(names[partner[0]], dtype=object),
            "after": pd.Series(names[partner[1]], dtype=object),
            "cost": sum_by(switch, decomposition.charges[-1].amount[entry][order], count),
        }
    )


def per_trajectory(
    decomposition: Decomposition, side: Literal["truth", "estimate"]
) -> pd.DataFrame:
    """A row for each trajectory of one side, and a column for each term that falls on it."""
    ids = getattr(decomposition.costs, side).ids
    columns = {
        name: sum_by(owner, term.amount, len(ids))
        for name, term in zip(TERMS, decomposition.charges, strict=True)
        if (owner := getattr(term, side)) is not None
    }
    return pd.DataFrame(columns, pd.Index(list(ids), name=side))


def _ids(ids: Sequence[int | str], index: Ints) -> NDArray[Any]:
    return np.asarray(pd.Index(list(ids)).to_numpy()[index])
