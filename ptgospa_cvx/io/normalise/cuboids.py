"""Each row's cuboid, on the axes of `models.cuboids`."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ptgospa_cvx.errors import InputError, report
from ptgospa_cvx.findings import Finding, Hint, Remedy, error, warning
from ptgospa_cvx.io import names
from ptgospa_cvx.io.interpret.cuboids import (
    QUATERNION,
    UNKNOWN_ANGLE,
    cuboid_columns,
    is_camera,
    named_angle,
    quaternion_columns,
)
from ptgospa_cvx.io.interpret.grouping import successive
from ptgospa_cvx.io.interpret.reading import Column, Reading
from ptgospa_cvx.limits import MAX_COLUMNS
from ptgospa_cvx.models.cuboids import CUBOID, MOST_RADIANS
from ptgospa_cvx.support.arrays import Floats, Mask
from ptgospa_cvx.support.words import count

_MOST_TILT = np.radians(10)

NO_CUBOIDS = error(
    "no-cuboids",
    "the overlap of cuboids needs {needs}",
    "`iou-bev` and `iou-3d` compare cuboids, and a side has none. In place of a heading, the roles "
    "`cuboid_qw`, `cuboid_qx`, `cuboid_qy` and `cuboid_qz` take a quaternion's four columns.",
    Remedy("is the likely order, which you should check", columns="{vectors}"),
    Hint("names them", columns="{named}"),
)
UNKNOWN_CUBOID = error(
    "unknown-cuboid",
    "its {part} is {value:g}, which is no measurement, so it has no cuboid; that holds for {rows}",
    "A size or a heading is empty, or a placeholder such as -1, -10 or -1000.",
    Hint("leaves such rows out", where="COLUMN>0"),
)
GUESSED_HEADING = warning(
    "guessed-heading",
    "rotation_y is -10, which stands for unknown, so it is worked out from the observation angle "
    "alpha and the location",
    "KITTI's `rotation_y` is -10, for unknown, so the heading is worked out from `alpha`. The "
    "tracker may not have estimated that either.",
)
GUESSED_DEGREES = warning(
    "guessed-degrees",
    "{title} goes beyond a full turn in radians, so it is read as degrees",
    "A heading has no stated unit and exceeds a full turn in radians, so it is read as degrees.",
    Remedy("confirms that", columns="cuboid_{part}_deg={column}"),
    Remedy("reads it as radians", columns="cuboid_{part}={column}"),
)
OTHER_HEADING = warning(
    "other-heading",
    "{title} is read as the angle from x towards y, but the objects move as if it {were}",
    "The heading fits the direction of motion far better under another convention.",
    Remedy("confirms the reading", columns="cuboid_{part}={column}"),
)
RIVAL_HEADING = warning(
    "rival-heading",
    "the quaternion is read as the heading, but {title} says otherwise",
    "A table's quaternion and heading disagree, and the quaternion is used. One may be a sensor's "
    "pose, or a placeholder.",
    Hint("takes that", columns="cuboid_{part}={column}"),
    Hint("keeps the quaternion", columns="unused={column}"),
)
NOT_UPRIGHT = warning(
    "not-upright",
    "the cuboids are read as upright, but {cause}",
    "Cuboids are read as upright, but are tilted or seem to have another vertical axis. The "
    "vertical is z, or y with KITTI's `rotation_y`.",
    Remedy("takes the other axis", columns="cuboid_{other}={column}"),
)


def read_cuboids(reading: Reading, present: Mask, needed: bool) -> Floats | None:
    """The cuboids of the rows that are `present`. Faults and doubts are told if they are `needed`.

    Otherwise a fault leaves no cuboids, and a doubt leaves the headings two turns further on. The
    shapes are then the same, and a metric that comes to use them knows to warn.
    """
    if not needed:  # To find a row's line takes longer than to read the file, and none is told.
        sheet = replace(reading.sheet, locate=lambda row: ("", MAX_COLUMNS))
        reading = replace(reading, sheet=sheet)
    try:
        cuboid, doubts = _cuboids(reading, present)
    except InputError:
        if needed:
            raise
        return None
    if needed:
        report(*doubts)
    elif doubts:
        cuboid[:, 6] += 4 * np.pi
    return np.where(present[:, None], cuboid, np.nan)


def lies_on_its_side(places: Floats) -> bool:
    """Whether the third of some coordinates varies far too much to be the vertical."""
    known = places[np.isfinite(places).all(axis=1)]
    return bool(
        places.shape[1] == 3 and len(known) and known[:, 2].std() > 5 * known[:, 1].std() > 0
    )


def require_cuboids(reading: Reading) -> None:
    """Refuse a table whose columns make no cuboid."""
    sheet, columns = reading.sheet, {each.part: each for each in reading.all("cuboid")}
    centre, turns = _centre(reading), _turns(reading)
    lengths = [*centre, *(columns[part].index for part in CUBOID[3:6] if part in columns)]
    units = {*map(sheet.unit, lengths)} - {None}
    is_angle = len(turns) == 1 and turns[0].part not in QUATERNION
    is_turned = is_angle or sorted(each.part for each in turns) == [*QUATERNION]
    if len(centre) not in (2, 3):
        needs = "one position x, y in the world"
    elif not ({"length", "width"} <= {*columns} and is_turned):
        needs = "a length, a width and a heading, and one of them is absent or holds no number"
    elif is_angle and turns[0].index in quaternion_columns(sheet):
        needs = f"a heading, and {reading.title(turns[0])} is one part of a quaternion"
    elif len(units) > 1:
        needs = f"one unit of length, and the columns have {' and '.join(sorted(map(str, units)))}"
    else:
        return
    raise InputError(_lacking(reading, needs))


def _cuboids(reading: Reading, present: Mask) -> tuple[Floats, list[Finding]]:
    sheet, columns = reading.sheet, {each.part: each for each in reading.all("cuboid")}
    if tuple(columns) == CUBOID and columns["x"].ground == "format":
        return np.column_stack([sheet.numbers(each.index) for each in columns.values()]), []
    require_cuboids(reading)
    centre, turns = _centre(reading), _turns(reading)
    cuboid = np.zeros((len(sheet), 7))
    cuboid[:, : len(centre)] = np.column_stack([*map(sheet.numbers, centre)])
    # Without a z, a height does not say where the cuboid is.
    sizes = [part for part in CUBOID[3 : 3 + len(centre)] if part in columns]
    for at, part in enumerate(sizes, 3):
        cuboid[:, at] = size = sheet.numbers(columns[part].index)
        _refuse(reading, part, size, present & ~(size > 0))
    doubts: list[Finding] = []
    if len(turns) == 4:
        heading = _yaw(reading, columns, present, doubts)
    else:
        heading = _angle(reading, turns[0], cuboid[:, [0, len(centre) - 1]], present, doubts)
    cuboid[:, 6] = np.where(np.abs(heading) > MOST_RADIANS, heading % (2 * np.pi), heading)
    if (
        is_camera(reading) and len(centre) == 3
    ):  # KITTI's location is the middle of the bottom face.
        cuboid[:, 1:3] = np.column_stack([cuboid[:, 2], cuboid[:, 5] / 2 - cuboid[:, 1]])
    return cuboid, [*doubts, *_misfits(reading.take(present), turns[0], cuboid[present])]


def _lacking(reading: Reading, needs: str) -> Finding:
    """The refusal, with the likely roles of a quaternion's columns and of a vector of sizes."""
    sheet, four = reading.sheet.sample, quaternion_columns(reading.sheet)
    sizes = [at for at, key in enumerate(sheet.keys) if names.means(key, "sizes")]
    roles: dict[str, int] = {}
    if four:
        # An upright cuboid turns about z alone, so its qx and qy are nearly 0.
        first, _, third, _ = (np.abs(sheet.glance(at)).sum() for at in four)
        roles |= zip(QUATERNION, four if first >= third else [four[3], *four[:3]], strict=True)
    if len(sizes) == 3:
        longer = sorted(sizes[:2], key=lambda at: -np.median(sheet.glance(at)))
        roles |= zip(CUBOID[3:6], [*longer, sizes[2]], strict=True)
    known = {*roles, *(each.part for each in cuboid_columns(reading))}
    is_whole = roles and known >= {"length", "width"} and known - {*CUBOID[:6]}
    columns = {f"cuboid_{part}": reading.about(at)["column"] for part, at in roles.items()}
    vectors = ",".join(f"{role}={column}" for role, column in columns.items()) if is_whole else None
    turn = ",".join(f"cuboid_{part}=NAME" for part in (QUATERNION if four else ["heading"]))
    named = None if is_whole else f"cuboid_length=NAME,cuboid_width=NAME,{turn}"
    return NO_CUBOIDS(reading.name, needs=needs, vectors=vectors, named=named)


