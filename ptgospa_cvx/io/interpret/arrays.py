"""Columns that hold a vector or a matrix in each cell, as arrays or as their printed text."""

import json
import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ptgospa_cvx.files.sizes import check_size
from ptgospa_cvx.io import names
from ptgospa_cvx.io.load.sheet import Sheet
from ptgospa_cvx.limits import MAX_COLUMNS
from ptgospa_cvx.support.arrays import Floats

_POSITION = ("position", "pos", "location", "loc", "translation", "xy", "xyz", "center", "centre",
             "centroid", "point", "coordinates", "coords")  # fmt: skip
_STATE = ("state", "mean", "x", "m", "mu", "statevector")
_BOXES = {
    **dict.fromkeys(("xyxy", "tlbr", "ltrb", "bboxxyxy"), ("left", "top", "right", "bottom")),
    **dict.fromkeys(("tlwh", "ltwh", "bboxltwh", "bboxtlwh"), ("left", "top", "width", "height")),
    **dict.fromkeys(("bbox", "box", "xywh", "bboxxywh"), ("x", "y", "w", "h")),
}
# Triangles, and the covariance of a pose. Other square ones stay a matrix in each cell.
_FLATTENED = (3, 6, 10, 15, 21, 28, 36, 45)
_PRINTED = re.compile(r"[\[(][-+\d\s.,eE\[\]()]*\d[\s.,]*[\])]+")


def unpacked(sheet: Sheet) -> Sheet:
    """The sheet with a column for each entry of its vectors. Matrices stay as they are."""
    if sheet.header is None or not any(shape(sheet, index) for index in range(sheet.width)):
        return sheet
    header: list[str] = []
    parts = []
    for index, name in enumerate(sheet.header):
        size = [each for each in shape(sheet, index) if each != 1] or shape(sheet, index)[:1]
        titles = _titles(sheet, index, size[0]) if len(size) == 1 else []
        header += titles or [name]
        part = sheet.frame.iloc[:, [index]]
        if titles:
            values = stacked(sheet, index).reshape(len(sheet), -1)
            part = pd.DataFrame(values, part.index, part.columns.repeat(len(titles)))
        parts.append(part)
    if header == sheet.header:
        return sheet
    return replace(sheet, header=header, frame=pd.concat(parts, axis=1))


def shape(sheet: Sheet, index: int) -> tuple[int, ...]:
    """The shape of the arrays in a column, by the first of them; empty for any other column."""
    if sheet.column(index).dtype.kind in "fiubmM":
        return ()
    # A faulty first cell must not make the column pass for one that holds no arrays.
    array = next((each for each in map(_array, sheet.first(index)) if each is not None), None)
    return () if array is None or not array.size else array.shape


def stacked(sheet: Sheet, index: int) -> Floats:
    """A column's arrays, one on top of the other, with NaN for an empty cell."""
    own = shape(sheet, index)
    check_size(sheet.name, len(sheet), int(np.prod(own)))
    cells = sheet.column(index).tolist()
    are_lists = own and all(type(cell) is list and len(cell) == own[0] for cell in cells)
    if are_lists and (whole := _array(cells)) is not None and whole.shape[1:] == own:
        return whole
    values = np.full((len(sheet), *own), np.nan)
    for row, cell in enumerate(cells):
        if not _is_blank(cell):
            if (array := _array(cell)) is None or array.shape != own:
                expected = f"numbers of shape {own}" if own else "a matrix"
                raise sheet.fault(row, f"{sheet.title(index)} must hold {expected} in every row")
            values[row] = array
    return values


def _titles(sheet: Sheet, index: int, size: int) -> list[str]:
    """The names of a vector's entries; none for a vector that no state could be made of."""
    key, keys = sheet.keys[index], set(sheet.keys)
    if key in _POSITION and size <= 3:
        return [f"{key}_{axis}" if keys & {*"xyz"} else axis for axis in "xyz"[:size]]
    if key in ("velocity", "vel", "v") and size <= 3:
        return [f"v{axis}" for axis in "xyz"[:size]]
    if key in _BOXES and size == 4:
        return [f"bbox_{part}" for part in _BOXES[key]]
    if key in _STATE and size <= MAX_COLUMNS:
        return names.unnamed(size)
    if names.means(key, "covariance") and size in _FLATTENED and _is_even(sheet, index, size, 45):
        return [f"{key}_{at}" for at in range(size)]
    if names.means(key, "matrix") or names.is_label(key) or not _is_even(sheet, index, size):
        return []
    return [f"{key}_{at}" for at in range(size)]


def _is_even(sheet: Sheet, index: int, size: int, most: int = 12) -> bool:
    """Whether every cell has one small size, unlike an outline or an embedding."""
    arrays = map(_array, sheet.column(index))
    return size <= most and all(each is not None and each.shape == (size,) for each in arrays)


def _is_blank(cell: Any) -> bool:
    return cell is None or cell is pd.NA or (isinstance(cell, float) and cell != cell)


def _array(cell: Any) -> Floats | None:
    try:
        if isinstance(cell, str):
            if not _PRINTED.fullmatch(text := cell.strip()):
                return None
            # NumPy prints no commas, and 1. for 1.0.
            text = re.sub(r"\.(?!\d)", ".0", text.replace("(", "[").replace(")", "]"))
            cell = json.loads(re.sub(r"(?<=[\d\]])\s+(?=[-\d\[])", ",", text))
        if not isinstance(cell, list | tuple | np.ndarray):
            return None
        # Arrow gives a matrix as an array of arrays.
        return np.asarray(list(cell) if np.ndim(cell) == 1 else cell, dtype=float)
    except (ValueError, TypeError, RecursionError, OverflowError):
        return None
