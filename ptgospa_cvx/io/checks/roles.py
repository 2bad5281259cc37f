"""Whether the roles make up states, and whether the flags and ids mean what they are taken to."""

import logging
import re
import shlex

import numpy as np

from ptgospa_cvx.errors import InputError, warn
from ptgospa_cvx.io import names
from ptgospa_cvx.io.columns import evidence
from ptgospa_cvx.io.columns.model import BOX_PARTS, Column, Reading
from ptgospa_cvx.io.columns.named import WIDE
from ptgospa_cvx.io.selection import counted
from ptgospa_cvx.support.arrays import Mask
from ptgospa_cvx.support.words import count

logger = logging.getLogger(__name__)

_HINTS = {
    "time": re.compile(r"time|frame|slice|image|cycle|step|date"),
    "id": re.compile(r"track|id$"),
}
_NO_TRACK = (-1, "-1", "-1.0")
_NO_ID = ("", "None", "none", "nan", "NaN", "NA", "null")


def check_complete(reading: Reading) -> None:
    """Refuse a reading that does not say when, which track and where."""
    sheet, name = reading.sheet, reading.name
    if reading.format.refusal:
        raise InputError(f"{name}: {reading.format.refusal}")
    own = f" (--{reading.side}-columns for this side alone)" if reading.side else ""
    if sheet.header is None and not reading.all("step", "time", "id"):
        raise InputError(
            f"{name}: {sheet.width} columns and no header, in no known layout. Name them by "
            f"position, as in --columns step=1,id=2,x=3,y=4{own}, or add a line such as time,id,x,y"
        )
    among = sheet.listed() if sheet.header else "the columns that --columns names"
    missing = ["time"] * (not evidence.clock(reading)) + ["id"] * (not reading.all("id"))
    if "id" in missing and _is_wide(reading):
        raise InputError(f"{name}: no id among {among}. {WIDE}")
    if missing:
        example = ",".join(f"{kind}={_candidate(reading, kind)}" for kind in missing)
        raise InputError(
            f"{name}: no {' and no '.join(missing)} among {among}; name the column, as in "
            f"--columns {example}{own}"
        )
    parts = {column.part for column in reading.all("box")}
    if parts and not _is_box(parts, len(reading.coordinates)):
        raise InputError(
            f"{name}: {', '.join(f'box_{part}' for part in sorted(parts))} make no box; give "
            "box_left and box_top with two sizes or the other corner, or x and y with two sizes"
        )
    if not reading.centred and not reading.coordinates:
        raise InputError(
            f"{name}: no coordinates, such as x and y, among {among}; --columns x=NAME,y=NAME "
            "says which they are"
        )


def _is_wide(reading: Reading) -> bool:
    sheet, when = reading.sheet, evidence.clock(reading)
    one_row_a_step = not when or evidence.count(sheet, when) == len(sheet)
    return one_row_a_step and len(names.points(sheet.header or [])) > 1


def _candidate(reading: Reading, kind: str) -> str:
    """The name of a spare column that might serve as the time or the id."""
    sheet, spare = reading.sheet, reading.indices("unused", "coordinate")
    found = [i for i in sorted(spare) if sheet.header and _HINTS[kind].search(sheet.keys[i])]
    return shlex.quote(sheet.header[found[0]]) if sheet.header and len(found) == 1 else "NAME"


def _is_box(parts: set[str], coordinates: int) -> bool:
    sizes, corners = set(BOX_PARTS[:4]), {*BOX_PARTS[:2], *BOX_PARTS[4:]}
    return parts in (sizes, corners) or (parts == {"width", "height"} and coordinates > 1)


def check_flags(reading: Reading, scores: str) -> None:
    """A confidence marks rows to ignore in a truth, and only there, and only if it is a flag."""
    if not len(reading.sheet):
        return
    for column in reading.all("flag"):
        if column.part == "confidence":
            _check_truth_flag(reading, column)
        elif (unknown := np.isnan(reading.sheet.marks(column.index))).any() and not column.part:
            raise reading.sheet.fault(int(unknown.argmax()), f"{reading.title(column)} is no flag")
    if (score := reading.one("score", "confidence")) and scores == "ignore":
        _check_not_truth(reading, score)
    if reading.all("flag") and (left_out := int((~counted(reading)).sum())):
        logger.info(f"{reading.name}: {left_out:,} rows are marked to ignore, and are left out")


