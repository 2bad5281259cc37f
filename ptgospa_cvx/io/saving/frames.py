"""A set or mixture as a table."""

import numpy as np
import pandas as pd

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.files.sizes import check_size
from ptgospa_cvx.io import names
from ptgospa_cvx.io.load.source import Tracks
from ptgospa_cvx.models import Mixture, TimeGrid, Trajectory
from ptgospa_cvx.models.arrays import holes
from ptgospa_cvx.models.collection import in_place_of_a_set
from ptgospa_cvx.models.cuboids import CUBOID
from ptgospa_cvx.support.arrays import Floats, Ints


def to_frame(tracks: Tracks) -> pd.DataFrame:
    """Turn a set or a mixture into a table, in the columns that `read` takes.

    Args:
        tracks: A `TrajectorySet` or a `Mixture`.

    Returns:
        A DataFrame with a row for each state. A hole has no row unless it is a trajectory's first
        or last step. Coordinates without names become `state_0`, `state_1` and so on. Where only
        some trajectories have covariances or existence probabilities, the others get 0 and 1.

    Example:
        >>> import ptgospa_cvx as pt
        >>> pt.to_frame(pt.examples.figure_one().broken)
           time  id    x  existence  cov_x_x
        0     1  B1 -0.5        0.9     0.25
        1     2  B2  0.5        0.8     0.25
        2     3  B2  1.5        0.9     0.25
    """
    if not isinstance(tracks, Tracks):
        raise InputError(f"to_frame takes a set or a mixture, {in_place_of_a_set(tracks)}")
    trajectories = tracks.distinct
    kept = [kept_steps(each) for each in trajectories]
    counts = np.array([len(each) for each in kept], dtype=np.int64)
    steps = [each.start + own for each, own in zip(trajectories, kept, strict=True)]
    step = np.concatenate([np.zeros(0, np.int64), *steps])
    ids = pd.Series([each.id for each in trajectories], dtype=object).infer_objects()
    columns = [*_clock(step, tracks.grid), ("id", ids.to_numpy().repeat(counts))]
    columns += _state_columns(tracks, kept)
    header = [name for name, _ in columns] + ["hypothesis", "weight"] * isinstance(tracks, Mixture)
    if len(set(header)) < len(header):
        twice = next(name for name in header if header.count(name) > 1)
        raise InputError(f"a table would have two columns named {twice!r}; rename the coordinate")
    frame = pd.DataFrame(dict(columns))
    return _by_hypothesis(tracks, frame, counts) if isinstance(tracks, Mixture) else frame


def kept_steps(trajectory: Trajectory) -> Ints:
    """The steps that get a row, counted from the trajectory's first."""
    kept = ~holes(trajectory.mean)
    kept[[0, -1]] = True
    return np.flatnonzero(kept)


def _clock(step: Ints, grid: TimeGrid | None) -> list[tuple[str, np.ndarray]]:
    if grid is None:
        return [("time", step)]
    time = grid.origin + step * grid.dt
    if grid.dates and (np.abs(time) < 6e10).all():
        return [("step", step), ("time", np.rint(time * 1e6).astype("datetime64[us]"))]
    # Fifteen digits turn 0.30000000000000004 back into 0.3.
    distinct, which = np.unique(time, return_inverse=True)
    plain = np.array([float(f"{each:.15g}") for each in distinct])
    return [("step", step), ("time", (plain if abs(grid.origin) < 1e6 else distinct)[which])]


def _state_columns(tracks: Tracks, kept: list[Ints]) -> list[tuple[str, np.ndarray]]:
    size = tracks.dimension or 1
    dims = tracks.dims or names.unnamed(size)

    def stacked(field: str, shape: tuple[int, ...], default: float) -> Floats | None:
        arrays = [getattr(each, field) for each in tracks.distinct]
        if field != "mean" and all(array is None for array in arrays):
            return None
        check_size("the table", sum(map(len, kept)), int(np.prod(shape)))
        parts = [
            np.full((len(rows), *shape), default)
            if array is None or array.shape[1:] != shape
            else array[rows]
            for array, rows in zip(arrays, kept, strict=True)
        ]
        return np.concatenate([np.zeros((0, *shape)), *parts])

    mean = np.asarray(stacked("mean", (size,), np.nan))
    columns = list(zip(dims, mean.T, strict=True))
    if (existence := stacked("existence", (), 1.0)) is not None:
        columns.append(("existence", existence))
    if (cov := stacked("cov", (size, size), 0.0)) is not None:
        symmetric = np.array_equal(cov, cov.swapaxes(1, 2), equal_nan=True)
        entries = np.argwhere(np.triu(np.ones((size, size)), 0 if symmetric else -size))
        columns += [(f"cov_{dims[i]}_{dims[j]}", cov[:, i, j]) for i, j in entries]
    if (box := stacked("box", (4,), np.nan)) is not None:
        columns += zip(names.BOX, box.T, strict=True)
    if (cuboid := stacked("cuboid", (7,), np.nan)) is not None:
        columns += zip((f"cuboid_{name}" for name in CUBOID), cuboid.T, strict=True)
    return [(name, np.where(holes(mean), np.nan, values)) for name, values in columns]


def _by_hypothesis(mixture: Mixture, frame: pd.DataFrame, counts: Ints) -> pd.DataFrame:
    """The rows of the distinct trajectories, once for each hypothesis that holds them."""
    members = [own.tolist() for own in mixture.members()]
    sizes = [max(int(counts[own].sum()), 1) for own in members]
    check_size("the table", sum(sizes), frame.shape[1], "; JSON stores shared trajectories once")
    rows = np.split(np.arange(len(frame)), np.cumsum(counts)[:-1])
    # No row has the label -1, so a hypothesis without trajectories gets one of empty cells.
    nothing = [np.array([-1])]
    order = np.concatenate([part for own in members for part in [rows[i] for i in own] or nothing])
    if not all(members):
        frame = frame.astype({name: "Int64" for name in frame if frame[name].dtype == np.int64})
    table = frame.reindex(order).reset_index(drop=True)
    table.insert(0, "weight", np.repeat([one.weight for one in mixture.hypotheses], sizes))
    table.insert(0, "hypothesis", np.repeat(np.arange(len(sizes)), sizes))
    return table
