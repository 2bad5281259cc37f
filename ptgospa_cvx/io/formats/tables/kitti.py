"""KITTI tracking text: 17 columns, and an 18th for a tracker's score."""

from ptgospa_cvx.io.formats.declaration import Declaration, Holds, Layout

_COLUMNS = (
    *("step", "id", Holds("class", kind="text"), "(truncation)", "(occlusion)", "(angle)"),
    *("box_left", "box_top", "box_right", "box_bottom", "(height)", "(width)", "(length)"),
    *("x", "y", "z", "(rotation_y)", "score"),
)

KITTI = Declaration(
    "kitti",
    "KITTI",
    layouts=(Layout(_COLUMNS, optional=1),),
    titles={4: "trunc", 5: "occ"},
    state="KITTI locations",
    space="world",
    unit="m",
    first_frame=0,
    placeholders=(-1000, -1, 0),
    classes=(
        *("Car", "Van", "Truck", "Tram", "Misc"),
        *("Pedestrian", "Person", "Person_sitting", "Cyclist"),
    ),
    regions="DontCare",
)
