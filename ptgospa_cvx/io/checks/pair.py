"""Two readings held against each other. The probes of finished sets are in `ptgospa_cvx.probes`."""

import re
from collections.abc import Sequence

import numpy as np

from ptgospa_cvx.errors import warn
from ptgospa_cvx.io import names
from ptgospa_cvx.io.checks.unused import groupings, scenes_message
from ptgospa_cvx.io.columns import evidence
from ptgospa_cvx.io.columns.model import Reading
from ptgospa_cvx.io.rows import Tracks
from ptgospa_cvx.io.selection import counted
from ptgospa_cvx.support.arrays import Floats, Ints, Mask

_STEPS, _STATES = 25, 300
_RANGE = re.compile(r"(range|rho|r|dist|distance)(m|km)?$")
_ANGLE = re.compile(r"(bearing|azimuth|az|theta|angle|phi)(deg|rad)?$")


def check_box_points(readings: Sequence[Reading]) -> None:
    """In x,y,w,h, the point may be a corner or the centre. Warn unless the pair settles it."""
    unsure = [each for each in readings if _is_unsure(each)]
    if len(readings) == 2 and unsure:
        moved = [_other_point(each) if each in unsure else None for each in readings]
        first, second = readings
        own, other = _nearest(first, second)[2], _nearest(first, second, *moved)[2]
        if len(own) and len(unsure) == 1 and 2 * np.median(own) < np.median(other):
            return
        if len(own) and len(unsure) == 2 and np.allclose(own, other):
            return
    for each in unsure:
        option = f"--{each.side}-format" if len(readings) > 1 and len(unsure) < 2 else "--format"
        corner, centre = f"{option} mot", f"{option} table"
        warn(
            f"{each.name}: x and y are read as a box's top left corner; {centre} reads them as "
            f"its centre, and {corner} confirms the corner"
            if each.centred
            else f"{each.name}: x and y are read as a box's centre; {corner} reads them as its "
            f"top left corner, and {centre} confirms the centre"
        )


def _is_unsure(reading: Reading) -> bool:
    width = reading.one("box", "width")
    return bool(reading.sheet.header and len(reading.sheet) and width and width.ground == "guess")


def _other_point(reading: Reading) -> Floats:
    sizes = (reading.one("box", part) for part in ("width", "height"))
    half = np.column_stack([reading.sheet.glance(each.index) for each in sizes if each]) / 2
    return evidence.places(reading) + (-half if reading.centred else half)


def check_scenes(truth: Reading, estimate: Reading) -> None:
    """Warn of a column that both sides have, if the closest states often differ in it."""
    if truth.format.header or estimate.format.header:
        return
    first = {truth.sheet.keys[index]: index for index in groupings(truth)}
    for index in groupings(estimate) if first else ():
        if (own := first.get(estimate.sheet.keys[index])) is None:
            continue
        one, other = (
            s.sheet.column(i).astype(str).to_numpy() for s, i in ((truth, own), (estimate, index))
        )
        rows, nearest, _ = _nearest(truth, estimate)
        if {*one} == {*other} and len(rows) and (one[nearest] != other[rows]).mean() > 0.3:
            warn(f"{truth.name} and {estimate.name}: {scenes_message(truth, own)}")
            return


def check_filter(filtered: Reading, kept: Mask, other: Reading) -> None:
    """Warn if the side that no class was picked from follows objects of other classes."""
    if kept.all() or other.is_empty:
        return
    rows, nearest, _ = _nearest(filtered, other)
    if not len(rows) or (~kept[nearest]).mean() > 0.1:
        cause = "no class was picked from it" if other.all("class") else "it has no classes"
        warn(
            f"the class was picked from {filtered.name} alone, and all of {other.name} is scored "
            f"as that class, since {cause}; --columns class=NAME names its column of classes, and "
            "--truth-class and --estimate-class pick from each side"
        )


