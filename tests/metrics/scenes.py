"""Random scenes for property tests.

Estimates follow the truth for a while, break, swap and fade, so that every reduction has
something to do: purely random points would leave most of them idle.
"""

from contextlib import contextmanager
from unittest import mock

import numpy as np
from hypothesis import strategies as st

import ptgospa_cvx as pt
from ptgospa_cvx.optimisation import search
from ptgospa_cvx.optimisation.lagrangian import branching, windows

rngs = st.integers(0, 2**32 - 1).map(np.random.default_rng)


@contextmanager
def all_hard():
    """A block in which the smallest instance gets multipliers, and its gaps cases and windows."""
    with (
        mock.patch.object(search, "_HARD", 0),
        mock.patch.object(branching, "_SMALL", 0),
        mock.patch.multiple(windows, _APART=1, _REACH=3),
    ):
        yield


def _track(rng, id, paths):
    objects, steps, size = paths.shape
    first = rng.integers(steps) * (rng.random() < 0.5)
    stop = steps if rng.random() < 0.5 else rng.integers(first, steps) + 1
    target = (id + np.cumsum(rng.random(steps) < 0.06)) % objects
    mean = rng.normal(paths[target, np.arange(steps)], rng.choice([0.1, 1, 3]))[first:stop]
    count = len(mean)
    fields = {"mean": mean}
    if rng.random() < 0.3:
        root = rng.normal(size=(count, size, size))
        fields["cov"] = root @ root.swapaxes(1, 2) + 0.01 * np.eye(size)
    if rng.random() < 0.5:
        fields["existence"] = rng.random(count) * rng.choice([1, 1, 0.1, 1e-4])
    hole = np.cumsum(rng.random(count) < 0.15) % 2 * (rng.random() < 0.5) > 0
    for array in fields.values():
        array[hole] = np.nan
    return pt.Trajectory(id=id, start=int(first) - 2, **fields)


def scene(rng, sides=2, most=5, longest=30):
    """Some sets over one world, and parameters for them."""
    steps, size = rng.integers(1, longest + 1), rng.integers(1, 3)
    start = rng.uniform(0, rng.choice([5, 30]), (most, 1, size))
    paths = start + rng.normal(size=(most, steps, size)).cumsum(axis=1)
    sets = [
        pt.TrajectorySet(
            trajectories=[_track(rng, n, paths) for n in range(rng.integers(1, most + 1))]
        )
        for _ in range(sides)
    ]
    return sets, {
        "c": 6.0,
        "p": rng.choice([1, 1.5, 2, 3]),
        "gamma": rng.choice([0.5, 2, 4, 6, 12]),
    }


def weights(rng, *sets):
    """Time and switch weights: random, falling, rising, in plateaus or in waves."""
    count = max(side.steps.stop for side in sets) - min(side.steps.start for side in sets)

    def draw(length):
        k = np.arange(length)
        shapes = [
            rng.uniform(0.05, 2, length),
            0.9**k,
            0.9 ** k[::-1],
            rng.choice([0.2, 1, 3], length)[k // 3],
            1.1 + np.sin(k / 2),
        ]
        return shapes[rng.integers(len(shapes))].tolist()

    return {"time_weights": draw(count), "switch_weights": draw(count - 1)}


def rescaled(side, factor):
    """The set in another unit of length."""
    return pt.TrajectorySet(
        trajectories=[
            pt.Trajectory(
                **dict(t)
                | {"mean": t.mean * factor, "cov": None if t.cov is None else t.cov * factor**2}
            )
            for t in side.trajectories
        ]
    )
