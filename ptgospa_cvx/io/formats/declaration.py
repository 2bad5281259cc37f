"""How a known format is declared.

A column's role is written as `columns` takes it. Two more forms serve declarations alone:
`confidence` is a flag in a truth and a score in an estimate, and `(occlusion)` is an unused column.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf
from typing import Literal


@dataclass(frozen=True)
class Holds:
    """A role, and the values that its column has throughout.

    "distinct" values are whole and never repeat. A "link" is 0, or a value of the first column.
    """

    role: str
    low: float = -inf
    high: float = inf
    kind: Literal["numbers", "whole", "fractions", "constant", "distinct", "link", "text"] = (
        "numbers"
    )
    least: int | None = None
    """The column, from 0, that it is never below."""


PADDING = Holds("(padding)", -1, -1)


@dataclass(frozen=True)
class Layout:
    """The columns of a file without a header, of which the last few may be `optional`.

    A layout that is not `sure` gives guessed roles. Only MOTChallenge has such layouts, and
    `checks.boxes.layout` warns of them; any other would need a check of its own.
    """

    columns: tuple[str | Holds, ...]
    optional: int = 0
    sure: bool = True

    @property
    def widths(self) -> range:
        """The numbers of columns that it may have."""
        return range(len(self.columns) - self.optional, len(self.columns) + 1)


@dataclass(frozen=True)
class Declaration:
    """A format, known by the names in its `header` or by one of its `layouts`."""

    name: str
    title: str
    header: Mapping[str, str] = field(default_factory=dict)
    """The columns that it always has, with their roles. The others go by their names."""
    optional: Mapping[str, str] = field(default_factory=dict)
    layouts: tuple[Layout, ...] = ()
    titles: Mapping[int, str] = field(default_factory=dict)
    """How the names at some positions start, if a layout is to hold under a header too."""

    state: str = ""
    """What a position is, in words."""
    space: Literal["image", "world"] | None = None
    unit: str | None = None
    first_frame: int | None = None
    timestamps: bool = False
    """Whether whole times are readings of a clock, and so no step numbers."""
    text_ids: bool = False
    """Whether ids are text, so that `1` and `1.0` are two."""
    placeholders: tuple[float, ...] = ()
    """What stands in every coordinate of a position that is not known."""
    classes: tuple[str, ...] = ()
    """Its classes, in each of which ids may start again."""
    regions: str | None = None
    """The class of rows that mark a region, and no object."""
    refusal: str | None = None
    """Why it cannot be scored."""


TABLE = Declaration("table", "a table")
