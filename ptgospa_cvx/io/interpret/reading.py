"""A reading: what every column of a source is taken for, and on what ground."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, Self

import numpy as np

from ptgospa_cvx.errors import InputError, holding
from ptgospa_cvx.io import names
from ptgospa_cvx.io.formats.declaration import TABLE, Declaration
from ptgospa_cvx.io.interpret.grouping import groups
from ptgospa_cvx.io.load.sheet import Sheet
from ptgospa_cvx.io.load.source import Tracks
from ptgospa_cvx.io.load.times import read_times
from ptgospa_cvx.models.cuboids import CUBOID
from ptgospa_cvx.read_options import Role
from ptgospa_cvx.support.arrays import Floats, Ints, Mask

Ground = Literal["user", "format", "name", "guess"]

PLAIN_ROLES = ("step", "time", "id", "sequence", "class", "existence", "score", "flag",
               "hypothesis", "weight", "parent", "recording", "unused")  # fmt: skip
BOX_PARTS = ("left", "top", "width", "height", "right", "bottom")
BOX_SIZES, BOX_CORNERS = BOX_PARTS[:4], (*BOX_PARTS[:2], *BOX_PARTS[4:])
CUBOID_PARTS = (*CUBOID, "heading_deg", "rotation_y", "rotation_y_deg", "qw", "qx", "qy", "qz")


@dataclass(frozen=True)
class Column:
    """The role of the sheet's column `index`: one of `PLAIN_ROLES`, or of five more.

    Those are coordinate, covariance, box, cuboid, and contact: when the object was last heard from.
    `part` is a coordinate's name, a part of a shape, or what an unused column holds. A covariance
    is an "entry", a "deviation" or a "matrix", `of` two coordinates unless it is a matrix.
    """

    index: int
    role: str
    ground: Ground
    part: str = ""
    of: tuple[str, ...] = ()


@dataclass(eq=False)
class Reading:
    """A source with its columns' roles. One that holds finished `tracks` has an empty sheet."""

    sheet: Sheet
    side: Role | None = None
    format: Declaration = TABLE
    tracks: Tracks | None = None
    columns: list[Column] = field(default_factory=list)
    centred: bool = False
    """Whether the state is the centre of the box."""
    state: list[str] | None = None
    """The coordinates to take unless `dims` chooses; None for those named like positions."""

    @property
    def name(self) -> str:
        """What messages call the source."""
        return self.sheet.name

    @property
    def is_empty(self) -> bool:
        """Whether there is no state at all."""
        return not len(self.sheet) if self.tracks is None else not self.tracks.distinct

    @property
    def is_stored(self) -> bool:
        """Whether the source is a finished set, even if it is held as rows. None is doubted."""
        return self.format.name in ("set", "json", "matlab")

    @property
    def meaning(self) -> str:
        """What a state is, in words, where the names of its coordinates do not say."""
        if self.centred:
            return f"{self.format.title} box centres" if self.format != TABLE else "box centres"
        return self.format.state

    @property
    def coordinates(self) -> dict[str, int]:
        """The columns that may be part of a state, by name and in the sheet's order."""
        found = sorted(self.all("coordinate"), key=lambda column: column.index)
        return {column.part: column.index for column in found}

    @property
    def clock(self) -> list[int]:
        """The column that says when, in a list that is empty if there is none."""
        return (self.indices("step") or self.indices("time"))[:1]

    @property
    def sample(self) -> Self:
        """The same reading of the first rows, which are enough to show a habit of the whole."""
        return replace(self, sheet=self.sheet.sample)

    def all(self, *roles: str) -> list[Column]:
        """The columns that have one of these roles."""
        return [column for column in self.columns if column.role in roles]

    def indices(self, *roles: str) -> list[int]:
        """Where in the sheet those columns are."""
        return [column.index for column in self.all(*roles)]

    def one(self, role: str, part: str | None = None) -> Column | None:
        """The first column that has a role."""
        return next((each for each in self.all(role) if part in (None, each.part)), None)

    def title(self, column: Column | int) -> str:
        """What to call a column in a message."""
        return self.sheet.title(column if isinstance(column, int) else column.index)

    def about(self, column: Column | int) -> dict[str, str]:
        """A column as a finding's fields: its `title`, and the `column` that `columns` takes."""
        index = column if isinstance(column, int) else column.index
        name = self.sheet.header[index] if self.sheet.header else ""
        plain = name and not name.isdecimal() and not {*name} & {*",="}
        unique = plain and (self.sheet.header or []).count(name) == 1
        handle = name if unique else str(self.sheet.positions[index])
        return {"title": self.title(index), "column": handle}

    def at(self, row: int) -> str:
        """The source and one of its rows, for a finding."""
        return f"{self.name}, {self.sheet.where(row)}"

    def unit(self, coordinate: str) -> str | None:
        """A coordinate's unit, if the header or the format states one."""
        index, header = self.coordinates.get(coordinate), self.sheet.header
        name = header[index] if header and index is not None and not self.centred else coordinate
        stated = names.unit(name, self.sheet.units.get(name))
        return stated or (None if self.centred and self.format.state else self.format.unit)

    def take(self, rows: Mask) -> Self:
        """The same reading of some of the rows."""
        return replace(self, sheet=self.sheet.take(rows))

    def free(self) -> list[int]:
        """The columns that have no role as yet."""
        taken = {column.index for column in self.columns if column.role != "recording"}
        return [index for index in range(self.sheet.width) if index not in taken]

    def spare(self, state: Sequence[str] | None = None) -> list[int]:
        """The named columns that nothing uses or explains, beside the positions or this `state`."""
        used = () if self.centred else self.positions() if state is None else state
        taken = {each.index for each in self.columns if each.role not in ("unused", "coordinate")}
        return [
            each.index
            for each in self.all("unused", "coordinate")
            if each.ground == "name" and each.part not in used and each.index not in taken
        ]

    def named(self, *meanings: str) -> list[int]:
        """The free columns whose names have one of these meanings, the best first."""
        keys = {index: self.sheet.keys[index] for index in self.free() if self.sheet.header}
        found: list[int] = []
        for meaning in meanings:
            own = [index for index, key in keys.items() if names.means(key, meaning)]
            if ranked := names.NAMES.get(meaning):
                own.sort(key=lambda index: ranked.index(keys[index]))
                if len(own) > 1 and keys[own[0]] == keys[own[1]]:
                    raise InputError(
                        f"{self.name}: two columns are named {keys[own[0]]!r}; keep one"
                    )
            found += own
        return list(dict.fromkeys(found))

    def claim(self, index: int, role: str, ground: Ground) -> None:
        """Give a column a role, which is written as in `columns` or in a declaration."""
        if role in PLAIN_ROLES:
            column = Column(index, role, ground)
        elif role == "confidence":
            column = Column(index, "flag" if self.side == "truth" else "score", ground, role)
        elif role == "ignore":
            column = Column(index, "flag", ground, role)
        elif role.startswith("("):
            column = Column(index, "unused", ground, role[1:-1])
        elif role.startswith("box_") and role[4:] in BOX_PARTS:
            column = Column(index, "box", ground, role[4:])
        elif role.startswith("cuboid_") and role[7:] in CUBOID_PARTS:
            column = Column(index, "cuboid", ground, role[7:])
        else:
            column = Column(index, "coordinate", ground, role)
        self.columns.append(column)

    def release(self, column: Column, holds: str) -> None:
        """Leave a column unused after all, because of what it `holds`."""
        self.columns[self.columns.index(column)] = Column(column.index, "unused", "guess", holds)

    def positions(self) -> list[str]:
        """The coordinates of a table that are taken unless `dims` chooses."""
        offered = list(self.coordinates)
        return self.state or names.positions(offered) or offered

    def boxes(self) -> Floats | None:
        """Each row's left, top, width and height. A box without a corner lies about x and y."""
        parts = {column.part: self.sheet.numbers(column.index) for column in self.all("box")}
        if not parts:
            return None
        box = np.empty((len(self.sheet), 4))
        for axis in (0, 1):
            start, size, end = (parts.get(part) for part in BOX_PARTS[axis::2])
            if start is None:
                centre = self.sheet.numbers(self.coordinates[self.positions()[axis]])
                start = centre - parts[BOX_PARTS[2 + axis]] / 2
            box[:, axis] = start
            box[:, 2 + axis] = size if end is None else end - start
        return box

    # These three serve guesses and checks, so a cell that is unusable is NaN, and no refusal.

    def owners(self) -> Ints:
        """A code for each row's track."""
        return groups(self.sheet, self.indices("sequence", "id"))

    def moments(self) -> Floats:
        """Each row's step or time."""
        try:
            if step := self.one("step"):
                return self.sheet.glance(step.index)
            with holding():  # The states' own times get any warning.
                return read_times(self.sheet, self.clock[0]).values
        except InputError:
            return np.full(len(self.sheet), np.nan)

    def places(self) -> Floats:
        """Each row's position."""
        if not self.centred:
            columns = [self.coordinates[name] for name in self.positions()]
            return np.column_stack([self.sheet.glance(column) for column in columns])
        try:
            box = np.asarray(self.boxes())
        except InputError:
            return np.full((len(self.sheet), 2), np.nan)
        return box[:, :2] + box[:, 2:] / 2
