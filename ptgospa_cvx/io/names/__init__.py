"""What the names of columns and coordinates mean. Every stage looks names up here alone."""

from ptgospa_cvx.io.names.coordinates import (
    BOX,
    axes,
    coordinate_key,
    geodetic,
    is_height,
    is_place,
    points,
    positions,
    unnamed,
)
from ptgospa_cvx.io.names.spelling import key, tidy, unit, units
from ptgospa_cvx.io.names.vocabulary import NAMES, is_clock, is_label, means

__all__ = ["BOX", "NAMES", "axes", "coordinate_key", "geodetic", "is_clock", "is_height",
           "is_label", "is_place", "key", "means", "points", "positions", "tidy", "unit", "units",
           "unnamed"]  # fmt: skip
