"""Which column tells the tracks apart, and which the scenes."""

import logging
import re

from ptgospa_cvx.errors import warn
from ptgospa_cvx.io import names
from ptgospa_cvx.io.columns import evidence
from ptgospa_cvx.io.columns.model import Reading

logger = logging.getLogger(__name__)

# A particle may also be a kind of particle, or one of a filter's samples.
_EXPLICIT = {*names.TRACK_ID} - {"particle"}
_PEERS = (*names.TRACK_ID, "globalid")
_SCENE_NAME = re.compile(
    r".*\.(mp4|avi|mov|mkv|mpe?g|webm|bag)|(video|vid|clip|seq|sequence|scene|cam|camera|run|trial)"
    r"[\W_]?\d+|mot\d\d-\d\d.*",
    re.I,
)


def claim_id(reading: Reading) -> None:
    """The best-named column that links rows into tracks, and never twice at one step."""
    if reading.all("id"):
        return None
    named = list(dict.fromkeys([*reading.named(names.ID), *reading.named(names.OBJECT_ID)]))
    if not named:
        return _claim_loose_id(reading)
    sound = [index for index in named if _links(reading, index)] if len(named) > 1 else []
    # A tracker that never links two detections still has its track_id.
    keys = reading.sheet.keys
    chosen = named[0] if keys[named[0]] in _EXPLICIT or not sound else sound[0]
    firm = chosen != named[0] and keys[named[0]] != "particle"
    if firm and evidence.count(reading.sheet, named[:1]) < len(reading.sheet):
        chosen = named[0]  # Its repeats at one step are refused with their lines.
    reading.claim(chosen, "id", "name")
    if len(named) > 1:
        logger.info(f"{reading.name}: trajectories are told apart by {reading.title(chosen)}")
    for rival in sound:
        outranked = keys[chosen] in names.TRACK_ID[:3] and keys[rival] not in _PEERS
        sizes = {
            evidence.count(reading.sheet, each) for each in ([chosen], [rival], [chosen, rival])
        }
        if len(sizes) > 1 and not outranked and chosen in sound:
            warn(
                f"{reading.name}: {reading.title(chosen)} is read as the id, but "
                f"{reading.title(rival)} makes other tracks; --columns id=NAME chooses"
            )
    return None


def _claim_loose_id(reading: Reading) -> None:
    for index in reading.named(names.LOOSE_ID):
        if _links(reading, index):
            warn(
                f"{reading.name}: no column is named id, so {reading.title(index)} is read as "
                f"one; --columns id={reading.sheet.keys[index]} confirms that"
            )
            return reading.claim(index, "id", "guess")
    return None


def _links(reading: Reading, index: int) -> bool:
    """Whether a column could be the id of tracks that last more than one step."""
    scenes = [*reading.named(names.SEQUENCE), *reading.named(names.VIEW)]
    when = [*evidence.clock(reading), *reading.indices("sequence"), *scenes]
    if not evidence.is_label(reading.sheet, index):
        return False
    cells = reading.sheet.column(index)
    sheet = reading.sheet.take((cells.notna() & ~cells.isin([-1, "-1"])).to_numpy())
    return evidence.count(sheet, [index]) < len(sheet) == evidence.count(sheet, [index, *when])


def claim_sequences(reading: Reading) -> None:
    """The columns that split the rows into scenes, by their names or by what they hold."""
    sheet = reading.sheet
    if any(column.ground == "user" for column in reading.all("sequence")):
        return
    if not (evidence.clock(reading) and reading.all("id")):
        return
    scenes, views = reading.named(names.SEQUENCE), reading.named(names.VIEW)
    spelt = [index for index in reading.free() if _holds_scene_names(reading, index)]
    for index in dict.fromkeys([*scenes, *views, *spelt]):
        if len(sheet) and not evidence.is_label(sheet, index):
            continue
        if evidence.count(sheet, [index]) < 2:
            reading.claim(index, "sequence", "name")
        elif (blank := sheet.distinct(index)[0] < 0).any():
            reading.claim(index, "(partly empty)", "guess")
            warn(
                f"{reading.name}, {sheet.where(int(blank.argmax()))}: {reading.title(index)} is "
                "empty, so all rows are read as one scene; fill it in to score its values apart, "
                "or confirm one scene with --columns unused=NAME"
            )
        elif _splits(reading, index, is_view=index not in scenes):
            reading.claim(index, "sequence", "name" if index in scenes + views else "guess")
            if index not in scenes + views:
                warn(
                    f"{reading.name}: {reading.title(index)} seems to name videos or runs, so each "
                    "is a sequence; --columns sequence=NAME confirms that, and unused=NAME "
                    "joins them"
                )


def _holds_scene_names(reading: Reading, index: int) -> bool:
    cells = reading.sheet.column(index).head(20)
    is_text = len(cells) > 0 and cells.dtype.kind not in "fiub"
    return is_text and all(isinstance(c, str) and _SCENE_NAME.fullmatch(c[:500]) for c in cells)


def _splits(reading: Reading, index: int, *, is_view: bool) -> bool:
    sheet, track = reading.sheet, reading.indices("sequence", "id")
    repeats = evidence.count(sheet, [*track, *evidence.clock(reading)]) < len(sheet)
    pieces = evidence.count(sheet, [*track, index])
    if pieces == evidence.count(sheet, track):
        return True
    if pieces == len(sheet) and (not repeats or _follows_clock(reading, index)):
        reading.claim(index, "(a count of rows or frames)", "guess")
        return False
    if is_view and not repeats and not reading.all("box"):
        reading.claim(index, "(a part of one scene)", "guess")
        warn(
            f"{reading.name}: tracks pass from one value of {reading.title(index)} to another, so "
            "all rows are read as one scene; --columns unused=NAME confirms that, and "
            "sequence=NAME scores them apart"
        )
        return False
    return True


def _follows_clock(reading: Reading, index: int) -> bool:
    """Whether each value has one step alone, as the name of an image has."""
    sheet, when = reading.sheet, evidence.clock(reading)
    return evidence.count(sheet, [index]) == evidence.count(sheet, [index, *when]) and (
        evidence.count(sheet, when) > 1
    )
