"""Two sides as the probes see them: points at steps, in coordinates that correspond."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ptgospa_cvx.costs.coordinates import corresponding, periods_of
from ptgospa_cvx.costs.states import flatten
from ptgospa_cvx.errors import InputError
from ptgospa_cvx.models import Mixture
from ptgospa_cvx.models.mixture import Side
from ptgospa_cvx.models.parameters import Periods
from ptgospa_cvx.support.arrays import Floats, Ints, changes, expand, spans

_CROWD = 40_000


@dataclass(frozen=True)
class Points:
    """One side's states, sorted by trajectory and then step."""

    name: str
    ids: Sequence[int | str]
    owner: Ints
    step: Ints
    existence: Floats
    position: Floats
    box: Floats | None

    def __len__(self) -> int:
        return len(self.step)

    @cached_property
    def first(self) -> int:
        """The first step with a state."""
        return int(self.step.min())

    @cached_property
    def last(self) -> int:
        """The last step with a state."""
        return int(self.step.max())

    @cached_property
    def occupied(self) -> Ints:
        """The steps with a state."""
        return self._by_step[1][changes(self._by_step[1])]

    @cached_property
    def _by_step(self) -> tuple[Ints, Ints]:
        # NumPy sorts short integers in linear time.
        short = (self.step - self.first).astype(np.min_scalar_type(self.last - self.first))
        order = np.argsort(short, kind="stable")
        return order, self.step[order]

    def count_at(self, steps: Ints) -> Ints:
        """The number of states at each of some steps."""
        start, stop = spans(self._by_step[1], steps)
        return stop - start

    def at(self, steps: Ints) -> tuple[Ints, Ints]:
        """Every state at each of some steps, as (position in `steps`, row)."""
        which, member = expand(*spans(self._by_step[1], steps))
        return which, self._by_step[0][member]


@dataclass(frozen=True)
class Scene:
    """Both sides, with the names and periods of the coordinates where they have any."""

    truth: Points
    estimate: Points
    names: tuple[str, ...] | None
    periods: Floats | None
    labels: Sequence[Sequence[str]] = ()
    """What `dims` calls those coordinates in each side's source, if the sets were read."""

    @property
    def sides(self) -> tuple[tuple[Points, Points], tuple[Points, Points]]:
        """Each side with the other."""
        return (self.truth, self.estimate), (self.estimate, self.truth)

    @property
    def dimension(self) -> int:
        """The number of coordinates compared."""
        return int(self.truth.position.shape[1])

    @cached_property
    def comparable(self) -> bool:
        """Whether positions correspond, and are few enough at a step to try a sample's pairs."""
        crowd = max(side.count_at(side.occupied).max() for side in (self.truth, self.estimate))
        return bool(0 < crowd * self.dimension <= _CROWD)


def scene_of(
    truth: Side,
    estimate: Side,
    dims: Sequence[int | str] | None = None,
    periodic: Periods | None = None,
    *,
    boxes: bool = False,
) -> Scene | None:
    """The scene, unless a side is empty. A mixture's heaviest hypothesis stands for it.

    The centres of the boxes are compared if `boxes` is set, or if the states do not correspond.
    """
    sides = [heaviest(side) for side in (truth, estimate)]
    flat = [
        flatten(side.distinct, 0, boxes=all(t.box is not None for t in side.distinct), covs=False)
        for side in sides
    ]
    (x, x_at), (y, y_at) = flat
    if not (len(x) and len(y)):
        return None
    names: tuple[str, ...] | None
    try:
        x_index, y_index = corresponding(truth, estimate, dims)
    except InputError:
        x_index, y_index, boxes = [], [], True
    if boxes and x_at.box is not None and y_at.box is not None:
        positions = [box[:, :2] + box[:, 2:] / 2 for box in (x_at.box, y_at.box)]
        names, periods = ("x", "y"), None
    else:
        positions = [_columns(x_at.mean, x_index), _columns(y_at.mean, y_index)]
        known, index = (truth.dims, x_index) if truth.dims else (estimate.dims, y_index)
        names = known and tuple(known[each] for each in index)
        periods = periods_of(truth, estimate, dims, periodic) if index else None
    first, second = (
        Points(name, states.ids, states.owner, states.step, states.existence, position, at.box)
        for name, (states, at), position in zip(("truth", "estimate"), flat, positions, strict=True)
    )
    return Scene(first, second, names, periods)


def heaviest(side: Side) -> Side:
    """A set, or the heaviest hypothesis of a mixture."""
    if not isinstance(side, Mixture):
        return side
    return side.hypothesis(int(np.argmax([each.weight for each in side.hypotheses])))


def _columns(mean: Floats, index: list[int]) -> Floats:
    return mean if index == list(range(mean.shape[1])) else mean[:, index]
