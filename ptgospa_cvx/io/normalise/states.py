"""The table of states: the same columns and types for every source."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.findings import Kind
from ptgospa_cvx.io.interpret.reading import Reading
from ptgospa_cvx.io.load.sheet import Sheet
from ptgospa_cvx.io.load.source import Tracks
from ptgospa_cvx.io.load.times import Times, read_times
from ptgospa_cvx.io.normalise.covariances import read_cov
from ptgospa_cvx.io.normalise.cuboids import read_cuboids
from ptgospa_cvx.io.normalise.existence import read_existence
from ptgospa_cvx.io.normalise.identities import Label, read_ids
from ptgospa_cvx.io.normalise.sequences import Scenes
from ptgospa_cvx.io.normalise.space import Space
from ptgospa_cvx.models.arrays import holes
from ptgospa_cvx.read_options import Role, Scores
from ptgospa_cvx.support.arrays import Floats, Ints, Mask

PER_STATE = ("mean", "cov", "existence", "box", "cuboid")
"""The columns that a trajectory keeps, in the order of its constructor."""


@dataclass(frozen=True, eq=False)
class States:
    """A row for each state. A column that the source lacks is None.

    Row `i` belongs to the trajectory `ids[track[i]]`. A column is converted when it is first
    used, so a row that a mask has removed by then may hold anything. A source that is a finished
    set has no rows, and is `stored`.
    """

    reading: Reading
    chosen: list[int] = field(default_factory=list)
    """The coordinates of the `space` that make up the state."""
    scores: Scores = "ignore"
    needs_cuboids: bool = False
    """Whether the metric is known to compare them."""
    scenes: Scenes = field(default_factory=lambda: Scenes([], np.zeros(0, np.int64)))
    """The sequences of the whole source."""
    removed: tuple[tuple[str, Ints], ...] = ()
    """The code of each mask that has removed something, with those rows of the source."""

    @classmethod
    def of(cls, sheet: Sheet, **columns: Any) -> Self:
        """States that are numbers already. The sheet says what to call them and their rows."""
        return cls(Reading(sheet)).with_columns(**dict.fromkeys(PER_STATE) | columns)

    def with_columns(self, **columns: Any) -> Self:
        """The same rows with other values. This comes after all masks."""
        copy = replace(self)
        vars(copy).update(vars(self), **columns)
        return copy

    def without(self, kind: Kind, mask: Mask) -> Self:
        """The states less some rows, which are counted under a code."""
        if not mask.any():
            return self
        removed = *self.removed, (kind.code, self.rows[mask])
        return replace(self, reading=self.reading.take(~mask), removed=removed)

    def in_sequence(self, name: str) -> Self:
        """One sequence of a whole source. The others' rows are counted in their own turn."""
        return replace(self, reading=self.reading.take(self.scenes.rows(name)))

    def on(self, state: list[str] | None = None, *, centred: bool = False) -> Self:
        """The states on other coordinates by default, or on the centres of their boxes."""
        change: dict[str, Any] = {"centred": True} if centred else {"state": state}
        return replace(self, reading=replace(self.reading, **change))

    def __len__(self) -> int:
        return len(self.reading.sheet)

    @property
    def name(self) -> str:
        """What messages call the source."""
        return self.reading.name

    @property
    def side(self) -> Role | None:
        """Whether it is the truth or the estimate, if that is known."""
        return self.reading.side

    @property
    def stored(self) -> Tracks | None:
        """The finished set, if the source is one."""
        return self.reading.tracks

    @property
    def is_empty(self) -> bool:
        """Whether there is no state at all."""
        return self.reading.is_empty

    def has(self, role: str) -> bool:
        """Whether the source gives a "box", a "class" or a "sequence"."""
        return bool(self.reading.all(role))

    @property
    def rows(self) -> Ints:
        """Where in the source each row is."""
        return np.asarray(self.reading.sheet.frame.index, np.int64)

    @cached_property
    def space(self) -> Space:
        """The coordinates that the source offers."""
        return Space.of(self.reading)

    @cached_property
    def dims(self) -> tuple[str, ...] | None:
        """The names of the state's coordinates, if they have any."""
        return self.space.named(self.chosen)

    @cached_property
    def step(self) -> Ints | None:
        """Each row's step."""
        column = self.reading.one("step")
        return self.reading.sheet.steps(column.index) if column else None

    @cached_property
    def times(self) -> Times | None:
        """Each row's time."""
        if (column := self.reading.one("time")) is None:
            return None
        try:
            times = read_times(self.reading.sheet, column.index)
        except InputError:
            if self.step is None:
                raise
            return None  # The steps are enough.
        return replace(times, measured=True) if self.reading.format.timestamps else times

    @cached_property
    def _identities(self) -> tuple[Ints, list[Label]]:
        return read_ids(self.reading)

    @cached_property
    def track(self) -> Ints:
        """Each row's position in `ids`."""
        return self._identities[0]

    @cached_property
    def ids(self) -> list[Label]:
        """The trajectories' ids."""
        return self._identities[1]

    @cached_property
    def mixture(self) -> tuple[Ints, Floats] | None:
        """The hypothesis of each trajectory, and the weight of each hypothesis."""
        return None

    @cached_property
    def mean(self) -> Floats:
        """Each row's state. A row of NaN is a hole."""
        reading = self.reading
        if reading.centred and self.box is not None:
            mean = (self.box[:, :2] + self.box[:, 2:] / 2)[:, self.chosen]
        else:
            columns = (reading.coordinates[name] for name in self.space.labels(self.chosen))
            mean = np.column_stack([*map(reading.sheet.numbers, columns)])
        # These have no way to write a hole.
        if (reading.centred or reading.format.layouts) and (empty := holes(mean)).any():
            cause = "the state is NaN or empty; leave the row out"
            raise reading.sheet.fault(int(empty.argmax()), cause)
        return mean

    @cached_property
    def cov(self) -> Floats | None:
        """Each row's covariance."""
        if self.reading.centred:
            return None
        return read_cov(self.reading, self.space.labels(self.chosen), self.mean)

    @cached_property
    def existence(self) -> Floats | None:
        """Each row's probability of existence."""
        return read_existence(self.reading, self.scores, self.mean)

    @cached_property
    def box(self) -> Floats | None:
        """Each row's left, top, width and height."""
        return self.reading.boxes()

    @cached_property
    def cuboid(self) -> Floats | None:
        """Each row's centre, sizes and heading."""
        if not (self.needs_cuboids or self.has("cuboid")):
            return None
        return read_cuboids(self.reading, self.present, self.needs_cuboids)

    @property
    def present(self) -> Mask:
        """Which rows are no holes, and have a probability of existence above 0."""
        filled = ~np.isnan(self.mean[:, 0])
        return filled if self.existence is None else filled & (self.existence != 0)

    @property
    def frames(self) -> Ints:
        """Each row's step, or its time if that is a whole number."""
        return self.reading.sheet.steps(self.reading.clock[0])

    @property
    def class_names(self) -> np.ndarray | None:
        """Each row's class, if classes are words."""
        sheet, column = self.reading.sheet, self.reading.one("class")
        if column is None or sheet.is_numeric(column.index):
            return None
        codes, labels = sheet.labels(column.index)
        return np.array(labels, str)[codes]

    def coordinate(self, name: str) -> Floats:
        """One coordinate of the `space`, with NaN where a cell is no number."""
        return self.reading.sheet.glance(self.reading.coordinates[name])

    def attribute(self, name: str, *, required: bool = False) -> Floats | None:
        """The numbers of a role, or of what a format declares a column to hold, as "occlusion"."""
        sheet = self.reading.sheet
        column = self.reading.one(name) or self.reading.one("unused", name)
        if column is None:
            return None
        return (
            sheet.numbers(column.index, required=True) if required else sheet.glance(column.index)
        )
