"""What a filter looks at: a column by any of its names, the range, or the position in the plane."""

import operator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ptgospa_cvx.errors import InputError, report
from ptgospa_cvx.findings import Hint, error, note, warning
from ptgospa_cvx.io import names
from ptgospa_cvx.io.interpret.given import locate
from ptgospa_cvx.io.interpret.reading import Reading
from ptgospa_cvx.io.normalise.classes import spelling
from ptgospa_cvx.io.normalise.cuboids import lies_on_its_side
from ptgospa_cvx.io.normalise.states import States
from ptgospa_cvx.read_options.filters import Comparison
from ptgospa_cvx.support.arrays import Floats, Mask
from ptgospa_cvx.support.words import listed

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_KITTI = {"truncated": "truncation", "occluded": "occlusion", "alpha": "angle"}

UNKNOWN_COLUMN = error(
    "unknown-column",
    "no single column goes by {column!r:.40}; it has {there}, and step and range can be compared",
    "`where` names a column that a side lacks.",
    Hint("is for the other side alone, if that has it", truth_where="{truth}"),
    Hint("is for the other side alone, if that has it", estimate_where="{estimate}"),
)
NO_PLACE = error(
    "no-place",
    "{cause}, and its coordinates are {dims}",
    "`range`, `inside` or `outside` is used, but the coordinates give no suitable position. Pick "
    "one with `dims`.",
    Hint("picks the positions", dims="NAMES"),
)
PLACE = note("filter-place", "{what} {dims}", "Says which coordinates a range or an area uses.")
DOUBTFUL_PLACE = warning(
    "doubtful-place",
    "{cause}",
    "`range` is measured from an image's corner, or an area is drawn on axes that may not be the "
    "ground.",
    Hint("picks the ground", dims="{ground}"),
)


def column_of(reading: Reading, name: str) -> int | None:
    """A column by its header or position, by its name in a known format, or by its role."""
    if (index := locate(reading.sheet, name)) is not None:
        return index
    key = _KITTI.get(names.key(name), names.key(name))
    found = [each for each in reading.columns if key and names.key(each.part) == key]
    for each in reading.columns:
        meaning = f"box {each.part}" if each.role == "box" else each.role
        found += [each] * (key in names.NAMES.get(meaning, (meaning,)))
    return found[0].index if found else None


def values_of(states: States, comparison: Comparison) -> pd.Series:
    """The numbers or the text that a comparison names, for each row."""
    reading, key = states.reading, names.key(comparison.column)
    if (index := column_of(reading, comparison.column)) is not None:
        sheet, cells = reading.sheet, reading.sheet.column(index)
        if cells.dtype.kind in "fiu":
            return cells
        if index in reading.indices("time") and states.times and states.times.dates:
            return pd.Series(np.rint(states.times.values * 1e6).astype("datetime64[us]"))
        if index in reading.indices("id", "class", "sequence") and comparison.operator[0] in "=!":
            return cells.astype(object)
        return pd.Series(sheet.numbers(index)) if sheet.is_numeric(index) else cells.astype(object)
    if key == "range":
        return pd.Series(_range(states))
    if key in ("boxwidth", "boxheight") and (box := reading.boxes()) is not None:
        return pd.Series(box[:, 2 + (key == "boxheight")])
    titles = (f"box_{c.part}" if c.role == "box" else c.part or c.role for c in reading.columns)
    there = reading.sheet.header or [
        t for t in dict.fromkeys(titles) if t not in ("unused", "padding")
    ]
    other = {"truth": "estimate", "estimate": "truth", None: ""}[states.side]
    sides = {side: comparison.text if side == other else None for side in ("truth", "estimate")}
    raise InputError(
        UNKNOWN_COLUMN(states.name, column=comparison.column, there=listed(there), **sides)
    )


