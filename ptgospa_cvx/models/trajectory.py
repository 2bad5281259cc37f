"""One trajectory: a start step and a run of Bernoulli densities."""

from collections.abc import Iterable, Sequence
from itertools import repeat
from numbers import Integral
from typing import TYPE_CHECKING, Annotated, Any, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BaseModel, BeforeValidator, Field, ValidationInfo, model_validator

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.models.arrays import StepMatrices, StepScalars, StepVectors, holes
from ptgospa_cvx.models.base import Frozen
from ptgospa_cvx.models.building.broadcasting import broadcast_cov
from ptgospa_cvx.models.building.moments import moments
from ptgospa_cvx.models.checks import StepError, check_states, without_round_off
from ptgospa_cvx.models.display import ROWS, more_rows, vector
from ptgospa_cvx.support import words
from ptgospa_cvx.support.arrays import Floats, Mask
from ptgospa_cvx.support.card import Card

STORED = "stored"
"""The context in which a file is validated. It must spell out every step, as its schema says."""

Steps = ArrayLike | Sequence[ArrayLike | None]


def _identifier(value: Any) -> int | str:
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    raise ValueError(f"a trajectory's id must be an integer or text, got {value!r:.60}")


def _step(value: Any) -> Any:
    if isinstance(value, bool | str):
        raise ValueError(f"start must be an integer, got {value!r:.60}")
    return value


