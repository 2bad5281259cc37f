"""KITTI tracking text: 17 columns, and an 18th for a tracker's score."""

import logging

import numpy as np

from ptgospa_cvx.errors import InputError, warn
from ptgospa_cvx.io import classes, scores
from ptgospa_cvx.io.options import Role, Scores
from ptgospa_cvx.io.rows import Rows, check_filled
from ptgospa_cvx.io.text.sheet import Sheet
from ptgospa_cvx.support.arrays import Ints

logger = logging.getLogger(__name__)

DIMS = ("x", "y", "z")
CLASSES = (
    "Car",
    "Van",
    "Truck",
    "Pedestrian",
    "Person",
    "Person_sitting",
    "Cyclist",
    "Tram",
    "Misc",
)

_FRAME, _ID, _CLASS, SCORE = 0, 1, 2, 17
_CORNERS = range(6, 10)
_LOCATION = range(13, 16)

STATE_COLUMNS = (_FRAME, _ID, *_CORNERS, *_LOCATION)
MEANINGS = {_CLASS: "class", 3: "truncation", 4: "occlusion", 5: "angle", SCORE: "score"}
MEANINGS |= {10: "height", 11: "width", 12: "length", 16: "rotation"}


def matches(sheet: Sheet) -> bool:
    """Whether a sheet looks like KITTI, with or without a header."""
    if sheet.width not in (17, 18):
        return False
    if sheet.header is not None:
        return sheet.header[3].startswith("trunc") and sheet.header[4].startswith("occ")
    return sheet.column(_CLASS).dtype.kind not in "fiu"


def class_column(sheet: Sheet) -> int:
    """The column of classes."""
    if sheet.width not in (17, 18):
        raise InputError(f"{sheet.name}: KITTI has 17 or 18 columns, but there are {sheet.width}")
    return _CLASS


def to_rows(sheet: Sheet, role: Role | None, mode: Scores) -> Rows:
    """The 3-D locations, with the image boxes."""
    sheet = sheet.take(~classes.of_class(sheet, class_column(sheet), "DontCare"))
    column = SCORE if sheet.width > SCORE else None
    existence = None if role == "truth" else scores.existence(sheet, column, mode)
    location, box = (
        np.column_stack([sheet.numbers(column) for column in columns])
        for columns in (_LOCATION, _CORNERS)
    )
    box[:, 2:] -= box[:, :2]
    unknown = (location == location[:, :1]).all(axis=1) & np.isin(location[:, 0], (-1000, -1))
    if unknown.any():
        warn(
            f"{sheet.name}, {sheet.where(int(unknown.argmax()))}: {unknown.sum():,} of the rows "
            "have a placeholder for the 3-D location, so only --base iou scores them properly"
        )
    check_filled(sheet, location)
    track, ids = _identities(sheet)
    step = sheet.steps(_FRAME)
    return Rows(sheet, track, ids, location, DIMS, step=step, existence=existence, box=box)


def _identities(sheet: Sheet) -> tuple[Ints, list[int | str]]:
    """The ids, with the class in front if any id is used in two classes."""
    (track, ids), (spelling, spellings) = sheet.labels(_ID), sheet.labels(_CLASS)
    kinds, merged = np.unique([str(each).capitalize() for each in spellings], return_inverse=True)
    kind = merged[spelling]
    if len(kinds) > 1:
        listed = ", ".join(map(str, kinds))
        logger.info(f"{sheet.name}: the classes {listed} count alike; --class picks one")
    pairs, paired = np.unique(track * len(kinds) + kind, return_inverse=True)
    if len(pairs) == len(ids) or ids == [-1]:
        return track, ids
    return paired, [f"{kinds[pair % len(kinds)]} {ids[pair // len(kinds)]}" for pair in pairs]
