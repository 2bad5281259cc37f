"""Stone Soup's tracks and truth paths as sets. Stone Soup itself is never imported."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from numbers import Integral, Real
from typing import Any, cast

import numpy as np
import pandas as pd

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.io.options import ReadOptions
from ptgospa_cvx.io.pairing.timeline import on_one_grid
from ptgospa_cvx.io.rows import Rows, Times
from ptgospa_cvx.io.text.sheet import Sheet
from ptgospa_cvx.models import TimeGrid, TrajectorySet
from ptgospa_cvx.support.arrays import Floats


def from_stonesoup(
    tracks: Iterable[Any],
    mapping: Sequence[int] | None = None,
    *,
    dims: Sequence[str] | None = None,
    dt: float | None = None,
    grid: TimeGrid | None = None,
) -> TrajectorySet:
    """A set from `Track` or `GroundTruthPath` objects.

    `mapping` picks elements of the state vector, and `dims` may name them. Of several states
    at one timestamp the last counts. `dt` is the step in seconds, inferred by default. Steps
    count from 1970, so two sets with one `dt` share a grid; `grid=truth.grid` makes sure of it.
    """
    rows = _rows(tracks, mapping, dims, "the tracks")
    (converted,) = on_one_grid([(rows.sheet.name, rows)], ReadOptions().updated(dt=dt).dt, grid)
    return cast(TrajectorySet, converted)


def pair_from_stonesoup(
    truths: Iterable[Any],
    tracks: Iterable[Any],
    mapping: Sequence[int] | None = None,
    *,
    truth_mapping: Sequence[int] | None = None,
    dt: float | None = None,
) -> tuple[TrajectorySet, TrajectorySet]:
    """Truth paths and tracks on one grid, whose step 0 is the earliest timestamp."""
    first = _rows(truths, mapping if truth_mapping is None else truth_mapping, None, "the truths")
    second = _rows(tracks, mapping, None, "the tracks")
    sides = [(rows.sheet.name, rows) for rows in (first, second)]
    truth, estimate = on_one_grid(sides, ReadOptions().updated(dt=dt).dt)
    return cast(TrajectorySet, truth), cast(TrajectorySet, estimate)


def _rows(
    tracks: Iterable[Any], mapping: Sequence[int] | None, dims: Sequence[str] | None, name: str
) -> Rows:
    paths = _paths(tracks)
    ids = [id for id, _ in paths]
    track = np.repeat(np.arange(len(paths)), [len(states) for _, states in paths])
    states = [state for _, own in paths for state in own]

    def locate(row: int) -> tuple[str, int]:
        return f"track {ids[track[row]]!r} at {states[row].timestamp}", 0

    sheet = Sheet(name, None, pd.DataFrame(index=range(len(states))), locate=locate)
    names = None if dims is None else tuple(dims)
    if not states:
        return Rows(sheet, track, ids, np.zeros((0, 0)), names)
    mean, cov = _moments(sheet, states, mapping)
    given = [getattr(state, "existence_probability", None) for state in states]
    existence = np.array([1.0 if each is None else float(each) for each in given])
    # Stone Soup keeps probabilities as logarithms, so a certainty may come back just above 1.
    existence[(existence > 1) & (existence < 1 + 1e-9)] = 1
    known = existence if any(each is not None for each in given) else None
    return Rows(sheet, track, ids, mean, names, None, _times(sheet, states), cov, known)


def _paths(tracks: Iterable[Any]) -> list[tuple[int | str, list[Any]]]:
    """Each id with its last state at each timestamp, in an order that hashing does not decide."""
    paths: list[tuple[int | str, list[Any]]] = []
    for track in [tracks] if hasattr(tracks, "states") else tracks:
        if not hasattr(track, "states") or not hasattr(track, "id"):
            raise InputError(
                f"expected Track or GroundTruthPath objects, got {type(track).__name__}"
            )
        id = int(track.id) if isinstance(track.id, Integral) else str(track.id)
        if states := list({state.timestamp: state for state in track.states}.values()):
            paths.append((id, states))
    return sorted(paths, key=lambda path: (isinstance(path[0], str), path[0]))


def _moments(
    sheet: Sheet, states: list[Any], mapping: Sequence[int] | None
) -> tuple[Floats, Floats | None]:
    means, covs = [], []
    for row, state in enumerate(states):
        # Particles, ensembles and mixtures have a mean; a plain state has only its vector.
        vector = state.mean if hasattr(state, "mean") else state.state_vector
        mean = np.asarray(vector, dtype=float).ravel()
        index = np.arange(len(mean)) if mapping is None else np.asarray(mapping)
        if not _picks_from(index, len(mean)):
            raise sheet.fault(
                row, f"mapping {mapping} must pick among {len(mean)} elements, from 0"
            )
        means.append(mean[index])
        if len(means[row]) != len(means[0]):
            sizes = f"{len(means[row])} here, and {len(means[0])} in {sheet.where(0)}"
            raise sheet.fault(row, f"state dimensions differ: {sizes}; give a mapping")
        cov = getattr(state, "covar", None)
        cov = cov() if callable(cov) else cov  # A method on `PointMassState`.
        covs.append(None if cov is None else np.asarray(cov, dtype=float)[np.ix_(index, index)])
    mean = np.array(means)
    if (lost := np.isnan(mean).any(axis=1)).any():
        raise sheet.fault(int(lost.argmax()), "the state holds NaN")
    if all(cov is None for cov in covs):
        return mean, None
    certain = np.zeros((len(means[0]),) * 2)
    return mean, np.array([certain if cov is None else cov for cov in covs])


def _picks_from(index: np.ndarray, size: int) -> bool:
    if index.ndim != 1 or index.dtype.kind not in "iu":
        return False
    return 0 < len(set(index)) == len(index) and set(index) <= set(range(size))


def _times(sheet: Sheet, states: list[Any]) -> Times:
    dates = isinstance(states[0].timestamp, datetime)
    seconds = np.empty(len(states))
    for row, state in enumerate(states):
        stamp = state.timestamp
        if not isinstance(stamp, datetime if dates else Real):
            raise sheet.fault(row, "every state needs a timestamp, and all of one kind")
        seconds[row] = _seconds(stamp)
    return Times(seconds, dates)


def _seconds(stamp: Any) -> float:
    if not isinstance(stamp, datetime):
        return float(stamp)
    return (stamp if stamp.tzinfo else stamp.replace(tzinfo=UTC)).timestamp()
