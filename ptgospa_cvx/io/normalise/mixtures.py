"""A table with a column of hypotheses is a mixture."""

import numpy as np

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.findings import note
from ptgospa_cvx.io.normalise.states import States

EMPTY_HYPOTHESIS = note(
    "empty-hypothesis",
    "",
    "Counts rows with nothing but a weight. Each stands for a hypothesis without trajectories.",
)


def with_hypotheses(states: States, whole: States | None = None) -> States:
    """The states with trajectories of its own for each hypothesis, and with the weights.

    The hypotheses are those of the `whole` that a filter took the states from, even if now empty.
    """
    whole = states if whole is None else whole
    reading = whole.reading
    sheet, column, weights = reading.sheet, reading.one("hypothesis"), reading.one("weight")
    if column is None or not len(sheet):
        return states
    if weights is None:
        raise InputError(f"{sheet.name}: {reading.title(column)} needs a column 'weight' beside it")
    hypothesis, labels = sheet.labels(column.index)
    weight = sheet.numbers(weights.index, required=True)
    first = np.unique(hypothesis, return_index=True)[1]
    if (differs := weight != weight[first][hypothesis]).any():
        row = int(differs.argmax())
        earlier = first[hypothesis[row]]
        raise sheet.fault(
            row,
            f"hypothesis {labels[hypothesis[row]]!r} has weight {weight[row]}, "
            f"but {weight[earlier]} in {sheet.where(earlier)}",
        )
    kept = np.isin(whole.rows, states.rows)
    hypothesis, empty = hypothesis[kept], (sheet.frame.notna().sum(axis=1) <= 2).to_numpy()[kept]
    states = states.without(EMPTY_HYPOTHESIS, empty)
    size = max(len(states.ids), 1)
    pairs, track = np.unique(hypothesis[~empty] * size + states.track, return_inverse=True)
    owner, which = np.divmod(pairs, size)
    ids = [states.ids[each] for each in which]
    return states.with_columns(track=track, ids=ids, mixture=(owner, weight[first]))
