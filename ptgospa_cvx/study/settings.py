"""Everything that decides a study's runs."""

from typing import Self

import numpy as np
from pydantic import Field, FiniteFloat, model_validator

from ptgospa_cvx.limits import MAX_SCANS, MAX_STATES
from ptgospa_cvx.models.base import Frozen
from ptgospa_cvx.tracking import LinearGaussianModel, Pruning

POSITION = ("x", "y")
"""The coordinates that are scored and drawn."""


class Scenario(Frozen):
    """Objects that pass close to one another at step `meeting`.

    `lifetimes` has each object's first and last step. At the meeting, the coordinates of each
    state are drawn independently, with the given `mean` and standard `deviation`.
    """

    lifetimes: tuple[tuple[int, int], ...] = Field(
        default=((1, 61), (1, 61), (11, 71), (11, 71), (21, 81), (21, 81)), min_length=1
    )
    meeting: int = 41
    mean: tuple[FiniteFloat, ...] = (0, 0, 2, 2)
    deviation: tuple[FiniteFloat, ...] = (2, 2, 0, 0)

    @model_validator(mode="after")
    def _check(self) -> Self:
        for first, last in self.lifetimes:
            if not first <= self.meeting <= last:
                raise ValueError(
                    f"the lifetime from step {first} to {last} misses the meeting at {self.meeting}"
                )
        return self

    @property
    def steps(self) -> range:
        """From the first birth to the last step of any object."""
        firsts, lasts = zip(*self.lifetimes, strict=True)
        return range(min(firsts), max(lasts) + 1)


class Settings(Frozen):
    """A study, by default the paper's. The order `p` is 2, as root-mean-square errors need."""

    seed: int = Field(default=0, ge=0)
    scenario: Scenario = Scenario()
    model: LinearGaussianModel = LinearGaussianModel.paper()
    pruning: Pruning = Pruning()
    c: FiniteFloat = Field(default=10.0, gt=0)
    gamma: FiniteFloat = Field(default=2.0, gt=0)
    faint: FiniteFloat = Field(default=1e-3, ge=0)
    """Trajectories whose existence, summed over the steps, is below this are left out of the
    distance between the posteriors, and of nothing else. The effect is bounded and reported."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        dims = self.model.dims
        if not set(POSITION) <= set(dims):
            raise ValueError(f"a study scores x and y, but the model's dims are {list(dims)}")
        if not len(self.scenario.mean) == len(self.scenario.deviation) == len(dims):
            raise ValueError(f"the scenario's mean and deviation need {len(dims)} entries each")
        if np.linalg.matrix_rank(self.model.transition) < len(dims):
            raise ValueError("the transition must be invertible, to run back from the meeting")
        if (steps := len(self.scenario.steps)) > MAX_SCANS:
            raise ValueError(f"{steps:,} steps is past the limit of {MAX_SCANS:,} scans")
        if steps * (len(self.scenario.lifetimes) + self.model.clutter_rate) > MAX_STATES:
            raise ValueError(
                f"a run's objects and clutter are past the limit of {MAX_STATES:,} states"
            )
        return self

    @classmethod
    def quick(cls, seed: int = 0) -> Self:
        """The paper's scenario and model, with a tenth of the hypotheses and harder pruning.

        That is 100 hypotheses, and an existence threshold of 1e-4.
        """
        return cls(seed=seed, pruning=Pruning(max_hypotheses=100, existence=1e-4))
