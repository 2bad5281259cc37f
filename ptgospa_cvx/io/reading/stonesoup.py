"""Stone Soup's tracks and truth paths as sets. Stone Soup itself is never imported."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from numbers import Integral, Real
from typing import Any, Literal, cast

import numpy as np
import pandas as pd

from ptgospa_cvx.errors import InputError, report, worded_for
from ptgospa_cvx.findings import Caller, Remedy, warning
from ptgospa_cvx.io.load.sheet import Sheet
from ptgospa_cvx.io.load.times import Times
from ptgospa_cvx.io.normalise.states import States
from ptgospa_cvx.io.pair.timeline import on_one_grid
from ptgospa_cvx.io.reading.stonesoup_states import Density, density
from ptgospa_cvx.models import TimeGrid, TrajectorySet
from ptgospa_cvx.models.checks import without_round_off
from ptgospa_cvx.read_options import ReadOptions
from ptgospa_cvx.support.arrays import Floats
from ptgospa_cvx.support.docstrings import documented

Weights = Literal["existence", "ignore"] | None
Paths = list[tuple[int | str, list[Any]]]

CLASSES_AS_POSITIONS = warning(
    "classes-as-positions",
    "class probabilities are compared as if positions; give a mapping",
    "A composite Stone Soup state includes class probabilities, which are compared as if they "
    "were positions. Give a `mapping`.",
)
WEIGHTS_AS_EXISTENCE = warning(
    "weights-as-existence",
    "weights from {low:.3g} to {high:.3g} are taken for existence probabilities, up to 1",
    "Stone Soup's Gaussian weights are read as existence, capped at 1. Such a weight is an "
    "expected count, and may exceed 1.",
    Remedy("confirms that", weights="existence"),
    Remedy("makes the states certain", weights="ignore"),
)
_CALLER = Caller(("dt", "weights"))


@documented()
@worded_for(_CALLER)
def from_stonesoup(
    tracks: Iterable[Any],
    mapping: Sequence[int] | None = None,
    *,
    dims: Sequence[str] | None = None,
    dt: float | None = None,
    grid: TimeGrid | None = None,
    weights: Weights = None,
) -> TrajectorySet:
    """Make a set from Stone Soup's tracks or ground truth paths.

    Of several states at one timestamp the last counts. Steps count from 1970, so two sets with one
    `dt` share a grid.

    Args:
        tracks: `Track` or `GroundTruthPath` objects.
        mapping: The indices of the state vector to keep, such as `[0, 2]`; by default all.
        dims: A name for each coordinate that is kept; by default they have none.
        dt: The seconds between steps; by default inferred from the timestamps.
        grid: Another set's `grid`, as in `grid=truth.grid`, to make sure that the two share their
            steps.
        weights: What a Gaussian component's `weight` means. "existence" takes it as the existence,
            up to 1, and "ignore" makes such states certain. By default it is the existence, with
            a warning.

    Returns:
        A `TrajectorySet`.

    Example:
        The positions of a state that is x, its velocity, y and its velocity:

        >>> from datetime import datetime
        >>> from stonesoup.types.state import State
        >>> from stonesoup.types.track import Track
        >>> import ptgospa_cvx as pt
        >>> states = [State([k, 1, 5, 0], timestamp=datetime(2025, 1, 1, 0, 0, k)) for k in (0, 1)]
        >>> tracks = pt.from_stonesoup([Track(states, id="a")], [0, 2], dims=["x", "y"])
        >>> pt.to_frame(tracks)[["id", "x", "y"]]
          id    x    y
        0  a  0.0  5.0
        1  a  1.0  5.0
    """
    rows = _rows(paths_of(tracks), mapping, dims, "the tracks", weights)
    (converted,) = on_one_grid([rows], ReadOptions().updated(dt=dt).dt, grid)
    return cast(TrajectorySet, converted)


@worded_for(_CALLER)
def pair_from_stonesoup(
    truths: Iterable[Any],
    tracks: Iterable[Any],
    mapping: Sequence[int] | None = None,
    *,
    truth_mapping: Sequence[int] | None = None,
    dt: float | None = None,
    weights: Weights = None,
) -> tuple[TrajectorySet, TrajectorySet]:
    """Truth paths and tracks on one grid, whose step 0 is the earliest timestamp."""
    true_paths, paths = paths_of(truths), paths_of(tracks)
    _check_stamps([*true_paths, *paths])
    true_mapping = mapping if truth_mapping is None else truth_mapping
    first = _rows(true_paths, true_mapping, None, "the truths", weights)
    second = _rows(paths, mapping, None, "the tracks", weights)
    truth, estimate = on_one_grid([first, second], ReadOptions().updated(dt=dt).dt)
    return cast(TrajectorySet, truth), cast(TrajectorySet, estimate)


def paths_of(tracks: Iterable[Any]) -> Paths:
    """Each id with its last state at each time, in an order that hashing does not decide."""
    paths: Paths = []
    for track in [tracks] if hasattr(tracks, "states") else tracks:
        if not hasattr(track, "states") or not hasattr(track, "id"):
            raise InputError(
                f"expected Track or GroundTruthPath objects, got {type(track).__name__}"
            )
        id = int(track.id) if isinstance(track.id, Integral) else str(track.id)
        paths.append((id, list(track.states)))
    paths.sort(key=lambda path: (isinstance(path[0], str), path[0]))
    _check_stamps(paths)
    # In one zone, datetimes compare by the wall clock, which shows an hour twice in autumn.
    timed = ((id, {seconds(state.timestamp): state for state in states}) for id, states in paths)
    return [(id, [states[time] for time in sorted(states)]) for id, states in timed if states]


def seconds(stamp: Any) -> float:
    """A timestamp as a number; a date counts from 1970, in UTC if it has no zone."""
    if not isinstance(stamp, datetime):
        return float(stamp)
    return (stamp.replace(tzinfo=UTC) if stamp.utcoffset() is None else stamp).timestamp()


def _check_stamps(paths: Paths) -> None:
    kinds: dict[str, int | str] = {}
    for id, states in paths:
        for stamp in (getattr(state, "timestamp", None) for state in states):
            if not isinstance(stamp, datetime | Real):
                raise InputError(f"track {id!r}: every state needs a timestamp, got {stamp!r:.60}")
            kind = "numbers"
            if isinstance(stamp, datetime):
                naive = stamp.utcoffset() is None
                kind = "naive datetimes" if naive else "datetimes with a time zone"
                if naive and stamp.fold:
                    raise InputError(
                        f"track {id!r}: {stamp} is local time in the repeated hour of a clock "
                        "change; give the timestamps a time zone"
                    )
            kinds.setdefault(kind, id)
    if len(kinds) > 1:
        found = ", and ".join(f"{kind} in track {id!r}" for kind, id in kinds.items())
        raise InputError(f"every state needs a timestamp of one kind, but there are {found}")


def _rows(
    paths: Paths,
    mapping: Sequence[int] | None,
    dims: Sequence[str] | None,
    name: str,
    weights: Weights,
) -> States:
    if weights not in (None, "existence", "ignore"):
        raise InputError(f"weights must be 'existence' or 'ignore', got {weights!r}")
    ids = [id for id, _ in paths]
    track = np.repeat(np.arange(len(paths)), [len(states) for _, states in paths])
    states = [state for _, own in paths for state in own]

    def locate(row: int) -> tuple[str, int]:
        return f"track {ids[track[row]]!r} at {states[row].timestamp}", 0

    sheet = Sheet(name, None, pd.DataFrame(index=range(len(states))), locate=locate)
    names = None if dims is None else tuple(dims)
    if not states:
        return States.of(sheet, track=track, ids=ids, mean=np.zeros((0, 0)), dims=names)
    densities = [_mapped(sheet, row, state, mapping) for row, state in enumerate(states)]
    mean, cov = _moments(sheet, densities)
    if any(len(set(each.categorical)) > 1 for each in densities):
        report(CLASSES_AS_POSITIONS(name))
    stamps = np.array([seconds(state.timestamp) for state in states])
    times = Times(stamps, isinstance(states[0].timestamp, datetime))
    existence = _existence(name, densities, weights)
    columns = {"mean": mean, "cov": cov, "existence": existence}
    return States.of(sheet, track=track, ids=ids, dims=names, times=times, **columns)


def _mapped(sheet: Sheet, row: int, state: Any, mapping: Sequence[int] | None) -> Density:
    try:
        whole = density(state)
    except ValueError as error:
        raise sheet.fault(row, str(error)) from None
    if mapping is None:
        return whole
    index = np.asarray(mapping)
    if not _picks_from(index, len(whole.mean)):
        cause = f"mapping {mapping} must pick among {len(whole.mean)} elements, from 0"
        raise sheet.fault(row, cause)
    return whole._replace(
        mean=whole.mean[index],
        cov=None if whole.cov is None else whole.cov[np.ix_(index, index)],
        categorical=[whole.categorical[each] for each in index],
    )


def _moments(sheet: Sheet, densities: list[Density]) -> tuple[Floats, Floats | None]:
    size = len(densities[0].mean)
    for row, each in enumerate(densities):
        if len(each.mean) != size:
            sizes = f"{len(each.mean)} here, and {size} in {sheet.where(0)}"
            raise sheet.fault(row, f"state dimensions differ: {sizes}; give a mapping")
    mean = np.array([each.mean for each in densities])
    if (lost := np.isnan(mean).any(axis=1)).any():
        raise sheet.fault(int(lost.argmax()), "the state holds NaN")
    if all(each.cov is None for each in densities):
        return mean, None
    certain = np.zeros((size, size))
    return mean, np.array([certain if each.cov is None else each.cov for each in densities])


def _existence(name: str, densities: list[Density], weights: Weights) -> Floats | None:
    given = without_round_off(np.array([each.existence for each in densities], dtype=float))
    # Stone Soup keeps probabilities as logarithms, so a certainty may come back just off 1.
    given[(given > 1) & (given < 1 + 1e-9)] = 1
    known = np.array([each.existence is not None for each in densities])
    weight = np.array([each.weight for each in densities], dtype=float)
    # A weight that was never set is 0.
    used = ~known & (np.abs(weight - 1) > 1e-9) & bool(weights != "ignore" and (weight > 0).any())
    if used.any() and weights is None:
        report(WEIGHTS_AS_EXISTENCE(name, low=weight[used].min(), high=weight[used].max()))
    if not (known | used).any():
        return None
    return np.where(known, given, np.where(used, np.minimum(weight, 1), 1.0))


def _picks_from(index: np.ndarray, size: int) -> bool:
    if index.ndim != 1 or index.dtype.kind not in "iu":
        return False
    return 0 < len(set(index)) == len(index) and set(index) <= set(range(size))
