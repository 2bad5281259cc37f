"""A set of trajectories: a ground truth, or one tracker's output."""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, Self

from numpy.typing import ArrayLike
from pydantic import model_validator

from ptgospa_cvx.errors import InputError, as_input_error
from ptgospa_cvx.models.building.assembly import dense_trajectories
from ptgospa_cvx.models.collection import Collection, TimeGrid, Trajectories, check_ids
from ptgospa_cvx.models.trajectory import Trajectory
from ptgospa_cvx.support.words import listed


class TrajectorySet(Collection):
    """A ground truth, or one tracker's output.

    `len` counts its trajectories, `ids` lists them, and `trajectory(id)` picks one. Loop over
    `trajectories`, since a loop over the set itself gives its fields, as for any Pydantic model.

    Sets, mixtures and trajectories are immutable. A bad value raises Pydantic's `ValidationError`,
    which is a `ValueError`, and `model_copy` checks its changes too. `model_dump_json` and
    `model_validate_json` lose nothing.

    Args:
        trajectories: Any number of them, with distinct ids and states of one dimension.
        dims: A name for each coordinate.
        grid: The time of each step.

    Example:
        >>> import ptgospa_cvx as pt
        >>> car = pt.Trajectory(id="car", start=1, mean=[[0, 0], [1, 0]])
        >>> bus = pt.Trajectory(id="bus", start=2, mean=[[5, 5]])
        >>> truth = pt.TrajectorySet(trajectories=[car, bus], dims=["x", "y"])
        >>> len(truth), truth.ids, truth.trajectory("bus").start
        (2, ['car', 'bus'], 2)
    """

    trajectories: Trajectories

    if TYPE_CHECKING:  # The fields are tuples once they are validated, but lists may be given.

        def __init__(
            self,
            *,
            trajectories: "Iterable[Trajectory] | Trajectory | TrajectorySet",
            dims: Sequence[str] | None = None,
            grid: TimeGrid | None = None,
            format: str = "ptgospa/1",
        ) -> None: ...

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
        """A set from one array of states.

        `cov` and `existence` may be given once for all states, for each object, for each step or
        for each state. A shape that fits in two of those ways is refused.

        Args:
            x: The means, of shape (objects, steps, dimension), with NaN where an object is absent.
            cov: Covariance matrices, or variances. Without them, the states are points.
            existence: Probabilities of existence; 1 by default.
            ids: One for each object; the row numbers by default.
            start: The number of the first step.
            dims: A name for each coordinate.
            cuboid: An array of shape (objects, steps, 7), with the entries that `Trajectory` lists.

        Example:
            >>> import numpy as np
            >>> import ptgospa_cvx as pt
            >>> pt.TrajectorySet.from_dense(np.zeros((3, 5, 2)), cov=np.eye(2), existence=0.9)
            TrajectorySet(3 trajectories, steps 1 to 5, 2-D)
        """
        with as_input_error(of=ValueError):
            trajectories = dense_trajectories(x, cov, existence, ids, start, cuboid)
            return cls.model_validate({"trajectories": trajectories, "dims": dims})

    @property
    def distinct(self) -> tuple[Trajectory, ...]:
        """Every trajectory, once."""
        return self.trajectories

    @property
    def ids(self) -> list[int | str]:
        """The trajectories' ids, in their order."""
        return [each.id for each in self.trajectories]

    # With __getitem__ in its place, NumPy would take a set for a sequence of its fields.
    def trajectory(self, id: int | str) -> Trajectory:
        """The trajectory that has an id. As in files, 7 and "7" are the same id."""
        for each in self.trajectories:
            if each.id == id or str(each.id) == str(id):
                return each
        there = listed([repr(each) for each in self.ids]) or "none"
        raise InputError(f"no trajectory has the id {id!r:.60}; the set has {there}")

    def __len__(self) -> int:
        return len(self.trajectories)

    def __bool__(self) -> bool:
        return True  # An empty set is a tracker's answer like any other.

    def _map(self, change: Callable[[Trajectory], Trajectory | None], **fields: Any) -> Self:
        changed = tuple(filter(None, map(change, self.trajectories)))
        return type(self)(**{**dict(self), "trajectories": changed, **fields})

    def __repr__(self) -> str:
        return f"TrajectorySet({self._summary()})"
