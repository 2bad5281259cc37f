"""Seeded families of instances, from the trivial to the hard. All have c = 50 and p = 2.

Call one for an `Instance`, as in `crossing(objects=4, steps=50, seed=0, gaussian=False)`. Scenes
are planar, with gamma = 50, or 30 for `dense`. Estimates are noisy, and all but `dense` have holes.
`gaussian` adds covariances and existence probabilities to the same estimates. A seed gives the same
instance under the same versions of this package and NumPy.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from ptgospa_cvx.benchmarking.instance import Instance
from ptgospa_cvx.benchmarking.scenes import Tracker, swap_neighbours, wander
from ptgospa_cvx.errors import InputError
from ptgospa_cvx.files.sizes import check_limit
from ptgospa_cvx.limits import MAX_OBJECTS, MAX_STATES, MAX_STEPS
from ptgospa_cvx.models import TrajectorySet
from ptgospa_cvx.support.arrays import Floats
from ptgospa_cvx.support.integers import checked_integer

__all__ = ["crossing", "crowded", "dense", "fragmented", "separate"]

_C = 50.0

Scene = tuple[Floats, Floats]
"""The objects' paths, and the paths that the tracker follows."""


def _separate(rng: Generator, objects: int, steps: int) -> Scene:
    """Each object keeps to its own cell of a grid, far from the others."""
    cell = np.stack(np.divmod(np.arange(objects), math.ceil(math.sqrt(objects))), axis=1)
    paths = wander(rng, objects, steps, side=2 * _C) + 6 * _C * cell[:, None]
    return paths, paths


def _crossing(rng: Generator, objects: int, steps: int) -> Scene:
    """Objects travel abreast and weave, each crossing its two neighbours about every 50 steps."""
    lane, step = np.arange(objects)[:, None], np.arange(steps)
    phase = 2 * np.pi * step / 50 + np.pi * lane + rng.normal(0, 0.3, (objects, 1))
    across = _C * (lane + 0.7 * np.sin(phase))
    along = 4.0 * step + rng.normal(0, 0.1 * _C, (objects, 1))
    paths = np.stack([along, across], axis=2)
    return paths, swap_neighbours(rng, paths, reach=0.3 * _C, chance=0.1)


def _crowded(rng: Generator, objects: int, steps: int) -> Scene:
    """A square of side c for each object, so that each has two or three others within c."""
    paths = wander(rng, objects, steps, side=_C * math.sqrt(objects))
    return paths, swap_neighbours(rng, paths, reach=0.4 * _C, chance=0.05)


def _fragmented(rng: Generator, objects: int, steps: int) -> Scene:
    """A square of side 4c for each object, so that one has a neighbour at a sixth of its steps."""
    paths = wander(rng, objects, steps, side=4 * _C * math.sqrt(objects))
    return paths, paths


def _dense(rng: Generator, objects: int, steps: int) -> Scene:
    """Every state of either side is drawn afresh from one square of side 2c."""
    truth, followed = rng.uniform(0, 2 * _C, (2, objects, steps, 2))
    return truth, followed


@dataclass(frozen=True)
class Family:
    """A kind of scene, with its tracker, its switch cost and its default size."""

    name: str
    scene: Callable[[Generator, int, int], Scene]
    tracker: Tracker
    objects: int
    steps: int
    gamma: float = _C

    def checked_size(
        self, objects: int | None, steps: int | None, count: int = 1
    ) -> tuple[int, int]:
        """The objects and steps of an instance, if `count` such instances are within the limits."""
        objects = checked_integer("objects", self.objects if objects is None else objects, least=1)
        steps = checked_integer("steps", self.steps if steps is None else steps, least=1)
        of = f"{self.name}, at a count of {count:,}" if count > 1 else self.name
        check_limit(self.name, steps, "steps", MAX_STEPS)
        check_limit(of, count * objects * steps, "states", MAX_STATES)
        check_limit(of, count * objects, "objects", MAX_OBJECTS)
        return objects, steps

    def __call__(
        self,
        objects: int | None = None,
        steps: int | None = None,
        *,
        seed: int = 0,
        gaussian: bool = False,
    ) -> Instance:
        """Draw one scene of this family.

        Args:
            objects, steps: The size of the scene; by default the family's own.
            seed: The random seed.
            gaussian: Whether the estimates have covariances and existence probabilities.

        Returns:
            An `Instance`, with the `truth`, the `estimate`, and the `keywords` for a metric.

        Example:
            >>> from ptgospa_cvx.benchmarking.families import crossing
            >>> scene = crossing(objects=4, steps=50)
            >>> len(scene.truth), scene.keywords["c"]
            (4, 50.0)
        """
        objects, steps = self.checked_size(objects, steps)
        seed = checked_integer("seed", seed, least=0)
        rng = np.random.default_rng(seed)
        paths, followed = self.scene(rng, objects, steps)
        source = {"objects": objects, "steps": steps, "seed": seed, "gaussian": bool(gaussian)}
        return Instance(
            name=_name(self.name, objects, steps, seed, gaussian),
            truth=TrajectorySet.from_dense(paths, ids=range(1, objects + 1)),
            estimate=self.tracker.track(rng, followed, gaussian=gaussian),
            c=_C,
            gamma=self.gamma,
            source={"family": self.name, **source},
        )


def _name(family: str, objects: int, steps: int, seed: int, gaussian: bool) -> str:
    return f"{family}-{objects}x{steps}{'-gaussian' if gaussian else ''}-{seed}"


separate = Family("separate", _separate, Tracker(), objects=20, steps=200)
"""20 objects by 200 steps. No two come within `c`, so the reductions leave no program."""
crossing = Family("crossing", _crossing, Tracker(), objects=10, steps=100)
"""10 objects by 100 steps. They weave across their neighbours, and tracks may swap."""
crowded = Family("crowded", _crowded, Tracker(10, 0.1, 1 / 100, 0.05), objects=10, steps=60)
"""10 objects by 60 steps, each within `c` of two or three. Tracks swap, break or are false."""
fragmented = Family("fragmented", _fragmented, Tracker(5, 0.05, 1 / 200, 0.05), 20, 400)
"""20 objects by 400 steps, in an area that grows with their number.

Tracks break about every 200 steps, and some are false.
"""
dense = Family("dense", _dense, Tracker(5, miss=0), objects=6, steps=40, gamma=0.6 * _C)
"""6 objects by 40 steps, uniform in a square of side `2c`.

It often has a gap, and gets hard quickly with more objects.
"""

FAMILIES = {each.name: each for each in (separate, crossing, crowded, fragmented, dense)}


def find_family(name: str) -> Family:
    """The family with this name."""
    if name not in FAMILIES:
        known = f"{', '.join(FAMILIES)}, or in a benchmark the set hard"
        raise InputError(f"unknown family {name!r}; choose from {known}")
    return FAMILIES[name]


def fully_named(instance: Instance) -> Instance:
    """If a family named it, with any `c`, `p` or `gamma` of the user's added to that name."""
    try:
        if instance.name != _name(**instance.source):
            return instance
        usual = {"c": _C, "p": 2, "gamma": FAMILIES[instance.source["family"]].gamma}
    except (KeyError, TypeError):
        return instance
    own = {name: float(getattr(instance, name)) for name in usual}
    changes = (f"-{name}={value:.15g}" for name, value in own.items() if value != usual[name])
    return replace(instance, name=instance.name + "".join(changes))
