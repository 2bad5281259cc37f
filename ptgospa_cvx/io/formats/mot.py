"""MOTChallenge text: frame, id, left, top, width, height, and up to four more columns."""

import logging
import re
from dataclasses import dataclass

import numpy as np

from ptgospa_cvx.errors import InputError, warn
from ptgospa_cvx.io import names, scores
from ptgospa_cvx.io.options import Role, Scores
from ptgospa_cvx.io.rows import Rows, check_filled
from ptgospa_cvx.io.text.sheet import Sheet
from ptgospa_cvx.support.arrays import Floats, Mask

logger = logging.getLogger(__name__)

DIMS = ("x", "y")


def _spellings(*words: str) -> tuple[str, ...]:
    return tuple(prefix + word for word in words for prefix in ("", "bb", "bbox", "box"))


_BOX = (2, 3, 4, 5)
_LEFT = _spellings("left", "xmin", "tlx", "xtl", "xleft", "x1")
_TOP = _spellings("top", "ymin", "tly", "ytl", "ytop", "y1")
_RIGHT = _spellings("right", "xmax", "brx", "xbr", "x2")
_BOTTOM = _spellings("bottom", "ymax", "bry", "ybr", "y2")
_WIDTH = _spellings("width", "w")
_HEIGHT = _spellings("height", "h")
_CONFIDENCE = (*names.SCORE, "confidencescore", "flag", "mark", "consider", "active", "valid")


@dataclass(frozen=True)
class Columns:
    """Where the fields are. With `corners`, the box ends in right and bottom."""

    frame: int
    id: int
    box: tuple[int, ...]
    confidence: int | None
    cls: int | None
    corners: bool = False


def matches(sheet: Sheet) -> bool:
    """Whether a sheet looks like MOTChallenge, with or without a header."""
    if sheet.header is None:
        return 6 <= sheet.width <= 10
    return _named(sheet, told=False) is not None


def columns(sheet: Sheet) -> Columns:
    """The columns by name where the header tells, and otherwise by position."""
    if named := _named(sheet, told=True):
        return named
    frame, id = _frame_and_id(sheet)
    if frame not in (None, 0) or id not in (None, 1):
        raise InputError(
            f"{sheet.name}: the header names no box, and does not start with the frame and the "
            "id as MOTChallenge does; name the box's columns left, top, width and height"
        )
    if sheet.width < 6:
        raise InputError(
            f"{sheet.name}: MOTChallenge needs the columns frame, id, left, top, width and "
            f"height, but there are {sheet.width}"
        )
    # With ten columns, the eighth is a position in the world.
    cls = 7 if sheet.width in (8, 9) else None
    return Columns(0, 1, _BOX, 6 if sheet.width > 6 else None, cls)


def class_column(sheet: Sheet) -> int | None:
    """The column of classes, unless it holds the -1 that stands for none."""
    column = columns(sheet).cls
    return None if column is None or sheet.labels(column)[1] == [-1] else column


def boxes(sheet: Sheet) -> Floats:
    """Each row's left, top, width and height."""
    layout = columns(sheet)
    box = np.column_stack([sheet.numbers(column) for column in layout.box])
    if layout.corners:
        box[:, 2:] -= box[:, :2]
    return box


def to_rows(sheet: Sheet, role: Role | None, mode: Scores) -> Rows:
    """The states of a truth or of a tracker: the centres of the boxes."""
    layout, existence = columns(sheet), None
    if role == "truth":
        sheet = sheet.take(_counted(sheet, layout))
    else:
        _check_not_truth(sheet, layout, role, mode)
        existence = scores.existence(sheet, layout.confidence, mode)
    if (stated := sheet.find(("existence", "r"))) is not None:
        existence = sheet.numbers(stated)
    step, (track, ids), box = sheet.steps(layout.frame), sheet.labels(layout.id), boxes(sheet)
    if len(ids) > 2 and sheet.width > 6 and np.array_equal(step, np.arange(len(step))):
        warn(f"{sheet.name}: the frames just count the rows; is the first column an index?")
    centre = box[:, :2] + box[:, 2:] / 2
    check_filled(sheet, centre)
    if sheet.header and names.key(sheet.header[layout.box[0]]) == "x":
        logger.info(
            f"{sheet.name}: x and y are read as a box's top left corner; "
            "if they are its centre, give --format table"
        )
    return Rows(sheet, track, ids, centre, DIMS, step=step, existence=existence, box=box)


