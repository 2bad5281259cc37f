"""The nearest row of one table to a sample of another's."""

import numpy as np

from ptgospa_cvx.io.interpret.reading import Reading
from ptgospa_cvx.support.arrays import Floats, Ints

_STEPS, _STATES = 25, 300


def nearest(first: Reading, second: Reading, *places: Floats | None) -> tuple[Ints, Ints, Floats]:
    """A sample of the second's rows, the first's nearest row at that moment, and the distance."""
    found: list[tuple[Ints, Ints, Floats]] = [(np.zeros(0, np.int64),) * 2 + (np.zeros(0),)]
    if first.tracks is None and second.tracks is None:
        given = zip((first, second), places or (None, None), strict=True)
        a, b = (side.places() if own is None else own for side, own in given)
        when_a, when_b = first.moments(), second.moments()
        shared, size = np.intersect1d(when_a, when_b), min(a.shape[1], b.shape[1])
        for moment in shared[:: max(len(shared) // _STEPS, 1)]:
            own, rows = np.flatnonzero(when_a == moment), np.flatnonzero(when_b == moment)[:_STATES]
            distance = np.linalg.norm(b[rows, None, :size] - a[own[:10_000], :size], axis=2)
            distance[~np.isfinite(distance)] = 1e300
            found.append((rows, own[distance.argmin(axis=1)], distance.min(axis=1)))
    rows, closest, distances = map(np.concatenate, zip(*found, strict=True))
    return rows, closest, distances
