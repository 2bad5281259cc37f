"""Any DataFrame as CSV, with text that a spreadsheet will not run as a formula; and back."""

import csv
import io

import pandas as pd

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.files.cells import guard, unguard
from ptgospa_cvx.support.atomic import PathLike, write_text


def to_csv(frame: pd.DataFrame, *, separator: str = ",", guard_empty: bool = False) -> str:
    """The CSV text, with floats in full. An index is written only if it has a name.

    With `guard_empty`, empty text is a lone apostrophe, and so differs from a missing value.
    """

    def guarded(cell: object) -> object:
        return guard(cell) if isinstance(cell, str) and (cell or guard_empty) else cell

    named = any(name is not None for name in frame.index.names)
    table = frame.reset_index() if named else frame.copy(deep=False)
    for position, dtype in enumerate(table.dtypes):
        if dtype.kind in "OSU":
            cells = [guarded(cell) for cell in table.iloc[:, position].tolist()]
            table.isetitem(position, pd.Series(cells, index=table.index, dtype=object))
    table = table.rename(columns=guarded)
    layout = {"index": False, "sep": separator, "lineterminator": "\n"}
    text = str(table.to_csv(**layout))
    # Not every Python quotes a carriage return unasked, and a bare one ends the row.
    return str(table.to_csv(**layout, quoting=csv.QUOTE_ALL)) if "\r" in text else text


def write_csv(
    frame: pd.DataFrame,
    path: PathLike,
    *,
    overwrite: bool = False,
    separator: str = ",",
    guard_empty: bool = False,
) -> None:
    """Write a DataFrame atomically. Text such as `=1+1` gets an apostrophe in front."""
    text = to_csv(frame, separator=separator, guard_empty=guard_empty)
    if "\0" in text:
        raise InputError(f"{path}: a name holds a zero byte, which no table gives back")
    write_text(path, text, overwrite=overwrite)


def from_csv(text: str) -> list[dict[str, str | None]]:
    """The rows that `to_csv` wrote, as the very text that it was given. An empty cell is None."""
    # The header shows how lines end. If in line feeds alone, then any carriage return is part of
    # a name, which earlier releases did not quote.
    ending = None if "\r" in text.partition("\n")[0] else "\n"
    table = pd.read_csv(io.StringIO(text), dtype=object, na_filter=False, lineterminator=ending)
    return [
        {name: unguard(cell) if cell else None for name, cell in row.items()}
        for row in table.to_dict("records")
    ]
