"""Moving objects, and the tracks that an imperfect tracker makes of them.

Paths are arrays of shape (objects, steps, 2), in pixels.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ptgospa_cvx.models import TrajectorySet
from ptgospa_cvx.models.building.assembly import assemble
from ptgospa_cvx.support.arrays import Floats, Ints, Mask

_SPEED = 2.0
_STEPS_TO_TURN = 50
_FALSE_TRACK_STEPS = 20


@dataclass(frozen=True)
class Tracker:
    """The errors of a tracker.

    `noise` is the standard deviation of a coordinate. `miss` and `breaks` are the chances, at
    each step, that a track has a hole and that it takes a new id. `false` is the number of
    false states for each true one.
    """

    noise: float = 5.0
    miss: float = 0.05
    breaks: float = 0.0
    false: float = 0.0

    def track(self, rng: Generator, paths: Floats, *, gaussian: bool) -> TrajectorySet:
        """The estimate. Its means are the same whether or not it is `gaussian`."""
        objects, steps, _ = paths.shape
        ghosts, alive = self._ghosts(rng, paths)
        seen = rng.random((objects, steps)) >= self.miss
        begins = rng.random((objects, steps)) < self.breaks
        begins[:, 0] = True
        track = np.cumsum(begins).reshape(objects, steps) - 1
        noisy = paths + rng.normal(0, self.noise, paths.shape)

        ghost, ghost_step = np.nonzero(alive >= 0)
        label = np.append(track[seen], track.max() + 1 + ghost)
        step = np.append(np.nonzero(seen)[1], alive[ghost, ghost_step])
        mean = np.vstack([noisy[seen], ghosts[ghost, ghost_step]])
        cov, existence = self._uncertainty(rng, label <= track.max()) if gaussian else (None, None)
        labels, owner = np.unique(label, return_inverse=True)
        ids = range(1, len(labels) + 1)
        return TrajectorySet(trajectories=assemble(ids, owner, step + 1, mean, cov, existence))

    def _ghosts(self, rng: Generator, paths: Floats) -> tuple[Floats, Ints]:
        """Short false tracks: their paths, and their steps, with -1 past the end."""
        objects, steps, _ = paths.shape
        count = round(self.false * objects * steps / _FALSE_TRACK_STEPS)
        age = np.arange(2 * _FALSE_TRACK_STEPS)
        step = rng.integers(steps, size=(count, 1)) + age
        step[(step >= steps) | (age >= rng.integers(1, len(age), size=(count, 1)))] = -1
        origin = rng.uniform(paths.min(axis=(0, 1)), paths.max(axis=(0, 1)), (count, 1, 2))
        return origin + rng.normal(0, _SPEED, (count, len(age), 2)).cumsum(axis=1), step

    def _uncertainty(self, rng: Generator, real: Mask) -> tuple[Floats, Floats]:
        count = len(real)
        correlation = rng.uniform(-0.5, 0.5, (count, 1, 1)) * (1 - np.eye(2)) + np.eye(2)
        deviation = self.noise * rng.uniform(0.7, 1.3, (count, 2, 1))
        existence = np.where(real, 1 - 0.3 * rng.random(count), rng.uniform(0.1, 0.6, count))
        return deviation * deviation.mT * correlation, existence


def wander(rng: Generator, objects: int, steps: int, side: float) -> Floats:
    """Smooth random paths, which bounce off the walls of a square and so stay uniform in it."""
    from scipy.signal import lfilter

    memory = 1 - 1 / _STEPS_TO_TURN
    kicks = rng.normal(0, _SPEED, (objects, steps, 2))
    kicks[:, 1:] *= np.sqrt(1 - memory**2)
    velocity = lfilter([1], [1, -memory], kicks, axis=1)
    free = rng.uniform(0, side, (objects, 1, 2)) + velocity.cumsum(axis=1)
    return np.asarray(side - np.abs(free % (2 * side) - side))


def swap_neighbours(rng: Generator, paths: Floats, reach: float, chance: float) -> Floats:
    """The paths that tracks follow if, at each step, two within `reach` may trade objects."""
    from scipy.spatial import KDTree

    objects, steps, _ = paths.shape
    step = np.broadcast_to(np.arange(steps)[:, None, None], (steps, objects, 1))
    # With the step as a far-apart coordinate, one tree finds the neighbours at every step.
    points = np.concatenate([paths.swapaxes(0, 1), 2 * reach * step], axis=2).reshape(-1, 3)
    pairs = KDTree(points).query_pairs(reach, output_type="ndarray")
    pairs = pairs[np.lexsort(pairs.T[::-1])]
    swaps = pairs[rng.random(len(pairs)) < chance]

    follower = np.empty((steps, objects), np.int64)
    current, done = np.arange(objects), 0
    for at, pair in zip(swaps[:, 0] // objects, swaps % objects, strict=True):
        follower[done:at], done = current, at
        current[pair] = current[pair[::-1]]
    follower[done:] = current
    return paths[np.argsort(follower, axis=1).T, np.arange(steps)]
