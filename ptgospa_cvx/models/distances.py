"""A base metric that the user has computed, as a matrix for each step."""

from collections import Counter
from functools import cached_property
from hashlib import blake2b
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ptgospa_cvx.errors import InputError, as_input_error
from ptgospa_cvx.models.arrays import as_floats
from ptgospa_cvx.models.building.assembly import as_ids, as_step, assemble
from ptgospa_cvx.models.building.broadcasting import broadcast_existence
from ptgospa_cvx.models.collection import Collection
from ptgospa_cvx.models.trajectory_set import TrajectorySet
from ptgospa_cvx.support.arrays import Floats, Ints

# These states have no position, so their coordinates say which state each one is: the number of
# its track, which plots show; its own number within its side; and a stamp, which is a digest of
# all that was added. An empty set has the stamp in the last name alone. The estimate's track
# numbers and stamp are negative.
_DIMS = "track", "state", "stamp of Distances "


class _Side(NamedTuple):
    ids: list[int | str]
    existence: Floats


class _Step(NamedTuple):
    truth: _Side
    estimate: _Side
    row: Ints
    column: Ints
    distance: Floats


class Distances:
    """Distances between truths and estimates that you computed: of masks, keypoints or embeddings.

    `add` each step, and then score `truth` against `estimate` with this object as `base`.
    The result is a metric only if your distance is one.

    Example:
        >>> import ptgospa_cvx as pt
        >>> own = pt.Distances()
        >>> own.add(1, ["cat", "dog"], [7, 8], [[0.1, 0.9], [0.8, 0.2]])
        >>> round(pt.ptgospa(own.truth, own.estimate, base=own, c=0.5, p=1, gamma=1).value, 6)
        0.3
    """

    def __init__(self) -> None:
        self._steps: dict[int, _Step] = {}
        self._stamp = 1

    def add(
        self,
        step: int,
        truth_ids: Any,
        estimate_ids: Any,
        matrix: ArrayLike,
        truth_existence: ArrayLike | None = None,
        estimate_existence: ArrayLike | None = None,
    ) -> None:
        """Record one step. Steps may come in any order, and a refused call records nothing.

        Args:
            step: Its number.
            truth_ids, estimate_ids: The objects that are present, as integers or text.
            matrix: A row for each truth and a column for each estimate. NaN or infinity says
                that a pair is too far apart to match at any `c`, and is not stored.
            truth_existence, estimate_existence: A probability for each id, or one for all.
        """
        try:
            number = as_step(step)
            if number in self._steps:
                raise ValueError("it is given twice; add all of a step's objects in one call")
            truth = _side("truth", truth_ids, truth_existence)
            estimate = _side("estimate", estimate_ids, estimate_existence)
            entries = _finite_entries(matrix, truth.ids, estimate.ids)
        except ValueError as error:
            raise InputError(f"step {step!s:.60}: {error}") from None
        digest = blake2b(ascii((self._stamp, number, truth.ids, estimate.ids)).encode())
        for array in (truth.existence, estimate.existence, *entries):
            digest.update(array.tobytes())
        self._steps[number] = _Step(truth, estimate, *entries)
        self._stamp = 2**48 + int.from_bytes(digest.digest()[:6])  # A float holds this exactly.
        for cached in ("_sets", "_table"):
            vars(self).pop(cached, None)

    @property
    def truth(self) -> TrajectorySet:
        """The truth's trajectories, which hold until the next `add`. They have no positions."""
        return self._sets[0]

    @property
    def estimate(self) -> TrajectorySet:
        """The estimate's trajectories, likewise."""
        return self._sets[1]

    @cached_property
    def _sets(self) -> tuple[TrajectorySet, TrajectorySet]:
        return self._set("truth", self._stamp), self._set("estimate", -self._stamp)

    @property
    def _dims(self) -> tuple[str, ...]:
        return *_DIMS[:2], f"{_DIMS[2]}{self._stamp:x}"

    def _set(self, name: str, stamp: int) -> TrajectorySet:
        sides = [getattr(each, name) for each in self._steps.values()]
        tracks: dict[int | str, int] = {}
        ids = chain.from_iterable(side.ids for side in sides)
        track = np.array([tracks.setdefault(id, len(tracks)) for id in ids], np.int64)
        if both := {str(id) for id in tracks if isinstance(id, int)} & tracks.keys():
            raise InputError(f"the {name} has the id {min(both)} both as a number and as text")
        lane, stamps = (track + 1) * np.sign(stamp), np.full(len(track), float(stamp))
        mean = np.column_stack([lane, np.arange(len(track)), stamps])
        existence = np.concatenate([np.zeros(0), *(side.existence for side in sides)])
        given = existence if (existence < 1).any() else None
        with as_input_error(of=ValueError):
            made = assemble(list(tracks), track, self._step_of_states(name), mean, None, given)
        return TrajectorySet(trajectories=made, dims=self._dims)

    def _step_of_states(self, name: str) -> Ints:
        sizes = [len(getattr(each, name).ids) for each in self._steps.values()]
        return np.repeat(np.array(list(self._steps), np.int64), sizes)

    @cached_property
    def _table(self) -> tuple[Any, list[Ints]]:
        """All the matrices along the diagonal of a sparse one, and each side's states' steps."""
        from scipy.sparse import csr_array

        steps = list(self._steps.values())
        corners = np.cumsum([(0, 0), *((len(s.truth.ids), len(s.estimate.ids)) for s in steps)], 0)
        row = np.concatenate([s.row + at for s, at in zip(steps, corners[:-1, 0], strict=True)])
        column = np.concatenate(
            [s.column + at for s, at in zip(steps, corners[:-1, 1], strict=True)]
        )
        distance = np.concatenate([s.distance for s in steps])
        matrix = csr_array((distance, (row, column)), shape=tuple(corners[-1]))
        return matrix, [self._step_of_states(name) for name in ("truth", "estimate")]

    def __getstate__(self) -> dict[str, Any]:
        return {"_steps": self._steps, "_stamp": self._stamp}

    def __repr__(self) -> str:
        pairs = sum(len(each.distance) for each in self._steps.values())
        return f"Distances(steps={len(self._steps)}, pairs={pairs})"


