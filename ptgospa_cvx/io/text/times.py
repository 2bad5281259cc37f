"""A column of times: numbers, dates or times of day."""

import re
import warnings

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from ptgospa_cvx.io.rows import Times
from ptgospa_cvx.io.text.cells import is_number
from ptgospa_cvx.io.text.sheet import Sheet
from ptgospa_cvx.support.arrays import Floats

_YEAR_FIRST = re.compile(r"\d{4}\D")
_DOTTED = re.compile(r"\d\d?\.\d\d?\.\d{4}")
_TIME_OF_DAY = re.compile(r"(\d+ days? )?\d+:\d\d:\d\d([.,]\d+)?")
_LARGEST = 1e100


def read_times(sheet: Sheet, column: int) -> Times:
    """Each row's time. Dates without a zone are taken as UTC."""
    series = sheet.column(column)
    texts = [] if series.dtype.kind in "fiu" else [str(c).strip() for c in series.dropna().head(20)]
    if not texts or any(is_number(text) and not _DOTTED.match(text) for text in texts):
        times = Times(sheet.numbers(column, required=True))
    else:
        codes, distinct = sheet.distinct(column)
        cells = pd.Index([re.sub(r"(?<=:\d\d),", ".", str(cell).strip()) for cell in distinct])
        dates = not _TIME_OF_DAY.fullmatch(cells[0])
        seconds = (
            _dates(sheet, cells) if dates else _seconds(pd.to_timedelta(cells, errors="coerce"))
        )
        times = Times(np.append(seconds, np.nan)[codes], dates)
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


def _dates(sheet: Sheet, cells: pd.Index) -> Floats:
    readings = [_parse(cells, "ISO8601")]
    if np.isnan(readings[0]).any():
        readings += [_parse(cells, pattern) for pattern in _patterns(cells[0])]
    complete = [seconds for seconds in readings if not np.isnan(seconds).any()]
    if len(complete) > 1 and not np.array_equal(complete[0], complete[1]):
        raise sheet.fault(
            0, f"in dates like {cells[0]!r}, day or month may come first; write them as 2024-01-31"
        )
    return min(readings, key=lambda seconds: np.isnan(seconds).sum())


def _patterns(example: str) -> list[str]:
    day_first = [True] if _DOTTED.match(example) else [False, True]
    day_first = [False] if _YEAR_FIRST.match(example) else day_first
    with warnings.catch_warnings(action="ignore"):
        try:
            guesses = {guess_datetime_format(example[:100], dayfirst=each) for each in day_first}
        except (ValueError, ArithmeticError, re.error):
            return []
    return sorted(filter(None, guesses))


def _parse(cells: pd.Index, pattern: str) -> Floats:
    moments = pd.to_datetime(cells, format=pattern, utc=True, errors="coerce")
    return _seconds(moments - pd.Timestamp(0, unit="s", tz="UTC"))


def _seconds(spans: pd.TimedeltaIndex) -> Floats:
    return np.asarray(spans / pd.Timedelta(seconds=1), dtype=float)
