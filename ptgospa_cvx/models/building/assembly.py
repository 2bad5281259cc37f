"""Trajectories from flat rows of states, all checked in one go."""

from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any
from uuid import UUID

import numpy as np
from numpy.typing import ArrayLike

from ptgospa_cvx.limits import MAX_STATES, MAX_VALUES
from ptgospa_cvx.models.arrays import as_floats
from ptgospa_cvx.models.building.broadcasting import broadcast_cov, broadcast_existence
from ptgospa_cvx.models.building.spans import Spans
from ptgospa_cvx.models.checks import StepError, check_states
from ptgospa_cvx.models.trajectory import Trajectory, unchecked_trajectory
from ptgospa_cvx.support.arrays import Floats, Ints
from ptgospa_cvx.support.words import count


def as_ids(ids: Any) -> list[int | str]:
    """Ids as filters hold them. Whole floats become integers, and tuples and UUIDs text."""
    given = ids.tolist() if hasattr(ids, "tolist") else ids
    if isinstance(given, set | frozenset):
        raise ValueError("ids must be in the order of the states, and a set has no order")
    if isinstance(given, str | Real | UUID):
        given = [given]
    return [each if type(each) in (int, str) else _as_id(each) for each in given]


def _as_id(value: Any) -> int | str:
    if isinstance(value, str | UUID):
        return str(value)
    if isinstance(value, tuple | list) and value:
        parts = tuple(as_ids(value))
        return str(parts) if len(parts) > 1 else parts[0]
    return as_integer(value, "an id must be an integer or text")


def as_integer(value: Any, rule: str) -> int:
    """An integer, from one or from a float that holds one exactly."""
    integral = isinstance(value, Real) and float(value).is_integer() and abs(float(value)) <= 2**53
    if isinstance(value, bool) or not (integral or isinstance(value, Integral)):
        raise ValueError(f"{rule}, got {value!r:.60}")
    return int(value)


def as_step(value: Any) -> int:
    """A step's number, within the range that a trajectory allows."""
    step = value if type(value) is int else as_integer(value, "a step must be a whole number")
    if abs(step) > 2**52:
        raise ValueError(f"step {step} is out of range; number the steps rather than the times")
    return step


def dense_trajectories(
    x: ArrayLike,
    cov: ArrayLike | None,
    existence: ArrayLike | None,
    ids: Any,
    start: int,
    cuboid: ArrayLike | None,
) -> tuple[Trajectory, ...]:
    """The trajectories of `TrajectorySet.from_dense`."""
    mean = as_floats(x, "x")
    if mean.ndim != 3 or not mean.shape[2]:
        hint = "; it could be one object, x[None], or states of one coordinate, x[..., None]"
        raise ValueError(
            f"x must have shape (objects, steps, dimension), got {mean.shape}"
            f"{hint * (mean.ndim == 2)}"
        )
    axes = {"object": len(mean), "step": mean.shape[1]}
    names = as_ids(range(len(mean)) if ids is None else ids)
    if len(names) != len(mean):
        raise ValueError(
            f"got {count(len(names), 'id')} for {count(len(mean), 'object')}; x of shape "
            f"{mean.shape} is read as (objects, steps, dimension)"
        )
    present = ~np.isnan(mean).all(axis=2)
    track, step = np.nonzero(present)
    return assemble(
        names,
        track,
        step + as_step(start),
        mean[present],
        None if cov is None else broadcast_cov(cov, axes, mean.shape[2])[present],
        None if existence is None else broadcast_existence(existence, axes)[present],
        None if cuboid is None else as_cuboids(cuboid, mean.shape[:2])[present],
    )


def as_cuboids(given: ArrayLike, states: tuple[int, ...]) -> Floats:
    """A cuboid for each of an array of states."""
    cuboids, shape = as_floats(given, "cuboid"), (*states, 7)
    if cuboids.shape != shape:
        raise ValueError(f"cuboid must have shape {shape}, got {cuboids.shape}")
    return cuboids


def assemble(
    ids: Sequence[int | str],
    track: Ints,
    step: Ints,
    mean: Floats,
    cov: Floats | None,
    existence: Floats | None,
    cuboid: Floats | None = None,
) -> tuple[Trajectory, ...]:
    """A trajectory for each id that has a row. Row `n` is `ids[track[n]]` at `step[n]`."""
    if not len(track):
        return ()
    arrays = mean, cov, existence, None, cuboid
    try:
        check_states(*arrays)
    except StepError as error:
        row = error.index
        raise ValueError(f"trajectory {ids[track[row]]!r}, step {step[row]}: {error}") from None
    spans = Spans(track, step)
    width = sum(each[0].size for each in arrays if each is not None)
    if spans.states > min(MAX_STATES, MAX_VALUES / width):
        raise ValueError(
            f"{spans.states:,} states, holes included, is past the limit of "
            f"{min(MAX_STATES, MAX_VALUES // width):,}; steps must count 1, 2, 3, not be times"
        )
    names = map(ids.__getitem__, spans.used.tolist())
    columns = map(spans.cut, arrays)
    return tuple(map(unchecked_trajectory, names, spans.start, *columns))
