"""Latitude, longitude and height on WGS 84, as metres from the centre of the Earth."""

from functools import cache
from typing import Any

import numpy as np

from ptgospa_cvx.errors import InputError, warn
from ptgospa_cvx.support.arrays import Floats

DIMS = ("ecef_x", "ecef_y", "ecef_z")
"""The Earth-centred, Earth-fixed axes. They have no seam at the date line or the poles."""

# A variance below this is a deviation under a centimetre, or else one in degrees.
_LEAST_VARIANCE = 1e-4


def to_metres(name: str, mean: Floats, cov: Floats | None = None) -> tuple[Floats, Floats | None]:
    """Rows of latitude, longitude and perhaps height, with any covariances, in `DIMS`.

    Angles are in degrees, and heights in metres above the ellipsoid, 0 by default. A covariance
    is in square metres along the local north, east and up, the order of the columns. A row
    of NaN stays one. Distances become chords, which are 1 mm short of the arc at 10 km.
    """
    if mean.shape[1] not in (2, 3):
        raise InputError(
            f"{name}: --geodetic needs a latitude, a longitude and at most a height, "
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
    metres = np.column_stack(_transformer().transform(latitude, longitude, height))
    metres[np.isnan(mean).any(axis=1)] = np.nan
    if cov is None:
        return metres, None
    variances = cov[:, [0, 1], [0, 1]]
    if (variances > 0).any() and np.median(variances[variances > 0]) < _LEAST_VARIANCE:
        warn(
            f"{name}: --geodetic takes covariances in square metres along north, east and up, "
            "but these are small enough to be in square degrees"
        )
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
        raise InputError("--geodetic needs pyproj: pip install 'ptgospa-cvx[geo]'") from None
    # WGS 84 in latitude, longitude and height, and the same datum in Cartesian form.
    return Transformer.from_crs("EPSG:4979", "EPSG:4978")
