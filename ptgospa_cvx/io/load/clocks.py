"""Times without a date: `12:00:01.5`, and the `00:01.5` to which Excel shortens that."""

import re

import numpy as np
import pandas as pd

from ptgospa_cvx import findings
from ptgospa_cvx.errors import report
from ptgospa_cvx.support.arrays import Floats, Ints

_LONG = re.compile(r"(\d+ days? )?\d+:\d\d:\d\d(\.\d+)?")
_SHORT = re.compile(r"(\d{1,9}):([0-5]\d(?:\.\d+)?)", re.A)
_TWELVE = re.compile(
    r"(?<![\d:.])(?P<hour>[01]?\d|2[0-3])(?:(?P<minutes>:\d\d)(?P<seconds>:\d\d(?:\.\d+)?)?)?"
    r"\s?(?P<half>[AaPp])\.?\s?[Mm]\b\.?"
)
_HOUR, DAY = 3600, 86_400

HOURS = findings.warning(
    "hours-and-minutes",
    "times like {cell} are read as hours and minutes; if they are minutes and seconds, write "
    "00:{cell:0>5}",
    "A time such as 12:30 is read as hours and minutes. For minutes and seconds, write 00:12:30.",
)
RUNS_ON = findings.warning(
    "clock-runs-on",
    "the times start again at {moment}, and are read as running on; a file that begins after "
    "{moment} will not line up with this one, unless both are saved with dates",
    "Times without a date pass midnight, or minutes and seconds pass the hour. They are read as "
    "running on.",
)
MAY_RESTART = findings.warning(
    "clock-may-restart",
    "the times may start again at {moment}; if so, save them with dates",
    "Times without a date jump back by nearly a day or an hour, but are in no clear order.",
)


def plain(cell: str) -> str:
    """A time or a date with a decimal point, and on a clock of 24 hours."""
    if "," in cell:
        cell = re.sub(r"(?<=:\d\d),(?=\d)", ".", cell)
    return _TWELVE.sub(_on_24_hours, cell) if "M" in cell or "m" in cell else cell


def _on_24_hours(time: re.Match[str]) -> str:
    hour, is_late = int(time["hour"]), time["half"] in "Pp"
    if hour > 12 and not is_late:
        return time[0]
    hour = hour % 12 + 12 * is_late
    return f"{hour:02}{time['minutes'] or ':00'}{time['seconds'] or ':00'}"


def matches(cell: str) -> bool:
    """Whether a cell is what a clock or a stopwatch shows."""
    return bool(_LONG.fullmatch(cell) or _SHORT.fullmatch(cell))


def seconds(cells: pd.Index, codes: Ints, where: str) -> Floats:
    """For row `i`, the seconds that `cells[codes[i]]` stands for, or NaN."""
    short, period = [_SHORT.fullmatch(cell) for cell in cells], DAY
    long = pd.to_timedelta(cells.where([each is None for each in short]), errors="coerce")
    values = np.array(long / pd.Timedelta(seconds=1), dtype=float)
    if found := [each for each in short if each]:
        shown = np.array([60 * int(each[1]) + float(each[2]) for each in found])
        if len(found) < len(cells) or shown.max() >= 24 * 60 or any("." in e[2] for e in found):
            period = _HOUR
        else:
            shown *= 60
            report(HOURS(where, cell=cells[0]))
        values[[each is not None for each in short]] = shown
    values = np.append(values, np.nan)[codes]
    return _unwrap(values, period, where) if len(values) > 1 and values.max() < period else values


def _unwrap(values: Floats, period: int, where: str) -> Floats:
    """Times that go on where the clock starts again, if the rows show that it does."""
    change, distinct = np.diff(values), np.unique(values)
    restarts = change < -period * 59 / 60
    gaps = np.diff(distinct)
    moment = "the hour" if period == _HOUR else "midnight"
    # Rows in order of time may cover several hours. Rows in any order must leave half the dial.
    in_order = ((change >= 0) & (change < period / 2) | restarts).all()
    if period == _HOUR and restarts.any() and in_order:
        turns = np.concatenate([[0], np.cumsum(restarts)])
    elif np.ptp(distinct) >= period * 5 / 6 and gaps.max() > period / 2:
        turns = values <= distinct[gaps.argmax()]
    else:
        if restarts.any():
            report(MAY_RESTART(where, moment=moment))
        return values
    report(RUNS_ON(where, moment=moment))
    return np.asarray(values + period * turns)
