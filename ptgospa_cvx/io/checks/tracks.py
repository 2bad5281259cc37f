"""Whether the rows of one id are the measured states of one object."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.findings import Finding, Hint, Remedy, warning
from ptgospa_cvx.io.checks.unused import leaving_out
from ptgospa_cvx.io.interpret.grouping import successive
from ptgospa_cvx.io.interpret.reading import Reading
from ptgospa_cvx.io.load.sheet import Sheet
from ptgospa_cvx.io.normalise.masks import counted, counting
from ptgospa_cvx.io.normalise.placeholders import padded_boxes, placeholder_rows
from ptgospa_cvx.io.normalise.shared_ids import spanning_classes
from ptgospa_cvx.io.normalise.states import States
from ptgospa_cvx.read_options import ReadOptions
from ptgospa_cvx.support.arrays import Ints
from ptgospa_cvx.support.words import listed

_POINT_AS_TEXT = re.compile(r"(^|[(\[])\s*-?[\d.]+[,;\s]+-?[\d.]")

TWO_CLASSES = warning(
    "id-in-two-classes",
    "id {id} has the classes {classes}, and is read as one object",
    "A track's position jumps when its class changes. It may be two objects with the same id in "
    "different classes.",
    Remedy("reads them as two", columns="id={ids[column]},id={column},class={column}"),
    Hint("scores the classes apart", cls="each"),
)
PLACEHOLDERS = warning(
    "placeholders",
    "{rows} with a placeholder for the position {are} read as measured{way}",
    "Some positions look like placeholders, such as -9999 or a leap to the origin. They are "
    "scored as real positions.",
    Remedy("scores such rows by their boxes", base="{base}"),
    Hint("names a column that marks them", columns="{flag}=NAME"),
)
PLACEHOLDER_BOXES = warning(
    "placeholder-boxes",
    "{rows} with the placeholder {value:g} for the box {are} read as measured, and overlap nothing",
    "Some boxes have -1, or 0, for all four numbers. They are scored as real boxes, and overlap "
    "nothing.",
    Hint("compares their cuboids", base="{base}"),
)
OTHER_KIND = warning(
    "rows-of-another-kind",
    "{rows} without {state} {are} left out, although {others} hold numbers there and nowhere "
    "else; give each kind of object the same columns",
    "Rows of a second kind of object, such as SUMO's pedestrians, use other columns and are left "
    "out. Give all kinds the same columns.",
    Remedy("confirms that they do not count", columns="{unused}"),
)


def other_kinds(reading: Reading, options: ReadOptions) -> Iterator[Finding]:
    """Rows without a position, which have numbers in columns that all other rows leave empty."""
    sheet, spare = reading.sheet, reading.spare()
    if not spare or not (lost := np.isnan(reading.places()).all(axis=1)).any():
        return
    filled = {index: _numbers_in(sheet, index) for index in spare}
    own = [index for index, rows in filled.items() if rows.any() and not rows[~lost].any()]
    rows = (np.sum([filled[index] for index in own], axis=0) > 1) & lost & counted(reading)
    if rows.any():
        state = "a box" if reading.centred else ", ".join(reading.positions())
        others = listed([reading.about(index)["column"] for index in own])
        fields = {**counting(rows), **leaving_out(reading, own)}
        yield OTHER_KIND(reading.at(int(rows.argmax())), state=state, others=others, **fields)


def _numbers_in(sheet: Sheet, column: int) -> Ints:
    """For each cell, 1 if it is a number, 2 if it is text with a point in it, and else 0."""
    plain = ~np.isnan(sheet.glance(column))
    if sheet.is_numeric(column):
        return plain.astype(int)
    return np.where(plain, 1, 2 * sheet.column(column).map(_is_point).to_numpy(int))


def _is_point(cell: object) -> bool:
    return bool(_POINT_AS_TEXT.search(str(cell)))


def two_classes(reading: Reading, options: ReadOptions) -> Iterator[Finding]:
    """An id that leaps as its class changes. Where a class merely flickers, the object stays."""
    if (own := spanning_classes(reading, options)) is None:
        return
    kind, id = own.indices("class")[0], own.indices("id")[0]
    codes, kinds = own.sheet.distinct(kind)
    before, after = successive(own.owners(), own.moments())
    change, places = codes[before] != codes[after], own.places()
    move = np.linalg.norm(places[after] - places[before], axis=1)
    leaps = change if change.all() else change & (move > 3 * np.quantile(move[~change], 0.9))
    if leaps.any():
        rows = int(before[leaps.argmax()]), int(after[leaps.argmax()])
        both = listed([str(kinds[codes[row]]) for row in rows])
        fields = {"id": own.sheet.column(id).iloc[rows[1]], "ids": own.about(id), "classes": both}
        yield TWO_CLASSES(own.at(rows[1]), **fields, **own.about(kind))


def placeholders(sides: Sequence[States], options: ReadOptions) -> Iterator[Finding]:
    """Rows whose position is a stand-in for one that is not known."""
    for side in (each for each in sides if len(each) and not each.reading.is_stored):
        reading = side.reading.take(counted(side.reading))
        if len(reading.sheet) and (padded := placeholder_rows(reading)).any():
            boxed = bool(reading.format.classes)
            yield PLACEHOLDERS(
                reading.at(int(padded.argmax())),
                **counting(padded),
                way="" if boxed else "; remove such rows",
                base="iou" if boxed else None,
                flag=None if boxed else "flag",
            )


def placeholder_boxes(sides: Sequence[States], options: ReadOptions) -> Iterator[Finding]:
    """Rows whose box is a stand-in. A protocol that looks at the boxes has its own word on them."""
    for side in (s for s in sides if s.has("box") and options.distractors == "keep"):
        reading, box = side.reading.take(counted(side.reading)), None
        with suppress(InputError):  # A mask may yet remove the faulty row.
            box = None if reading.is_stored else reading.boxes()
        if box is not None and (padded := padded_boxes(box)).any():
            row, base = int(padded.argmax()), "iou-3d" if side.has("cuboid") else None
            yield PLACEHOLDER_BOXES(
                reading.at(row), value=box[row, 0], base=base, **counting(padded)
            )
