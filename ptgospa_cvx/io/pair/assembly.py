"""A table of states, with a step for each row, as a set of trajectories."""

from numbers import Integral
from typing import Any

import numpy as np

from ptgospa_cvx.errors import InputError, as_input_error
from ptgospa_cvx.files.sizes import check_size
from ptgospa_cvx.findings import Hint, error
from ptgospa_cvx.io.load.sheet import Sheet
from ptgospa_cvx.io.load.source import Tracks
from ptgospa_cvx.io.normalise.states import PER_STATE, States
from ptgospa_cvx.limits import MAX_STEPS
from ptgospa_cvx.models import Hypothesis, Mixture, TimeGrid, Trajectory, TrajectorySet
from ptgospa_cvx.models.arrays import holes
from ptgospa_cvx.models.base import unchecked_copy
from ptgospa_cvx.models.building.spans import Spans
from ptgospa_cvx.models.checks import StepError, check_states
from ptgospa_cvx.models.trajectory import unchecked_trajectory
from ptgospa_cvx.support.arrays import Floats, Ints, merge_sort

_SPARSE = "; if the frames are really times, name the column 'time' and give the time of one step"

ID_TWICE = error(
    "id-twice",
    "id {id!r} appears twice in frame {step}; {cause}",
    "An id appears twice at one step. Another column, such as a sequence or a class, may tell the "
    "two rows apart.",
    Hint("scores its values apart", columns="sequence={column}"),
    Hint("lets a class be picked", columns="class={column}"),
    Hint("reads it as the id", columns="id={column}"),
)


def assemble(states: States, step: Ints, grid: TimeGrid | None = None) -> Tracks:
    """The set or mixture in which each row is the state at its step."""
    trajectories = _trajectories(states, step) if len(step) else []
    with as_input_error(states.name):
        if states.mixture is None:
            # They were checked as one array, so the first stands for all but in its id.
            first = TrajectorySet(trajectories=tuple(trajectories[:1]), dims=states.dims, grid=grid)
            if len({*map(str, states.ids)}) < len(states.ids):
                return first.model_copy(update={"trajectories": trajectories})
            return unchecked_copy(first, trajectories=tuple(trajectories))
        owner, weights = states.mixture
        bounds = np.searchsorted(owner, np.arange(len(weights) + 1))
        hypotheses = tuple(
            Hypothesis(weight=weight, trajectories=tuple(trajectories[start:stop]))
            for weight, start, stop in zip(weights, bounds[:-1], bounds[1:], strict=True)
        )
        return Mixture(hypotheses=hypotheses, dims=states.dims, grid=grid)


def at_steps(tracks: Tracks, steps: Ints) -> Tracks:
    """The states at some steps, which are in order. Steps keep their numbers."""

    def cut(each: Trajectory) -> Trajectory | None:
        own = steps[np.searchsorted(steps, each.start) : np.searchsorted(steps, each.end, "right")]
        return only(each, own - each.start)

    return tracks._map(cut)


def only(trajectory: Trajectory, offsets: Ints) -> Trajectory | None:
    """The states at some steps, counted from the trajectory's first; None if there are none."""
    kept = offsets[trajectory.present[offsets]]
    if not len(kept):
        return None

    def part(array: Floats | None) -> Any:
        if array is None:
            return None
        values = np.full((kept[-1] - kept[0] + 1, *array.shape[1:]), np.nan)
        values[kept - kept[0]] = array[kept]
        values.flags.writeable = False
        return values

    arrays = (part(getattr(trajectory, name)) for name in PER_STATE)
    return unchecked_trajectory(trajectory.id, trajectory.start + int(kept[0]), *arrays)


def _trajectories(states: States, step: Ints) -> list[Trajectory]:
    _check_steps(states, step)
    spans, given = Spans(states.track, step), [getattr(states, name) for name in PER_STATE]
    width = sum(array[0].size for array in given if array is not None)
    check_size(states.name, spans.states, width, _SPARSE)
    shaped = _check_states(states, step)
    columns = states.ids, spans.start, *map(spans.cut, given), *shaped
    return [
        unchecked_trajectory(id, at, mean, cov, r, box if flat else None, cuboid if solid else None)
        for id, at, mean, cov, r, box, cuboid, flat, solid in zip(*columns, strict=True)
    ]


def _check_steps(states: States, step: Ints) -> None:
    """Refuse too long a span, and two rows that share a trajectory and a step."""
    first, last = int(step.min()), int(step.max())
    if last - first >= MAX_STEPS:
        raise InputError(
            f"{states.name}: steps {first} to {last} span more than the limit of "
            f"{MAX_STEPS:,}{_SPARSE}"
        )
    place = states.track * (last - first + 1) + (step - first)
    if len(repeats := np.flatnonzero(np.diff(merge_sort(place)) == 0)):
        order: Ints = np.argsort(place, kind="stable")
        earliest = repeats[order[repeats + 1].argmin()]
        one, other = order[earliest : earliest + 2]
        reading, id = states.reading, states.ids[states.track[one]]
        cause, column = "are two runs in one file?", None
        if (index := _telling_apart(reading.sheet, one, other)) is not None:
            cause, column = f"{reading.title(index)} differs there", reading.about(index)["column"]
        where = f"{reading.at(one)} and {reading.sheet.where(other)}"
        raise InputError(ID_TWICE(where, id=id, step=step[one], cause=cause, column=column))


def _telling_apart(sheet: Sheet, one: int, other: int) -> int | None:
    """A column of labels that tells two rows apart, as a video's or a body part's would."""
    for column in range(sheet.width if sheet.header else 0):
        cells = sheet.column(column)
        first, second = cells.iloc[one], cells.iloc[other]
        differs = isinstance(first, str | Integral) and str(first) != str(second)
        if differs and 2 * cells.astype(str).nunique() <= max(len(sheet), 4):
            return column
    return None


def _check_states(states: States, step: Ints) -> list[list[bool]]:
    """Check every state, and tell which trajectories have boxes, and which have cuboids."""
    shaped, shapes = np.zeros((2, len(states.ids)), bool), []
    for has, shape in zip(shaped, (states.box, states.cuboid), strict=True):
        if shape is not None:
            has[states.track[~holes(shape)]] = True
            bare = ~has[states.track] & ~holes(states.mean)
            shape = np.where(bare[:, None], 0.0, shape) if bare.any() else shape
        shapes.append(shape)
    try:
        check_states(states.mean, states.cov, states.existence, *shapes)
    except StepError as error:
        id, at = states.ids[states.track[error.index]], step[error.index]
        cause = f"trajectory {id!r}, step {at}: {error}{_empty_cell(states, error.index)}"
        raise states.reading.sheet.fault(error.index, cause) from None
    return [has.tolist() for has in shaped]


def _empty_cell(states: States, row: int) -> str:
    """Which of the columns that make up a state has no value in a row, if any."""
    reading = states.reading
    dims = {*states.space.labels(states.chosen)}
    used = [each for each in reading.all("coordinate") if each.part in dims]
    used += [each for each in reading.all("covariance") if {*each.of} <= dims]
    for each in [*used, *reading.all("existence", "box")]:
        if reading.sheet.column(each.index).isna().iloc[row]:
            return f"; {reading.title(each)} has no value"
    return ""
