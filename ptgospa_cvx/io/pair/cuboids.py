"""Two sides' cuboids can be compared only if they stand on the same ground."""

from collections.abc import Sequence
from dataclasses import replace

from ptgospa_cvx.errors import report
from ptgospa_cvx.findings import Hint, error
from ptgospa_cvx.io import names
from ptgospa_cvx.io.interpret.cuboids import is_camera
from ptgospa_cvx.io.normalise.states import States

OTHER_GROUND = error(
    "other-ground",
    "the truth's cuboids stand on its {truth}, and the estimate's on its {estimate}, but those "
    "are not the coordinates that correspond; write both on the same axes",
    "The two sides' cuboids have different ground planes. One has a camera's axes, as in KITTI, "
    "and the other z up; or `dims` exchanges axes.",
    Hint("says that a table has KITTI's axes", columns="cuboid_rotation_y=NAME"),
)


def with_cuboids(sides: Sequence[States], base: object) -> list[States]:
    """The sides, told whether the `base` compares cuboids, and without any that do not agree."""
    needed = base in ("iou-bev", "iou-3d")
    sides = [replace(each, needs_cuboids=needed) for each in sides]
    grounds = [*map(_ground, sides)]
    if len(sides) < 2 or not all(grounds):
        return sides
    if [*grounds[0].values()] != [*grounds[1].values()]:
        if needed:
            report(OTHER_GROUND(truth=" and ".join(grounds[0]), estimate=" and ".join(grounds[1])))
        columns = [each for each in sides[1].reading.columns if each.role != "cuboid"]
        sides[1] = replace(sides[1], reading=replace(sides[1].reading, columns=columns))
    return sides


def _ground(side: States) -> dict[str, int | None]:
    """The two coordinates that a table's cuboids stand on, with their places in the state."""
    reading = side.reading
    if not side.has("cuboid") or reading.one("cuboid", "x") or reading.centred:
        return {}
    axes, state = names.positions(reading.positions()), side.space.labels(side.chosen)
    ground = axes[:1] + (axes[-1:] if is_camera(reading) else axes[1:2])
    return {name: state.index(name) if name in state else None for name in ground}
