"""The three arrays in which the authors of T-GOSPA hold a set of trajectories."""

import numpy as np
from numpy.typing import ArrayLike

from ptgospa_cvx.errors import InputError, as_input_error
from ptgospa_cvx.models import Trajectory, TrajectorySet
from ptgospa_cvx.models.arrays import as_floats
from ptgospa_cvx.support.arrays import Floats, Ints


def from_arrays(xState: ArrayLike, tVec: ArrayLike, iVec: ArrayLike) -> TrajectorySet:
    """Make a set from the three arrays in which the T-GOSPA authors' code holds trajectories.

    Args:
        xState: The states, of shape (dimension, steps, trajectories). NaN is a hole, and whatever
            lies outside a trajectory's own steps is padding. A single trajectory may come without
            the last axis.
        tVec: Each trajectory's first step, counted from 1.
        iVec: Each trajectory's length in steps.

    Returns:
        A `TrajectorySet`, whose steps and ids count from 1.

    Example:
        Two trajectories on a line, over three steps. The zeros are padding:

        >>> import ptgospa_cvx as pt
        >>> tracks = pt.from_arrays([[[1, 0], [2, 8], [0, 9]]], tVec=[1, 2], iVec=[2, 2])
        >>> pt.to_frame(tracks)
           time  id  state_0
        0     1   1      1.0
        1     2   1      2.0
        2     2   2      8.0
        3     3   2      9.0
    """
    try:
        states = as_floats(xState, "xState")
        starts, lengths = _counts(tVec, "tVec", least=1), _counts(iVec, "iVec", least=0)
        states = _with_all_axes(states, starts, lengths)
    except ValueError as error:
        raise InputError(str(error)) from None
    with as_input_error():
        windows = zip(starts.tolist(), lengths.tolist(), strict=True)
        trajectories = tuple(
            Trajectory(id=i + 1, start=start, mean=states[:, start - 1 : start - 1 + length, i].T)
            for i, (start, length) in enumerate(windows)
            if length
        )
        return TrajectorySet(trajectories=trajectories)


def _counts(value: ArrayLike, name: str, least: int) -> Ints:
    array = as_floats(value, name)
    if array.size and array.size != max(array.shape, default=1):
        raise ValueError(f"{name} must be a vector, got shape {array.shape}")
    array = array.ravel()
    faulty = ~((array == np.rint(array)) & (array >= least) & (array < 2**53))
    if faulty.any():
        raise ValueError(
            f"trajectory {faulty.argmax() + 1}: {name} must hold whole numbers from {least}, "
            f"got {array[faulty.argmax()]:g}"
        )
    return array.astype(np.int64)


def _with_all_axes(states: Floats, starts: Ints, lengths: Ints) -> Floats:
    count = len(starts)
    if len(lengths) != count:
        raise ValueError(f"tVec has {count} entries, but iVec has {len(lengths)}")
    if count == 0 and states.size == 0:
        return states
    states = states[:, :, None] if states.ndim == 2 and count == 1 else states
    if states.ndim != 3 or states.shape[2] != count or states.shape[0] == 0:
        raise ValueError(
            f"xState must have shape (dimension, steps, {count}) to match tVec, got {states.shape}"
        )
    late = starts + lengths - 1 > states.shape[1]
    if late.any():
        index = late.argmax()
        raise ValueError(
            f"trajectory {index + 1} ends at step {starts[index] + lengths[index] - 1}, but xState "
            f"has {states.shape[1]} steps; iVec holds lengths, not last steps"
        )
    return states
