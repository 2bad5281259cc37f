"""Keeping the rows of one class."""

from collections.abc import Collection

import numpy as np

from ptgospa_cvx.io.text.cells import to_label
from ptgospa_cvx.io.text.sheet import Sheet
from ptgospa_cvx.support.arrays import Mask


def classes_in(sheet: Sheet, column: int) -> list[str]:
    """The classes that a column names."""
    return [str(label) for label in sheet.labels(column)[1]]


def of_class(sheet: Sheet, column: int, cls: int | str) -> Mask:
    """Which rows have a class, in any letter case."""
    codes, labels = sheet.labels(column)
    return np.array([_spelling(label) == _spelling(cls) for label in labels], dtype=bool)[codes]


def has_class(cls: int | str, found: Collection[str]) -> bool:
    """Whether a class is among these, in any letter case."""
    return _spelling(cls) in map(_spelling, found)


def absence(cls: int | str, found: Collection[str], name: str) -> str:
    """That a source lacks a class, in words."""
    listed = ", ".join(sorted(found)[:20])
    return f"{name}: no row has the class {cls!r}" + (f"; there are {listed}" if found else "")


def _spelling(label: int | str) -> str:
    return str(to_label(str(label))).casefold()