def is_placeless(side: Collection) -> bool:
    """Whether a `Distances` made this set, so that its coordinates are no positions."""
    return side.dims is not None and side.dims[-1].startswith(_DIMS[2])


def check_source(base: object, name: str, side: Collection, states: Floats) -> None:
    """Refuse a side, with these present states, that does not go with the base metric."""
    if not isinstance(base, Distances):
        if is_placeless(side):
            raise InputError(
                f"the {name} comes from a Distances and has no positions; pass that as base="
            )
        return
    stamped = states.shape[1] == 3 and (np.abs(states[:, 2]) == base._stamp).all()
    if (len(states) and not stamped) or (is_placeless(side) and side.dims != base._dims):
        raise InputError(
            f"the {name} was not made by this Distances, or was taken before its last step was "
            "added; add every step, and then score its own .truth and .estimate"
        )


def listed_pairs(
    base: Distances, x: Floats, y: Floats, x_step: Ints, y_step: Ints
) -> tuple[Ints, Ints, Floats]:
    """The rows of `x` and of `y`, two sides' states, that have a distance; and that distance."""
    if x[0, 2] < 0 < y[0, 2]:
        j, i, distance = listed_pairs(base, y, x, y_step, x_step)
        return i, j, distance
    if (x[:, 2] < 0).any() or (y[:, 2] > 0).any():
        raise InputError("a Distances knows how far its truth is from its estimate, and no more")
    matrix, (truth_step, estimate_step) = base._table
    row, column = x[:, 1].astype(np.int64), y[:, 1].astype(np.int64)
    if np.ptp(np.concatenate([x_step - truth_step[row], y_step - estimate_step[column]])):
        raise InputError("a Distances holds no distance between steps; shift both sides alike")
    found = matrix[row][:, column].tocoo()  # Indexing keeps the distances that are 0.
    return found.row.astype(np.int64), found.col.astype(np.int64), found.data


def _side(name: str, given: Any, existence: ArrayLike | None) -> _Side:
    try:
        ids = as_ids(given)
    except TypeError:
        raise ValueError(f"{name}_ids must be a list of ids, got {given!r:.60}") from None
    if len(set(ids)) < len(ids):
        raise ValueError(f"the {name} id {Counter(ids).most_common(1)[0][0]!r} is given twice")
    if existence is None:
        return _Side(ids, np.ones(len(ids)))
    values = broadcast_existence(existence, {"object": len(ids)})
    if len(outside := values[~((values >= 0) & (values <= 1))]):
        raise ValueError(f"{name}_existence must lie in [0, 1], got {outside[0]}")
    return _Side(ids, values)


def _finite_entries(
    given: ArrayLike, truths: list[int | str], estimates: list[int | str]
) -> tuple[Ints, Ints, Floats]:
    matrix, shape = as_floats(given, "the matrix"), (len(truths), len(estimates))
    if matrix.shape != shape and (matrix.size or all(shape)):
        raise ValueError(
            f"the matrix must have shape {shape}, a row for each truth id and a column for each "
            f"estimate id; got {matrix.shape}"
        )
    matrix = matrix.reshape(shape)
    row, column = np.nonzero(matrix < np.inf)
    distance = matrix[row, column]
    if distance.min(initial=0) < 0:
        at = distance.argmin()
        raise ValueError(
            f"the distance from truth {truths[row[at]]!r} to estimate {estimates[column[at]]!r} "
            f"is negative, {distance[at]:g}; if that is rounding, clip the matrix at 0"
        )
    return row, column, distance
