"""Finding a cuboid among a source's columns: a length, a width, and a heading or a quaternion."""

import numpy as np

from ptgospa_cvx.io import names
from ptgospa_cvx.io.interpret.reading import Column, Reading
from ptgospa_cvx.io.load.sheet import Sheet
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
    found = cuboid_columns(reading)
    parts = {each.part for each in found}
    if parts >= {"length", "width"} and parts - {*CUBOID[:6]}:
        reading.columns += [each for each in found if each not in reading.columns]


def cuboid_columns(reading: Reading) -> list[Column]:
    """The parts of a cuboid that have their roles already, and the others that names give."""
    given = {each.part for each in reading.all("cuboid")}
    found = [_named(reading, part) for part in CUBOID[3:6] if part not in given]
    quaternion = [_named(reading, part) for part in QUATERNION]
    if not given - {*CUBOID[:6]}:
        found += quaternion if all(quaternion) else [named_angle(reading)]
    return [*reading.all("cuboid"), *filter(None, found)]


def quaternion_columns(sheet: Sheet) -> list[int]:
    """Four columns side by side, such as `rotation_0` to `rotation_3`, that have a norm of 1."""
    stems = [key[:-1] for key in sheet.keys]
    for at in (at for at, stem in enumerate(stems) if stem and stems[at : at + 4] == [stem] * 4):
        parts = np.column_stack([*map(sheet.sample.glance, range(at, at + 4))])
        if len(parts) and np.allclose(np.linalg.norm(parts, axis=1), 1, atol=0.02):
            return [*range(at, at + 4)]
    return []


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
    unit, values = sheet.unit(column.index), sheet.glance(column.index)
    beyond = (np.abs(values) > MOST_RADIANS) & (np.abs(values) <= 360) & (values != UNKNOWN_ANGLE)
    # A format that is known by its layout, as KITTI is, has fixed the unit.
    is_fixed = reading.format.layouts and column.part == "rotation_y"
    if unit is None and beyond.any() and not is_fixed:
        unit, ground = "deg", "guess"
    return Column(column.index, "cuboid", ground, column.part + "_deg" * (unit == "deg"))
