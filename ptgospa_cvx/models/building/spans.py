"""Where flat rows of states lie in their trajectories."""

from collections.abc import Iterator
from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np

from ptgospa_cvx.support.arrays import Floats, Ints


class Spans:
    """Row `n` is of trajectory `track[n]` at `step[n]`. There must be a row.

    The trajectories that have one are `used`, and begin at `start`. `states` counts holes too.
    """

    def __init__(self, track: Ints, step: Ints) -> None:
        count = track.max() + 1
        first, last = np.full(count, step.max() + 1), np.full(count, step.min() - 1)
        np.minimum.at(first, track, step)
        np.maximum.at(last, track, step)
        self._length = length = np.maximum(last - first + 1, 0)
        self._stop, self.used = np.cumsum(length), np.flatnonzero(length)
        self._slot = (self._stop - length - first)[track] + step
        self.start: list[int] = first[self.used].tolist()
        self.states = int(length.sum(dtype=float))

    def cut(self, rows: Floats | None) -> Iterator[Any]:
        """Each used trajectory's part of a column, with NaN in its holes."""
        if rows is None:
            return repeat(None, len(self.used))
        dense = np.full((self.states, *rows.shape[1:]), np.nan)
        dense[self._slot] = rows
        dense.flags.writeable = False
        return map(dense.__getitem__, self._slices)

    @cached_property
    def _slices(self) -> list[slice]:
        stop = self._stop[self.used]
        return list(map(slice, (stop - self._length[self.used]).tolist(), stop.tolist()))
