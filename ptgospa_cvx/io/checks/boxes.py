"""Whether four columns that no name vouches for are a box's left, top, width and height."""

import numpy as np

from ptgospa_cvx.errors import InputError, warn
from ptgospa_cvx.io.columns import evidence
from ptgospa_cvx.io.columns.model import Reading
from ptgospa_cvx.support.arrays import Floats, Ints

WAY_OUT = (
    "--columns names them by position, as in step=1,id=2,x=3,y=4 (--truth-columns and "
    "--estimate-columns for one side), and --format mot confirms MOTChallenge"
)


def is_by_position(reading: Reading) -> bool:
    """Whether a box was taken from MOTChallenge's place in a file that names no column."""
    taken = [*reading.all("step", "id"), *reading.all("box")]
    unnamed = reading.sheet.header is None and reading.centred and reading.format.first_frame == 1
    return unnamed and all(column.ground != "user" for column in taken)


def check_layout(reading: Reading) -> None:
    """Refuse columns that are no boxes, and warn of those that look more like something else."""
    if not is_by_position(reading) or not len(reading.sheet):
        return
    sample = evidence.sample(reading)
    values = np.column_stack([sample.sheet.glance(at) for at in range(min(sample.sheet.width, 8))])
    track = evidence.tracks(sample)
    with np.errstate(all="ignore"):
        before, after = evidence.links(track, values[:, 0])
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
        raise InputError(f"{reading.name}: columns 5 and 6 give boxes without an area")
    named = any(column.ground == "user" and column.index > 5 for column in reading.columns)
    if cause is None and not named and reading.all("box")[0].ground == "guess":
        own = (f"{c.role} in {reading.title(c)}" for c in reading.all("class", "score", "flag"))
        cause = "the columns from 7 on are not MOTChallenge's" + "".join(f", with {e}" for e in own)
        cause += "" if reading.all("class", "score", "flag") else ", and column 7 is unused"
    if cause:
        warn(
            f"{reading.name} is read as frame, id, left, top, width, height, but {cause}; {WAY_OUT}"
        )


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
        evidence.stride(track, values[:, 0], place),
        evidence.stride(values[:, 0], track.astype(float), place),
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


def check_corners(reading: Reading) -> None:
    """A right and a bottom lie past the left and the top, and move with them; sizes do not."""
    width = reading.one("box", "width")
    vouched = reading.sheet.header is not None and width and width.ground != "guess"
    if not (width and reading.centred and len(reading.sheet)) or vouched or width.ground == "user":
        return
    sample = evidence.sample(reading)
    parts = {column.part: sample.sheet.glance(column.index) for column in sample.all("box")}
    near, far = (
        np.column_stack([parts[a], parts[b]]) for a, b in (("left", "top"), ("width", "height"))
    )
    if not ((far > near).all() and near.any()):
        return
    before, after = evidence.links(evidence.tracks(sample), evidence.moments(sample))
    with np.errstate(all="ignore"):
        as_sizes, as_corners = (np.abs(v[after] - v[before]).sum() for v in (far, far - near))
        if as_corners < as_sizes or (as_corners == as_sizes and (2 * near > far).mean() > 0.5):
            height, reading.has_corners = reading.one("box", "height") or width, True
            right, bottom = (reading.sheet.positions[each.index] for each in (width, height))
            warn(
                f"{reading.name}: {reading.title(width)} and {reading.title(height)} are read as "
                "width and height, but look like the right and bottom corner; --columns "
                f"box_right={right},box_bottom={bottom} reads them so, and --format mot as sizes"
            )
