"""Which trajectory each row belongs to."""

from collections.abc import Sequence

import numpy as np

from ptgospa_cvx.errors import report
from ptgospa_cvx.findings import Hint, note
from ptgospa_cvx.io.interpret.reading import Reading
from ptgospa_cvx.io.load.sheet import Sheet
from ptgospa_cvx.support.arrays import Ints

Label = int | str

CLASSES_JOINED = note(
    "classes-joined",
    "the classes {classes} count alike",
    "The source has several classes, and none was picked.",
    Hint("picks one", cls="NAME"),
)


def joint_labels(
    sheet: Sheet, columns: Sequence[int], mark: str, *, literal: bool = False
) -> tuple[Ints, list[Label]]:
    """As `Sheet.labels`, for the labels of several columns with `mark` between them."""
    codes, labels = sheet.labels(columns[0], literal=literal)
    for column in columns[1:]:
        own, more = sheet.labels(column)
        pairs, codes = np.unique(codes * len(more) + own, return_inverse=True)
        labels = [f"{labels[pair // len(more)]}{mark}{more[pair % len(more)]}" for pair in pairs]
    return codes, labels


def read_ids(reading: Reading) -> tuple[Ints, list[Label]]:
    """The ids, with the class in front where ids start again in each and some is used in two."""
    sheet, kind, columns = reading.sheet, reading.one("class"), reading.indices("id")
    if not columns:
        return np.zeros(len(sheet), np.int64), [1]
    if kind is None or not (reading.format.classes or kind.index in columns[1:]):
        return joint_labels(sheet, columns, " ", literal=reading.format.text_ids)
    track, ids = joint_labels(sheet, [each for each in columns if each != kind.index], " ")
    spelling, spellings = sheet.labels(kind.index)
    kinds, merged = np.unique([str(each).capitalize() for each in spellings], return_inverse=True)
    if len(kinds) > 1:
        report(CLASSES_JOINED(sheet.name, classes=", ".join(map(str, kinds))))
    pairs, paired = np.unique(track * len(kinds) + merged[spelling], return_inverse=True)
    if len(pairs) == len(ids):
        return track, ids
    return paired, [f"{kinds[pair % len(kinds)]} {ids[pair // len(kinds)]}" for pair in pairs]
