"""The rows that let a trajectory be assigned at most once at each step."""

from dataclasses import dataclass

import numpy as np

from ptgospa_cvx.support.arrays import Floats, Ints, changes, distinct, expand, sum_by

# How many times more non-zeros the plain rows may have than the running form.
_PLAIN_UP_TO = 4


@dataclass(frozen=True)
class Rows:
    """Inequalities as the entries of a sparse matrix, and the new variables that they need."""

    row: Ints
    column: Ints
    value: Floats
    rhs: Floats
    extra: int


def capacity(owner: Ints, first: Ints, stop: Ints, variable: Ints, next_variable: int) -> Rows:
    """For each owner and step, the variables whose `first:stop` covers it add up to at most 1."""
    row_owner, _, low, high = maximal_cliques(owner, first, stop)
    owners = owner.max(initial=-1) + 1
    plain_size = sum_by(owner, high - low, owners)
    running_size = 2 * (
        sum_by(owner, high > low, owners) + np.bincount(row_owner, minlength=owners)
    )
    running = plain_size > _PLAIN_UP_TO * running_size

    plain = ~running[owner]
    which, row = expand(low[plain], high[plain])
    entries = [(row, variable[plain][which], 1.0)]

    # The running form: load[q - 1] + those that start - those that stop <= load[q] <= 1.
    load_row = np.flatnonzero(running[row_owner])
    load = next_variable + np.arange(len(load_row))
    carries = np.append(~changes(row_owner), False)
    starts = ~plain & (high > low)
    stops = starts & carries[high]
    entries += [
        (load_row, load, -1.0),
        (load_row[carries[load_row]], load[carries[load_row]] - 1, 1.0),
        (low[starts], variable[starts], 1.0),
        (high[stops], variable[stops], -1.0),
    ]
    return Rows(
        row=np.concatenate([row for row, _, _ in entries]),
        column=np.concatenate([column for _, column, _ in entries]),
        value=np.concatenate([np.full(len(row), value) for row, _, value in entries]),
        rhs=np.where(running[row_owner], 0.0, 1.0),
        extra=len(load),
    )


def maximal_cliques(owner: Ints, first: Ints, stop: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """The owner and step of each needed row, and the rows `low:high` that each variable is in.

    These are the maximal cliques of each owner's intervals: where a variable starts, two or more
    overlap, and one stops before the next start. Any other step's row is implied by one of them.
    """
    stride = stop.max(initial=0) + 1
    points = distinct(owner * stride + first)
    low = np.searchsorted(points, owner * stride + first)
    high = np.searchsorted(points, owner * stride + stop)
    starting, stopping = (np.bincount(at, minlength=len(points) + 1) for at in (low, high))
    needed = (np.cumsum(starting - stopping)[:-1] > 1) & (stopping[1:] > 0)
    row = np.append(0, np.cumsum(needed))
    return *np.divmod(points[needed], stride), row[low], row[high]
