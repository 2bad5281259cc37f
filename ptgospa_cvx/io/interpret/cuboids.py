"""Finding a cuboid among a source's columns: a length, a width, and a heading or a quaternion."""

import numpy as np

from ptgospa_cvx.io import names
from ptgospa_cvx.io.interpret.reading import Column, Reading
from ptgospa_cvx.models.cuboids import CUBOID, MOST_RADIANS

QUATERNION = ("qw", "qx", "qy", "qz")
UNKNOWN_ANGLE = -10
"""What KITTI writes for an angle that is not known."""


def claim_cuboid(reading: Reading) -> None:
    """Give the columns of a cuboid their roles. Those that are coordinates stay so as well."""
    written = [reading.one("coordinate", f"cuboid_{part}") for part in CUBOID]
    # As `write` has them, after the state.
    if all(written) and not next(iter(reading.coordinates)).startswith("cuboid_"):
        for part, column in zip(CUBOID, filter(None, written), strict=True):
            reading.columns[reading.columns.index(column)] = Column(
                column.index, "cuboid", "format", part
            )
    given = {each.part for each in reading.all("cuboid")}
    turned = given - {*CUBOID[:6]}
    found = [_named(reading, part) for part in CUBOID[3:6] if part not in given]
    quaternion = [_named(reading, part) for part in QUATERNION]
    if not turned:
        found += quaternion if all(quaternion) else [named_angle(reading)]
    parts = given | {each.part for each in found if each}
    if parts >= {"length", "width"} and parts - {*CUBOID[:6]}:
        reading.columns += filter(None, found)


def is_camera(reading: Reading) -> bool:
    """Whether the axes are a camera's, as in KITTI: x to the right, y down and z ahead."""
    return any(each.part.startswith("rotation_y") for each in reading.all("cuboid"))


def _named(reading: Reading, part: str) -> Column | None:
    for each in reading.all("coordinate", "unused"):
        if names.means(each.part, f"cuboid {part}"):
            return Column(each.index, "cuboid", each.ground, part)
    return None


def named_angle(reading: Reading) -> Column | None:
    """The heading, in its stated unit. Without one, values beyond a turn are guessed as degrees."""
    column = _named(reading, "heading") or _named(reading, "rotation_y")
    if column is None:
        return None
    sheet, ground = reading.sheet, column.ground
    name = sheet.header[column.index] if sheet.header else ""
    unit, values = names.unit(name, sheet.units.get(name)), sheet.glance(column.index)
    beyond = (np.abs(values) > MOST_RADIANS) & (np.abs(values) <= 360) & (values != UNKNOWN_ANGLE)
    if unit is None and beyond.any():
        unit, ground = "deg", "guess"
    return Column(column.index, "cuboid", ground, column.part + "_deg" * (unit == "deg"))
