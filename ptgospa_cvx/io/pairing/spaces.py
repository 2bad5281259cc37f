"""Settling what a state is, where that depends on the other side or on the base metric."""

import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ptgospa_cvx.errors import InputError, warn
from ptgospa_cvx.io import names
from ptgospa_cvx.io.columns.model import Reading
from ptgospa_cvx.io.pairing import geodesy
from ptgospa_cvx.io.pairing.coordinates import Space
from ptgospa_cvx.io.rows import Rows, Tracks
from ptgospa_cvx.io.selection import counted
from ptgospa_cvx.support.words import count

logger = logging.getLogger(__name__)

_FOOT = 0.3048


def by_boxes(readings: Sequence[Reading], base: object) -> list[Reading]:
    """The readings, with the centres of their boxes as states where nothing else can serve.

    `base` is the metric's, or None if that is not known as yet.
    """
    filled = [each for each in readings if not each.is_empty]
    problems = [*filter(None, map(_padding, filled))]
    boxed = all(each.all("box") for each in filled)
    if boxed and len({len(Space.of(each).positions()) for each in filled}) > 1:
        flat, deep = sorted(filled, key=lambda each: len(Space.of(each).positions()))
        if flat.centred:
            problems.append(f"{deep.name} has 3-D positions, but {flat.name} boxes alone")
    if not problems:
        return list(readings)
    if base != "iou":
        message = f"{problems[0]}, so only --base iou scores them properly"
        if base is not None:
            raise InputError(message)
        warn(message + ("; the states are the centres of the boxes" if boxed else ""))
    if not boxed:
        return list(readings)
    return [replace(each, centred=True) if each.all("box") else each for each in readings]


def padded_rows(reading: Reading) -> np.ndarray:
    """The rows whose position is what the format writes for one that is not known."""
    columns = reading.coordinates.values() if reading.format.placeholders else ()
    if not columns or reading.centred:
        return np.zeros(len(reading.sheet), bool)
    first, *others = map(reading.sheet.glance, columns)
    padded = np.isin(first, reading.format.placeholders)
    for other in others:
        padded &= other == first
    return padded & counted(reading) if padded.any() else padded


def _padding(reading: Reading) -> str | None:
    padded = padded_rows(reading)
    if not padded.any() or (padded != counted(reading)).any():
        return None
    value = reading.sheet.glance(reading.indices("coordinate")[0])[padded.argmax()]
    return f"{reading.name}: every row has the padding {value:g}, a placeholder, for its position"


def with_one_height(readings: Sequence[Reading], geodetic: bool) -> list[Reading]:
    """The readings, without a third coordinate that only one has, if it is padding or a height."""
    found = list(readings)
    if geodetic:
        found = [each if each.is_empty else _geodetic(each) for each in found]
    spaces = [Space.of(each) for each in found]
    chosen = [space.named(space.positions()) or () for space in spaces]
    if sorted(map(len, chosen)) != [2, 3]:
        return found
    at = int(len(chosen[1]) == 3)
    deep, (*plane, third) = found[at], chosen[at]
    if names.geodetic(plane):
        if geodetic:
            warn(f"{found[1 - at].name} has no height, so {third} of {deep.name} is unused")
    elif deep.tracks is None and _is_constant(deep.sheet.glance(deep.coordinates[third])):
        logger.info(f"{deep.name}: {third} is padding, and the other side has none")
    else:
        return found
    found[at] = replace(deep, state=plane)
    return found


def _is_constant(values: np.ndarray) -> bool:
    return any((values == padding).all() for padding in (0, -1)) or bool(np.isnan(values).all())


def _geodetic(reading: Reading) -> Reading:
    dims = Space.of(reading).dims or ()
    given = names.geodetic(reading.state or ())
    return replace(reading, state=given or _angles(reading.name, dims))


def _angles(name: str, dims: Sequence[str]) -> list[str]:
    if found := names.geodetic(dims):
        return found
    raise InputError(
        f"{name}: --geodetic needs a latitude and a longitude, but the coordinates are "
        f"{', '.join(dims[:20]) or 'unnamed'}; --columns lat=NAME,lon=NAME names them"
    )


def in_metres(reading: Reading, rows: Rows | Tracks) -> Rows | Tracks:
    """Rows of latitude, longitude and any height as Earth-centred metres."""
    if not isinstance(rows, Rows):  # Any set but an empty one has been turned into rows.
        return rows
    dims = rows.dims or ()
    if not len(rows.track):
        return replace(rows, mean=np.zeros((0, 3)), cov=None, dims=geodesy.DIMS)
    angles = _angles(reading.name, dims)
    if len(angles) < len(dims):
        raise InputError(f"{reading.name}: --geodetic takes {', '.join(angles)} alone; drop --dims")
    order = [dims.index(name) for name in angles]
    mean, units = rows.mean[:, order], [reading.unit(name) for name in angles]
    unknown = np.isnan(mean)
    if (partial := unknown.any(axis=1) & ~unknown[:, :2].all(axis=1)).any():
        row = int(partial.argmax())
        warn(
            f"{reading.name}, {rows.sheet.where(row)}: {angles[unknown[row].argmax()]} is empty, "
            f"so the state is left out, as in {count(int(partial.sum()), 'row')} in all"
            + f"; --dims {','.join(angles[:2])} needs no height"
            * int(unknown[partial, 2:].any())
        )
    if units[0] == "rad":
        mean[:, :2] = np.degrees(mean[:, :2])
    if units[2:] not in ([], [None], ["m"], ["ft"]):
        raise InputError(f"{reading.name}: --geodetic needs heights in m or ft, not in {units[2]}")
    mean[:, 2:] *= _FOOT if units[2:] == ["ft"] else 1
    cov = None if rows.cov is None else rows.cov[:, order][:, :, order]
    mean, cov = geodesy.to_metres(reading.name, mean, cov)
    return replace(rows, mean=mean, cov=cov, dims=geodesy.DIMS)
