"""Which coordinates are positions, by their names."""

import re
from collections import defaultdict
from collections.abc import Sequence

from ptgospa_cvx.io.names.spelling import bare_key, key, words
from ptgospa_cvx.io.names.vocabulary import means

BOX = ("box_left", "box_top", "box_width", "box_height")

_AXIS = re.compile(r"(?:p|pos|position|loc|location|c|cent(?:re|er)|mean)?([xyz])"
                   r"(?:pos|position|cent(?:re|er)|m)?")  # fmt: skip
_COMPASS = ("east", "easting", "north", "northing", "up", "down")
_GEODETIC = {"lat": "lat", "latitude": "lat", "lon": "lon", "long": "lon", "lng": "lon",
             "longitude": "lon"}  # fmt: skip


def coordinate_key(name: str) -> str:
    """As `key`, with `pos_x`, `px` and their like as `x`."""
    position = _AXIS.fullmatch(key(name))
    return position[1] if position else key(name) or name


def positions(names: Sequence[str]) -> list[str]:
    """Those of some coordinates that are positions, in the order x, y, z."""
    # Beside a plain x, a px may well be a momentum or a pixel.
    for spelling, axes in ((key, "xyz"), (coordinate_key, "xyz"), (bare_key, _COMPASS)):
        found = [name for axis in axes for name in names if spelling(name) == axis]
        if len(found) > 1:
            return found
    if found := geodetic(names):
        return found
    lone = [name for name in names if coordinate_key(name) in ("x", "y", "z")]
    groups = points(names)
    if len(groups) == 1:
        (point,) = groups.values()
        return [*point.values(), *(n for n in lone if coordinate_key(n) == "z" not in point)]
    return [name for name in names if any(name in p.values() for p in groups.values())] or lone


def geodetic(names: Sequence[str]) -> list[str]:
    """The latitude, the longitude and any height among some coordinates."""
    point = next((each for each in points(names).values() if "lat" in each), None)
    if point is None:
        return []
    # A barometer's altitude is no height above the ellipsoid, so it is the last choice.
    heights = sorted(filter(is_height, names), key=lambda n: ("baro" in n, "alt" not in n))
    return [*point.values(), *heights[:1]]


def is_height(name: str) -> bool:
    """Whether a name is that of a vertical coordinate."""
    return means(coordinate_key(name), "height")


def points(names: Sequence[str]) -> dict[str, dict[str, str]]:
    """Names that differ in the axis alone, such as `head.x` and `head.y`, by what they share.

    Velocities, sizes, rotations and errors are left out.
    """
    groups: dict[str, dict[str, str]] = defaultdict(dict)
    for name in names:
        own = words(name)[:50]
        for at, word in enumerate(own):
            splits = [(word[0], word[1:]), (word[-1], word[:-1]), (_GEODETIC.get(word, ""), "")]
            for axis, rest in (each for each in splits if each[0] in (*"xyz", "lat", "lon")):
                shared = [each for each in (*own[:at], rest, *own[at + 1 :]) if each]
                if len(axis) > 1 and len(word) < 5 and any(means(w, "on the road") for w in shared):
                    axis = "x" if axis == "lon" else "y"
                if not any(means(each, "no place") for each in shared):
                    groups[" ".join(shared + ["°"] * (len(axis) > 1))].setdefault(axis, name)
    return {
        shared: dict(sorted(point.items()))
        for shared, point in groups.items()
        if {*point} >= {"x", "y"} or {*point} >= {"lat", "lon"}
    }


def is_place(shared: str) -> bool:
    """Whether what the names of a point share says that it is a position."""
    return not shared or "°" in shared or any(means(word, "place") for word in shared.split())


def axes(names: Sequence[str]) -> dict[str, str]:
    """The positions among some coordinates by their axis, if they make up one point."""
    found = positions(names)
    groups = list(points(found).values())
    if len(groups) != 1:
        return {}
    rest = [name for name in found if name not in groups[0].values()]
    return groups[0] | {"alt" if "lat" in groups[0] else "z": name for name in rest}


def unnamed(dimension: int) -> list[str]:
    """The columns that stand in a table for coordinates without names."""
    return [f"state_{index}" for index in range(dimension)]