class Trajectory(Frozen):
    """A run of states at consecutive steps, from step `start`.

    Args:
        id: An integer or text.
        start: The number of the first step.
        mean: A row of coordinates for each step. `None`, or a row of NaN, is a hole.
        cov: A covariance matrix for each step, or one for all. A variance for each coordinate, or
            one for all, stands for a diagonal matrix. Without it, the states are points.
        existence: The probability that the state exists, for each step or one for all; 1 by
            default. Up to 1e-6 outside [0, 1] counts as round-off, and is cut off.
        box: An image box for each step, as left, top, width and height, which `base="iou"`
            compares. In a set without boxes, it takes a state of four coordinates for one.
        cuboid: An upright 3-D box for each step: x, y and z of the centre, length, width, height
            and heading. z is up, and the length lies along the heading, which is in radians from
            the x axis towards the y axis.

    Example:
        >>> import ptgospa_cvx as pt
        >>> track = pt.Trajectory(id="a", start=1, mean=[[0, 0], None, [2, 1]], existence=0.9)
        >>> track.end, track.probability.tolist()
        (3, [0.9, 0.0, 0.9])
    """

    id: Annotated[int | str, BeforeValidator(_identifier)]
    start: Annotated[int, Field(ge=-(2**53), le=2**53), BeforeValidator(_step)]
    mean: StepVectors
    cov: StepMatrices | None = None
    existence: StepScalars | None = None
    box: StepVectors | None = None
    cuboid: StepVectors | None = None

    if TYPE_CHECKING:  # The fields are arrays once they are validated, but lists may be given.

        def __init__(
            self,
            *,
            id: int | str,
            start: int,
            mean: Steps,
            cov: Steps | None = None,
            existence: Steps | None = None,
            box: Steps | None = None,
            cuboid: Steps | None = None,
        ) -> None: ...

    @model_validator(mode="wrap")
    @classmethod
    def _check(cls, data: Any, build: Any, info: ValidationInfo) -> Self:
        self: Self = build(data)
        if self is data:
            return self
        try:
            if self.existence is not None:
                self._set("existence", without_round_off(self.existence))
            if self.mean.ndim == 2 and info.context != STORED:
                self._repeat_for_each_step()
            check_states(self.mean, self.cov, self.existence, self.box, self.cuboid)
        except StepError as error:
            step = self.start + error.index
            raise ValueError(f"trajectory {self.id!r}, step {step}: {error}") from None
        except ValueError as error:
            raise ValueError(f"trajectory {self.id!r}: {error}") from None
        return self

    def _repeat_for_each_step(self) -> None:
        """Spread an `existence` or a `cov` that has no axis of steps over all but the holes."""
        if self.existence is not None and self.existence.ndim == 0:
            self._set("existence", np.where(holes(self.mean), np.nan, self.existence))
        if self.cov is not None and self.cov.ndim < 3 and self.dimension:
            cov = broadcast_cov(self.cov, {"step": len(self.mean)}, self.dimension)
            self._set("cov", np.where(holes(self.mean)[:, None, None], np.nan, cov))

    def _set(self, field: str, array: Floats) -> None:
        array.flags.writeable = False
        vars(self)[field] = array

    @classmethod
    def from_particles(
        cls,
        id: int | str,
        start: int,
        particles: Iterable[ArrayLike | None],
        weights: Iterable[ArrayLike | None] | None = None,
        existence: ArrayLike | None = None,
    ) -> Self:
        """A trajectory of Gaussians, with the mean and covariance of each step's particles.

        Args:
            id, start, existence: As for `Trajectory`.
            particles: For each step an array of shape (particles, dimension), or `None` for a hole.
            weights: For each step a weight for each particle; equal by default.
        """
        return cls._from_moments(id, start, existence, list(particles), weights)

    @classmethod
    def from_gaussian_mixtures(
        cls,
        id: int | str,
        start: int,
        means: Iterable[ArrayLike | None],
        covs: Iterable[ArrayLike | None],
        weights: Iterable[ArrayLike | None] | None = None,
        existence: ArrayLike | None = None,
    ) -> Self:
        """A trajectory of Gaussians, with the mean and covariance of each step's Gaussian mixture.

        Args:
            id, start, existence: As for `Trajectory`.
            means: For each step an array of shape (components, dimension), or `None` for a hole.
            covs: For each step a matrix for each component.
            weights: For each step a weight for each component; equal by default.
        """
        return cls._from_moments(id, start, existence, list(means), weights, covs)

    @classmethod
    def _from_moments(
        cls, id: int | str, start: int, existence: Any, means: Sequence[Any], *more: Any
    ) -> Self:
        columns = [list(repeat(None, len(means)) if column is None else column) for column in more]
        if any(len(column) != len(means) for column in columns):
            raise InputError(f"trajectory {id!r}: weights and covs need one entry for each step")
        mean: Any = [None] * len(means)
        cov: Any = [None] * len(means)
        # Steps may differ in their number of components, so they do not stack.
        for index, (points, *rest) in enumerate(zip(means, *columns, strict=True)):
            try:
                if points is not None:
                    mean[index], cov[index] = moments(points, *rest)
            except ValueError as error:
                raise InputError(f"trajectory {id!r}, step {start + index}: {error}") from None
        return cls(id=id, start=start, mean=mean, cov=cov, existence=existence)

    @property
    def end(self) -> int:
        """The last step."""
        return self.start + len(self.mean) - 1

    @property
    def dimension(self) -> int:
        """The length of a state; 0 for a trajectory that was given as holes alone."""
        return int(self.mean.shape[1])

    @property
    def probability(self) -> Floats:
        """The existence probability at each step: 0 in a hole, and 1 where none was given."""
        hole = holes(self.mean[:, :1])
        return np.where(hole, 0.0, 1.0 if self.existence is None else self.existence)

    @property
    def present(self) -> Mask:
        """At which steps there is a state with an existence probability above 0."""
        return self.probability > 0

    def _content(self) -> tuple[Any, ...]:
        # What holes hold does not count, and adding 0.0 makes -0.0 equal to 0.0.
        given = ~holes(self.mean[:, :1])
        arrays = (self.mean, self.cov, self.existence, self.box, self.cuboid)
        values = (None if array is None else (array[given] + 0.0).tobytes() for array in arrays)
        return self.id, self.start, given.tobytes(), *values

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Trajectory) and self._content() == other._content()

    def __hash__(self) -> int:
        return hash(self._content())

    def __repr__(self) -> str:
        kind = "point" if self.cov is None else "Gaussian"
        steps = f"steps {self.start} to {self.end}"
        return f"Trajectory(id={self.id!r}, {steps}, {self.dimension}-D {kind})"

    def _repr_html_(self) -> str:
        """The first states."""
        steps = words.span(self.start, self.end)
        rows = []
        for index, existence in enumerate(self.probability[:ROWS]):
            cells = [str(self.start + index), f"{existence:.6g}"]
            cells.append(vector(self.mean[index]) if existence else "")
            if self.cov is not None:
                cells.append(vector(abs(self.cov[index].diagonal()) ** 0.5) if existence else "")
            rows.append(cells)
        header = ["step", "existence", "mean"] + ["standard deviation"] * (self.cov is not None)
        title = f"Trajectory {words.label(self.id)}: steps {steps}"
        return Card(title, header, rows, more_rows(len(self.mean), "step", "steps")).html()


def unchecked_trajectory(
    id: int | str,
    start: int,
    mean: Floats,
    cov: Floats | None = None,
    existence: Floats | None = None,
    box: Floats | None = None,
    cuboid: Floats | None = None,
) -> Trajectory:
    """A trajectory over read-only arrays that have passed `check_states` already.

    It is restored as from a pickle, which is several times quicker than `model_construct`.
    """
    fields = {"mean": mean, "cov": cov, "existence": existence, "box": box, "cuboid": cuboid}
    trajectory = Trajectory.__new__(Trajectory)
    BaseModel.__setstate__(
        trajectory, {"__dict__": {"id": id, "start": start, **fields}, **_PICKLED}
    )
    return trajectory


_PICKLED = {
    "__pydantic_fields_set__": set(Trajectory.model_fields),
    "__pydantic_extra__": None,
    "__pydantic_private__": None,
}
