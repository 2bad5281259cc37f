"""Whether the coordinates that are compared are lengths, and of one kind on both sides."""

from collections.abc import Iterator, Sequence

import numpy as np

from ptgospa_cvx.findings import Finding, Hint, Remedy, note, warning
from ptgospa_cvx.io import names
from ptgospa_cvx.io.interpret.grouping import stride
from ptgospa_cvx.io.interpret.reading import Reading
from ptgospa_cvx.io.normalise.masks import counted
from ptgospa_cvx.io.normalise.states import States
from ptgospa_cvx.read_options import ReadOptions
from ptgospa_cvx.support.words import listed

_CONFIRM = Remedy("confirms that", truth_dims="{dims[0]}", estimate_dims="{dims[1]}")

STATE = note(
    "state",
    "using {state}",
    "Says which coordinates are compared.",
    Hint("chooses", dims="{others}"),
)
UNREAD = note(
    "unread-columns",
    "the set keeps nothing of the columns {columns}",
    "Lists the columns that are no part of a state.",
)
OTHER_SPACE = warning(
    "image-and-world",
    "{truth} has positions in the {spaces[0]}, but {estimate} in the {spaces[1]}",
    "One side is in pixels, and the other on the ground.",
    Hint("chooses others", truth_columns="x=8,y=9"),
)
STATED_UNITS = warning(
    "stated-units",
    "{truth} is in {units[0]} and {estimate} in {units[1]}; units are not converted",
    "The headers or the formats state different units.",
)
OTHER_POINT = warning(
    "other-point",
    "{dims[0]} of {truth} are compared with {dims[1]} of {estimate}",
    "The two sides' positions are named as different points, such as `head` and `tail`.",
    _CONFIRM,
)
DEGREES = warning(
    "degrees",
    "{name}: {angles[0]} and {angles[1]} are compared as plain numbers of degrees",
    "Latitude and longitude are compared as plain numbers. A degree is not a fixed length, so use "
    "`geodetic`.",
    Remedy("measures distances in metres", geodetic="{geodetic}"),
)
MAYBE_DEGREES = warning(
    "maybe-degrees",
    "{name}: x and y move so little that they may be degrees",
    "The positions lie within 180 of the origin and move by thousandths, so they may be longitude "
    "and latitude.",
    Hint("reads them so", geodetic=True, columns="lon=x,lat=y"),
)
UNNAMED_STATE = warning(
    "unnamed-state",
    "{name}: no name tells which of the {size} coordinates are the position, so all are compared, "
    "even velocities",
    "A state has four or more unnamed coordinates, so all are compared, even velocities. Sets "
    "from Python or our JSON get no such warning.",
    Hint("takes x and y from x, vx, y, vy", dims="0,2"),
    Remedy("confirms the whole state", dims="all"),
)
FLAT_SIDE = warning(
    "flat-side",
    "{name}: {axis} is {value:g} throughout, and may be padding",
    "One side's height is a constant such as 0 or -1, while the other has real heights. It may be "
    "a placeholder.",
    Remedy("leaves it out", truth_dims="{plane[0]}", estimate_dims="{plane[1]}"),
    _CONFIRM,
)
POLAR = warning(
    "polar",
    "{name}: {range} and {angle} are compared as plain numbers, a length beside an angle; convert "
    "them to x and y",
    "A range and an angle are compared as plain numbers. Convert them to x and y.",
    _CONFIRM,
)


def _dims(sides: Sequence[States]) -> list[str]:
    """Each side's state, as `dims` takes it."""
    return [",".join(each.dims or map(str, each.chosen)) or "all" for each in sides]


def _is_default(sides: Sequence[States], options: ReadOptions) -> bool:
    """Whether this is a pair whose coordinates the user has not chosen."""
    return len(sides) == 2 and not (options.geodetic or options.of("truth", "dims"))


def used(sides: Sequence[States], options: ReadOptions) -> Iterator[Finding]:
    """What the state is, where there was a choice."""
    for side in sides:
        space, reading = side.space, side.reading
        if not space.dims and side.chosen == list(range(space.dimension)):
            continue
        labels = space.dims or [f"coordinate {i}" for i in range(space.dimension)]
        state = ", ".join(labels[i] for i in side.chosen)
        state += f" ({reading.meaning})" * bool(reading.meaning)
        if others := [label for i, label in enumerate(labels) if i not in side.chosen]:
            state += f", not {', '.join(others)}"
        yield STATE(side.name, state=state, others="NAMES" if others else None)
        if (header := reading.sheet.header) and (unread := reading.indices("unused", "class")):
            yield UNREAD(side.name, columns=listed([header[index] for index in sorted(unread)]))


