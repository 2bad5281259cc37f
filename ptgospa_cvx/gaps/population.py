"""Candidate scenes, each with a fractional assignment, and random changes to them."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.random import Generator

from ptgospa_cvx.models import Trajectory, TrajectorySet
from ptgospa_cvx.support.arrays import Floats, Ints, Mask, Rows

Size = tuple[int, int, int]
"""Truths, estimates and steps."""


@dataclass
class Population(Rows):
    """Scenes at `gamma = 1`. The first axis of each array is the scene, and any second the step.

    `points` and `present` hold the truths and then the estimates. Each trajectory has two
    halves, and truth half `n` is assigned to estimate half `partner[n]`. Halves past the last
    trajectory's stand for unassigned.
    """

    points: Floats
    present: Mask
    partner: Ints
    c: Floats

    @classmethod
    def draw(cls, rng: Generator, scenes: int, size: Size, dimension: int, p: float) -> Self:
        """Scenes whose assignments exchange two halves from one step to the next."""
        truths, estimates, steps = size
        halves = 2 * max(truths, estimates)
        partner = np.tile(np.arange(halves + 2), (scenes, steps, 1))
        partner[..., :halves] = rng.permuted(partner[:, :1, :halves], axis=2)
        for scene in partner:
            for step in range(1, steps):
                _exchange(rng, scene[step:])
        shape = scenes, steps, truths + estimates
        holes = rng.choice([0, 0, 0.2], (scenes, 1, 1))
        lasts = np.arange(steps)[:, None] < rng.integers(min(2, steps), steps + 1, (scenes, 1, 1))
        points = rng.normal(0, 0.5 / np.sqrt(dimension), (*shape, dimension))
        present = lasts & (rng.random(shape) >= holes)
        return cls(points, present, partner, np.full(scenes, 2 ** (1 / p)))

    def weights(self, truths: int, estimates: int) -> Floats:
        """The fractional assignment, by scene, step, truth and estimate."""
        chosen = self.partner[..., : 2 * truths, None] // 2 == np.arange(estimates)
        return chosen.reshape(*chosen.shape[:2], truths, 2, estimates).mean(axis=3)

    def sets(self, scene: int, truths: int) -> tuple[TrajectorySet, TrajectorySet]:
        """A scene's truth and estimate, without the trajectories that are never present."""
        points = np.where(self.present[scene, ..., None], self.points[scene].round(6), np.nan)
        paths = points.swapaxes(0, 1)
        truth, estimate = (
            TrajectorySet(
                trajectories=tuple(
                    Trajectory(id=f"{letter}{number}", start=1, mean=path)
                    for number, path in enumerate(side[~np.isnan(side).all(axis=(1, 2))], 1)
                )
            )
            for letter, side in (("t", paths[:truths]), ("e", paths[truths:]))
        )
        return truth, estimate

    def mutate(self, rng: Generator) -> None:
        """Change each scene's assignment, holes or points at a random step."""
        for points, present, partner in zip(self.points, self.present, self.partner, strict=True):
            steps, trajectories = present.shape
            for _ in range(rng.integers(1, 3)):
                step, kind = rng.integers(steps), rng.integers(5)
                if kind == 0:
                    _exchange(rng, partner[step : rng.integers(step, steps) + 1])
                elif kind == 1:
                    present[step, rng.integers(trajectories, size=rng.integers(1, 3))] ^= True
                elif kind == 2:
                    points[step] = rng.normal(0, points[step].std() + 0.1, points[step].shape)
                elif kind == 3:
                    other = step - 1 if step else min(1, steps - 1)
                    for array in (points, present, partner):
                        array[step] = array[other]
                    _exchange(rng, partner[step : step + 1])
                else:
                    _exchange(rng, partner[: step + 1])


def _exchange(rng: Generator, partner: Ints) -> None:
    """Let two halves trade partners at all of these steps. Few trades are with unassigned."""
    halves = partner.shape[1] - 2 * (rng.random() < 0.8)
    two = rng.choice(halves, 2, replace=False)
    partner[:, two] = partner[:, two[::-1]]
