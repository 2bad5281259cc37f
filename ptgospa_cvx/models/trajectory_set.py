"""A set of trajectories: a ground truth, or one tracker's output."""

from collections.abc import Callable, Sequence
from typing import Any, Self

from numpy.typing import ArrayLike
from pydantic import model_validator

from ptgospa_cvx.errors import as_input_error
from ptgospa_cvx.models.building.assembly import dense_trajectories
from ptgospa_cvx.models.collection import Collection, check_ids
from ptgospa_cvx.models.trajectory import Trajectory


class TrajectorySet(Collection):
    """Trajectories with distinct ids and states of one dimension.

    `dims` may name the coordinates, and `grid` may give each step a time.

    Sets, mixtures and trajectories are immutable Pydantic models. So a bad value raises Pydantic's
    `ValidationError`, which is a `ValueError`, and `model_copy` checks its changes too.
    `model_dump_json` and `model_validate_json` lose nothing.
    """

    trajectories: tuple[Trajectory, ...]

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_ids(self.trajectories)
        self._check_space()
        return self

    @classmethod
    def from_dense(
        cls,
        x: ArrayLike,
        cov: ArrayLike | None = None,
        existence: ArrayLike | None = None,
        ids: ArrayLike | Sequence[Any] | None = None,
        start: int = 1,
        *,
        dims: Sequence[str] | None = None,
        cuboid: ArrayLike | None = None,
    ) -> Self:
        """A set from states of shape (objects, steps, dimension), NaN where an object is absent.

        `cov` and `existence` may be given for all states, for each object, for each step or for
        each state; a shape that fits in two ways is refused. `cov` holds matrices or variances.
        Ids are the row numbers by default, and the first column is step `start`.
        `cuboid` has shape (objects, steps, 7), with the entries that `Trajectory` lists.
        """
        with as_input_error(of=ValueError):
            trajectories = dense_trajectories(x, cov, existence, ids, start, cuboid)
            return cls.model_validate({"trajectories": trajectories, "dims": dims})

    @property
    def distinct(self) -> tuple[Trajectory, ...]:
        """Every trajectory, once."""
        return self.trajectories

    def _map(self, change: Callable[[Trajectory], Trajectory | None], **fields: Any) -> Self:
        changed = tuple(filter(None, map(change, self.trajectories)))
        return type(self)(**{**dict(self), "trajectories": changed, **fields})

    def __repr__(self) -> str:
        return f"TrajectorySet({self._summary()})"
