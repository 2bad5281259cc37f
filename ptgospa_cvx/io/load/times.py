"""A column of times: numbers, dates, or what a clock shows."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ptgospa_cvx import findings
from ptgospa_cvx.errors import report
from ptgospa_cvx.files.cells import is_number
from ptgospa_cvx.io import names
from ptgospa_cvx.io.load import clocks, dates
from ptgospa_cvx.io.load.sheet import Sheet
from ptgospa_cvx.support.arrays import Floats

_SERIAL_1970, _SERIAL_1990, _SERIAL_2100 = 25_569, 32_874, 73_051
_LARGEST = 1e100

SERIAL = findings.warning(
    "serial-dates",
    "numbers like {days:.15g} are read as Excel's dates, this one as {date}; to be sure, save "
    "them as dates",
    "Plain numbers are read as Excel's dates, which count days from 1900. Save them as dates to "
    "be sure.",
)


@dataclass(frozen=True)
class Times:
    """A time for each row; with `dates`, in seconds since 1970 UTC."""

    values: Floats
    dates: bool = False
    measured: bool = False
    """Whether they are known to be a clock's readings, and so no step numbers even if whole."""


def read_times(sheet: Sheet, column: int) -> Times:
    """Each row's time. Dates without a zone are taken as UTC."""
    series = sheet.column(column)
    texts = [] if series.dtype.kind in "fiu" else [str(c).strip() for c in sheet.first(column)]
    if not texts or any(is_number(text) and not dates.DOTTED.match(text) for text in texts):
        times = Times(sheet.numbers(column, required=True))
        if _plainly_serial(sheet, column, times.values):
            times = from_serial(times, f"{sheet.name}, {sheet.title(column)}")
    else:
        codes, distinct = sheet.distinct(column)
        cells = pd.Index([clocks.plain(str(cell).strip()) for cell in distinct])
        if clocks.matches(cells[0]):
            times = Times(clocks.seconds(cells, codes, f"{sheet.name}, {sheet.title(column)}"))
        else:
            try:
                times = Times(np.append(dates.seconds(cells), np.nan)[codes], dates=True)
            except ValueError as error:
                raise sheet.fault(0, str(error)) from None
    unusable = ~(np.abs(times.values) < _LARGEST)
    if unusable.any():
        row = int(unusable.argmax())
        cell = "" if pd.isna(series.iloc[row]) else str(series.iloc[row])
        raise sheet.fault(
            row,
            f"{sheet.title(column)}: {cell!r:.60} is no time; "
            "write a number, or a date such as 2024-01-31 12:00:00.5",
        )
    return times


def from_serial(times: Times, where: str) -> Times:
    """Numbers as Excel's dates, which count days, with a warning. Other times stay as they are."""
    if times.dates or not _may_be_serial(times.values):
        return times
    days = times.values
    seconds = (days - _SERIAL_1970) * clocks.DAY
    # A spreadsheet saves the digits that it shows, so take the roundest times that they allow.
    digits = next((n for n in range(11) if np.allclose(days.round(n), days, 0, 2e-11)), 10)
    slack = 0.5 * 10.0 ** -max(digits, 5) * clocks.DAY + 2e-6
    rounded = (seconds.round(n) for n in range(4))
    seconds = next((each for each in rounded if np.abs(each - seconds).max() <= slack), seconds)
    report(SERIAL(where, days=days[0], date=pd.Timestamp(seconds[0], unit="s").round("ms")))
    return Times(seconds, dates=True)


def _may_be_serial(values: Floats) -> bool:
    return bool(len(values) and values.min() >= _SERIAL_1990 and values.max() < _SERIAL_2100)


def _plainly_serial(sheet: Sheet, column: int, values: Floats) -> bool:
    """Seconds since midnight lie in the same range, but not 10,000 of them to a second."""
    if not _may_be_serial(values) or not (values % 1).any():
        return False
    gaps = np.diff(np.unique(values))
    is_dated = sheet.header is not None and names.key(sheet.header[column]).startswith("date")
    return is_dated or bool(len(gaps) and np.median(gaps) < 0.9e-4)
