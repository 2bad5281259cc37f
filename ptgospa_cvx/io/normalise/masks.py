"""The masks that one side's own columns decide. Each counts the rows that it removes."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from ptgospa_cvx.errors import InputError, report
from ptgospa_cvx.findings import Hint, Remedy, error, note, warning
from ptgospa_cvx.io import names
from ptgospa_cvx.io.interpret.grouping import count_groups
from ptgospa_cvx.io.interpret.reading import Column, Reading
from ptgospa_cvx.io.load.times import read_times
from ptgospa_cvx.io.normalise.classes import of_class
from ptgospa_cvx.io.normalise.states import States
from ptgospa_cvx.read_options import ReadOptions
from ptgospa_cvx.support.arrays import Floats, Mask
from ptgospa_cvx.support.words import count

_NO_TRACK = (-1, "-1", "-1.0")
_NO_ID = ("", "None", "none", "nan", "NaN", "NA", "null")
_STALE_SECONDS = 15

IGNORED = note(
    "ignored",
    "rows that are marked to ignore are left out",
    "A flag marks rows that are not to be scored, as column 7 of MOTChallenge's truth does.",
)
REGIONS = note("image-region", "", "Counts rows that mark a region, such as KITTI's `DontCare`.")
UNTRACKED = warning(
    "untracked",
    "{rows} with {mark}, which marks an untracked detection, {are} left out",
    "Rows with the id -1, or with none, belong to no trajectory and are left out.",
)
NO_POSITION = note("no-position", "", "Counts rows whose state is empty. Each is a hole.")
TRACK_MINUS_ONE = warning(
    "track-minus-one",
    "the id -1 is read as one trajectory; remove any untracked rows",
    "Rows with the id -1 are kept as one trajectory, because the table looks like one from "
    "`write`. Remove them if they are untracked.",
)
DETECTIONS = error(
    "detections",
    "every id is -1, as in a detections file, and {why}",
    "Every id is -1, as in a file of detections. GOSPA and PGOSPA can score such a file.",
    Hint("scores each step on its own", metric="{metric}"),
)
EMPTY_ID = error(
    "empty-id",
    "{title} has no value",
    "Some cells of the column `id` are empty. They may be untracked detections, mistakes or "
    "merged cells.",
    Remedy("leaves such rows out, as untracked", columns="id={column}"),
)
STALE = warning(
    "stale",
    f"{{rows}} whose {{title}} is over {_STALE_SECONDS} s old {{are}} left out",
    "Rows whose last contact is over 15 s old are left out. A feed such as OpenSky repeats the "
    "last state of a lost object.",
    Remedy("keeps them", columns="unused={column}"),
)


def ignored_rows(reading: Reading) -> Mask:
    """The rows that a flag marks to ignore."""
    mask = np.zeros(len(reading.sheet), bool)
    for column in reading.all("flag"):
        marks = reading.sheet.marks(column.index)
        mask |= marks > 0 if column.part == "ignore" else marks == 0
    return mask


def region_rows(reading: Reading) -> Mask:
    """The rows that mark a region of the image, and no object."""
    if reading.format.regions and reading.all("class"):
        return of_class(reading, reading.format.regions)
    return np.zeros(len(reading.sheet), bool)


def counted(reading: Reading) -> Mask:
    """The rows that are neither."""
    return ~(ignored_rows(reading) | region_rows(reading))


def ignored(states: States, options: ReadOptions) -> States:
    """Without the rows that a flag marks to ignore."""
    return states.without(IGNORED, ignored_rows(states.reading))


def regions(states: States, options: ReadOptions) -> States:
    """Without the rows that mark regions."""
    return states.without(REGIONS, region_rows(states.reading))


def stale(states: States, options: ReadOptions) -> States:
    """Without the rows that repeat a state long after the object was last heard from."""
    reading, column = states.reading, states.reading.one("contact")
    if column is None:
        return states
    sheet = reading.sheet
    heard = sheet.glance(column.index).copy()
    is_given = sheet.column(column.index).notna().to_numpy()
    if is_given.any() and not sheet.is_numeric(column.index):
        with suppress(InputError):
            heard[is_given] = read_times(sheet.take(is_given), column.index).values
    mask = _seconds(reading.moments()) - _seconds(heard) > _STALE_SECONDS
    if mask.any():
        report(STALE(reading.at(int(mask.argmax())), **counting(mask), **reading.about(column)))
    return states.without(STALE, mask)


def untracked(states: States, options: ReadOptions) -> States:
    """Without detections that belong to no track: those with the id -1 or with none."""
    reading, column = states.reading, states.reading.one("id")
    if column is None:
        return states
    minus = _holds(reading, column, _NO_TRACK)
    mask = minus | _without_id(reading, column)
    if not mask.any() or (reading.sheet.glance(column.index) < -1).any():
        return states
    scored = counted(reading)
    if not (mask := mask & scored).any():
        return states
    if (mask == scored).all():
        if options.interpolate and reading.side == "truth":
            report(DETECTIONS(reading.name, why="only tracks can be interpolated", metric=None))
        why = "only a metric of single steps needs no ids"
        report(DETECTIONS(reading.name, why=why, metric="gospa"))
    if _is_written_track(reading, mask):
        report(TRACK_MINUS_ONE(reading.name))
        return states
    placed = mask & ~np.isnan(reading.places()).all(axis=1)
    if placed.any():
        mark = "id -1" if minus.any() else "no id"
        report(UNTRACKED(reading.at(int(placed.argmax())), mark=mark, **counting(placed)))
    return states.without(UNTRACKED, placed).without(NO_POSITION, mask[~placed])


def _seconds(times: Floats) -> Floats:
    """Times since 1970, whose size tells their unit, in seconds; NaN for any others."""
    thousands = np.floor((np.log10(times) - 8) / 3)
    return np.where(thousands >= 0, times / 1000**thousands, np.nan)


def counting(mask: Mask) -> dict[str, str]:
    """Some rows as a finding's fields."""
    return {"rows": count(int(mask.sum()), "row"), "are": "is" if mask.sum() == 1 else "are"}


