"""States as flat arrays, a row each, and their assembly into trajectories."""

from dataclasses import dataclass
from numbers import Integral

import numpy as np

from ptgospa_cvx.errors import InputError, as_input_error
from ptgospa_cvx.io.load.sheet import Sheet
from ptgospa_cvx.io.load.sizes import check_size
from ptgospa_cvx.io.load.times import Times
from ptgospa_cvx.limits import MAX_STEPS
from ptgospa_cvx.models import Hypothesis, Mixture, TimeGrid, Trajectory, TrajectorySet
from ptgospa_cvx.models.arrays import holes
from ptgospa_cvx.models.base import unchecked_copy
from ptgospa_cvx.models.building.spans import Spans
from ptgospa_cvx.models.checks import StepError, check_states
from ptgospa_cvx.models.trajectory import unchecked_trajectory
from ptgospa_cvx.support.arrays import Floats, Ints

Tracks = TrajectorySet | Mixture

_SPARSE = "; if the frames are really times, name the column 'time' and give --dt"


@dataclass(frozen=True)
class Rows:
    """What a tabular format says about each row of `sheet`. It gives steps, times or both.

    Row `i` belongs to the trajectory `ids[track[i]]`. In a mixture, trajectory `j` belongs to
    the hypothesis `owner[j]`, of weight `weights[owner[j]]`.
    """

    sheet: Sheet
    track: Ints
    ids: list[int | str]
    mean: Floats
    dims: tuple[str, ...] | None
    step: Ints | None = None
    times: Times | None = None
    cov: Floats | None = None
    existence: Floats | None = None
    box: Floats | None = None
    owner: Ints | None = None
    weights: Floats | None = None


def assemble(rows: Rows, step: Ints, grid: TimeGrid | None = None) -> Tracks:
    """The set or mixture in which each row is the state at its step."""
    trajectories = _trajectories(rows, step) if len(step) else []
    with as_input_error(rows.sheet.name):
        if rows.owner is None or rows.weights is None:
            # They were checked as one array, so the first stands for all but in its id.
            first = TrajectorySet(trajectories=tuple(trajectories[:1]), dims=rows.dims, grid=grid)
            if len({*map(str, rows.ids)}) < len(rows.ids):
                return first.model_copy(update={"trajectories": trajectories})
            return unchecked_copy(first, trajectories=tuple(trajectories))
        bounds = np.searchsorted(rows.owner, np.arange(len(rows.weights) + 1))
        hypotheses = tuple(
            Hypothesis(weight=weight, trajectories=tuple(trajectories[start:stop]))
            for weight, start, stop in zip(rows.weights, bounds[:-1], bounds[1:], strict=True)
        )
        return Mixture(hypotheses=hypotheses, dims=rows.dims, grid=grid)


def check_filled(sheet: Sheet, mean: Floats) -> None:
    """Refuse a row of NaN in a format that has no way to write a hole."""
    if (empty := holes(mean)).any():
        raise sheet.fault(int(empty.argmax()), "the state is NaN or empty; leave the row out")


def _trajectories(rows: Rows, step: Ints) -> list[Trajectory]:
    _check_steps(rows, step)
    spans, given = Spans(rows.track, step), (rows.mean, rows.cov, rows.existence, rows.box)
    width = sum(array[0].size for array in given if array is not None)
    check_size(rows.sheet.name, spans.states, width, _SPARSE)
    boxed = _check_states(rows, step)
    columns = rows.ids, spans.start, *map(spans.cut, given), boxed
    return [
        unchecked_trajectory(id, at, mean, cov, r, box if has_box else None)
        for id, at, mean, cov, r, box, has_box in zip(*columns, strict=True)
    ]


def _check_steps(rows: Rows, step: Ints) -> None:
    """Refuse too long a span, and two rows that share a trajectory and a step."""
    first, last = int(step.min()), int(step.max())
    if last - first >= MAX_STEPS:
        raise InputError(
            f"{rows.sheet.name}: steps {first} to {last} span more than the limit of "
            f"{MAX_STEPS:,}{_SPARSE}"
        )
    place = rows.track * (last - first + 1) + (step - first)
    order: Ints = np.argsort(place, kind="stable")
    repeats = np.flatnonzero(np.diff(place[order]) == 0)
    if len(repeats):
        earliest = repeats[order[repeats + 1].argmin()]
        one, other = order[earliest : earliest + 2]
        id = rows.ids[rows.track[one]]
        raise InputError(
            f"{rows.sheet.name}, {rows.sheet.where(one)} and {rows.sheet.where(other)}: "
            f"id {id!r} appears twice in frame {step[one]}; {_repeat_hint(rows.sheet, one, other)}"
        )


def _repeat_hint(sheet: Sheet, one: int, other: int) -> str:
    """Name a label that tells two rows apart, as a video's or a body part's would."""
    for column in range(sheet.width if sheet.header else 0):
        cells = sheet.column(column)
        first, second = cells.iloc[one], cells.iloc[other]
        differs = isinstance(first, str | Integral) and str(first) != str(second)
        if differs and 2 * cells.astype(str).nunique() <= max(len(sheet), 4):
            return (
                f"{sheet.title(column)} differs there; --columns sequence=NAME scores its values "
                "apart, class=NAME lets --class pick one, and id=NAME reads it as the id"
            )
    return "are two runs in one file?"


def _check_states(rows: Rows, step: Ints) -> list[bool]:
    """Check every state, and tell which trajectories have boxes."""
    boxed, box = np.zeros(len(rows.ids), bool), rows.box
    if box is not None:
        boxed[rows.track[~holes(box)]] = True
        unboxed = ~boxed[rows.track] & ~holes(rows.mean)
        box = np.where(unboxed[:, None], 0.0, box) if unboxed.any() else box
    try:
        check_states(rows.mean, rows.cov, rows.existence, box)
    except StepError as error:
        id, at = rows.ids[rows.track[error.index]], step[error.index]
        raise rows.sheet.fault(error.index, f"trajectory {id!r}, step {at}: {error}") from None
    return boxed.tolist()
