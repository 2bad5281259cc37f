"""The classes of a source's rows."""

from collections.abc import Collection

import numpy as np

from ptgospa_cvx.files.cells import to_label
from ptgospa_cvx.findings import Hint, error, note
from ptgospa_cvx.io.interpret.reading import Reading
from ptgospa_cvx.io.normalise.identities import Label
from ptgospa_cvx.support.arrays import Mask

NO_CLASSES = error(
    "no-classes",
    "there is no column of classes to pick from",
    "A class, or `each`, is asked for, and the source has none.",
    Hint("names a column of classes", columns="class=NAME"),
)
OTHER_CLASS = note("other-class", "", "Counts rows of a class that was not picked.")


def classes(reading: Reading, beside: Collection[Label] = ()) -> list[str]:
    """A reading's classes. Of a class_id and a class_name, the one that is most like `beside`."""
    column = _class_column(reading, beside)
    return [] if column is None else [str(label) for label in reading.sheet.labels(column)[1]]


def of_class(reading: Reading, cls: Label | None) -> Mask:
    """Which rows have a class, in any letter case; all of them if there are no classes."""
    if cls is None or (column := _class_column(reading, [cls])) is None:
        return np.ones(len(reading.sheet), bool)
    codes, labels = reading.sheet.labels(column)
    return np.array([spelling(label) == spelling(cls) for label in labels], dtype=bool)[codes]


def spelling(label: Label) -> str:
    """What is left of a class for comparing."""
    return str(to_label(str(label))).casefold()


def _class_column(reading: Reading, wanted: Collection[Label]) -> int | None:
    def shared(column: int) -> int:
        own = {spelling(str(cell)) for cell in reading.sheet.distinct(column)[1]}
        return len(own & {*map(spelling, wanted)})

    columns = reading.indices("class")
    return max(columns, key=shared) if len(columns) > 1 else next(iter(columns), None)
