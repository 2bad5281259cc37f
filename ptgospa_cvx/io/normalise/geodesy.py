"""Latitude, longitude and height on WGS 84, as metres from the centre of the Earth."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from ptgospa_cvx.errors import InputError, report
from ptgospa_cvx.findings import Hint, Remedy, error, warning
from ptgospa_cvx.io import names
from ptgospa_cvx.io.normalise.states import States
from ptgospa_cvx.support.arrays import Floats
from ptgospa_cvx.support.words import count

DIMS = ("ecef_x", "ecef_y", "ecef_z")
"""The Earth-centred, Earth-fixed axes. They have no seam at the date line or the poles."""

# A variance below this is a deviation under a centimetre, or else one in degrees.
_LEAST_VARIANCE = 1e-4
_FOOT = 0.3048

NO_ANGLES = error(
    "no-angles",
    "geodetic positions need a latitude and a longitude, but the coordinates are {dims}",
    "`geodetic` is given, but no columns are named as latitude and longitude.",
    Hint("names them", columns="lat=NAME,lon=NAME"),
)
PARTIAL_POSITION = warning(
    "partial-position",
    "{name} is empty, so the state is left out, as in {rows} in all",
    "Under `geodetic`, a row lacks its height or one of its angles.",
    Remedy("needs no height", truth_dims="{plane}", estimate_dims="{plane}"),
)
SQUARE_DEGREES = warning(
    "square-degrees",
    "geodetic covariances are in square metres along north, east and up, but these are small "
    "enough to be in square degrees",
    "Under `geodetic`, covariances must be in square metres. The median variance is under a "
    "square centimetre, so they may be in square degrees.",
)


def angles_among(name: str, dims: Sequence[str]) -> list[str]:
    """The latitude, the longitude and any height among a source's coordinates."""
    if found := names.geodetic(dims):
        return found
    raise InputError(NO_ANGLES(name, dims=", ".join(dims[:20]) or "unnamed"))


def in_metres(states: States) -> States:
    """States of latitude, longitude and any height as Earth-centred metres."""
    if states.stored is not None:  # Any set but an empty one has been turned into rows.
        return states
    if not len(states):
        return states.with_columns(mean=np.zeros((0, 3)), cov=None, dims=DIMS)
    name, dims = states.name, states.dims or ()
    angles = angles_among(name, dims)
    if len(angles) < len(dims):
        raise InputError(f"{name}: a geodetic state is {', '.join(angles)} alone; choose no others")
    order = [dims.index(each) for each in angles]
    mean, units = states.mean[:, order], [states.reading.unit(each) for each in angles]
    unknown = np.isnan(mean)
    if (partial := unknown.any(axis=1) & ~unknown[:, :2].all(axis=1)).any():
        row, rows = int(partial.argmax()), count(int(partial.sum()), "row")
        plane = None if unknown[partial, :2].any() else ",".join(angles[:2])
        empty = angles[unknown[row].argmax()]
        report(PARTIAL_POSITION(states.reading.at(row), name=empty, rows=rows, plane=plane))
    if units[0] == "rad":
        mean[:, :2] = np.degrees(mean[:, :2])
    if units[2:] not in ([], [None], ["m"], ["ft"]):
        raise InputError(f"{name}: geodetic heights must be in m or ft, not in {units[2]}")
    mean[:, 2:] *= _FOOT if units[2:] == ["ft"] else 1
    cov = None if states.cov is None else states.cov[:, order][:, :, order]
    mean, cov = to_metres(name, mean, cov)
    return states.with_columns(mean=mean, cov=cov, existence=states.existence, dims=DIMS)


def to_metres(name: str, mean: Floats, cov: Floats | None = None) -> tuple[Floats, Floats | None]:
    """Rows of latitude, longitude and perhaps height, with any covariances, in `DIMS`.

    Angles are in degrees, and heights in metres above the ellipsoid, 0 by default. A covariance
    is in square metres along the local north, east and up, the order of the columns. A row
    of NaN stays one. Distances become chords, which are 1 mm short of the arc at 10 km.
    """
    if mean.shape[1] not in (2, 3):
        raise InputError(
            f"{name}: a geodetic state is a latitude, a longitude and at most a height, "
            f"got {mean.shape[1]} coordinates"
        )
    latitude, longitude = mean[:, 0], mean[:, 1]
    for what, angles, most in (("latitude", latitude, 90), ("longitude", longitude, 360)):
        if (beyond := np.abs(angles) > most).any():
            raise InputError(
                f"{name}: {angles[beyond][0]:g} is no {what} in degrees; are the columns "
                "swapped, or does the value stand for an unknown position?"
            )
    height = mean[:, 2] if mean.shape[1] == 3 else np.zeros(len(mean))
    # Given arrays of one row, pyproj takes them for scalars, which NumPy warns of.
    given = [each.tolist() if len(mean) == 1 else each for each in (latitude, longitude, height)]
    metres = np.column_stack(_transformer().transform(*given))
    metres[np.isnan(mean).any(axis=1)] = np.nan
    if cov is None:
        return metres, None
    variances = cov[:, [0, 1], [0, 1]]
    if (variances > 0).any() and np.median(variances[variances > 0]) < _LEAST_VARIANCE:
        report(SQUARE_DEGREES(name))
    axes = _local_axes(np.radians(latitude), np.radians(longitude))[:, : mean.shape[1]]
    return metres, axes.swapaxes(1, 2) @ cov @ axes


def _local_axes(latitude: Floats, longitude: Floats) -> Floats:
    """For each point, the unit vectors north, east and up, as rows."""
    outward = np.column_stack([np.cos(longitude), np.sin(longitude), np.zeros(len(longitude))])
    up = outward * np.cos(latitude)[:, None] + np.outer(np.sin(latitude), (0, 0, 1))
    east = np.cross((0, 0, 1), outward)
    return np.stack([np.cross(up, east), east, up], axis=1)


@cache
def _transformer() -> Any:
    try:
        from pyproj import Transformer
    except ImportError:
        raise InputError("geodesy needs pyproj: pip install 'ptgospa-cvx[geo]'") from None
    # WGS 84 in latitude, longitude and height, and the same datum in Cartesian form.
    return Transformer.from_crs("EPSG:4979", "EPSG:4978")
