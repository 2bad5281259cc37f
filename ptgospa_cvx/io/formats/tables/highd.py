"""The tracks of highD, whose x and y are a vehicle's upper left corner."""

from ptgospa_cvx.io.formats.declaration import Declaration

HIGHD = Declaration(
    "highd",
    "highD",
    header={
        "frame": "step",
        "id": "id",
        "x": "box_left",
        "y": "box_top",
        "width": "box_width",
        "height": "box_height",
        "xVelocity": "(velocity)",
        "laneId": "(lane)",
    },
    space="world",
    unit="m",
    first_frame=1,
)
