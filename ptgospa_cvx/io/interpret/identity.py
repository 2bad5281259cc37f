"""Which column tells the tracks apart, and which the scenes."""

import re

from ptgospa_cvx.errors import report
from ptgospa_cvx.findings import Remedy, note, warning
from ptgospa_cvx.io import names
from ptgospa_cvx.io.interpret.grouping import count_groups, holds_labels
from ptgospa_cvx.io.interpret.reading import Reading

_TRACK_IDS = names.NAMES["track id"]
_SCENE_NAME = re.compile(
    r".*\.(mp4|avi|mov|mkv|mpe?g|webm|bag)|(video|vid|clip|seq|sequence|scene|cam|camera|run|trial)"
    r"[\W_]?\d+|mot\d\d-\d\d.*",
    re.I,
)
APART = Remedy("scores them apart", columns="sequence={column}")
ONE_SCENE = Remedy("confirms one scene", columns="unused={column}")

CHOSEN_ID = note(
    "chosen-id",
    "trajectories are told apart by {title}",
    "Several columns are named as ids, and the best of them was taken.",
)
RIVAL_ID = warning(
    "rival-id",
    "{title} is read as the id, but {rival[title]} makes {which} tracks",
    "Another column is named as an id and links the rows otherwise, or far more smoothly.",
    Remedy("confirms the first", columns="id={column}"),
    Remedy("takes the second", columns="id={rival[column]}"),
)
GUESSED_ID = warning(
    "guessed-id",
    "no column is named id, so {title} is read as one",
    "No column is named as the id, so one such as `name` is read as the id.",
    Remedy("confirms that", columns="id={column}"),
)
GUESSED_SEQUENCES = warning(
    "guessed-sequences",
    "{title} seems to name videos or runs, so each is a sequence",
    "A column's values look like the names of recordings, although its own name does not say so.",
    Remedy("confirms that", columns="sequence={column}"),
    Remedy("joins them", columns="unused={column}"),
)
BLANK_SEQUENCE = warning(
    "blank-sequence",
    "{title} is empty, so all rows are read as one scene; fill it in to score its values apart",
    "A column that is named as a sequence has no value in some rows.",
    ONE_SCENE,
)
JOINED_VIEWS = warning(
    "joined-views",
    "tracks pass from one value of {title} to another, so all rows are read as one scene",
    "Tracks pass between cameras or files, so all rows are read as one scene. They could be "
    "separate scenes.",
    ONE_SCENE,
    APART,
)


def claim_id(reading: Reading) -> None:
    """The best-named column that links rows into tracks, and never twice at one step."""
    if reading.all("id"):
        return None
    sheet, keys, named = reading.sheet, reading.sheet.keys, reading.named("id", "object id")
    # A parent_track_id is no id of the row's own.
    named = [index for index in named if not names.means(keys[index], "parent")] or named
    if not named:
        return _claim_loose_id(reading)
    sound = [index for index in named if _links(reading, index)] if len(named) > 1 else []
    # A tracker that never links two detections still has its track_id. A particle, though, may
    # also be a kind of particle, or one of a filter's samples.
    chosen, is_particle = named[0], keys[named[0]] == "particle"
    if sound and (is_particle or keys[chosen] not in _TRACK_IDS):
        # An id that repeats at one step stays, to be refused with its lines.
        repeats = not is_particle and count_groups(sheet, [chosen]) < len(sheet)
        chosen = chosen if repeats else sound[0]
    reading.claim(chosen, "id", "name")
    if len(named) > 1:
        report(CHOSEN_ID(reading.name, **reading.about(chosen)))
    for rival in sound if chosen in sound else ():
        outranked = keys[chosen] in _TRACK_IDS[:3] and keys[rival] not in (*_TRACK_IDS, "globalid")
        sizes = {count_groups(sheet, each) for each in ([chosen], [rival], [chosen, rival])}
        if len(sizes) > 1 and not outranked:
            other = reading.about(rival)
            report(RIVAL_ID(reading.name, which="other", rival=other, **reading.about(chosen)))
    return None


def _claim_loose_id(reading: Reading) -> None:
    for index in reading.named("loose id"):
        if _links(reading, index):
            report(GUESSED_ID(reading.name, **reading.about(index)))
            return reading.claim(index, "id", "guess")
    return None


def _links(reading: Reading, index: int) -> bool:
    """Whether a column could be the id of tracks that last more than one step."""
    when = [*reading.clock, *reading.indices("sequence"), *reading.named("sequence", "view")]
    if not holds_labels(reading.sheet, index):
        return False
    cells = reading.sheet.column(index)
    sheet = reading.sheet.take((cells.notna() & ~cells.isin([-1, "-1"])).to_numpy())
    return count_groups(sheet, [index]) < len(sheet) == count_groups(sheet, [index, *when])


def claim_sequences(reading: Reading) -> None:
    """The columns that split the rows into scenes, by their names or by what they hold."""
    sheet = reading.sheet
    if any(column.ground == "user" for column in reading.all("sequence")) or not reading.clock:
        return
    scenes, named = reading.named("sequence"), reading.named("sequence", "view")
    spelt = [index for index in reading.free() if _holds_scene_names(reading, index)]
    for index in dict.fromkeys([*named, *spelt]):
        if len(sheet) and not holds_labels(sheet, index):
            continue
        if count_groups(sheet, [index]) < 2:
            reading.claim(index, "sequence", "name")
        elif (blank := sheet.distinct(index)[0] < 0).any():
            reading.claim(index, "(partly empty)", "guess")
            report(BLANK_SEQUENCE(reading.at(int(blank.argmax())), **reading.about(index)))
        elif _splits(reading, index, is_view=index not in scenes):
            reading.claim(index, "sequence", "name" if index in named else "guess")
            if index not in named:
                report(GUESSED_SEQUENCES(reading.name, **reading.about(index)))


def _holds_scene_names(reading: Reading, index: int) -> bool:
    cells = reading.sheet.column(index).head(20)
    is_text = len(cells) > 0 and cells.dtype.kind not in "fiub"
    return is_text and all(isinstance(c, str) and _SCENE_NAME.fullmatch(c[:500]) for c in cells)


def _splits(reading: Reading, index: int, *, is_view: bool) -> bool:
    sheet, track = reading.sheet, reading.indices("sequence", "id")
    repeats = count_groups(sheet, [*track, *reading.clock]) < len(sheet)
    pieces = count_groups(sheet, [*track, index])
    if pieces == count_groups(sheet, track):
        return True
    if pieces == len(sheet) and (not repeats or _follows_clock(reading, index)):
        reading.claim(index, "(a count of rows or frames)", "guess")
        return False
    if is_view and not repeats and not reading.all("box"):
        reading.claim(index, "(a part of one scene)", "guess")
        report(JOINED_VIEWS(reading.name, **reading.about(index)))
        return False
    return True


def _follows_clock(reading: Reading, index: int) -> bool:
    """Whether each value has one step alone, as the name of an image has."""
    sheet, when = reading.sheet, reading.clock
    is_tied = count_groups(sheet, [index]) == count_groups(sheet, [index, *when])
    return is_tied and count_groups(sheet, when) > 1
