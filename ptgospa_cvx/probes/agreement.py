"""How well two sides agree: the distance from a sample of states to their nearest neighbours."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ptgospa_cvx.costs.coordinates import wrap
from ptgospa_cvx.probes.scene import Points, Scene
from ptgospa_cvx.support.arrays import Floats, Ints, changes

# A sample has about this many pairs of states, within these bounds on its states.
_PAIRS, _FEWEST, _MOST = 4000, 24, 160


def quantile(values: Floats, share: float = 0.5) -> float:
    """An entry with that share of the others below it; far quicker than NumPy's on short arrays."""
    return float(np.sort(values)[int(share * len(values))]) if len(values) else np.inf


def lengths(offsets: Floats) -> Floats:
    """The length of each row."""
    return np.asarray(np.sqrt(np.einsum("nd,nd->n", offsets, offsets)))


@dataclass(frozen=True)
class Agreement:
    """Sampled states of one side, each paired with every state of the other at its step.

    Pair `n` joins truth row `i[n]` at `x[n]` to estimate row `j[n]` at `y[n]`. The pairs of each
    sampled state are consecutive, and start at `heads`.
    """

    scene: Scene
    sampled: Points
    rows: Ints
    heads: Ints
    i: Ints
    j: Ints
    x: Floats
    y: Floats

    def moved(self, side: Points, position: Floats) -> Self:
        """The same pairs, with one side's states elsewhere."""
        return replace(self, x=position) if side is self.scene.truth else replace(self, y=position)

    @cached_property
    def distance(self) -> Floats:
        """The distance within each pair."""
        return lengths(wrap(self.x - self.y, self.scene.periods))

    @cached_property
    def nearest(self) -> Floats:
        """The distance from each sampled state to its nearest neighbour."""
        return np.minimum.reduceat(self.distance, self.heads)

    @cached_property
    def error(self) -> float:
        """The median of those distances, which misses and false states hardly move."""
        return quantile(self.nearest)

    @cached_property
    def matches(self) -> Ints:
        """For each sampled state, the pair with its nearest neighbour."""
        least = np.repeat(self.nearest, np.diff(self.heads, append=len(self.i)))
        found = np.flatnonzero(self.distance <= least)
        return found[np.searchsorted(found, self.heads)]

    @cached_property
    def spacing(self) -> float:
        """The error that chance would give.

        It is the distance to the second nearest neighbour or, for a lone object, half of the
        stretch that it covers.
        """
        rest = self.distance.copy()
        rest[self.matches] = np.inf
        second = quantile(np.minimum.reduceat(rest, self.heads))
        if np.isfinite(second) or not len(self.rows):
            return second
        return (
            min(float(np.linalg.norm(np.ptp(z[self.matches], axis=0))) for z in (self.x, self.y))
            / 2
        )

    @cached_property
    def motion(self) -> tuple[float, float]:
        """How far the matched truth lies from each track's centre, and from a steady course."""
        _, track = np.unique(self.sampled.owner[self.rows], return_inverse=True)
        same = track[:, None] == track
        values = np.column_stack([self.sampled.step[self.rows], self.x[self.matches]])
        step, moved = np.hsplit(values - same @ values / same.sum(axis=1)[:, None], [1])
        velocity = same @ (step * moved) / np.maximum(same @ step**2, 0.1)
        return 2 * quantile(lengths(moved)), quantile(lengths(moved - velocity * step))

    @cached_property
    def tracks(self) -> int:
        """How many tracks take part, on the side that has fewer."""
        counts = []
        for side, rows in ((self.scene.truth, self.i), (self.scene.estimate, self.j)):
            counts.append(len(set(side.owner[rows[self.matches]].tolist())))
            # Detections follow the same objects again and again, so only one step's are distinct.
            if side.owner.max() + 1 == len(side):
                counts.append(int(side.count_at(side.occupied).max()))
        return min(counts)

    @cached_property
    def places(self) -> int:
        """How many distinct positions take part. A state that stands still counts once."""
        return min(len(set(map(tuple, z[self.matches].tolist()))) for z in (self.x, self.y))


def sample(scene: Scene) -> tuple[Points, Ints]:
    """Some likely states of the side that has fewer, as most of those have a counterpart."""
    side, other = min(scene.sides, key=lambda sides: float(sides[0].existence.sum()))
    rows = np.flatnonzero(side.existence >= side.existence.max() / 2)
    size = min(max(_PAIRS * len(other.occupied) // len(other), _FEWEST), _MOST)
    if len(rows) > size:
        # Multiples of the golden ratio spread evenly, and keep in step with no period of the data.
        rows = rows[(np.arange(size) * 0.6180339887 % 1 * len(rows)).astype(np.int64)]
    return side, rows


def agreement(
    scene: Scene, side: Points, rows: Ints, shift: float = 0, rate: float = 1
) -> Agreement:
    """The agreement if the estimate's step `k` is the truth's step `rate * k + shift`."""
    of_truth, step = side is scene.truth, side.step[rows]
    exact = (step - shift) / rate if of_truth else step * rate + shift
    other = scene.estimate if of_truth else scene.truth
    which, found = other.at(np.rint(exact).astype(np.int64))
    heads = np.flatnonzero(changes(which))
    i, j = (rows[which], found) if of_truth else (found, rows[which])
    x, y = scene.truth.position.take(i, 0), scene.estimate.position.take(j, 0)
    return Agreement(scene, side, rows[which[heads]], heads, i, j, x, y)
