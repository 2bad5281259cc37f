"""Recognising a known format, and taking the roles that it declares."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.io import names
from ptgospa_cvx.io.formats.declaration import Declaration, Holds, Layout
from ptgospa_cvx.io.formats.tables import KNOWN
from ptgospa_cvx.io.interpret.reading import Column, Ground, Reading
from ptgospa_cvx.io.load.sheet import Sheet

Fits = Callable[[int, str | Holds], bool]


def claim_declared(reading: Reading, asked: str | None) -> None:
    """Take the roles of the format that was `asked` for, or else of the first that fits."""
    sheet = reading.sheet
    candidates = [each for each in KNOWN if asked in (None, each.name)]
    if reading.format.header:
        candidates = [reading.format]
    elif asked == "table":
        candidates = [each for each in KNOWN if each.header and "x" not in each.header]
    for format in candidates:
        if format.header and all(names.key(name) in sheet.keys for name in format.header):
            roles = {names.key(n): role for n, role in {**format.header, **format.optional}.items()}
            found = {index: roles[key] for index, key in enumerate(sheet.keys) if key in roles}
            return _claim(reading, format, found, "format")
    if asked == "mot" and sheet.header is not None:
        return None  # The names tell where its box is.

    fits: Fits = cache(partial(_fits, sheet))
    if chosen := _layout(sheet, candidates, fits) or _forced(sheet, candidates, asked):
        format, layout = chosen
        found = {
            index: holds if isinstance(holds, str) else holds.role
            for index, holds in enumerate(layout.columns[: sheet.width])
            if index < layout.widths[0] or fits(index, holds)
        }
        if not _is_overruled(reading, found):
            _claim(
                reading, format, found, "user" if asked else "format" if layout.sure else "guess"
            )
    return None


def _layout(
    sheet: Sheet, candidates: list[Declaration], fits: Fits
) -> tuple[Declaration, Layout] | None:
    for format in candidates:
        for layout in (each for each in format.layouts if sheet.width in each.widths):
            titled = (sheet.keys[at - 1].startswith(start) for at, start in format.titles.items())
            if sheet.header is None:
                if all(map(fits, range(sheet.width), layout.columns)):
                    return format, layout
            elif format.titles and all(titled):
                return format, layout
    return None


def _forced(
    sheet: Sheet, candidates: list[Declaration], asked: str | None
) -> tuple[Declaration, Layout] | None:
    """The loosest layout of a format that the user insists on."""
    if asked in (None, "table"):
        return None
    format = candidates[-1]
    if not format.layouts:
        needed = ", ".join(format.header)
        raise InputError(f"{sheet.name}: {format.title} has the columns {needed}, and this has not")
    widths = format.layouts[-1].widths
    if sheet.width < widths[0] or (format.titles and sheet.width > widths[-1]):
        span = f"{widths[0]} to {widths[-1]}" if len(widths) > 1 else widths[0]
        raise InputError(
            f"{sheet.name}: {format.title} has {span} columns, but there are {sheet.width}"
        )
    return format, format.layouts[-1]


def _fits(sheet: Sheet, index: int, holds: str | Holds) -> bool:
    """Whether a column's values suit a role. An empty or mistyped cell is blamed later."""
    if isinstance(holds, str):
        return True
    if holds.kind == "text" or not sheet.is_numeric(index):
        return holds.kind == "text" and not sheet.is_numeric(index)
    values = sheet.glance(index)
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    if low < holds.low or high > holds.high:
        return False
    if holds.least is not None and (values < sheet.glance(holds.least)).any():
        return False
    if holds.kind == "distinct":
        return len(np.unique(np.floor(values))) == len(values) and not (values % 1).any()
    if holds.kind == "link":
        return bool(np.isin(values, [0, *sheet.glance(0)]).all())
    if holds.kind in ("whole", "fractions"):
        return bool((np.floor(values) < values).any()) == (holds.kind == "fractions")
    return holds.kind != "constant" or low == high


def _is_overruled(reading: Reading, found: dict[int, str]) -> bool:
    """Whether the user's word is a whole reading, and another than the layout's."""
    anchors = {"step": reading.one("step") or reading.one("time"), "id": reading.one("id")}
    place = reading.one("box", "left") or reading.one("coordinate")
    if place is None or anchors["step"] is None:
        return False
    if anchors["id"] is None:  # One object needs no id, if its place leaves the layout none.
        return "id" not in (found.get(index) for index in reading.free())
    anchors["box_left" if place.role == "box" else place.part] = place
    if place.role != "box" and found.get(place.index, "()").startswith("("):
        del anchors[place.part]  # A position from columns that the layout has no use for.
    return any(each and found.get(each.index) != role for role, each in anchors.items())


def _claim(reading: Reading, format: Declaration, found: dict[int, str], ground: Ground) -> None:
    """Take the declared roles, but for the columns and the roles that the user has named."""
    given, free = list(reading.columns), reading.free()
    reading.format = format
    for index, role in found.items():
        if index in free:
            reading.claim(index, role, ground)
            if any(_displaces(own, reading.columns[-1]) for own in given):
                reading.columns.pop()
    if any(own.role == "coordinate" for own in given):
        reading.format = replace(format, state="", space=None, unit=None, placeholders=())
    if format.layouts:
        _release_padding(reading)


def _displaces(own: Column, declared: Column) -> bool:
    if {own.role, declared.role} <= {"step", "time"}:
        return True
    if own.role == declared.role == "box":
        ends = {"right": "width", "bottom": "height"}
        return ends.get(own.part, own.part) == ends.get(declared.part, declared.part)
    if own.role == declared.role == "coordinate":
        return names.coordinate_key(own.part) == names.coordinate_key(declared.part)
    return own.role == declared.role != "unused"


def _release_padding(reading: Reading) -> None:
    """A class of -1 throughout is none, and likewise a z of -1 beside a real x and y."""
    x, z = reading.one("coordinate", "x"), reading.one("coordinate", "z")

    def is_padding(column: Column) -> bool:
        return bool(len(reading.sheet) and (reading.sheet.glance(column.index) == -1).all())

    for column in [*reading.all("class"), *([z] if x and z and not is_padding(x) else [])]:
        if is_padding(column):
            reading.release(column, "padding")