def check_kinds(readings: Sequence[Reading], dims: Sequence[Sequence[str]], paired: bool) -> None:
    """Warn of coordinates that are compared, but differ in meaning or in unit."""
    (truth, estimate), (first, second) = readings, dims
    if not first or not second or truth.is_empty or estimate.is_empty:
        return
    kinds = [_kind(each) for each in readings]
    units = [(truth.unit(a), estimate.unit(b)) for a, b in zip(first, second, strict=True)]
    if all(kinds) and kinds[0] != kinds[1]:
        warn(
            f"{truth.name} has positions in the {kinds[0]}, but {estimate.name} in the {kinds[1]}; "
            "--truth-columns and --estimate-columns choose others, as in x=8,y=9"
        )
    elif differ := next(((a, b) for a, b in units if a and b and a != b), None):
        warn(
            f"{truth.name} is in {differ[0]} and {estimate.name} in {differ[1]}; "
            "units are not converted"
        )
    elif not paired and _point(first) and _point(second) not in ("", _point(first)):
        warn(
            f"{', '.join(first)} of {truth.name} are compared with {', '.join(second)} of "
            f"{estimate.name}; --truth-dims and --estimate-dims confirm that"
        )


def _kind(reading: Reading) -> str | None:
    if reading.centred and reading.format.state:
        return "image"  # The format's own state gave way to its boxes.
    return reading.format.space or ("image" if reading.centred else None)


def _point(dims: Sequence[str]) -> str:
    """What the names of a position share, such as "local", unless they are plain."""
    plain = names.geodetic(dims) or names.coordinate_key(dims[0]) in ("x", "y", "z")
    return "" if plain else "".join(names.points(dims))


def check_flat(readings: Sequence[Reading], dims: Sequence[Sequence[str]]) -> None:
    """A tracker in the plane may fill in a height of 0 or -1, where the truth has real ones."""
    if any(each.tracks is not None or each.centred or each.is_empty for each in readings):
        return
    if not all(len(own) == 3 for own in dims):
        return
    scored = [each.take(counted(each)) for each in readings]
    for axis in range(3):
        first, second = (
            r.sheet.glance(r.coordinates[own[axis]]) for r, own in zip(scored, dims, strict=True)
        )
        for at, (own, other) in enumerate(((first, second), (second, first))):
            padded = len(own) > 2 and own[0] in (0, -1) and (own == own[0]).all()
            # A scene that is flat in truth has estimates on both sides of that plane.
            if padded and len(other) and not np.nanmin(other) <= own[0] <= np.nanmax(other):
                plane = ",".join(name for name in dims[0] if name != dims[0][axis])
                warn(
                    f"{readings[at].name}: {dims[at][axis]} is {own[0]:g} throughout, and may be "
                    f"padding; --dims {plane} leaves it out, and naming all three keeps it"
                )
                return


def check_unnamed(readings: Sequence[Reading], dims: Sequence[Sequence[str]], size: int) -> None:
    """No position has over three coordinates. A set in Python or JSON is taken as it was built."""
    for reading, own in zip(readings, dims, strict=True):
        meant = reading.format.name in ("set", "json") or any(
            each.ground == "user" for each in reading.all("coordinate")
        )
        numbered = all(names.NUMBERED.fullmatch(names.key(name)) for name in own)
        if size > 3 and numbered and not (meant or reading.is_empty):
            warn(
                f"{reading.name}: no name tells which of the {size} coordinates are the position, "
                "so all are compared, even velocities; --dims 0,2 takes x and y from x, vx, y, vy, "
                "and --dims all confirms the whole state"
            )
            return


def check_polar(reading: Reading, dims: Sequence[str]) -> None:
    """A range and an angle have no common unit."""
    found = [next((n for n in dims if each.match(names.key(n))), None) for each in (_RANGE, _ANGLE)]
    if all(found):
        warn(
            f"{reading.name}: {' and '.join(map(str, found))} are compared as plain numbers, a "
            "length beside an angle; convert them to x and y, or confirm them with --dims"
        )


