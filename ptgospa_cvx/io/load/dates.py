"""Dates as people and programs write them, in seconds since 1970.

pandas reads ISO 8601, and guesses another pattern from the first cell. Where that does not fit
every cell, each is taken apart into its day, its time of day and its zone.
"""

import re
import warnings

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from ptgospa_cvx.support.arrays import Floats

DOTTED = re.compile(r"\d\d?\.\d\d?\.\d{4}")
"""How a date starts that could pass for a number with thousands separators."""

_PARTS = re.compile(
    r"(?P<day>.*?)(?:,? at |,? +|T|_|(?<=\d{4}):)"
    r"(?P<clock>(?:[01]?\d|2[0-3]):[0-5]\d)(?P<seconds>:[0-5]\d(?:\.\d+)?)?"
    r" ?(?:Z|UTC|GMT)? ?(?:(?P<sign>[+-])(?P<hours>[01]\d|\d(?!\d)):?(?P<minutes>[0-5]\d)?)?"
    r"(?: ?\(?(?P<zone>[A-Za-z][A-Za-z_/ ]+)\)?)?(?P<year> \d{4})?"
)
# Before version 3, pandas takes a zone's name for mere text in a pattern, and gives a date without
# an offset that of the date before it.
_SKIPPED_ZONE = re.compile(r"(?<![%A-Z])(?!UTC|GMT)[A-Z]{2}")
_KEEPS_OFFSET = pd.__version__.startswith("2.")
_HAS_OFFSET = re.compile(r"[T ]\d.*[Z+-]")
_YEAR_FIRST = re.compile(r"\d{4}\D")
_SHORT_YEAR = re.compile(r"(\d\d?)([-/.])(\d\d?|[A-Za-z]{3})\2\d\d")
_EPOCH = pd.Timestamp(0, unit="s", tz="UTC")


def seconds(cells: pd.Index) -> Floats:
    """Each date, as UTC if it has no zone, or NaN. A `ValueError` says what is ambiguous."""
    first, readings = cells[0], [_iso(cells)]
    if not _complete(readings):
        readings += [_since_1970(_parse(cells, each)) for each in _patterns(first)]
    if not _complete(readings):
        if (parts := _PARTS.fullmatch(first[:100])) and parts["zone"] and not parts["sign"]:
            raise ValueError(
                f"in {first!r:.60}, {parts['zone']!r} is no zone that can be read, as one name may "
                "stand for several; write its offset from UTC, such as +01:00"
            )
        days, clocks, offsets = map(pd.Index, zip(*map(_parts, cells), strict=True))
        within = pd.to_timedelta(clocks) - pd.to_timedelta(offsets)
        readings += [_since_1970(_parse(days, each) + within) for each in _patterns(days[0])]
    complete = _complete(readings)
    if any(not np.array_equal(complete[0], other) for other in complete[1:]):
        raise ValueError(
            f"in dates like {first!r}, day or month may come first; write them as 2024-01-31"
        )
    return min(readings, key=lambda each: np.isnan(each).sum())


def _complete(readings: list[Floats]) -> list[Floats]:
    return [each for each in readings if not np.isnan(each).any()]


def _iso(cells: pd.Index) -> Floats:
    if not _KEEPS_OFFSET:
        return _since_1970(_parse(cells, "ISO8601"))
    zoned = np.array([_HAS_OFFSET.search(cell[:100]) is not None for cell in cells])
    values = np.empty(len(cells))
    for alike in (zoned, ~zoned):
        values[alike] = _since_1970(_parse(cells[alike], "ISO8601"))
    return values


def _parts(cell: str) -> tuple[str, str, str]:
    """A date's day, its time of day, and how far its zone is ahead of UTC."""
    found = _PARTS.fullmatch(cell[:100])
    if not found or (found["zone"] and not found["sign"]):
        return cell, "0:00:00", "0:00:00"
    day, clock = found["day"] + (found["year"] or ""), found["clock"] + (found["seconds"] or ":00")
    return day, clock, f"{found['sign'] or ''}{found['hours'] or 0}:{found['minutes'] or '00'}:00"


def _patterns(day: str) -> list[str]:
    """Each way in which a day, or a whole date, may be written."""
    if short := _SHORT_YEAR.fullmatch(day):
        first, mark, month = short.groups()
        orders = ["dby"] if month.isalpha() else ["dmy"] if mark == "." else ["mdy", "dmy"]
        orders += ["ymd"] * (len(first) == 2 and len(orders) > 1)
        return [mark.join(f"%{part}" for part in order) for order in orders]
    day_first = [True] if DOTTED.match(day) else [False, True]
    day_first = [False] if _YEAR_FIRST.match(day) else day_first
    with warnings.catch_warnings(action="ignore"):
        try:
            guesses = {guess_datetime_format(day[:100], dayfirst=each) for each in day_first}
        except (ValueError, ArithmeticError, re.error):
            return []
    return sorted(each for each in guesses if each and not _SKIPPED_ZONE.search(each))


def _parse(cells: pd.Index, pattern: str) -> pd.DatetimeIndex:
    return pd.to_datetime(cells, format=pattern, utc=True, errors="coerce")


def _since_1970(moments: pd.DatetimeIndex) -> Floats:
    return np.asarray((moments - _EPOCH) / pd.Timedelta(seconds=1), dtype=float)
