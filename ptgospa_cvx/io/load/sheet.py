"""A table's cells, from text or a DataFrame, with the line that each row came from."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Number, Real
from typing import Any, Literal, Self

import numpy as np
import pandas as pd

from ptgospa_cvx import findings
from ptgospa_cvx.errors import InputError, report
from ptgospa_cvx.files import cells
from ptgospa_cvx.io import names
from ptgospa_cvx.support.arrays import Floats, Ints, Mask

Implied = Literal["key", "number", "order", "place"]

_SAMPLE = 3000
_MARKS = {"true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}

ROUNDED = findings.warning(
    "rounded-ids",
    "{cell} in {title} is rounded, so ids may be merged",
    "An id such as 1.23457E+17 has lost its last digits, as happens in spreadsheets. Different "
    "ids may have merged.",
)


@dataclass(frozen=True)
class Sheet:
    """Rows and columns, both counted from 0, with blank rows and index columns left out.

    `header` has a tidied name for each column, or is None. `frame` keeps the positions that
    rows and columns had in the source as its labels.
    """

    name: str
    header: list[str] | None
    frame: pd.DataFrame = field(repr=False)
    decimal: str | None = "."
    typed: bool = False
    """Whether cells came with their types, so that text is never a number's spelling."""
    units: Mapping[str, str] = field(default_factory=dict, kw_only=True)
    """The unit in brackets after a column's name, for those that have one."""
    skipped: Mapping[str, int] = field(default_factory=dict, kw_only=True)
    """How many rows of the source are not in `frame`, by the code of what left them out."""
    implied: Mapping[str, Implied] = field(default_factory=dict, kw_only=True)
    """The columns that JSON's structure gives: keys, numbers that may count frames, or order."""
    lookups: Mapping[str, pd.DataFrame] = field(default_factory=dict, repr=False, kw_only=True)
    """For a column that refers to other records, such as `imageid`, those records by their ids."""
    indices: Mapping[str, pd.Series] = field(default_factory=dict, repr=False, kw_only=True)
    """The columns that are not in `frame` as they are named like a row index, by those names."""
    locate: Callable[[int], tuple[str, int]] = field(repr=False, kw_only=True)
    """For a row of the source, what to call it and how many cells it has."""

    def __len__(self) -> int:
        return len(self.frame)

    @property
    def width(self) -> int:
        """The number of columns."""
        return int(self.frame.shape[1])

    @cached_property
    def keys(self) -> list[str]:
        """The header as `names.key` spells it; empty if there is none."""
        return [names.key(name) for name in self.header or []]

    @cached_property
    def positions(self) -> list[int]:
        """Where each column stands in the source, from 1."""
        return [int(label) + 1 for label in self.frame.columns]

    def listed(self) -> str:
        """The header in words."""
        return "the columns " + ", ".join(f"{name:.30}" for name in (self.header or [])[:20])

    def find(self, synonyms: Iterable[str]) -> int | None:
        """The column that has the earliest of these names, as `names.key` spells them."""
        keys = self.keys
        found = next((name for name in synonyms if name in keys), None)
        if found is not None and keys.count(found) > 1:
            raise InputError(f"{self.name}: two columns are named {found!r}; keep one")
        return None if found is None else keys.index(found)

    def take(self, rows: Mask) -> Self:
        """Some of the rows."""
        return self if rows.all() else replace(self, frame=self.frame[rows])

    def with_column(self, column: int, cells: Any, name: str = "") -> Self:
        """The sheet with other cells in a column. One past the last is added, under a `name`."""
        frame = self.frame.copy()
        if column < self.width:
            frame.isetitem(column, cells)
            return replace(self, frame=frame)
        frame[max(frame.columns) + 1] = cells
        return replace(self, frame=frame, header=self.header and [*self.header, name])

    @cached_property
    def sample(self) -> Self:
        """The first rows, which are enough to show a habit of the whole."""
        return replace(self, frame=self.frame.iloc[:_SAMPLE])

    def where(self, row: int) -> str:
        """A row as its author would look for it, such as `line 12`."""
        return self.locate(int(self.frame.index[row]))[0]

    def fault(self, row: int, cause: str) -> InputError:
        """The error that blames one row."""
        return InputError(f"{self.name}, {self.where(row)}: {cause}")

    def title(self, column: int) -> str:
        """What to call a column in a message."""
        return f"column {self.header[column] if self.header else self.positions[column]!r:.40}"

    def unit(self, column: int) -> str | None:
        """The unit that the header states for a column."""
        name = self.header[column] if self.header else ""
        return names.unit(name, self.units.get(name))

    def column(self, column: int) -> pd.Series:
        """A column as it was parsed."""
        if column not in self._columns:
            self._columns[column] = self.frame.iloc[:, column]
        return self._columns[column]

    def first(self, column: int, count: int = 20) -> list[object]:
        """The first few cells of a column that are not empty."""
        every = self.column(column).array
        filled = every[:count].dropna()
        return list(np.asarray(filled if len(filled) else every.dropna()[:count], object))

    def numbers(self, column: int, *, required: bool = False) -> Floats:
        """A column as floats, with NaN for an empty cell unless a value is `required`."""
        series = self.column(column)
        if series.dtype.kind in "fiu":
            values: Floats = series.to_numpy(dtype=float, na_value=np.nan)
        else:
            codes, distinct = self.distinct(column)
            parsed = [self._number(column, codes, *each) for each in enumerate(distinct)]
            values = np.array([*parsed, np.nan])[codes]
        self._check_gaps(column, np.isnan(values), required)
        return values

    def is_numeric(self, column: int) -> bool:
        """Whether a column is meant to hold numbers, even if some cell is mistyped."""
        series = self.column(column)
        if series.dtype.kind in "fiu":
            return len(series) > 0 and bool(pd.notna(series.iat[0]) or series.notna().any())
        sample = [
            isinstance(cell, str | Number) and cells.is_number(str(cell).strip())
            for cell in self.first(column, 100)
        ]
        return 2 * sum(sample) >= len(sample) > 0

    def marks(self, column: int) -> Floats:
        """A column of flags as numbers, with 1 for true or yes; NaN for anything else."""
        if self.is_numeric(column):
            return self.glance(column)
        codes, distinct = self.distinct(column)
        marks = [_MARKS.get(str(cell).strip().lower(), np.nan) for cell in distinct]
        return np.array([*marks, np.nan])[codes]

    def glance(self, column: int) -> Floats:
        """A column that no state depends on: NaN, not an error, where a cell is no number."""
        series = self.column(column)
        if series.dtype.kind not in "fiu":
            if not self.is_numeric(column):
                return np.full(len(self), np.nan)
            with suppress(InputError):
                return self.numbers(column)
            series = pd.to_numeric(series.astype(str), errors="coerce")
        return np.asarray(series.to_numpy(dtype=float, na_value=np.nan))

    def steps(self, column: int) -> Ints:
        """A column of whole numbers, with none missing."""
        values = self.numbers(column, required=True)
        faulty = (values != np.rint(values)) | (np.abs(values) >= 2**53)
        if faulty.any():
            raise self.fault(
                int(faulty.argmax()),
                f"{self.title(column)} must hold whole frame numbers, got "
                f"{values[faulty.argmax()]:g}; times go in a table's column named 'time'",
            )
        return values.astype(np.int64)

    def labels(self, column: int, *, literal: bool = False) -> tuple[Ints, list[int | str]]:
        """A code for each row, and the labels that they stand for: integers first, in order.

        Where labels are `literal` text, `1.0` is another label than `1`.
        """
        if self.column(column).dtype == np.int64:
            codes, integers = pd.factorize(self.column(column), sort=True)
            return codes, integers.tolist()
        codes, distinct = self.distinct(column)
        labels = [_label(cell, self.typed) for cell in distinct]
        if literal:
            spelt = [cell.strip() if isinstance(cell, str) else None for cell in distinct]
            shared = Counter(labels)
            labels = [
                text if text and shared[label] > 1 and text != str(label) else label
                for text, label in zip(spelt, labels, strict=True)
            ]
        blank = [isinstance(cell, str) and not cell.strip() for cell in distinct]
        self._check_gaps(column, np.array([*blank, True])[codes], required=True)
        if rounded := next((c for c in distinct if isinstance(c, str) and cells.is_rounded(c)), ""):
            report(ROUNDED(self.name, cell=rounded, title=self.title(column)))
        ordered = sorted(set(labels), key=lambda label: (isinstance(label, str), label))
        position = {label: index for index, label in enumerate(ordered)}
        return np.array([position[label] for label in labels], dtype=np.int64)[codes], ordered

    def distinct(self, column: int) -> tuple[Ints, list[object]]:
        """A column's distinct cells, and which of them each row holds; -1 where it is empty."""
        if column in self._distinct:
            return self._distinct[column]
        try:
            codes, distinct = pd.factorize(self.column(column))
        except TypeError:
            raise InputError(
                f"{self.name}: {self.title(column)} must hold one value a row"
            ) from None
        return self._distinct.setdefault(column, (codes, distinct.tolist()))

    @cached_property
    def _columns(self) -> dict[int, pd.Series]:
        return {}

    @cached_property
    def _distinct(self) -> dict[int, tuple[Ints, list[object]]]:
        return {}

    def _number(self, column: int, codes: Ints, code: int, cell: object) -> float:
        try:
            return cells.to_number(str(cell), self.decimal if isinstance(cell, str) else ".")
        except ValueError as error:
            row = int((codes == code).argmax())
            raise self.fault(row, f"{self.title(column)}: {error}") from None

    def _check_gaps(self, column: int, empty: Mask, required: bool) -> None:
        for row in np.flatnonzero(empty).tolist():
            count = self.locate(self.frame.index[row])[1]
            if count <= self.frame.columns[column]:
                raise self.fault(row, f"the row ends before {self.title(column)}; is it cut short?")
            if required:
                raise self.fault(row, f"{self.title(column)} has no value")


def _label(cell: object, typed: bool) -> int | str:
    if isinstance(cell, Real) and not isinstance(cell, bool) and cell % 1 == 0:
        return int(cell)  # type: ignore[call-overload]
    return str(cell).strip() if typed else cells.to_label(str(cell))
