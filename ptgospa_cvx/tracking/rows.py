"""Sums and shares over the rows of the filters' tables, and the limit on their size."""

import numpy as np

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.limits import MAX_PAIRINGS
from ptgospa_cvx.support.arrays import Floats, Ints


def group_sums(owner: Ints, values: Floats, groups: int) -> Floats:
    """The sum of the rows of `values` in each group, for a sorted `owner`."""
    sums = np.zeros((groups, *values.shape[1:]))
    first = np.flatnonzero(np.diff(owner, prepend=-1))
    sums[owner[first]] = np.add.reduceat(values, first, axis=0)
    return sums


def share(part: Floats, whole: Floats) -> Floats:
    """`part / whole`, and 0 where there is nothing to share."""
    return part / np.where(whole > 0, whole, np.inf)


def check_pairings(tracks: int, measurements: int) -> None:
    """Refuse a step that would take gigabytes, before it does."""
    if tracks * measurements > MAX_PAIRINGS:
        raise InputError(
            f"{tracks:,} track hypotheses against {measurements:,} measurements is past the limit "
            f"of {MAX_PAIRINGS:,} pairs; prune harder, or split the scene"
        )