def holds(values: pd.Series, comparison: Comparison, source: str) -> Mask:
    """Where a comparison holds. It does for no empty cell. Text is matched in any letter case."""
    order, is_date = _ORDERS.get(comparison.operator), values.dtype.kind == "M"
    is_numeric = is_date or values.dtype.kind in "fiu"
    numbers: list[Any] = [*map(_date if is_date else _number, comparison.values)]
    if None in numbers if is_numeric else order:
        rule = "numbers, so compare it with one" if is_numeric else "text, so use ==, != or in"
        rule = "dates, so compare it with one such as 2024-01-31T12:00" if is_date else rule
        raise InputError(f"{source}: {comparison.text!r:.80}: {comparison.column} holds {rule}")
    if order:
        found = order(values, numbers[0]).to_numpy(bool, na_value=False)
    elif is_numeric:
        found = np.any([(values == n).to_numpy(bool, na_value=False) for n in numbers], axis=0)
    else:
        codes, cells = pd.factorize(values.astype(str))
        wanted = {*map(_word, comparison.values)}
        found = np.array([*(_word(cell) in wanted for cell in cells), False])[codes]
    return np.asarray(
        (~found if comparison.operator == "!=" else found) & values.notna().to_numpy()
    )


def plane(states: States, is_camera: bool, is_ordered: bool) -> pd.DataFrame:
    """Each row's two coordinates for an area. The user may have `ordered` them for this side."""
    dims = _positions(states)
    if angles := names.geodetic(dims):
        dims = [angles[1], angles[0]]
    elif is_ordered and len(states.chosen) == 2:
        dims = states.space.labels(states.chosen)
    if len(dims) not in (2, 3):
        raise InputError(NO_PLACE(states.name, cause="an area needs a plane", dims=listed(dims)))
    if is_camera and len(dims) == 3:
        dims = [dims[0], dims[2], dims[1]]
    places = _places(states.reading, dims)
    if lies_on_its_side(places) and not angles:
        cause = f"the area is drawn on {dims[0]} and {dims[1]}, but {dims[2]} varies far more"
        report(DOUBTFUL_PLACE(states.name, cause=cause, ground=f"{dims[0]},{dims[2]}"))
    what = "the area is drawn on " + "the boxes' centres, " * states.reading.centred
    report(PLACE(states.name, what=what.strip(), dims=" and ".join(dims[:2])))
    return pd.DataFrame(places[:, :2], columns=dims[:2])


def _range(states: States) -> Floats:
    if states.reading.centred and states.reading.coordinates:  # KITTI's, against boxes alone.
        states = replace(states, reading=replace(states.reading, centred=False), chosen=[])
    dims = _positions(states)
    if names.geodetic(dims) or len(dims) > 3:
        cause = "a range needs up to three lengths from an origin"
        raise InputError(NO_PLACE(states.name, cause=cause, dims=listed(dims)))
    if states.reading.centred:
        cause = "the range is that of a box's centre from (0, 0), which is an image's corner"
        report(DOUBTFUL_PLACE(states.name, cause=cause, ground=None))
    report(PLACE(states.name, what="the range is taken over", dims=listed(dims)))
    return np.asarray(np.linalg.norm(_places(states.reading, dims), axis=1))


def _positions(states: States) -> list[str]:
    """The positions among the coordinates that are scored, or else the source's own."""
    space = states.space
    scored, own = space.labels(states.chosen), space.labels(space.positions())
    if len(found := names.positions(scored)) > 1:
        return found
    return own if len(names.positions(own)) > 1 else scored or own


def _places(reading: Reading, dims: list[str]) -> Floats:
    if reading.centred:
        return reading.places()[:, ["xy".index(name) for name in dims]]
    return np.column_stack([reading.sheet.numbers(reading.coordinates[name]) for name in dims])


def _number(text: str) -> float | None:
    """A whole number stays one, since ids and nanoseconds have more digits than a float."""
    try:
        number = int(text) if text.lstrip("+-").isdecimal() and len(text) < 20 else float(text)
    except ValueError:
        return None
    return None if np.isnan(float(number)) else number


def _date(text: str) -> pd.Timestamp | None:
    """ISO 8601, in UTC unless it has a zone, as the dates of a file are."""
    date = pd.to_datetime(text, errors="coerce", utc=True, format="ISO8601")
    return date.tz_localize(None) if "-" in text and pd.notna(date) else None


def _word(cell: str) -> str:
    word = spelling(cell.strip())
    return {"true": "1", "false": "0"}.get(word, word)
