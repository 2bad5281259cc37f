"""Whether four columns that no name vouches for are a box's left, top, width and height."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.findings import UNUSABLE, Finding, Hint, Remedy, error, warning
from ptgospa_cvx.io.checks.neighbours import nearest
from ptgospa_cvx.io.interpret.grouping import stride, successive
from ptgospa_cvx.io.interpret.reading import Reading
from ptgospa_cvx.io.normalise.states import States
from ptgospa_cvx.io.pair.assembly import ID_TWICE
from ptgospa_cvx.read_options import ReadOptions
from ptgospa_cvx.support.arrays import Floats, Ints

_BY_POSITION = Hint("names them by position", columns="step=1,id=2,x=3,y=4")

GUESSED_LAYOUT = warning(
    "guessed-layout",
    "the columns are read as frame, id, left, top, width, height, but {cause}",
    "A file without a header has MOTChallenge's shape, and values that do not quite fit it.",
    _BY_POSITION,
    Remedy("confirms MOTChallenge", format="mot"),
)
WRONG_LAYOUT = error(
    "wrong-layout",
    "{cause} The columns were taken as frame, id, left, top, width, height",
    "A file without a header was tried as MOTChallenge's, and its values do not fit. Name its "
    "columns in `columns`.",
    _BY_POSITION,
)
CORNERS = warning(
    "corners-as-sizes",
    "{width[title]} and {height[title]} are read as width and height, but look like the right and "
    "bottom corner",
    "The columns read as width and height exceed the left and top edges and move with them. They "
    "may be the right and bottom edges.",
    Remedy("reads them so", columns="{corners}"),
    Remedy("confirms sizes", format="mot"),
)
GUESSED_POINT = warning(
    "guessed-box-point",
    "x and y are read as a box's {point}",
    "Under the header `x,y,w,h`, the point may be the box's corner or its centre, and the other "
    "side does not settle it.",
    Remedy("reads them as its top left corner", format="mot"),
    Remedy("reads them as its centre", format="table"),
)


@contextmanager
def layout_explained(reading: Reading) -> Iterator[None]:
    """Say, in the refusal of a file without a header, how its columns were taken."""
    try:
        yield
    except InputError as refusal:
        found = refusal.finding
        is_blamed = found.message.startswith((f"{reading.name},", f"{reading.name}:"))
        is_of_cells = found.code in (UNUSABLE.code, ID_TWICE.code)
        if not (is_of_cells and is_blamed and _is_by_position(reading)):
            raise
        cause = found.cause if found.cause.endswith("?") else found.cause.rstrip(".") + "."
        where, cause = (found.where, cause) if found.where else cause.split(": ", 1)
        raise InputError(WRONG_LAYOUT(where, cause=cause)) from None


def _is_by_position(reading: Reading) -> bool:
    """Whether a box was taken from MOTChallenge's place in a file that names no column."""
    taken = [*reading.all("step", "id"), *reading.all("box")]
    unnamed = reading.sheet.header is None and reading.centred and reading.format.first_frame == 1
    return unnamed and all(column.ground != "user" for column in taken)


def layout(reading: Reading, options: ReadOptions) -> Iterator[Finding]:
    """Columns that are no boxes, or look more like something else."""
    if not _is_by_position(reading) or not len(reading.sheet):
        return
    sample = reading.sample
    values = np.column_stack([sample.sheet.glance(at) for at in range(min(sample.sheet.width, 8))])
    track = sample.owners()
    before, after = successive(track, values[:, 0])
    move = (values[after] - values[before]) / (values[after, :1] - values[before, :1])
    cause = (
        _index(values, track, reading.sheet.width)
        or _velocities(values[after], move)
        or _class_first(values, move)
        or _swapped(values, track)
        or _too_small(values[:, 4:6])
        or (_too_quick(values[:, 4:6], before, after, move) if values.shape[1] < 8 else None)
    )
    if ((values[:, 4] == 0) != (values[:, 5] == 0)).mean() > 0.2:
        yield UNUSABLE(reading.name, cause="columns 5 and 6 give boxes without an area")
    named = any(column.ground == "user" and column.index > 5 for column in reading.columns)
    if cause is None and not named and reading.all("box")[0].ground == "guess":
        own = (f"{c.role} in {reading.title(c)}" for c in reading.all("class", "score", "flag"))
        cause = "the columns from 7 on are not MOTChallenge's" + "".join(f", with {e}" for e in own)
        cause += "" if reading.all("class", "score", "flag") else ", and column 7 is unused"
    if cause:
        yield GUESSED_LAYOUT(reading.name, cause=cause)


def _index(values: Floats, track: Ints, width: int) -> str | None:
    if track.max() > 1 and width > 6 and np.array_equal(values[:, 0], np.arange(len(values))):
        return "the frames just count the rows (is the first column an index?)"
    return None


