"""Recordings that were joined in one table, with nothing but their clocks to tell them apart."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ptgospa_cvx.errors import report
from ptgospa_cvx.findings import Finding, Kind, Remedy, warning
from ptgospa_cvx.io.interpret.grouping import count_groups, groups, holds_labels
from ptgospa_cvx.io.interpret.reading import Column, Reading
from ptgospa_cvx.support.arrays import Ints

RESTARTING_CLOCK = warning(
    "restarting-clock",
    "the clock starts again, so the rows are read as {number} sequences",
    "The clock starts again and ids recur, so the rows are read as several sequences. These are "
    "paired with the other side's in order.",
    Remedy("confirms that", columns="recording={clock}"),
)
JOINED_RECORDINGS = warning(
    "joined-recordings",
    "the clock starts again, as if {number} recordings were appended, yet all are read as "
    "one scene",
    "The clock starts again partway down the table, but all rows are read as one scene. The "
    "blocks may be separate recordings, or one scene's cameras or classes.",
    Remedy("scores them apart", columns="recording={clock}"),
)


class _Offer(NamedTuple):
    """The recording of each row, and any spare column that says the same."""

    recording: Ints
    column: int | None
    is_certain: bool
    """Whether the rows cannot be one scene, as an id would be in two places."""


def with_recordings(readings: Sequence[Reading]) -> list[Reading]:
    """Both readings with a column of sequences, if their clocks start again equally often."""
    filled = [each for each in readings if not each.is_empty]
    offers = {each: offer for each in filled if (offer := _offer(each))}
    agree = len(offers) == len(filled) and len({o.recording[-1] for o in offers.values()}) == 1
    if agree and any(offer.is_certain or each.all("recording") for each, offer in offers.items()):
        named = all(each.column is not None for each in offers.values())
        return [_split(each, offers[each], named) if each in offers else each for each in readings]
    for each, offer in offers.items():
        # A column that tells the blocks apart has a warning of its own, and an id twice a refusal.
        is_doubtful = len(offers) > 1 or (
            len(filled) > 1 and _crowd(each) > 1.5 * min(map(_crowd, filled))
        )
        if is_doubtful and offer.column is None and not offer.is_certain:
            report(_finding(JOINED_RECORDINGS, each, offer, can_split=agree))
    return list(readings)


def _crowd(reading: Reading) -> float:
    """How many rows a step has, on average."""
    return (
        len(reading.sheet) / count_groups(reading.sheet, reading.clock) if reading.clock else np.inf
    )


def _finding(kind: Kind, reading: Reading, offer: _Offer, *, can_split: bool) -> Finding:
    clock = reading.about(reading.clock[0])["column"] if can_split else None
    where = reading.at(int(np.argmax(offer.recording > 0)))
    return kind(where, number=offer.recording[-1] + 1, clock=clock)


def _offer(reading: Reading) -> _Offer | None:
    sheet, ids = reading.sheet, reading.indices("id")
    if not ids or reading.is_stored or reading.all("sequence", "hypothesis"):
        return None
    clock = reading.clock[0]
    # Dates are slow to read, so their order of first appearance is tried first.
    ticks = sheet.glance(clock) if sheet.is_numeric(clock) else sheet.distinct(clock)[0]
    if (ticks[1:] >= ticks[:-1]).all():
        return None
    back = np.diff(reading.moments()) < 0
    if not back.any():
        return None
    # In a table that is sorted by id, the clock starts again with each track.
    order = np.diff(sheet.glance(ids[0]) if sheet.is_numeric(ids[0]) else sheet.distinct(ids[0])[0])
    seams = min(back, (order < 0) | (back & (order == 0)), key=np.count_nonzero)
    is_bare = reading.one("id", "row") is not None
    seams = back if is_bare else seams
    if not 0 < seams.sum() < len(sheet) / 2:
        return None
    recording = np.concatenate([[0], np.cumsum(seams)])
    place = groups(sheet, [*ids, clock, *reading.indices("class")[:1]])
    edges = np.flatnonzero(seams) + 1
    tracks, places = np.split(groups(sheet, ids), edges), np.split(place, edges)
    clocks = np.split(sheet.distinct(clock)[0], edges)
    if any(len({*each}) < 2 for each in clocks):
        return None
    is_certain = all(len({*each}) == len(each) for each in places) and all(
        np.isin(one, other).any() for one, other in pairwise(places)
    )
    # Without ids, a block that has one row at each step may be just one track.
    are_scenes = all(len({*c}) < len(c) for c in clocks) if is_bare else _are_scenes(tracks)
    if not (is_certain or reading.all("recording") or (seams is back and are_scenes)):
        return None
    named = [*reading.indices("class", "flag"), *reading.spare()]
    if sheet.header:
        named += [each.index for each in reading.all("unused") if each.ground == "user"]
    for index in (each for each in named if holds_labels(sheet, each)):
        if np.array_equal(groups(sheet, [index]), recording):
            return _Offer(recording, index, is_certain) if index in reading.spare() else None
    return _Offer(recording, None, is_certain)


def _are_scenes(tracks: list[Ints]) -> bool:
    """Whether each block of rows has tracks of its own, which take turns as in one recording."""
    sizes = [len({*each}) for each in tracks]
    take_turns = all(np.count_nonzero(np.diff(t)) >= n for t, n in zip(tracks, sizes, strict=True))
    return take_turns and sum(sizes) == len(np.unique(np.concatenate(tracks)))


def _split(reading: Reading, offer: _Offer, named: bool) -> Reading:
    sheet, index = reading.sheet, offer.column if named else None
    if not reading.all("recording"):
        report(_finding(RESTARTING_CLOCK, reading, offer, can_split=True))
    if index is None:
        index = sheet.width
        sheet = sheet.with_column(index, offer.recording + 1, "recording")
    others = [each for each in reading.columns if each.index != index]
    added = [Column(index, "sequence", "guess"), Column(reading.clock[0], "recording", "guess")]
    return replace(reading, sheet=sheet, columns=[*others, *added])
