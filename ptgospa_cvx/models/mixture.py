"""A weighted mixture of sets of trajectories, such as a TPMBM posterior."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from numbers import Real
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from pydantic import (
    Field,
    FiniteFloat,
    TypeAdapter,
    ValidationInfo,
    field_validator,
    model_validator,
)

from ptgospa_cvx.models.base import Frozen, unchecked_copy
from ptgospa_cvx.models.checks import PROBABILITY_ROUNDING
from ptgospa_cvx.models.collection import Collection, TimeGrid, Trajectories, check_ids
from ptgospa_cvx.models.display import ROWS, more_rows
from ptgospa_cvx.models.trajectory import Trajectory
from ptgospa_cvx.models.trajectory_set import TrajectorySet
from ptgospa_cvx.support.arrays import Ints
from ptgospa_cvx.support.card import Card
from ptgospa_cvx.support.words import count

_TRAJECTORIES = TypeAdapter(tuple[Trajectory, ...])


class Hypothesis(Frozen):
    """One global hypothesis: a set of trajectories and its probability.

    Args:
        weight: The probability.
        trajectories: Any number of them, with distinct ids.
    """

    weight: FiniteFloat = Field(ge=0)
    trajectories: Trajectories

    if TYPE_CHECKING:

        def __init__(
            self, *, weight: float, trajectories: Iterable[Trajectory] | Trajectory | TrajectorySet
        ) -> None: ...

    @field_validator("weight", mode="before")
    @classmethod
    def _without_round_off(cls, weight: Any) -> Any:
        """A weight that is worked out as 1 less the others may come out just below 0."""
        return (
            0 if isinstance(weight, Real) and -PROBABILITY_ROUNDING <= float(weight) < 0 else weight
        )

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_ids(self.trajectories)
        return self

    def __repr__(self) -> str:
        trajectories = count(len(self.trajectories), "trajectory", "trajectories")
        return f"Hypothesis(weight={self.weight:.6g}, {trajectories})"


class Mixture(Collection):
    """Several alternative sets, each with a probability, such as a TPMBM filter's posterior.

    A trajectory that several hypotheses share is stored once.

    Args:
        hypotheses: Their weights must add up to 1 within 1e-6, and are divided by their sum.
        dims, grid: As for `TrajectorySet`.

    Example:
        >>> import ptgospa_cvx as pt
        >>> track = pt.Trajectory(id=1, start=1, mean=[[0], [1]])
        >>> seen = pt.Hypothesis(weight=0.8, trajectories=[track])
        >>> pt.Mixture(hypotheses=[seen, pt.Hypothesis(weight=0.2, trajectories=[])])
        Mixture(2 hypotheses over 1 trajectory, steps 1 to 2, 1-D)
    """

    hypotheses: tuple[Hypothesis, ...]

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            hypotheses: Iterable[Hypothesis] | Hypothesis,
            dims: Sequence[str] | None = None,
            grid: TimeGrid | None = None,
            format: str = "ptgospa/1",
        ) -> None: ...

    @field_validator("hypotheses", mode="before")
    @classmethod
    def _listed(cls, given: Any) -> Any:
        """Take one hypothesis for a list of them, and explain other likely slips."""
        listed = [given] if isinstance(given, Frozen) else given
        for each in listed if isinstance(listed, list | tuple) else ():
            if isinstance(each, Frozen) and not isinstance(each, Hypothesis):
                raise ValueError(
                    f"got a {type(each).__name__} in place of a hypothesis; "
                    "give a list of Hypothesis(weight=..., trajectories=...)"
                )
        return listed

    @model_validator(mode="before")
    @classmethod
    def _unpool(cls, data: Any, info: ValidationInfo) -> Any:
        """Files may list the distinct trajectories in a `pool`, and refer to them by position."""
        if not isinstance(data, dict) or "pool" not in data:
            return data
        rest = dict(data)
        pool = _TRAJECTORIES.validate_python(rest.pop("pool"), context=info.context)

        def look_up(entry: Any) -> Any:
            if type(entry) is not int:
                return entry
            if not 0 <= entry < len(pool):
                raise ValueError(f"a hypothesis refers to entry {entry} of a pool of {len(pool)}")
            return pool[entry]

        def filled(hypothesis: Any) -> Any:
            match hypothesis:
                case {"trajectories": list(entries)}:
                    return {**hypothesis, "trajectories": [look_up(entry) for entry in entries]}
            return hypothesis

        if isinstance(rest.get("hypotheses"), list):
            rest["hypotheses"] = [filled(hypothesis) for hypothesis in rest["hypotheses"]]
        return rest

    @field_validator("hypotheses")
    @classmethod
    def _share(cls, hypotheses: tuple[Hypothesis, ...]) -> tuple[Hypothesis, ...]:
        pool: dict[Trajectory, Trajectory] = {}
        shared = {id(each): pool.setdefault(each, each) for each in _by_identity(hypotheses)}
        if len(pool) == len(shared):
            return hypotheses
        return tuple(
            unchecked_copy(one, trajectories=tuple(shared[id(each)] for each in one.trajectories))
            for one in hypotheses
        )

    @model_validator(mode="after")
    def _check(self) -> Self:
        total = math.fsum(hypothesis.weight for hypothesis in self.hypotheses)
        if abs(total - 1) > PROBABILITY_ROUNDING:
            raise ValueError(f"hypothesis weights must add up to 1, but add up to {total:.9g}")
        self._check_space()
        return self

    @property
    def distinct(self) -> tuple[Trajectory, ...]:
        """Every trajectory, once. Ids may repeat: hypotheses can disagree about a track."""
        return self._pool.trajectories

    def members(self) -> list[Ints]:
        """For each hypothesis, the positions of its trajectories in `distinct`."""
        return self._pool.members

    @property
    def _pool(self) -> "_Pool":
        # A copy with other hypotheses inherits this cache, hence the check.
        pool = self.__dict__.get("_cached_pool")
        if pool is None or pool.hypotheses is not self.hypotheses:
            pool = self.__dict__["_cached_pool"] = _Pool(self.hypotheses)
        return pool

    def hypothesis(self, index: int) -> TrajectorySet:
        """One hypothesis as a set."""
        trajectories = self.hypotheses[index].trajectories
        return TrajectorySet(trajectories=trajectories, dims=self.dims, grid=self.grid)

    def _map(self, change: Callable[[Trajectory], Trajectory | None], **fields: Any) -> Self:
        changed = [change(each) for each in self.distinct]
        hypotheses = tuple(
            Hypothesis(
                weight=one.weight, trajectories=tuple(filter(None, (changed[i] for i in own)))
            )
            for one, own in zip(self.hypotheses, self.members(), strict=True)
        )
        return type(self)(**{**dict(self), "hypotheses": hypotheses, **fields})

    def __repr__(self) -> str:
        hypotheses = count(len(self.hypotheses), "hypothesis", "hypotheses")
        return f"Mixture({hypotheses} over {self._summary()})"

    def _card(self) -> Card:
        """The heaviest hypotheses."""
        ranked = sorted(enumerate(self.hypotheses), key=lambda entry: -entry[1].weight)[:ROWS]
        rows = [[str(n), f"{one.weight:.4g}", f"{len(one.trajectories):,}"] for n, one in ranked]
        notes = more_rows(len(self.hypotheses), "hypothesis", "hypotheses")
        return Card(repr(self), ["hypothesis", "weight", "trajectories"], rows, notes)


class _Pool:
    def __init__(self, hypotheses: tuple[Hypothesis, ...]) -> None:
        self.hypotheses = hypotheses
        self.trajectories = _by_identity(hypotheses)
        position = {id(each): index for index, each in enumerate(self.trajectories)}.__getitem__
        self.members = [
            np.fromiter(map(position, map(id, one.trajectories)), np.int64) for one in hypotheses
        ]


def _by_identity(hypotheses: tuple[Hypothesis, ...]) -> tuple[Trajectory, ...]:
    everything = list(chain.from_iterable(hypothesis.trajectories for hypothesis in hypotheses))
    return tuple(dict(zip(map(id, everything), everything, strict=True)).values())


Side = TrajectorySet | Mixture
"""What a trajectory metric takes as its truth or its estimate."""
