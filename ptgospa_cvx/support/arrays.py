"""Array types, and whole-array helpers for sorted keys, runs and ranges."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]


class Rows:
    """A base for dataclasses whose fields are arrays of one length."""

    def __len__(self) -> int:
        return len(next(iter(vars(self).values())))

    def __getitem__(self, index: Any) -> Self:
        return type(self)(*(column[index] for column in vars(self).values()))

    def join(self, *others: Self) -> Self:
        """These rows, then those of the others."""
        columns = zip(*(vars(table).values() for table in (self, *others)), strict=True)
        return type(self)(*map(np.concatenate, columns))


def expand(start: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """Every member of the ranges `start[n]:stop[n]`, as (n, member)."""
    count = stop - start
    which = np.repeat(np.arange(len(start)), count)
    return which, np.arange(len(which)) + (stop - np.cumsum(count))[which]


def changes(*keys: NDArray[Any]) -> Mask:
    """Where a run of equal keys begins."""
    begins = np.zeros(len(keys[0]), bool)
    begins[:1] = True
    for key in keys:
        begins[1:] |= key[1:] != key[:-1]
    return begins


def stretches(steps: ArrayLike) -> list[range]:
    """Sorted steps as runs of consecutive ones."""
    runs = np.split(steps, np.flatnonzero(np.diff(steps) > 1) + 1)
    return [range(run[0], run[-1] + 1) for run in runs if len(run)]


def following(values: NDArray[Any], last: Any) -> NDArray[Any]:
    """Each entry's successor, with `last` after the end."""
    return np.append(values, np.array(last, values.dtype))[1:]


def preceding(values: NDArray[Any], first: Any) -> NDArray[Any]:
    """Each entry's predecessor, with `first` before the start."""
    return np.append(np.array(first, values.dtype), values)[:-1]


def sum_by(group: Ints, values: NDArray[Any], groups: int) -> Floats:
    """The sum of the values in each group."""
    return np.bincount(group, values, groups).astype(np.float64, copy=False)


def max_by(group: Ints, values: Floats, groups: int) -> Floats:
    """The largest of the values in each group, and at least 0."""
    largest = np.zeros(groups)
    np.maximum.at(largest, group, values)
    return largest


def merge_sort(keys: Ints) -> Ints:
    """Faster than NumPy's default sort on keys in long sorted runs, as a trajectory's steps are."""
    return np.sort(keys, kind="stable")


def distinct(keys: Ints) -> Ints:
    """The sorted distinct keys; for large integers, several times faster than `np.unique`."""
    ordered = merge_sort(keys)
    return ordered[changes(ordered)]


def spans(ordered: Ints, keys: Ints) -> tuple[Ints, Ints]:
    """Where each key's run starts and stops in a sorted array."""
    return np.searchsorted(ordered, keys), np.searchsorted(ordered, keys, side="right")
