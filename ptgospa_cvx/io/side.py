"""One source, from its path to a reading that has been checked."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from ptgospa_cvx.errors import InputError, watching
from ptgospa_cvx.io.checks import boxes, roles, tracks, unused
from ptgospa_cvx.io.columns.arrays import unpacked
from ptgospa_cvx.io.columns.given import locate
from ptgospa_cvx.io.columns.interpret import interpret
from ptgospa_cvx.io.columns.model import Reading
from ptgospa_cvx.io.formats.declaration import Declaration
from ptgospa_cvx.io.load.parsing import from_frame
from ptgospa_cvx.io.load.source import Readable, open_source
from ptgospa_cvx.io.options import Columns, ReadOptions, Role
from ptgospa_cvx.io.saving.frames import to_frame

_KINDS = {
    "blank": Declaration("blank", "an empty file"),
    "set": Declaration("set", "a set in Python"),
    "json": Declaration("json", "JSON"),
    "matlab": Declaration("matlab", "MATLAB", first_frame=1),
    "scalabel": Declaration("scalabel", "Scalabel JSON", first_frame=0),
    "isbi": Declaration("isbi", "ISBI particle XML", first_frame=0),
}


def open_reading(
    source: Readable, side: Role | None, format: str | None, variable: str | None
) -> Reading:
    """A reading that holds finished tracks, or a sheet whose columns have no roles as yet."""
    loaded = open_source(source, side, format, variable)
    if loaded.kind == "table":
        return Reading(unpacked(loaded.sheet), side)
    roles = {column: column for column in loaded.sheet.header or []}
    return Reading(loaded.sheet, side, replace(_KINDS[loaded.kind], header=roles), loaded.tracks)


def interpreted(reading: Reading, options: ReadOptions, others: Sequence[Reading] = ()) -> Reading:
    """The reading with a role for each column. `others` are the sources that are read with it."""
    if reading.tracks is None:
        given = _given(reading, options, others)
        return interpret(reading, options.of(reading.side, "format"), given)
    shared = options.columns and any(each.tracks is None for each in others)
    if options.of(reading.side, "columns") and not shared and not reading.is_empty:
        raise InputError(f"{reading.name} is {reading.format.title}, so it has no --columns")
    if reading.is_empty or not (options.geodetic or options.interpolate):
        return reading
    # These two work on rows, so a set goes back to being a table.
    frame = to_frame(reading.tracks).rename(columns={} if reading.tracks.grid else {"time": "step"})
    sheet = from_frame(frame, reading.name)
    return interpret(replace(reading, sheet=sheet, tracks=None), "table", None)


def _given(reading: Reading, options: ReadOptions, others: Sequence[Reading]) -> Columns | None:
    """The user's roles. A name that is given for both sides need only be on one."""
    given: Columns | None = options.of(reading.side, "columns")
    if given is None or given is not options.columns:
        return given
    return tuple(
        (role, column)
        for role, column in given
        if locate(reading.sheet, column) is not None
        or str(column).isdecimal()
        or all(locate(each.sheet, column) is None for each in others)
    )


def checked(reading: Reading, options: ReadOptions) -> Reading:
    """The reading, if it can be scored, without untracked rows. Each guess gets a warning."""
    if reading.tracks is not None:
        return reading
    roles.check_complete(reading)
    with naming_the_layout([reading]):
        boxes.check_layout(reading)
        roles.check_flags(reading, options.scores)
        reading = roles.tracked(reading)
    boxes.check_corners(reading)
    chosen = options.geodetic or options.of(reading.side, "dims") is not None
    unused.check_unused(reading, dims_given=chosen)
    if options.of(reading.side, "class") is None:
        tracks.check_ids_by_class(reading)
    return reading


@contextmanager
def attentive(strict: bool) -> Iterator[None]:
    """A block of reading. A number that overflows in a check is refused later, with its line."""
    with watching(strict=strict), np.errstate(all="ignore"):
        yield


@contextmanager
def naming_the_layout(readings: Sequence[Reading]) -> Iterator[None]:
    """Say, in the refusal of a file without a header, how its columns were taken."""
    try:
        yield
    except InputError as error:
        message = str(error)
        blamed = (
            each for each in readings if message.startswith((f"{each.name},", f"{each.name}:"))
        )
        if "--" in message or not any(map(boxes.is_by_position, blamed)):
            raise
        taken = "The columns were taken as frame, id, left, top, width, height"
        raise InputError(
            f"{message.rstrip('.?')}{'?' if message[-1] == '?' else '.'} {taken}; {boxes.WAY_OUT}"
        ) from None
