"""Columns that are named like a row index, and are left out only if their values are one."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ptgospa_cvx.io import names
from ptgospa_cvx.io.interpret.given import locate
from ptgospa_cvx.io.load.sheet import Sheet
from ptgospa_cvx.read_options import Columns


def with_false_indices(sheet: Sheet, given: Columns) -> Sheet:
    """The sheet with those of its `indices` that say something, or that the user names."""
    for name, cells in sheet.indices.items():
        at = int(np.searchsorted(sheet.frame.columns, cells.name))
        frame = pd.concat([sheet.frame, cells], axis=1).sort_index(axis=1)
        header = [*(sheet.header or [])]
        header.insert(at, name)
        wider = replace(sheet, frame=frame, header=header)
        if any(locate(wider, column) == at for _, column in given) or not _counts(sheet, cells):
            sheet = wider
    return sheet


def _counts(sheet: Sheet, cells: pd.Series) -> bool:
    """Whether a column only numbers the rows, as the index of one table or of several does."""
    if cells.nunique() < 2:
        return True
    values = pd.to_numeric(cells, errors="coerce").to_numpy(float, na_value=np.nan)
    if (values != np.floor(values)).any():
        return False
    if cells.is_unique or not ((np.diff(values) == 1) | (values[1:] == values.min())).all():
        return bool(cells.is_unique)
    # A count that starts again may as well be the id, where a table lacks one and needs it.
    has_id = any(names.means(key, "id", "object id") for key in sheet.keys)
    clocks = (sheet.column(at) for at, key in enumerate(sheet.keys) if names.is_clock(key))
    return has_id or any(clock.is_unique for clock in clocks)