def _check_truth_flag(reading: Reading, column: Column) -> None:
    sheet, where = reading.sheet, f"{reading.name}: {reading.title(column)}"
    flags = sheet.marks(column.index)
    if sheet.column(column.index).isna().all():
        return reading.release(column, "nothing")
    if np.isnan(flags).any():
        sheet.numbers(column.index, required=True)
    if not flags.any():
        raise InputError(
            f"{reading.name}: every row has 0 in {reading.title(column)}, which in a truth file "
            "marks a row to ignore, so no truth is left; write 1 there for rows that count, or "
            "give the column another role with --columns"
        )
    if (np.floor(flags) < flags).any():
        warn(
            f"{where} of this truth holds scores, as a tracker's output does; are truth and "
            "estimate swapped?"
        )
    elif flags.max() > 1:
        reading.release(column, "no flag")
        if not flags.all():
            warn(
                f"{where} holds {flags.max():g}, so it is no flag, and its rows of 0 count; "
                "--columns flag=N leaves them out, and class=N reads it as the class"
            )
    elif not flags.all() and sheet.header is None and sheet.width == 7 and column.ground != "user":
        warn(
            f"{where} is read as MOTChallenge's flag, so {count(int((flags == 0).sum()), 'row')} "
            "with 0 go unscored; --columns flag=7 confirms that, and class=7 or unused=7 keeps them"
        )
    return None


def _check_not_truth(reading: Reading, column: Column) -> None:
    """A truth that is read as an estimate would keep the rows that it marks to ignore."""
    flags = reading.sheet.marks(column.index)
    zeros = int((flags == 0).sum())
    if 0 < zeros < len(flags) and np.isin(flags, (-1, 0, 1)).all():
        cause = (
            f"{reading.name}: {reading.title(column)} holds flags, as in a truth file, "
            f"and marks {zeros:,} of the rows with 0"
        )
        if reading.side is None:
            raise InputError(f"{cause}; give the role: truth leaves them out, estimate keeps them")
        warn(f"{cause}; in an estimate they count. Are truth and estimate swapped?")


def tracked(reading: Reading) -> Reading:
    """The reading without detections that belong to no track: those with the id -1 or with none."""
    sheet, (column, *_) = reading.sheet, reading.all("id")
    cells = sheet.column(column.index)
    if sheet.header is None and cells.dtype.kind != "i" and len(sheet):
        _check_whole_ids(reading, column)
    untracked = minus = _holds(reading, column, _NO_TRACK)
    if sheet.header and not reading.all("hypothesis"):
        empty = cells.isna().to_numpy()
        # Under a plain "id", an empty cell may as well be a slip, or a cell that was merged.
        if sheet.keys[column.index] != "id" or column.ground == "user":
            blank = _holds(reading, column, _NO_ID) | empty
            untracked = untracked | (blank & ~blank.all())
        elif empty.any() and not empty.all():
            raise sheet.fault(
                int(empty.argmax()),
                "column 'id' has no value; if such rows are untracked, --columns id=id leaves "
                "them out",
            )
    if not untracked.any() or (sheet.glance(column.index) < -1).any():
        return reading
    scored = counted(reading)
    if not (untracked := untracked & scored).any():
        return reading
    if (untracked == scored).all():
        raise InputError(
            f"{reading.name}: every id is -1, as in a detections file; "
            "the metric scores trajectories, so give a tracker's output"
        )
    if _is_written_track(reading, untracked):
        warn(f"{reading.name}: the id -1 is read as one trajectory; remove any untracked rows")
        return reading
    placed = untracked & ~np.isnan(evidence.places(reading)).all(axis=1)
    if placed.any():
        warn(
            f"{reading.name}, {sheet.where(int(placed.argmax()))}: "
            f"{count(int(placed.sum()), 'row')} with {'id -1' if minus.any() else 'no id'}, which "
            f"marks an untracked detection, {'is' if placed.sum() == 1 else 'are'} left out"
        )
    return reading.take(~untracked)


def _holds(reading: Reading, column: Column, marks: tuple[int | str, ...]) -> Mask:
    codes, distinct = reading.sheet.distinct(column.index)
    return np.array([*(cell in marks for cell in distinct), False])[codes]


def _check_whole_ids(reading: Reading, column: Column) -> None:
    ids = reading.sheet.glance(column.index)
    if column.ground != "user" and (np.floor(ids) < ids).mean() > 0.5:
        raise InputError(f"{reading.name}: {reading.title(column)} holds fractions, and so no ids")


def _is_written_track(reading: Reading, rows: Mask) -> bool:
    """Whether the table may be one that `write` made of a set with a trajectory named -1."""
    keys, own = reading.sheet.keys, reading.sheet.take(rows)
    start = [key for key in keys[:5] if key not in (*names.HYPOTHESIS, *names.WEIGHT, "step")]
    when = [*evidence.clock(reading), *reading.indices("hypothesis")]
    return start[:2] == ["time", "id"] and evidence.count(own, when) == len(own)