def _velocities(values: Floats, move: Floats) -> str | None:
    """In x,y,vx,vy, in x,vx,y,vy and in x,y,z,vx,vy, two columns say how two others change."""
    for places, speeds in (([2, 3], [4, 5]), ([2, 4], [3, 5]), ([2, 3], [5, 6])):
        if speeds[1] < values.shape[1] and move[:, places].any():
            change, speed = move[:, places], values[:, speeds]
            # The time of a step is not known, so another than 1 takes several speeds to show.
            varied = len(np.unique(speed[:, 0] / speed[:, 1])) > 2
            dt = (change * speed).sum() / (speed**2).sum() if varied else 1
            miss = np.linalg.norm(change - dt * speed, axis=1) / np.linalg.norm(dt * speed, axis=1)
            if dt > 0 and np.quantile(miss, 0.8) < 0.15:
                return f"columns {speeds[0] + 1} and {speeds[1] + 1} look like velocities"
    return None


def _class_first(values: Floats, move: Floats) -> str | None:
    if values.shape[1] < 7 or not (values[:, 6] > 1).all():
        return None
    third = values[:, 2]
    if ((third == np.floor(third)) & (third >= 0) & (third < 100)).all() and not move[:, 2].any():
        return "column 3 looks like a class, and column 7 like a height"
    return None


def _swapped(values: Floats, track: Ints) -> str | None:
    place = values[:, 2:4]
    own, other = (
        stride(track, values[:, 0], place),
        stride(values[:, 0], track.astype(float), place),
    )
    if own > 4 * other and own > np.median(values[:, 4:6]) / 2:
        return "its tracks are far smoother with the id in column 1 and the frame in column 2"
    return None


def _too_small(sizes: Floats) -> str | None:
    least = np.median(sizes.min(axis=1))
    return "the sizes are too small to be pixels" if 0 < least < 1 else None


def _too_quick(sizes: Floats, before: Ints, after: Ints, move: Floats) -> str | None:
    """Little else vouches for up to seven columns, and a box moves far less than its size."""
    share = np.linalg.norm(move[:, 2:4], axis=1) / sizes[after].min(axis=1)
    resized = (sizes[before] != sizes[after]).any(axis=1)
    if len(share) > 4 and np.median(share) > 0.5 and resized.mean() > 0.5:
        return "the boxes would move by over half their size in each frame"
    return None


def corners(reading: Reading, options: ReadOptions) -> Iterator[Finding]:
    """Sizes that are steadier as the far corner."""
    width = reading.one("box", "width")
    vouched = reading.sheet.header is not None and width and width.ground != "guess"
    if not (width and reading.centred and len(reading.sheet)) or vouched or width.ground == "user":
        return
    sample = reading.sample
    parts = {column.part: sample.sheet.glance(column.index) for column in sample.all("box")}
    near, far = (
        np.column_stack([parts[a], parts[b]]) for a, b in (("left", "top"), ("width", "height"))
    )
    if not ((far > near).all() and near.any()):
        return
    before, after = successive(sample.owners(), sample.moments())
    as_sizes, as_corners = (np.abs(v[after] - v[before]).sum() for v in (far, far - near))
    if as_corners < as_sizes or (as_corners == as_sizes and (2 * near > far).mean() > 0.5):
        about = {column.part: reading.about(column) for column in reading.all("box")}
        # Under a header, x and y are a corner only for as long as the sizes follow them.
        roles = {"left": "left", "top": "top"} if reading.sheet.header else {}
        roles |= {"right": "width", "bottom": "height"}
        given = ",".join(f"box_{role}={about[part]['column']}" for role, part in roles.items())
        yield CORNERS(reading.name, corners=given, **about)


def points(sides: Sequence[States], options: ReadOptions) -> Iterator[Finding]:
    """A plain x and y beside a width and a height, unless the pair settles what they are."""
    readings = [each.reading for each in sides]
    unsure = [each for each in readings if _is_unsure(each)]
    if len(readings) == 2 and unsure:
        moved = [_other_point(each) if each in unsure else None for each in readings]
        first, second = readings
        own, other = nearest(first, second)[2], nearest(first, second, *moved)[2]
        if len(own) and len(unsure) == 1 and 2 * np.median(own) < np.median(other):
            return
        if len(own) and len(unsure) == 2 and np.allclose(own, other):
            return
    for each in unsure:
        yield GUESSED_POINT(each.name, point="top left corner" if each.centred else "centre")


def _is_unsure(reading: Reading) -> bool:
    width = reading.one("box", "width")
    return bool(reading.sheet.header and len(reading.sheet) and width and width.ground == "guess")


def _other_point(reading: Reading) -> Floats:
    sizes = (reading.one("box", part) for part in ("width", "height"))
    half = np.column_stack([reading.sheet.glance(each.index) for each in sizes if each]) / 2
    return reading.places() + (-half if reading.centred else half)
