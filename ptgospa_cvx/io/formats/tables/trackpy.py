"""The features that trackpy has located and linked."""

from ptgospa_cvx.io.formats.declaration import Declaration

TRACKPY = Declaration(
    "trackpy",
    "trackpy",
    header={"frame": "step", "particle": "id", "mass": "mass", "signal": "signal"},
    first_frame=0,
)
