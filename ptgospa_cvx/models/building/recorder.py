"""A log that a running filter adds to at each step."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ptgospa_cvx.errors import InputError, as_input_error
from ptgospa_cvx.models.arrays import as_floats
from ptgospa_cvx.models.building.assembly import as_cuboids, as_ids, as_step, assemble
from ptgospa_cvx.models.building.broadcasting import broadcast_cov, broadcast_existence
from ptgospa_cvx.models.trajectory_set import TrajectorySet
from ptgospa_cvx.support.arrays import Floats
from ptgospa_cvx.support.words import count


class _Entry(NamedTuple):
    step: int
    ids: list[int | str]
    mean: Floats
    cov: Floats | None
    existence: Floats | None
    cuboid: Floats | None = None


class Recorder:
    """Collects a running filter's states step by step, to give them as a set.

    Args:
        dims: A name for each coordinate.

    Example:
        >>> import ptgospa_cvx as pt
        >>> log = pt.Recorder()
        >>> log.add(1, ["a", "b"], [[0, 0], [9, 9]], existence=0.9)
        >>> log.add(2, ["a"], [[1, 0]])
        >>> log.to_set()
        TrajectorySet(2 trajectories, steps 1 to 2, 2-D)
    """

    def __init__(self, dims: Sequence[str] | None = None) -> None:
        with as_input_error():
            self._dims = TrajectorySet.model_validate({"trajectories": (), "dims": dims}).dims
        self._dimension = len(self._dims or ())
        self._entries: list[_Entry] = []
        self._ids_at: dict[int, set[int | str]] = {}

    def add(
        self,
        step: int,
        ids: Any,
        mean: ArrayLike,
        cov: ArrayLike | None = None,
        existence: ArrayLike | None = None,
        *,
        cuboid: ArrayLike | None = None,
    ) -> None:
        """Record a copy of some objects' states at one step. A refused call records nothing.

        Args:
            step: Its number. Steps may come in any order, and more than once.
            ids: The objects' ids, as integers or text.
            mean: A row of coordinates for each id.
            cov: A covariance matrix for each id, or one for all.
            existence: A probability for each id, or one for all.
            cuboid: A row for each id, as in `Trajectory`. Give it in every call or in none.
        """
        try:
            entry = self._entry(as_step(step), as_ids(ids), mean, cov, existence, cuboid)
        except ValueError as error:
            raise InputError(f"step {step!r:.60}: {error}") from None
        if entry is not None:
            self._entries.append(entry)
            self._ids_at.setdefault(entry.step, set()).update(entry.ids)
            self._dimension = entry.mean.shape[1]

    def to_set(self) -> TrajectorySet:
        """All that was recorded so far. A step at which an id was not given is a hole."""
        if not self._entries:
            return TrajectorySet(trajectories=(), dims=self._dims)
        steps, ids, means, covs, existences, cuboids = zip(*self._entries, strict=True)
        sizes = [len(each) for each in ids]
        tracks: dict[int | str, int] = {}
        track = np.array([tracks.setdefault(id, len(tracks)) for id in chain.from_iterable(ids)])
        mean = np.concatenate(means)
        cov = _joined(covs, sizes, np.zeros((self._dimension,) * 2))
        existence = _joined(existences, sizes, np.ones(()))
        arrays = mean, cov, existence, _joined(cuboids, sizes, np.full(7, np.nan))
        with as_input_error(of=ValueError):
            made = assemble(list(tracks), track, np.repeat(steps, sizes), *arrays)
            return TrajectorySet(trajectories=made, dims=self._dims)

    def _entry(
        self, step: int, ids: list[int | str], mean: Any, cov: Any, existence: Any, cuboid: Any
    ) -> _Entry | None:
        rows = as_floats(mean, "mean")
        if not ids and not rows.size:
            return None
        rows = self._as_rows(rows, len(ids))
        taken = self._ids_at.get(step, set())
        if len(set(ids)) < len(ids) or not taken.isdisjoint(ids):
            twice = Counter([*taken, *ids]).most_common(1)[0][0]
            raise ValueError(f"id {twice!r} is given twice")
        if not np.isfinite(rows).all():
            lost = ids[np.isfinite(rows).all(axis=1).argmin()]
            raise ValueError(f"id {lost!r} has NaN or infinity; leave out an absent object")
        axes = {"object": len(ids)}
        cov = None if cov is None else broadcast_cov(cov, axes, rows.shape[1])
        if existence is not None:
            existence = broadcast_existence(existence, axes)
            if not 0 <= existence.min() <= existence.max() <= 1:
                outside = next(each for each in existence if not 0 <= each <= 1)
                raise ValueError(f"existence must lie in [0, 1], got {outside}")
        if self._entries and (cuboid is None) != (self._entries[0].cuboid is None):
            raise ValueError("give cuboid in every call or in none")
        cuboid = None if cuboid is None else as_cuboids(np.atleast_2d(cuboid), (len(ids),))
        return _Entry(step, ids, rows, cov, existence, cuboid)

    def _as_rows(self, mean: Floats, objects: int) -> Floats:
        """A row for each object, also from column vectors or from one object's vector."""
        rows = mean[..., 0] if mean.ndim == 3 and mean.shape[2] == 1 else mean
        rows = rows[None] if rows.ndim == 1 and objects == 1 else rows
        if rows.ndim != 2 or len(rows) != objects or not rows.size:
            raise ValueError(
                f"mean must have shape ({objects}, dimension) for {count(objects, 'id')}, "
                f"got {mean.shape}"
            )
        if self._dimension not in (0, rows.shape[1]):
            raise ValueError(f"states have dimension {rows.shape[1]}, not {self._dimension}")
        return rows

    def __repr__(self) -> str:
        states = sum(len(entry.ids) for entry in self._entries)
        return f"Recorder({count(states, 'state')} at {count(len(self._ids_at), 'step')})"


def _joined(parts: Sequence[Floats | None], sizes: list[int], default: Floats) -> Floats | None:
    """One array from each call's, with a default where a call gave none."""
    given = [part is not None for part in parts]
    if not any(given):
        return None
    joined = np.full((sum(sizes), *default.shape), default)
    joined[np.repeat(given, sizes)] = np.concatenate([part for part in parts if part is not None])
    return joined