def _holds(reading: Reading, column: Column, marks: tuple[int | str, ...]) -> Mask:
    if (cells := reading.sheet.column(column.index)).dtype == np.int64:
        return np.asarray(cells.to_numpy() == -1) & (-1 in marks)
    codes, distinct = reading.sheet.distinct(column.index)
    return np.array([*(cell in marks for cell in distinct), False])[codes]


def _without_id(reading: Reading, column: Column) -> Mask:
    sheet = reading.sheet
    if sheet.header and not reading.all("hypothesis"):
        empty = sheet.column(column.index).isna().to_numpy()
        if sheet.keys[column.index] != "id" or column.ground == "user":
            blank = _holds(reading, column, _NO_ID) | empty
            return np.asarray(blank & ~blank.all())
        if empty.any() and not empty.all():
            report(EMPTY_ID(reading.at(int(empty.argmax())), **reading.about(column)))
    return np.zeros(len(sheet), bool)


def _is_written_track(reading: Reading, rows: Mask) -> bool:
    keys, own = reading.sheet.keys[:5], reading.sheet.take(rows)
    start = [key for key in keys if key != "step" and not names.means(key, "hypothesis", "weight")]
    when = [*reading.clock, *reading.indices("hypothesis")]
    return start[:2] == ["time", "id"] and count_groups(own, when) == len(own)


Masks = tuple[Callable[[States, ReadOptions], States], ...]

NO_STATES: Masks = (untracked, stale)
"""Masks of rows that are no states at all. They apply once, to a whole source."""

UNSCORED: Masks = (ignored, regions)
"""Masks of states that are not scored. They apply to each sequence, after any protocol."""


def masked(states: States, masks: Masks, options: ReadOptions) -> States:
    """The states that some masks leave."""
    for mask in masks:
        states = mask(states, options)
    return states