def kinds(sides: Sequence[States], options: ReadOptions) -> Iterator[Finding]:
    """Coordinates that differ in meaning or in unit."""
    if len(sides) < 2 or options.geodetic or any(each.is_empty for each in sides):
        return
    (truth, estimate), (first, second) = (s.reading for s in sides), (s.dims for s in sides)
    if not first or not second:
        return
    named, spaces = {"truth": truth.name, "estimate": estimate.name}, [*map(_space, sides)]
    units = [(truth.unit(a), estimate.unit(b)) for a, b in zip(first, second, strict=True)]
    paired = options.truth_dims and options.estimate_dims
    if all(spaces) and spaces[0] != spaces[1]:
        yield OTHER_SPACE(spaces=spaces, **named)
    elif differ := next(((a, b) for a, b in units if a and b and a != b), None):
        yield STATED_UNITS(units=differ, **named)
    elif not paired and _point(first) and _point(second) not in ("", _point(first)):
        yield OTHER_POINT(dims=_dims(sides), **named)


def _space(side: States) -> str | None:
    format = side.reading.format
    if side.reading.centred and format.state:
        return "image"  # The format's own state gave way to its boxes.
    return format.space or ("image" if side.reading.centred else None)


def _point(dims: Sequence[str]) -> str:
    """What the names of a position share, such as "local", unless they are plain."""
    plain = names.geodetic(dims) or names.coordinate_key(dims[0]) in ("x", "y", "z")
    return "" if plain else "".join(names.points(dims))


def degrees(sides: Sequence[States], options: ReadOptions) -> Iterator[Finding]:
    """Latitudes and longitudes, by their names or by their values."""
    filled = [each for each in sides if not each.is_empty]
    if options.geodetic or not filled or (len(sides) == 1 and sides[0].stored is not None):
        return
    dims = sides[0].dims or sides[-1].dims or ()
    if angles := names.geodetic(dims):
        can = all(each.dims and {*names.geodetic(each.dims)} == {*each.dims} for each in filled)
        yield DEGREES(name=filled[0].name, angles=angles, geodetic=can or None)
    elif dims[:2] == ("x", "y") and all(_may_be_degrees(each.reading) for each in filled):
        yield MAYBE_DEGREES(name=filled[0].name)


def _may_be_degrees(reading: Reading) -> bool:
    if reading.tracks is not None or reading.centred or len(reading.positions()) < 2:
        return False
    sample = reading.sample
    places = sample.places()[:, :2]
    if not ((np.abs(places) <= 180).all() and (np.ptp(places, axis=0) < 1).all()):
        return False
    is_far = np.abs(places).max() > max(5, 20 * np.ptp(places, axis=0).max())
    return bool(is_far and 0 < stride(sample.owners(), sample.moments(), places) < 5e-3)


def unnamed(sides: Sequence[States], options: ReadOptions) -> Iterator[Finding]:
    """A whole state vector whose coordinates are only numbered."""
    size = max(len(each.chosen) for each in sides)
    if len(sides) < 2 or size < 4 or any(options.of(each.side, "dims") for each in sides):
        return
    for side in sides:
        given = any(each.ground == "user" for each in side.reading.all("coordinate"))
        numbered = all(names.means(name, "numbered") for name in side.dims or ())
        if numbered and not (given or side.reading.format.name in ("set", "json") or side.is_empty):
            yield UNNAMED_STATE(name=side.name, size=size)
            return


def flat(sides: Sequence[States], options: ReadOptions) -> Iterator[Finding]:
    """A coordinate that is 0 or -1 throughout on one side, and never near that on the other."""
    dims = [each.dims or () for each in sides if len(each) and not each.reading.centred]
    if not _is_default(sides, options) or [*map(len, dims)] != [3, 3]:
        return
    scored = [counted(each.reading) for each in sides]
    for axis in range(3):
        values = [
            s.coordinate(d[axis])[rows] for s, d, rows in zip(sides, dims, scored, strict=True)
        ]
        for at, (own, other) in enumerate((values, values[::-1])):
            padded = len(own) > 2 and own[0] in (0, -1) and (own == own[0]).all()
            # A scene that is flat in truth has estimates on both sides of that plane.
            if padded and len(other) and not np.nanmin(other) <= own[0] <= np.nanmax(other):
                plane = [",".join(each[:axis] + each[axis + 1 :]) for each in dims]
                fields = {"axis": dims[at][axis], "value": own[0], "plane": plane}
                yield FLAT_SIDE(name=sides[at].name, dims=_dims(sides), **fields)
                return


def polar(sides: Sequence[States], options: ReadOptions) -> Iterator[Finding]:
    """A state of a range and an angle."""
    dims = sides[0].dims or ()
    found = {what: [n for n in dims if names.means(n, what)] for what in ("range", "angle")}
    if _is_default(sides, options) and all(found.values()):
        first = {what: own[0] for what, own in found.items()}
        yield POLAR(name=sides[0].name, dims=_dims(sides), **first)
