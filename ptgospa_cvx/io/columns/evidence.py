"""What a table's values say about its columns: how they group the rows, and how tracks move."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ptgospa_cvx.errors import InputError, watching
from ptgospa_cvx.io.columns.model import Reading
from ptgospa_cvx.io.load.sheet import Sheet
from ptgospa_cvx.io.load.times import read_times
from ptgospa_cvx.support.arrays import Floats, Ints


def sample(reading: Reading) -> Reading:
    """The same reading of the sheet's sample."""
    return replace(reading, sheet=reading.sheet.sample)


def groups(sheet: Sheet, columns: Sequence[int]) -> Ints:
    """A code from 0 for each row, which rows that agree in some columns share."""
    codes = np.zeros(len(sheet), np.int64)
    for column in columns:
        own, distinct = sheet.distinct(column)
        codes = pd.factorize(codes * (len(distinct) + 1) + own + 1)[0]
    return codes


def count(sheet: Sheet, columns: Sequence[int]) -> int:
    """The number of groups that some columns make."""
    if len(columns) == 1:
        codes, distinct = sheet.distinct(columns[0])
        return len(distinct) + int((codes < 0).any())
    return int(groups(sheet, columns).max(initial=-1)) + 1


def is_label(sheet: Sheet, column: int) -> bool:
    """Whether a column holds text or whole numbers, and so might name things."""
    cells = sheet.column(column)
    if cells.dtype.kind == "f":
        cells = cells.dropna()
        return bool(len(cells) and (np.floor(cells) == cells).all())
    first = sheet.first(column)
    return len(first) > 0 and all(map(pd.api.types.is_scalar, first))


def clock(reading: Reading) -> list[int]:
    """The column that says when, in a list that is empty if there is none."""
    return (reading.indices("step") or reading.indices("time"))[:1]


def moments(reading: Reading) -> Floats:
    """Each row's step or time; NaN where that cannot be told."""
    try:
        if step := reading.one("step"):
            return reading.sheet.glance(step.index)
        with watching(quiet=True):  # The states' own times get any warning.
            return read_times(reading.sheet, clock(reading)[0]).values
    except InputError:
        return np.full(len(reading.sheet), np.nan)


def places(reading: Reading) -> Floats:
    """Each row's position; NaN where that cannot be told."""
    if not reading.centred:
        columns = [reading.coordinates[name] for name in reading.positions()]
        return np.column_stack([reading.sheet.glance(column) for column in columns])
    try:
        box = np.asarray(reading.boxes())
    except InputError:
        return np.full((len(reading.sheet), 2), np.nan)
    return box[:, :2] + box[:, 2:] / 2


def links(track: Ints | Floats, when: Floats) -> tuple[Ints, Ints]:
    """Each row that has a later one in its track, and the next such row."""
    order = np.lexsort((when, track))
    linked = (np.diff(track[order]) == 0) & (np.diff(when[order]) > 0)
    return order[:-1][linked], order[1:][linked]


def tracks(reading: Reading) -> Ints:
    """A code for each row's track."""
    return groups(reading.sheet, reading.indices("sequence", "id"))


def stride(track: Ints | Floats, when: Floats, place: Floats) -> float:
    """How far a track usually moves from one state to the next; NaN if none has two."""
    before, after = links(track, when)
    distance = np.linalg.norm(place[after] - place[before], axis=1)
    distance = distance[np.isfinite(distance)]
    return float(np.median(distance)) if len(distance) else np.nan
