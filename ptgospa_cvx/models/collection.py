"""What sets and mixtures share: a format version, coordinate names and a time grid."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, FiniteFloat, model_validator

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.limits import MAX_STATES
from ptgospa_cvx.models.base import Frozen
from ptgospa_cvx.models.display import ROWS, listed, more_rows
from ptgospa_cvx.models.trajectory import Trajectory, unchecked_trajectory
from ptgospa_cvx.support import words
from ptgospa_cvx.support.card import Card


class TimeGrid(Frozen):
    """The time of each step: step `k` is at `origin + k * dt`.

    Args:
        dt: The time from one step to the next.
        origin: The time of step 0.
        dates: Whether times are dates, in seconds since 1970 UTC.
    """

    dt: FiniteFloat = Field(gt=0)
    origin: FiniteFloat = 0.0
    dates: bool = False


class Collection(Frozen):
    """Trajectories in one state space, whose coordinates `dims` may name."""

    format: Literal["ptgospa/1", "ptgospa/2"] = "ptgospa/1"
    dims: tuple[str, ...] | None = None
    grid: TimeGrid | None = None

    @property
    def distinct(self) -> tuple[Trajectory, ...]:
        """Every trajectory, once."""
        raise NotImplementedError

    def _map(self, change: Callable[[Trajectory], Trajectory | None], **fields: Any) -> Self:
        """A copy with each trajectory changed, or left out where `change` gives None."""
        raise NotImplementedError

    @property
    def dimension(self) -> int | None:
        """The length of a state, or None if there is no state to tell."""
        known = (each.dimension for each in self.distinct if each.dimension)
        return len(self.dims) if self.dims else next(known, None)

    @property
    def steps(self) -> range:
        """The steps from the first of any trajectory to the last."""
        trajectories = self.distinct
        first = min((each.start for each in trajectories), default=0)
        return range(first, max((each.end + 1 for each in trajectories), default=0))

    def select(self, dims: Sequence[int | str]) -> Self:
        """The marginals on some coordinates, given by name or by index from 0."""
        if self.dimension is None:
            return self
        index = self.index_of(dims)

        def marginal(each: Trajectory) -> Trajectory:
            if not each.dimension:
                return each
            cov = None if each.cov is None else each.cov[:, index][:, :, index]
            return Trajectory(**{**dict(each), "mean": each.mean[:, index], "cov": cov})

        return self._map(marginal, dims=self.dims and tuple(self.dims[i] for i in index))

    def index_of(self, dims: Sequence[int | str], keyword: str = "dims") -> list[int]:
        """The positions in a state of coordinates given by name or by index from 0."""
        names, dimension = self.dims or (), self.dimension or 0
        index = []
        for dim in dims:
            if isinstance(dim, str) and dim in names:
                index.append(names.index(dim))
            elif isinstance(dim, Integral) and 0 <= int(dim) < dimension:
                index.append(int(dim))
            else:
                known = f"are {', '.join(names)}" if names else "have no names"
                raise InputError(
                    f"{keyword}: there is no coordinate {dim!r}; the coordinates {known}, "
                    f"and their indices run from 0 to {dimension - 1}"
                )
        if not index or len(set(index)) < len(index):
            raise InputError(
                f"{keyword} must list one or more coordinates, each once; got {list(dims)}"
            )
        return index

    def shift(self, steps: int) -> Self:
        """The same trajectories, `steps` later."""
        return self._map(lambda each: Trajectory(**{**dict(each), "start": each.start + steps}))

    def window(self, first: int | None, last: int | None) -> Self:
        """The states from step `first` to `last`, both included; None leaves that end open.

        Steps keep their numbers. A trajectory that is cut down to holes is left out.
        """
        for end in (first, last):
            if end is not None and (isinstance(end, bool) or not isinstance(end, Integral)):
                raise InputError(f"a window's ends are step numbers or None, got {end!r:.60}")
        if first is not None and last is not None and first > last:
            raise InputError(f"the window's first step, {first}, is after its last, {last}")

        def cut(each: Trajectory) -> Trajectory | None:
            start = each.start if first is None else max(each.start, int(first))
            end = each.end if last is None else min(each.end, int(last))
            if (start, end) == (each.start, each.end):
                return each
            kept = slice(start - each.start, end + 1 - each.start)
            if start > end or np.isnan(each.mean[kept, :1]).all():
                return None
            more = (each.cov, each.existence, each.box, each.cuboid)
            parts = (None if array is None else array[kept] for array in more)
            return unchecked_trajectory(each.id, start, each.mean[kept], *parts)

        return self._map(cut)

    def point_estimate(self, threshold: float = 0.5) -> Self:
        """Certain trajectories: the means of the states whose existence is above `threshold`."""
        if not 0 <= threshold < 1:
            raise InputError(f"the existence threshold must lie in [0, 1), got {threshold}")

        def certain(each: Trajectory) -> Trajectory | None:
            keep = (each.probability > threshold)[:, None]
            if not keep.any():
                return None
            arrays = {"mean": each.mean, "box": each.box, "cuboid": each.cuboid}
            kept = {name: np.where(keep, a, np.nan) for name, a in arrays.items() if a is not None}
            return Trajectory(id=each.id, start=each.start, **kept)

        return self._map(certain)

    @model_validator(mode="after")
    def _earliest_format(self) -> Self:
        """Only cuboids need version 2, so earlier releases can read any other set."""
        cuboids = any(each.cuboid is not None for each in self.distinct)
        vars(self)["format"] = "ptgospa/2" if cuboids else "ptgospa/1"
        return self

    def _check_space(self) -> None:
        trajectories = self.distinct
        example = {size: each.id for each in trajectories if (size := each.mean.shape[1])}
        if len(example) > 1:
            found = " and ".join(f"{size} in trajectory {id!r}" for size, id in example.items())
            raise ValueError(f"state dimensions differ: {found}")
        if self.dims is not None:
            if not self.dims or len(set(self.dims)) < len(self.dims):
                raise ValueError(f"dims must name each coordinate once, got {list(self.dims)}")
            if example and len(self.dims) not in example:
                raise ValueError(f"dims has {len(self.dims)} names, but states have {min(example)}")
        states = sum(len(each.mean) for each in trajectories)
        if states > MAX_STATES:
            raise ValueError(f"{states:,} states is past the limit of {MAX_STATES:,}")

    def _summary(self) -> str:
        count, steps = len(self.distinct), self.steps
        text = f"{count} {'trajectory' if count == 1 else 'trajectories'}"
        return (
            f"{text}, steps {steps[0]} to {steps[-1]}, {self.dimension or 0}-D" if steps else text
        )

    def _repr_html_(self) -> str:
        card = self._card()
        notes = list(card.notes)
        if self.dims:
            notes.append(f"Coordinates: {listed(map(words.label, self.dims))}.")
        if grid := self.grid:
            unit = " s since 1970" if grid.dates else ""
            notes.append(f"Step k is at time {grid.origin:.15g} + {grid.dt:.10g} k{unit}.")
        return replace(card, notes=notes).html()

    def _card(self) -> Card:
        """The first trajectories."""
        header = ["id", "steps", "states", "existence", "density"]
        rows = [_trajectory_row(each) for each in self.distinct[:ROWS]]
        return Card(
            repr(self), header, rows, more_rows(len(self.distinct), "trajectory", "trajectories")
        )


def _trajectory_row(trajectory: Trajectory) -> list[str]:
    existence = trajectory.probability[trajectory.present]
    ends = (existence.min(), existence.max()) if len(existence) else (0,)
    return [
        words.label(trajectory.id),
        words.span(trajectory.start, trajectory.end),
        f"{len(existence):,}",
        " to ".join(dict.fromkeys(f"{end:.6g}" for end in ends)),
        "point" if trajectory.cov is None else "Gaussian",
    ]


def joint_steps(*sides: Collection) -> range:
    """The steps from the first of any side to the last."""
    spans = [steps for each in sides if (steps := each.steps)] or [range(0)]
    return range(min(each.start for each in spans), max(each.stop for each in spans))


def as_trajectories(given: Any) -> Any:
    """Take one trajectory, or a set, for a list of them, and explain other likely slips."""
    if isinstance(given, Trajectory):
        return (given,)
    if isinstance(given, Collection) and hasattr(given, "trajectories"):
        if given.dims or given.grid:
            raise ValueError(
                "got a set in place of trajectories, whose dims and grid would be lost; give its "
                ".trajectories, and its .dims and .grid to the new set or mixture"
            )
        return given.trajectories
    is_array = isinstance(given, np.ndarray) and given.dtype != object
    for each in given if isinstance(given, list | tuple) else [given]:
        if isinstance(each, Frozen) and not isinstance(each, Trajectory):
            way = "its .trajectories" if hasattr(each, "trajectories") else "one hypothesis's"
            raise ValueError(f"got a {type(each).__name__} in place of trajectories; give {way}")
        if is_array or (each is not given and isinstance(each, np.ndarray | list | tuple)):
            raise ValueError(
                f"got a {type(each).__name__} in place of a trajectory; "
                "Trajectory(id=..., start=..., mean=...) makes one, and from_dense a whole set"
            )
    return given


def are_trajectories(given: object) -> bool:
    """Whether something is one trajectory, or a list of them."""
    return isinstance(given[0] if isinstance(given, list | tuple) and given else given, Trajectory)


def in_place_of_a_set(given: object) -> str:
    """For an error: what was given, with the way to a set if that is near."""
    way = "; TrajectorySet(trajectories=...) makes a set of it" * are_trajectories(given)
    return f"got {type(given).__name__}{way}"


Trajectories = Annotated[tuple[Trajectory, ...], BeforeValidator(as_trajectories)]


def check_ids(trajectories: Sequence[Trajectory]) -> None:
    """Refuse a repeated id. 7 and "7" count as one, since tables cannot tell them apart."""
    ids = [str(each.id) for each in trajectories]
    if len(set(ids)) < len(ids):
        raise ValueError(f"duplicate trajectory id {Counter(ids).most_common(1)[0][0]!r}")