def _counted(sheet: Sheet, layout: Columns) -> Mask:
    if layout.confidence is None or not len(sheet):
        return np.ones(len(sheet), bool)
    flags = sheet.numbers(layout.confidence, required=True)
    if not flags.any():
        raise InputError(
            f"{sheet.name}: every row has 0 in {sheet.title(layout.confidence)}, which in a truth "
            "file marks a row to ignore, so no truth is left; write 1 there for rows that count"
        )
    if (flags % 1 > 0).any():
        warn(
            f"{sheet.name}: {sheet.title(layout.confidence)} of this truth holds scores, as a "
            "tracker's output does; are truth and estimate swapped?"
        )
    counted: Mask = flags != 0
    if not counted.all():
        logger.info(f"{sheet.name}: {(~counted).sum():,} rows are marked 0, and so are ignored")
    return counted


def _check_not_truth(sheet: Sheet, layout: Columns, role: Role | None, mode: Scores) -> None:
    """A truth that is read as an estimate would keep the rows that it marks to ignore."""
    if layout.confidence is None or mode != "ignore":
        return
    flags = sheet.glance(layout.confidence)
    zeros = int((flags == 0).sum())
    if 0 < zeros < len(flags) and np.isin(flags, (-1, 0, 1)).all():
        cause = (
            f"{sheet.name}: {sheet.title(layout.confidence)} holds flags, as in a truth file, "
            f"and marks {zeros:,} of the rows with 0"
        )
        if role is None:
            raise InputError(f"{cause}; give the role: truth leaves them out, estimate keeps them")
        warn(f"{cause}; in an estimate they count. Are truth and estimate swapped?")


def _frame_and_id(sheet: Sheet) -> tuple[int | None, int | None]:
    return sheet.find((*names.STEP, *names.TIME)), sheet.find(names.ID)


def _named(sheet: Sheet, *, told: bool) -> Columns | None:
    """The columns that a header names. Unless `told` the format, it must look like this one."""
    header, (frame, id) = sheet.header or [], _frame_and_id(sheet)
    beyond = sheet.find(names.HYPOTHESIS) is not None or any(n.startswith("cov") for n in header)
    if frame is None or id is None or beyond:
        return None
    box, corners = _named_box(sheet)
    if box is None and (frame, id) == (0, 1) and _is_padded(sheet):
        box = _BOX
    # Beside times or an existence, x and y are more likely those of a table of states.
    framed = sheet.find(names.TIME) is None and sheet.find(("existence", "r")) is None
    if box is None and (told or framed):
        box = plain_box(sheet)
    if box is None:
        return None
    confidence, cls = sheet.find(_CONFIDENCE), sheet.find(names.CLASS)
    seventh = sheet.width > 6 and cls != 6 and not re.match("vis|existence$|r$", header[6])
    if confidence is None and box == _BOX and seventh and not np.isnan(sheet.glance(6)).all():
        confidence = 6
    return Columns(frame, id, box, confidence, cls, corners)


def _named_box(sheet: Sheet) -> tuple[tuple[int, ...] | None, bool]:
    """The columns of a box whose corner is named as one, and whether two corners are."""
    left, top, header = sheet.find(_LEFT), sheet.find(_TOP), sheet.header or []
    if left is None or (left > 2 and (names.positions(header[:left]) or names.BOX[0] in header)):
        return None, False  # A table of states, which may have boxes as well.
    for corners, far in ((False, (_WIDTH, _HEIGHT)), (True, (_RIGHT, _BOTTOM))):
        box = tuple(each for each in (left, top, *map(sheet.find, far)) if each is not None)
        if len(box) == 4:
            return box, corners
    return None, False


def _is_padded(sheet: Sheet) -> bool:
    """Whether the rows end in MOTChallenge's three -1s, whatever the header calls the box."""
    if sheet.width != 10 or not len(sheet) or sheet.find(("existence", "r")) is not None:
        return False
    return all((sheet.glance(column) == -1).all() for column in (7, 8, 9))


def plain_box(sheet: Sheet) -> tuple[int, ...] | None:
    """Four neighbouring columns such as x,y,w,h, which do not say where x and y lie."""
    keys = [names.key(name) for name in sheet.header or []]
    for first, (x, _, width, height) in enumerate(zip(*(keys[n:] for n in range(4)), strict=False)):
        if x in _spellings("x", "l") and width in _WIDTH and height in _HEIGHT:
            return tuple(range(first, first + 4))
    return None
