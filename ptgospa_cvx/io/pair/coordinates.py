"""Choosing the coordinates to compare, and matching them between two sides."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ptgospa_cvx.errors import report
from ptgospa_cvx.findings import Hint, Remedy, error, note, warning
from ptgospa_cvx.io import names
from ptgospa_cvx.io.normalise.geodesy import angles_among
from ptgospa_cvx.io.normalise.placeholders import padding
from ptgospa_cvx.io.normalise.space import Space
from ptgospa_cvx.io.normalise.states import States
from ptgospa_cvx.read_options import Dims, ReadOptions

_BOXES = "{cause}, so only the overlap of boxes scores them properly"
_IOU = Remedy("uses that", base="{base}")
_PAIRED = Hint("pair them in order", truth_dims="NAMES", estimate_dims="NAMES")

BOXES_ALONE = error(
    "boxes-alone",
    _BOXES,
    "One side has only image boxes and the other 3-D positions, or a side's positions are all "
    'placeholders. Compare the boxes with `base="iou"`.',
    _IOU,
)
BOX_CENTRES = warning(
    "box-centres",
    _BOXES + "{taken}",
    "As `boxes-alone`, but found on reading, before a base metric is chosen.",
    _IOU,
)
UNUSED_HEIGHT = warning(
    "unused-height",
    "{flat} has no height, so {third} of {deep} is unused",
    "Only one side has a height, so `geodetic` leaves it out.",
)
PADDED_HEIGHT = note(
    "padded-height",
    "{third} is padding, and the other side has none",
    "One side is 2-D, so the other's third coordinate, which is 0, -1 or empty throughout, is "
    "left out.",
)
OTHER_COORDINATES = error(
    "other-coordinates",
    "{what} differ: {truth} and {estimate}",
    "The two sides' states do not correspond, by their names or in number.",
    Remedy("takes the shared ones", dims="{shared}"),
    _PAIRED,
)
AMBIGUOUS_INDICES = error(
    "ambiguous-indices",
    "the indices pick {picked} here, which may not be what they pick in {other}",
    "`dims` gives indices, and only one side's coordinates have names.",
    _PAIRED,
)


def in_one_space(sides: Sequence[States], options: ReadOptions, base: object) -> list[States]:
    """One side or two, with their states chosen. `base` is the metric's, if that is known."""
    wanted = [options.of(each.side, "dims") for each in sides]
    if len(sides) == 2 and any(wanted):
        sides = [_by_boxes([each], base)[0] for each in sides]
    else:
        sides = _with_one_height(_by_boxes(sides, base), options.geodetic)
    if len(sides) == 2:
        chosen = _match(sides[0].space, sides[1].space, options)
    else:
        chosen = [sides[0].space.choose(wanted[0] or (None if sides[0].stored is None else "all"))]
    return [replace(each, chosen=own) for each, own in zip(sides, chosen, strict=True)]


def _by_boxes(sides: Sequence[States], base: object) -> Sequence[States]:
    """The sides with the centres of their boxes as states, where nothing else can serve."""
    filled = [each for each in sides if not each.is_empty]
    causes = [
        f"{each.name}: every row has the padding {value:g}, a placeholder, for its position"
        for each in filled
        if (value := padding(each)) is not None
    ]
    boxed = all(each.has("box") for each in filled)
    if boxed and len({len(each.space.positions()) for each in filled}) > 1:
        flat, deep = sorted(filled, key=lambda each: len(each.space.positions()))
        if flat.reading.centred:
            causes.append(f"{deep.name} has 3-D positions, but {flat.name} boxes alone")
    if causes and base != "iou":
        taken = "; the states are the centres of the boxes" * boxed
        kind = BOX_CENTRES if base is None else BOXES_ALONE
        report(kind(cause=causes[0], taken=taken, base="iou" if boxed else None))
    if not (causes and boxed):
        return sides
    return [each.on(centred=True) if each.has("box") else each for each in sides]


def _with_one_height(sides: Sequence[States], geodetic: bool) -> list[States]:
    """The sides without a third coordinate that only one has, if it is padding or a height."""
    found = [_on_the_earth(each) if geodetic and not each.is_empty else each for each in sides]
    chosen = [each.space.named(each.space.positions()) or () for each in found]
    if sorted(map(len, chosen)) != [2, 3]:
        return found
    at = int(len(chosen[1]) == 3)
    deep, (*plane, third) = found[at], chosen[at]
    if names.geodetic(plane):
        if geodetic:
            report(UNUSED_HEIGHT(flat=found[1 - at].name, third=third, deep=deep.name))
    elif deep.stored is None and _is_padding(deep.coordinate(third)):
        report(PADDED_HEIGHT(deep.name, third=third))
    else:
        return found
    found[at] = deep.on(plane)
    return found


def _on_the_earth(side: States) -> States:
    space = side.space
    return side.on(names.geodetic(space.state) or angles_among(side.name, space.dims or ()))


def _is_padding(values: np.ndarray) -> bool:
    return any((values == mark).all() for mark in (0, -1)) or bool(np.isnan(values).all())


def _match(truth: Space, estimate: Space, options: ReadOptions) -> list[list[int]]:
    """The indices to take from each side, so that they line up."""
    first = _choose(truth, estimate, options.truth_dims, options.dims)
    second = _choose(estimate, truth, options.estimate_dims, options.dims)
    if not first or not second:
        return [first, second]

    def refuse(what: str) -> None:
        shared = [name for name in truth.named(first) or () if estimate.offers((name,))]
        sides = {
            "truth": f"{truth.source} has {truth.describe(first)}",
            "estimate": f"{estimate.source} has {estimate.describe(second)}",
        }
        report(OTHER_COORDINATES(what=what, shared=",".join(shared) or None, **sides))

    if len(first) != len(second):
        refuse("state dimensions")
    if truth.dims and estimate.dims and not (options.truth_dims and options.estimate_dims):
        wanted = tuple(truth.labels(first))
        chosen = Space(estimate.source, len(second), estimate.named(second))
        if not chosen.offers(wanted):
            axis = {name: axis for axis, name in names.axes(wanted).items()}
            wanted = tuple(axis.get(name, name) for name in wanted)
        if not chosen.offers(wanted):
            refuse("the coordinates")
        second = [second[i] for i in chosen.choose(wanted)]
    return [first, second]


def _choose(space: Space, other: Space, own: Dims | None, shared: Dims | None) -> list[int]:
    if own is not None or shared is None or shared == "all":
        return space.choose(own or shared)
    # A side that has just as many coordinates is already what dims makes of the other.
    by_name = any(isinstance(dim, str) for dim in shared)
    reduced = len(shared) == space.dimension and not (by_name and space.dims)
    if reduced and not space.offers(shared) and other.offers(shared):
        return space.positions() if len(space.positions()) == len(shared) else space.choose("all")
    index = space.choose(shared)
    unsure = space.dims and other.dimension and not other.dims and not by_name
    if unsure and sorted(index) == sorted(space.positions()):
        return space.positions()
    if unsure and index != space.positions()[: len(index)]:
        report(AMBIGUOUS_INDICES(space.source, picked=space.describe(index), other=other.source))
    return index
