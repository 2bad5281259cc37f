"""The layout of Vo's random finite set toolbox, with a cell for each step from 1.

`X{k}` has a column for each object. A truth names them in `track_list{k}` and leaves `L` empty.
A labelled filter gives each a column of `L{k}`, its birth time and index. Other filters give none.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from ptgospa_cvx import findings
from ptgospa_cvx.errors import InputError, as_input_error, report
from ptgospa_cvx.files.sizes import check_size
from ptgospa_cvx.models import Trajectory, TrajectorySet
from ptgospa_cvx.support.arrays import Floats

LABELS = ("L", "track_list")
FIELDS = ("X", *LABELS)

Label = tuple[float, ...]

UNLABELLED = findings.warning(
    "unlabelled-states",
    "{field} has no labels in L or track_list{consequence}",
    "A filter in Vo's toolbox gave states without labels, so nothing links them into tracks.",
)


def from_cells(fields: Mapping[str, Any], name: str, prefix: str) -> TrajectorySet:
    """The set in a struct's fields. Messages put `prefix`, such as `est.`, before a field."""
    states = [_matrix(cell, f"{prefix}X{{{k}}}") for k, cell in _steps(fields["X"], f"{prefix}X")]
    counts = [each.shape[1] if each.size else 0 for each in states]
    dimension = next((len(each) for each in states if each.size), 0)
    for k, each in enumerate(states, 1):
        if each.size and len(each) != dimension:
            raise InputError(
                f"{prefix}X{{{k}}} has {len(each)} rows, but an earlier step has {dimension}; "
                "each object is a column"
            )
    check_size(f"{prefix}X", sum(counts), dimension)
    given = (each for each in LABELS if each in fields and any(map(np.size, fields[each].flat)))
    field = next(given, None)
    labels = (
        _labels(fields[field], counts, prefix + field)
        if field
        else _unlabelled(counts, name, prefix)
    )
    tracks: dict[Label, dict[int, Floats]] = defaultdict(dict)
    for k, (own, matrix) in enumerate(zip(labels, states, strict=True), 1):
        for label, state in zip(own, matrix.T, strict=False):
            if k in tracks[label]:
                raise InputError(f"{prefix}{field}{{{k}}} has the label {_id(label)} twice")
            tracks[label][k] = state
    check_size(f"{prefix}X", sum(max(each) - min(each) + 1 for each in tracks.values()), dimension)
    with as_input_error(f"{prefix}X"):
        made = (_trajectory(label, tracks[label], dimension) for label in sorted(tracks))
        return TrajectorySet(trajectories=tuple(made))


def _steps(cells: Any, what: str) -> list[tuple[int, Any]]:
    if cells.dtype != object or cells.size not in (0, max(cells.shape)):
        shape = " by ".join(map(str, cells.shape))
        raise InputError(f"{what} is {shape}, but must be a cell array with one cell for each step")
    return list(enumerate(cells.flat, 1))


def _matrix(cell: Any, what: str) -> Floats:
    if not np.size(cell):
        return np.zeros((0, 0))
    if not isinstance(cell, np.ndarray) or cell.dtype.kind not in "fiu" or cell.ndim != 2:
        raise InputError(f"{what} must be a matrix of real numbers")
    return cell.astype(float)


def _labels(cells: Any, counts: list[int], what: str) -> list[list[Label]]:
    steps = _steps(cells, what)
    if len(steps) != len(counts):
        raise InputError(f"{what} has {len(steps)} steps, but X has {len(counts)}")
    # Some filters keep a label in each row instead. That must then hold at every step.
    readings = [[_at_step(cell, f"{what}{{{k}}}", by) for k, cell in steps] for by in (1, 0)]
    for labels in readings:
        if [len(each) for each in labels] == counts:
            return labels
    k = next(k for k, each in enumerate(readings[0]) if len(each) != counts[k])
    raise InputError(
        f"{what}{{{k + 1}}} has {len(readings[0][k])} labels, but X has {counts[k]} states there"
    )


def _at_step(cell: Any, what: str, axis: int) -> list[Label]:
    # With spawning, labels differ in length, so each has a cell of its own.
    if getattr(cell, "dtype", None) == np.dtype(object):
        labels = [_matrix(each, what).ravel() for each in cell.flat]
    else:
        labels = list(np.moveaxis(_matrix(cell, what), axis, 0))
    if not all(each.size and np.isfinite(each).all() for each in labels):
        raise InputError(f"{what} has a label that is empty, NaN or infinite")
    return [tuple(each.tolist()) for each in labels]


def _unlabelled(counts: list[int], name: str, prefix: str) -> list[list[Label]]:
    is_single = max(counts, default=0) <= 1
    consequence = (
        "; with one state a step at most, it is read as one trajectory"
        if is_single
        else ", so each state is a trajectory of its own and every step costs a switch; "
        "score such a filter with gospa"
    )
    if sum(counts) > 1:
        report(UNLABELLED(name, field=f"{prefix}X", consequence=consequence))
    if is_single:
        return [[(1.0,)] * count for count in counts]
    return [[(k, i + 1) for i in range(count)] for k, count in enumerate(counts, 1)]


def _id(label: Label) -> int | str:
    parts = [int(each) if each % 1 == 0 else each for each in label]
    return parts[0] if len(parts) == 1 and isinstance(parts[0], int) else str(tuple(parts))


def _trajectory(label: Label, states: dict[int, Floats], dimension: int) -> Trajectory:
    steps = np.fromiter(states, int)
    mean = np.full((steps[-1] - steps[0] + 1, dimension), np.nan)
    mean[steps - steps[0]] = list(states.values())
    return Trajectory(id=_id(label), start=int(steps[0]), mean=mean)
