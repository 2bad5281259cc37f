"""Whether the roles make up states, and whether the flags and ids mean what they are taken to."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ptgospa_cvx.errors import InputError, holding
from ptgospa_cvx.findings import UNUSABLE, Finding, Hint, Remedy, error, note, warning
from ptgospa_cvx.io import names
from ptgospa_cvx.io.interpret.grouping import count_groups, holds_labels
from ptgospa_cvx.io.interpret.named import WIDE_TABLE
from ptgospa_cvx.io.interpret.reading import BOX_CORNERS, BOX_SIZES, Column, Reading
from ptgospa_cvx.io.load.times import read_times
from ptgospa_cvx.io.normalise.masks import IGNORED, ignored_rows
from ptgospa_cvx.read_options import ReadOptions
from ptgospa_cvx.support.words import count

NO_TRACKS = error(
    "no-tracks",
    "{cause}",
    "The file is in a known format that holds no trajectories, such as YOLO's labels.",
)
NO_HEADER = error(
    "no-header",
    "{width} columns and no header, in no known layout; only you can tell what they are, as by "
    "adding a line such as time,id,x,y",
    "The file has no header, and its columns fit no known format. Add a header, or give "
    'positions, as in `columns="step=1,id=2,x=3,y=4"`.',
    Hint("names them by position", columns="step=1,id=2,x=3,y=4"),
)
NO_ORDER = error(
    "no-order",
    "its samples carry no time or order, as {title} only names them; add each sample's time",
    "Samples are named by tokens and have no times, as in a nuScenes submission. Add each "
    "sample's time.",
)
MISSING_ROLE = error(
    "missing-role",
    "no {what} among {among}; only you can tell whether a column gives that",
    "No column was found for the time, the coordinates or the id. Name it in `columns`. No id is "
    "needed if there is one row at each time.",
    Hint("names it", columns="{example}"),
)
ONE_OBJECT = note(
    "one-object",
    "there is no id and one row at each time, so it is one trajectory",
    "A log of a single object, such as a robot's poses, needs no id.",
)
GUESSED_OBJECT = warning(
    "guessed-one-object",
    "there is no id, so it is read as one trajectory, but {title} may tell several apart",
    "A table without ids is read as one trajectory, but a column of labels may tell several "
    "objects apart.",
    Remedy("reads it as the id", columns="id={column}"),
    Remedy("confirms one", columns="unused={column}"),
)
NO_TRUTH_LEFT = error(
    "all-ignored",
    "every row has 0 in {title}, which in a truth file marks a row to ignore, so no truth is left",
    "Every row of the truth has 0 in MOTChallenge's column 7, which marks a row to ignore. Rows "
    "that count need 1.",
    Remedy("keeps them", columns="unused={column}"),
)
SWAPPED_SIDES = warning(
    "swapped-sides",
    "{title} {cause}; are truth and estimate swapped?",
    "The truth has scores where flags belong, or the estimate has flags where scores belong. The "
    "files may be swapped.",
    Remedy("confirms that it does not matter", columns="unused={column}"),
)
GUESSED_FLAG = warning(
    "guessed-flag",
    "{title} is read as MOTChallenge's flag, so {rows} with 0 go unscored",
    "The last of a truth's seven columns is read as a flag, so rows with 0 are left out. It could "
    "be a class.",
    Remedy("confirms that", columns="flag={column}"),
    Remedy("keeps them", columns="class={column}"),
)
WHICH_SIDE = error(
    "which-side",
    "{title} {cause}, so it matters which side this is",
    "The file flags rows to ignore, which a truth leaves out and an estimate keeps. Say which "
    "side it is.",
    Remedy("leaves them out", role="truth"),
    Remedy("keeps them", role="estimate"),
)


def completeness(reading: Reading, options: ReadOptions) -> Iterator[Finding]:
    """A reading must say when, which track and where."""
    sheet, name = reading.sheet, reading.name
    among = sheet.listed() if sheet.header else "the columns that are named"
    if reading.format.refusal:
        yield NO_TRACKS(name, cause=reading.format.refusal)
    if sheet.header is None and not reading.all("step", "time", "id"):
        yield NO_HEADER(name, width=sheet.width)
    if not reading.clock and (token := _token(reading)) is not None:
        yield NO_ORDER(name, **reading.about(token))
    missing = [] if reading.clock else ["time"]
    if not reading.all("id"):
        when = [*reading.indices("sequence", "hypothesis"), *reading.clock]
        one_at_a_time = not reading.clock or count_groups(sheet, when) == len(sheet)
        if one_at_a_time and _is_wide(reading, options):
            yield WIDE_TABLE(name, cause=f"no id among {among}")
        missing += ["id"] * bool(missing or not one_at_a_time or _likely(reading, "an id"))
    if missing:
        guesses = (_likely(reading, "a time" if each == "time" else "an id") for each in missing)
        example = (
            f"{a}={b[0] if len(b) == 1 else 'NAME'}" for a, b in zip(missing, guesses, strict=True)
        )
        yield MISSING_ROLE(
            name, what=" and no ".join(missing), among=among, example=",".join(example)
        )
    parts = {column.part for column in reading.all("box")}
    if parts and not _is_box(parts, len(reading.coordinates)):
        given = ", ".join(f"box_{part}" for part in sorted(parts))
        ways = "box_left and box_top with two sizes or the other corner, or x and y with two sizes"
        yield UNUSABLE(name, cause=f"{given} make no box; give {ways}")
    if not reading.centred and not reading.coordinates:
        what = "coordinates, such as x and y,"
        yield MISSING_ROLE(name, what=what, among=among, example="x=NAME,y=NAME")
    if not reading.all("id"):
        yield _one_object(reading)


def _token(reading: Reading) -> int | None:
    """A column of words that stands for the time, if no other may be the time itself."""
    sheet, keys = reading.sheet, reading.sheet.keys
    named = [i for i, key in enumerate(keys) if names.means(key, "sample", "like a time")]
    for index in named:
        with suppress(InputError), holding():
            read_times(sheet.sample, index)
            return None
    return next((index for index in named if holds_labels(sheet, index)), None)


def _is_wide(reading: Reading, options: ReadOptions) -> bool:
    if options.of(reading.side, "dims") or any(
        c.ground == "user" for c in reading.all("coordinate", "box")
    ):
        return False
    keys = reading.sheet.keys
    # Under x1, y1, x2, y2 may stand two objects as well as a box.
    is_box = reading.centred and not any(names.means(key, "numbered") for key in keys)
    points = names.points(reading.sheet.header or [])
    # Beside b_x, an a_x is another object, and no acceleration.
    has_peer = any(
        len(shared) == 1 and {"ax", "xa"} & {*keys} for shared in points if shared != "p"
    )
    return not is_box and (len(points) > 1 or has_peer)


def _likely(reading: Reading, role: str) -> list[str]:
    """The spare columns whose names hint at a role, and whose values differ."""
    sheet = reading.sheet
    spare = (c.index for c in reading.all("unused", "coordinate") if c.ground != "user")
    named = [
        i for i in sorted(spare) if sheet.header and names.means(sheet.keys[i], f"like {role}")
    ]
    if role == "an id":
        named = [i for i in named if holds_labels(sheet, i) and count_groups(sheet, [i]) > 1]
    elif ids := reading.indices("sequence", "id"):
        named = [i for i in named if count_groups(sheet, [*ids, i]) > count_groups(sheet, ids)]
    return [reading.about(index)["column"] for index in named]


def _is_box(parts: set[str], coordinates: int) -> bool:
    is_about_point = parts == {"width", "height"} and coordinates > 1
    return is_about_point or parts in ({*BOX_SIZES}, {*BOX_CORNERS})


def _one_object(reading: Reading) -> Finding:
    sheet = reading.sheet
    for index in [*reading.indices("class"), *reading.spare()] if sheet.header else ():
        if holds_labels(sheet, index) and 1 < count_groups(sheet, [index]) <= len(sheet) / 2:
            # Whole numbers may as well count something, unless the object leaps as they change
            # or none of them comes back.
            move = np.linalg.norm(np.diff(reading.places(), axis=0), axis=1)
            change = np.diff(sheet.distinct(index)[0]) != 0
            leaps = change.all() or (move[change] > 3 * np.nanmedian(move[~change])).any()
            in_turn = change.sum() < count_groups(sheet, [index])
            is_id = in_turn and not names.means(sheet.keys[index], "reading")
            if leaps or is_id or not sheet.is_numeric(index):
                return GUESSED_OBJECT(reading.name, **reading.about(index))
    return ONE_OBJECT(reading.name)


def flags(reading: Reading, options: ReadOptions) -> Iterator[Finding]:
    """A confidence marks rows to ignore in a truth, and only there, and only if it is a flag."""
    if not len(reading.sheet):
        return
    for column in reading.all("flag"):
        if column.part == "confidence":
            yield from _truth_flag(reading, column)
        elif (unknown := np.isnan(reading.sheet.marks(column.index))).any() and not column.part:
            cause = f"{reading.title(column)} is no flag"
            yield UNUSABLE(reading.at(int(unknown.argmax())), cause=cause)
    if (score := reading.one("score", "confidence")) and options.scores == "ignore":
        marks = reading.sheet.marks(score.index)
        if 0 < (zeros := int((marks == 0).sum())) < len(marks) and np.isin(marks, (-1, 0, 1)).all():
            cause = f"holds flags, as in a truth file, and marks {zeros:,} of the rows with 0"
            cause += ", which count in an estimate" * bool(reading.side)
            kind = SWAPPED_SIDES if reading.side else WHICH_SIDE
            yield kind(reading.name, cause=cause, **reading.about(score))
    if ignored_rows(reading).any():
        yield IGNORED(reading.name)


def _truth_flag(reading: Reading, column: Column) -> Iterator[Finding]:
    sheet, about = reading.sheet, reading.about(column)
    marks = sheet.marks(column.index)
    if np.isnan(marks).any():
        sheet.numbers(column.index, required=True)
    if not marks.any():
        yield NO_TRUTH_LEFT(reading.name, **about)
    elif (np.floor(marks) < marks).any():
        cause = "of this truth holds scores, as a tracker's output does"
        yield SWAPPED_SIDES(reading.name, cause=cause, **about)
    elif not marks.all() and sheet.header is None and sheet.width == 7 and column.ground != "user":
        yield GUESSED_FLAG(reading.name, rows=count(int((marks == 0).sum()), "row"), **about)


def whole_ids(reading: Reading, options: ReadOptions) -> Iterator[Finding]:
    """Without a header, a column of fractions is no id."""
    sheet, column = reading.sheet, reading.one("id")
    if column and column.ground != "user" and sheet.header is None and len(sheet):
        ids = sheet.glance(column.index)
        if (np.floor(ids) < ids).mean() > 0.5:
            cause = f"{reading.title(column)} holds fractions, and so no ids"
            yield UNUSABLE(reading.name, cause=cause)
