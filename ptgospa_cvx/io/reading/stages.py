"""Each source through the first three stages, up to its table of states."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.io import checks
from ptgospa_cvx.io.checks.boxes import layout_explained
from ptgospa_cvx.io.filters.masks import of_sequences
from ptgospa_cvx.io.formats.declaration import Declaration
from ptgospa_cvx.io.interpret.arrays import unpacked
from ptgospa_cvx.io.interpret.detections import with_rows_as_ids
from ptgospa_cvx.io.interpret.given import locate
from ptgospa_cvx.io.interpret.reading import Reading
from ptgospa_cvx.io.interpret.recordings import with_recordings
from ptgospa_cvx.io.interpret.roles import interpret
from ptgospa_cvx.io.interpret.row_index import with_false_indices
from ptgospa_cvx.io.interpret.stored import as_rows
from ptgospa_cvx.io.load.records.references import lent
from ptgospa_cvx.io.load.source import Loaded, Readable, open_source
from ptgospa_cvx.io.normalise.masks import NO_STATES, masked
from ptgospa_cvx.io.normalise.sequences import scenes
from ptgospa_cvx.io.normalise.shared_ids import claim_class_as_id
from ptgospa_cvx.io.normalise.states import States
from ptgospa_cvx.io.reading.advice import Adviser
from ptgospa_cvx.read_options import Columns, ReadOptions, Role

_KINDS = {
    "blank": Declaration("blank", "an empty file"),
    "set": Declaration("set", "a set in Python"),
    "json": Declaration("json", "JSON"),
    "matlab": Declaration("matlab", "MATLAB", first_frame=1),
    "scalabel": Declaration("scalabel", "Scalabel JSON", first_frame=0),
    "isbi": Declaration("isbi", "ISBI particle XML", first_frame=0),
}

Given = Mapping[Role | None, tuple[Readable, str | None]]
"""For each side its source, and the variable to read from it."""


def to_states(
    given: Given, adviser: Adviser, readings: list[Reading], *, needs_ids: bool = True
) -> list[States]:
    """A table of states for each source. `readings` shows how far each got, even if refused."""
    options = adviser.options

    def load(side: Role | None) -> None:
        source, variable = given[side]
        loaded = open_source(source, side, options.of(side, "format"), variable)
        readings.append(_blank_reading(loaded, side, options.of(side, "columns")))

    def normalise(at: int) -> States:
        for other in readings:
            readings[at].sheet = lent(readings[at].sheet, other.sheet)
        adviser.columns[readings[at].side] = own = _own_columns(readings[at], options, readings)
        readings[at] = _interpreted(readings[at], options, own, readings)
        # The truth is interpolated along its tracks.
        if not (needs_ids or (options.interpolate and readings[at].side == "truth")):
            readings[at] = with_rows_as_ids(readings[at])
        return _checked(readings[at], options)

    try:
        adviser.each(load, given)
    except InputError:
        with suppress(InputError):  # The other side's roles are still worth showing.
            adviser.each(normalise, range(len(readings)))
        raise
    sides = adviser.each(normalise, range(len(readings)))
    split = [each.reading for each in sides]
    split = with_recordings(split) if len(split) == 2 else split
    return [
        replace(side, reading=reading, scenes=own)
        for side, reading, own in zip(sides, split, scenes(split), strict=True)
    ]


def _blank_reading(loaded: Loaded, side: Role | None, given: Columns | None) -> Reading:
    if loaded.kind == "table":
        return Reading(unpacked(with_false_indices(loaded.sheet, given or ())), side)
    roles = {column: column for column in loaded.sheet.header or []}
    return Reading(loaded.sheet, side, replace(_KINDS[loaded.kind], header=roles), loaded.tracks)


def _own_columns(reading: Reading, options: ReadOptions, both: Sequence[Reading]) -> Columns | None:
    """The user's roles. A name that is given for both sides need only be on one."""
    given: Columns | None = options.of(reading.side, "columns")
    if given is None or given is not options.columns:
        return given
    return tuple(
        (role, column)
        for role, column in given
        if locate(reading.sheet, column) is not None
        or str(column).isdecimal()
        or all(locate(each.sheet, column) is None for each in both)
    )


def _interpreted(
    reading: Reading, options: ReadOptions, given: Columns | None, both: Sequence[Reading]
) -> Reading:
    if reading.tracks is None:
        return interpret(reading, options.of(reading.side, "format"), given)
    shared = options.columns and any(each.tracks is None for each in both)
    if options.of(reading.side, "columns") and not shared and not reading.is_empty:
        raise InputError(f"{reading.name} is {reading.format.title}, so it has no columns to name")
    needs_rows = options.geodetic or options.interpolate
    return as_rows(reading, reading.tracks) if needs_rows and not reading.is_empty else reading


def _checked(reading: Reading, options: ReadOptions) -> States:
    states = States(reading, scores=options.scores)
    if not reading.is_stored and reading.tracks is None:
        with layout_explained(reading):
            checks.run(checks.OF_ROLES, reading, options)
            states = masked(states, (*NO_STATES, of_sequences), options)
        claim_class_as_id(states.reading, options)
        checks.run(checks.OF_ROWS, states.reading, options)
    return states
