"""The table of spots that TrackMate exports. Its `ID` and `LABEL` name spots, not tracks."""

from ptgospa_cvx.io.formats.declaration import Declaration

TRACKMATE = Declaration(
    "trackmate",
    "TrackMate",
    header={
        "track_id": "id",
        "frame": "step",
        "position_x": "position_x",
        "position_y": "position_y",
        "position_t": "(time)",
    },
    optional={"id": "(spot)", "label": "(spot)"},
    first_frame=0,
)