def _turns(reading: Reading) -> list[Column]:
    return [each for each in reading.all("cuboid") if each.part not in CUBOID[:6]]


def _centre(reading: Reading) -> list[int]:
    if own := [each.index for axis in "xyz" if (each := reading.one("cuboid", axis))]:
        return own
    found = [] if reading.centred else names.positions(reading.positions())
    return [] if names.geodetic(found) else [reading.coordinates[name] for name in found]


def _yaw(
    reading: Reading, columns: dict[str, Column], present: Mask, doubts: list[Finding]
) -> Floats:
    """Where a quaternion of any length turns the x axis, seen from above."""
    w, x, y, z = (reading.sheet.numbers(columns[part].index) for part in QUATERNION)
    size = w**2 + x**2 + y**2 + z**2
    _refuse(reading, "quaternion", size, present & ~(size > 0))
    if (tilted := present & (w**2 - x**2 - y**2 + z**2 < size * np.cos(_MOST_TILT))).any():
        cause = f"the quaternion tilts {count(int(tilted.sum()), 'row')} by over 10 degrees"
        doubts.append(
            NOT_UPRIGHT(reading.at(int(tilted.argmax())), cause=cause, other=None, column=None)
        )
    yaw: Floats = np.arctan2(2 * (w * z + x * y), w**2 + x**2 - y**2 - z**2)
    if (rival := named_angle(reading)) and rival.index not in reading.indices("cuboid"):
        angle = reading.sheet.glance(rival.index)
        angle = np.radians(angle) if rival.part.endswith("_deg") else angle
        if columns["qw"].ground != "user" and (np.abs(np.sin(angle - yaw)) > 0.02)[present].any():
            doubts.append(RIVAL_HEADING(reading.name, part=rival.part, **reading.about(rival)))
    return yaw


