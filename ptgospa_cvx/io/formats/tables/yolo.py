"""YOLO's labels, which Ultralytics also saves while it tracks: one file for each image."""

from ptgospa_cvx.io.formats.declaration import Declaration, Holds, Layout

_COLUMNS: tuple[str | Holds, ...] = (
    Holds("class", 0, kind="whole"),
    Holds("x", 0, 1, "fractions"),
    *(Holds(role, 0, 1) for role in ("y", "box_width", "box_height")),
    *("(score or id)", "(id)"),
)

YOLO = Declaration(
    "yolo",
    "YOLO labels",
    layouts=(Layout(_COLUMNS, optional=2),),
    refusal="these are YOLO labels, with no frame, and with positions and sizes as shares of the "
    "image; write one file with a row of frame, id, left, top, width and height in pixels",
)
