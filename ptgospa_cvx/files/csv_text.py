"""Any DataFrame as CSV, with text that a spreadsheet will not run as a formula."""

import pandas as pd

from ptgospa_cvx.files.cells import guard
from ptgospa_cvx.support.atomic import PathLike, write_text


def to_csv(frame: pd.DataFrame, *, separator: str = ",") -> str:
    """The CSV text, with floats in full. An index is written only if it has a name."""
    named = any(name is not None for name in frame.index.names)
    table = frame.reset_index() if named else frame.copy(deep=False)
    for position, dtype in enumerate(table.dtypes):
        if dtype.kind in "OSU":
            cells = [_guarded(cell) for cell in table.iloc[:, position].tolist()]
            table.isetitem(position, pd.Series(cells, index=table.index, dtype=object))
    table = table.rename(columns=_guarded)
    return str(table.to_csv(index=False, sep=separator, lineterminator="\n"))


def write_csv(
    frame: pd.DataFrame, path: PathLike, *, overwrite: bool = False, separator: str = ","
) -> None:
    """Write a DataFrame atomically. Text such as `=1+1` gets an apostrophe in front."""
    write_text(path, to_csv(frame, separator=separator), overwrite=overwrite)


def _guarded(cell: object) -> object:
    return guard(cell) if isinstance(cell, str) and cell else cell
