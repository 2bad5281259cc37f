"""How columns group a sheet's rows, and how the tracks that they make move."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ptgospa_cvx.io.load.sheet import Sheet
from ptgospa_cvx.support.arrays import Floats, Ints


def groups(sheet: Sheet, columns: Sequence[int]) -> Ints:
    """A code from 0 for each row, which rows that agree in some columns share."""
    codes = np.zeros(len(sheet), np.int64)
    for column in columns:
        own, distinct = sheet.distinct(column)
        codes = pd.factorize(codes * (len(distinct) + 1) + own + 1)[0]
    return codes


def count_groups(sheet: Sheet, columns: Sequence[int]) -> int:
    """The number of groups that some columns make."""
    if len(columns) == 1:
        codes, distinct = sheet.distinct(columns[0])
        return len(distinct) + int((codes < 0).any())
    return int(groups(sheet, columns).max(initial=-1)) + 1


def holds_labels(sheet: Sheet, column: int) -> bool:
    """Whether a column holds text or whole numbers, and so might name things."""
    cells = sheet.column(column)
    if cells.dtype.kind == "f":
        cells = cells.dropna()
        return bool(len(cells) and (np.floor(cells) == cells).all())
    first = sheet.first(column)
    return len(first) > 0 and all(map(pd.api.types.is_scalar, first))


def successive(track: Ints | Floats, when: Floats) -> tuple[Ints, Ints]:
    """Each row that has a later one in its track, and the next such row."""
    order = np.lexsort((when, track))
    linked = (np.diff(track[order]) == 0) & (np.diff(when[order]) > 0)
    return order[:-1][linked], order[1:][linked]


def stride(track: Ints | Floats, when: Floats, place: Floats) -> float:
    """How far a track usually moves from one state to the next; NaN if none has two."""
    before, after = successive(track, when)
    distance = np.linalg.norm(place[after] - place[before], axis=1)
    distance = distance[np.isfinite(distance)]
    return float(np.median(distance)) if len(distance) else np.nan