def _angle(
    reading: Reading, column: Column, ground: Floats, present: Mask, doubts: list[Finding]
) -> Floats:
    """A column of angles as headings. `ground` holds a camera's x and z."""
    angle, part = reading.sheet.numbers(column.index), column.part.removesuffix("_deg")
    unknown = ~(np.abs(angle) <= (np.inf if column.ground == "user" else 720))
    if part == column.part:
        unknown |= angle == UNKNOWN_ANGLE
    elif column.ground == "guess":
        doubts.append(GUESSED_DEGREES(reading.name, part=part, **reading.about(column)))
    heading = angle if part == column.part else np.radians(angle)
    if (alpha := reading.one("unused", "angle")) and (unknown & present).any():
        seen = reading.sheet.numbers(alpha.index)
        heading = np.where(unknown, seen + np.arctan2(*ground.T), heading)
        unknown &= ~(np.abs(seen) <= MOST_RADIANS)
        doubts.append(GUESSED_HEADING(reading.name))
    _refuse(reading, part, angle, unknown & present)
    return np.asarray(-heading if is_camera(reading) else heading)


def _misfits(reading: Reading, column: Column, cuboid: Floats) -> Iterator[Finding]:
    """Signs that the axes or the heading are not those that the names were taken for."""
    if column.ground in ("user", "format") or column.part in QUATERNION:
        return
    about = reading.about(column)
    if lies_on_its_side(cuboid[:, :3]):
        up, other = ("y", "heading") if is_camera(reading) else ("z", "rotation_y")
        cause = f"{up}, which is taken as the vertical, varies far more than the ground does"
        yield NOT_UPRIGHT(reading.name, cause=cause, other=other, **about)
    before, after = successive(reading.owners(), reading.moments())
    move = (cuboid[after, :2] - cuboid[before, :2]) @ [1, 1j]
    heading = cuboid[before, 6]

    def misfit(angle: Floats) -> float:
        """The share of the motion that is sideways."""
        return float(np.abs((move * np.exp(-1j * angle)).imag).sum() / np.abs(move).sum())

    for were, other in (
        ("were a compass bearing", np.pi / 2 - heading),
        ("ran from x away from y", -heading),
    ):
        if len(move) >= 10 and move.any() and misfit(heading) > 0.3 + 2 * misfit(other):
            yield OTHER_HEADING(reading.name, were=were, part=column.part, **about)


def _refuse(reading: Reading, part: str, values: Floats, unknown: Mask) -> None:
    if unknown.any():
        row, rows = int(unknown.argmax()), count(int(unknown.sum()), "row")
        raise InputError(UNKNOWN_CUBOID(reading.at(row), part=part, value=values[row], rows=rows))