def check_degrees(readings: Sequence[Reading], dims: Sequence[str]) -> None:
    """A degree is no length, and one of longitude shrinks towards the poles."""
    filled = [each for each in readings if not each.is_empty]
    if filled and (angles := names.geodetic(dims)):
        warn(
            f"{filled[0].name}: {angles[0]} and {angles[1]} are compared as plain numbers of "
            "degrees; --geodetic measures distances in metres"
        )
    elif filled and tuple(dims[:2]) == ("x", "y") and all(map(_may_be_degrees, filled)):
        warn(
            f"{filled[0].name}: x and y move so little that they may be degrees; if so, give "
            "--geodetic with --columns lon=x,lat=y"
        )


def _may_be_degrees(reading: Reading) -> bool:
    if reading.tracks is not None or reading.centred or len(reading.positions()) < 2:
        return False
    sample = evidence.sample(reading)
    places = evidence.places(sample)[:, :2]
    if not ((np.abs(places) <= 180).all() and (np.ptp(places, axis=0) < 1).all()):
        return False
    stride = evidence.stride(evidence.tracks(sample), evidence.moments(sample), places)
    return bool(
        np.abs(places).max() > max(5, 20 * np.ptp(places, axis=0).max()) and 0 < stride < 5e-3
    )


def check_truth(reading: Reading, truth: Tracks) -> None:
    """An empty truth is more often a failed export than an empty scene."""
    if reading.format.name not in ("set", "json", "matlab", "kitti") and not truth.distinct:
        warn(f"{reading.name}: the truth has no rows, so every estimate counts as false")


def check_first_frame(readings: Sequence[Reading], truth: Tracks, estimate: Tracks) -> bool:
    """Warn, and say so, if one side seems to count its frames from 0 and the other from 1."""
    if truth.grid or all(each.start for side in (truth, estimate) for each in side.distinct):
        return False
    first, second = truth.steps, estimate.steps
    if not first or not second:
        return False
    starts = [
        1 if r.format.first_frame is None and r.centred else r.format.first_frame for r in readings
    ]
    one_early = second == range(first.start - 1, first.stop - 1)
    one_late = first == range(second.start - 1, second.stop - 1)
    if second[0] == 0 < first[0] and starts[0] != 0 and (1 in starts or one_early):
        told, way = "starts at frame 0, but the truth counts from 1", "early; --shift 1"
    elif first[0] == 0 and one_late and starts[1] != 0:
        told, way = "starts and ends a frame after a truth that counts from 0", "late; --shift -1"
    else:
        return False
    warn(
        f"{readings[1].name} {told}, so the estimate is likely one frame {way} undoes that, "
        "and --shift 0 keeps it as it is"
    )
    return True


def _nearest(first: Reading, second: Reading, *places: Floats | None) -> tuple[Ints, Ints, Floats]:
    """A sample of the second's rows, the first's nearest row at that moment, and the distance."""
    found: list[tuple[Ints, Ints, Floats]] = [(np.zeros(0, np.int64),) * 2 + (np.zeros(0),)]
    if first.tracks is None and second.tracks is None:
        given = zip((first, second), places or (None, None), strict=True)
        a, b = (evidence.places(side) if own is None else own for side, own in given)
        when_a, when_b = evidence.moments(first), evidence.moments(second)
        shared, size = np.intersect1d(when_a, when_b), min(a.shape[1], b.shape[1])
        for moment in shared[:: max(len(shared) // _STEPS, 1)]:
            own, rows = np.flatnonzero(when_a == moment), np.flatnonzero(when_b == moment)[:_STATES]
            with np.errstate(all="ignore"):
                distance = np.linalg.norm(b[rows, None, :size] - a[own[:10_000], :size], axis=2)
            distance[~np.isfinite(distance)] = 1e300
            found.append((rows, own[distance.argmin(axis=1)], distance.min(axis=1)))
    rows, nearest, distances = map(np.concatenate, zip(*found, strict=True))
    return rows, nearest, distances
