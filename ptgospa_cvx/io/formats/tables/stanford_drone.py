"""The annotations of the Stanford Drone Dataset, as VATIC writes them."""

from ptgospa_cvx.io.formats.declaration import Declaration, Holds, Layout

_COLUMNS: tuple[str | Holds, ...] = (
    *("id", "box_left", "box_top", "box_right", "box_bottom", Holds("step", 0, kind="whole")),
    *(Holds(role, 0, 1, "whole") for role in ("ignore", "(occluded)", "(generated)")),
    Holds("class", kind="text"),
)

STANFORD_DRONE = Declaration(
    "stanford-drone", "Stanford Drone", layouts=(Layout(_COLUMNS),), space="image", first_frame=0
)
