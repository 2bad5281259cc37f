"""A placeholder is not a measurement: what stands for an unknown position or box."""

import numpy as np

from ptgospa_cvx.io.interpret.grouping import successive
from ptgospa_cvx.io.interpret.reading import Reading
from ptgospa_cvx.io.normalise.masks import counted
from ptgospa_cvx.io.normalise.states import States
from ptgospa_cvx.support.arrays import Floats, Mask

_NEVER_MEASURED = (-999, -1000, -9999, -99999, 9999, 99999)
_ORIGINS = (0, -1)


def padding(states: States) -> float | None:
    """The format's placeholder, if every row that counts has it for its position."""
    reading = states.reading
    padded = _padded_rows(reading)
    if not padded.any() or (padded != counted(reading)).any():
        return None
    return float(reading.sheet.glance(reading.indices("coordinate")[0])[padded.argmax()])


def placeholder_rows(reading: Reading) -> Mask:
    """The rows whose position is a stand-in, unless that is the format's `padding` of them all."""
    if not reading.format.placeholders:
        return _stand_ins(reading)
    padded = _padded_rows(reading)
    return np.asarray(padded & ~padded.all())


def padded_boxes(box: Floats) -> Mask:
    """Which boxes have one placeholder for their left and top, and for their size or far corner."""
    left, top, width, height = box.T
    is_point = (left == top) & (width == height) & ((width == 0) | (width == left))
    return np.asarray(is_point & np.isin(left, _NEVER_MEASURED + _ORIGINS))


def _padded_rows(reading: Reading) -> Mask:
    columns = reading.coordinates.values() if reading.format.placeholders else ()
    if not columns or reading.centred:
        return np.zeros(len(reading.sheet), bool)
    first, *others = map(reading.sheet.glance, columns)
    padded = np.isin(first, reading.format.placeholders)
    for other in others:
        padded &= other == first
    return padded & counted(reading) if padded.any() else padded


def _stand_ins(reading: Reading) -> Mask:
    """-9999 and its like are never measured. 0 and -1 may be, unless a track leaps to them."""
    columns = reading.indices("box") if reading.centred else []
    columns = columns or [reading.coordinates[name] for name in reading.positions()]
    if len(columns) < 2:
        return np.zeros(len(reading.sheet), bool)
    first, *others = map(reading.sheet.glance, columns[:4])
    equal = np.logical_and.reduce([first == other for other in others])
    found = equal & np.isin(first, _NEVER_MEASURED) if equal.any() else equal
    doubtful = equal & np.isin(first, _ORIGINS) if equal.any() else equal
    if reading.centred or not doubtful.any():
        return np.asarray(found | (doubtful & ~doubtful.all()))
    before, after = successive(reading.owners(), reading.moments())
    places = reading.places()
    move = np.linalg.norm(places[after] - places[before], axis=1)
    usual = move[~doubtful[before] & ~doubtful[after] & np.isfinite(move)]
    if len(usual):
        leap = (move > 10 * np.quantile(usual, 0.9)) & (move > 5)
        if (leap & (doubtful[before] | doubtful[after])).any():
            found |= doubtful
    return np.asarray(found)
