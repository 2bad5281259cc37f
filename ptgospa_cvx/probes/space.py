"""Changes of the states: other axes, another unit or origin, another point of a box."""

import math
from collections.abc import Iterator
from itertools import combinations, permutations, product

import numpy as np

from ptgospa_cvx.findings import Hint, Remedy, warning
from ptgospa_cvx.probes.agreement import Agreement, lengths, quantile
from ptgospa_cvx.probes.changes import Change
from ptgospa_cvx.support.arrays import Floats
from ptgospa_cvx.support.words import label

# Powers of ten, then feet, yards, inches, miles and nautical miles to the metre, and degrees.
_UNITS = np.array(
    [10, 100, 1e3, 1e6, 1 / 0.3048, 1 / 0.9144, 1 / 0.0254, 1609.344, 1852, 180 / math.pi]
)
# The sampled states that vote on a fitted change, and those that propose one.
_VOTERS, _PROPOSERS = 32, 5

_CONVERT = ". No option converts it, so convert one side"
BOX_POINT = warning(
    "other-box-point",
    "the {side} seems to give {point}",
    "The sides seem to give different points of their boxes, such as a corner and the centre.",
    Hint("says so", truth_columns="{truth}"),
    Hint("says so", estimate_columns="{estimate}"),
)
FAR_CORNER = warning(
    "far-corner",
    "the {side} seems to give a box's right and bottom, which are read as its size",
    "The sides would agree far better if one's widths and heights were read as right and bottom "
    "edges.",
    *BOX_POINT.advice,
)
AXES = warning(
    "other-axes",
    "{cause}",
    "The sides would agree far better with one's axes swapped or mirrored.",
    Remedy("pairs them so", truth_dims="{truth}", estimate_dims="{estimate}"),
)
ORIGIN = warning(
    "other-origin",
    "the origins seem to differ, by a constant offset of ({offset}) in the estimate" + _CONVERT,
    "The sides differ by a constant offset, too large for a tracker's bias. Convert one side to "
    "the other's origin.",
)
UNITS = warning(
    "other-units",
    "the units seem to differ, with the estimate scaled by {factors} for the truth" + _CONVERT,
    "The sides would agree far better if one were scaled. Convert them to the same units.",
)


def box_points(before: Agreement) -> Iterator[Change]:
    """One side may give another point of a box than its centre, or corners for sizes."""
    scene = before.scene
    for (side, other), rows, at in zip(
        scene.sides, (before.i, before.j), (before.x, before.y), strict=True
    ):
        if side.box is None or scene.dimension != 2:
            continue
        corner, size = np.hsplit(side.box.take(rows, 0), 2)
        if np.abs(corner + size / 2 - at).max() > 1e-6 * size.max():
            continue
        if other.box is None:
            point = "a box's top left corner, not its centre"
            found = BOX_POINT(point=point, **_naming(other.name, "box_left=NAME,box_top=NAME"))
        else:
            point = "a box's centre, which is read as its corner"
            found = BOX_POINT(point=point, **_naming(side.name, "x=NAME,y=NAME"))
        yield Change(found, before.moved(side, corner), backed=True)
        found = FAR_CORNER(**_naming(side.name, "box_right=NAME,box_bottom=NAME"))
        yield Change(found, before.moved(side, (corner + size) / 2), backed=True)
        if other.box is None:
            point = "the middle of a box's bottom edge, not its centre" + _CONVERT
            found = BOX_POINT(point=point, **_naming(other.name, None))
            yield Change(found, before.moved(side, corner + size * (0.5, 1)), backed=True)


def _naming(side: str, columns: str | None) -> dict[str, str | None]:
    return {"side": side, "truth": None, "estimate": None, side: columns}


def axes(before: Agreement, *, poor: bool) -> Iterator[Change]:
    """Two axes swapped or one mirrored; with `poor`, any order and signs of up to three."""
    size, names = before.scene.dimension, _names(before)
    same = tuple(range(size))
    orders = [
        tuple({a: b, b: a}.get(axis, axis) for axis in same) for a, b in combinations(same[:6], 2)
    ]
    tried = [(order, (1,) * size) for order in orders]
    tried += [(same, tuple(-1 if axis == one else 1 for axis in same)) for one in same[:6]]
    if poor and size <= 3:
        tried += product(permutations(same), product((1, -1), repeat=size))
    for order, signs in dict.fromkeys(tried):
        after = before.moved(before.scene.estimate, before.y[:, order] * signs)
        mirrored = min(signs) < 0
        seen = ", ".join("-" * (sign < 0) + names[n] for n, sign in zip(order, signs, strict=True))
        how = " and ".join(["swapped"] * (order != same) + ["mirrored"] * mirrored)
        cause = f"the axes seem {how}, with the estimate's ({seen}) for the truth's "
        cause += f"({', '.join(names)})" + _CONVERT * mirrored
        truth = estimate = None
        if not mirrored and (own := before.scene.labels):
            truth, estimate = ",".join(own[0]), ",".join(own[1][axis] for axis in order)
        yield Change(AXES(cause=cause, truth=truth, estimate=estimate), after)


def units(before: Agreement) -> Iterator[Change]:
    """The known ratios of units near the ratio of the two sides' sizes."""
    x, y = quantile(lengths(before.x)), quantile(lengths(before.y))
    for factor in (*_UNITS, *1 / _UNITS):
        if y * factor / 2 < x < y * factor * 2:
            yield _scaled(before, np.array([factor]), fitted=0)


def origin(before: Agreement) -> Iterator[Change]:
    """The offset that the most states agree on."""
    estimate, x, y = before.scene.estimate, before.x, before.y
    offset = _mode(before, x - y)
    yield Change(ORIGIN(offset=_listed(-offset)), before.moved(estimate, y + offset), len(offset))


def mirrors_and_factors(before: Agreement) -> Iterator[Change]:
    """The mirror line for each axis, and the factors, that the most states agree on."""
    estimate, x, y = before.scene.estimate, before.x, before.y
    for axis, name in enumerate(_names(before)[:3]):
        one = np.arange(x.shape[1]) == axis
        mirrored = np.where(one, -y, y)
        edge = _mode(before, x - mirrored)[axis]
        cause = f"an axis seems mirrored, with {edge:.4g} less the estimate's coordinate {name}"
        found = AXES(cause=f"{cause} for the truth's{_CONVERT}", truth=None, estimate=None)
        yield Change(found, before.moved(estimate, mirrored + edge * one), fitted=1)
    # In logarithms a factor is an offset. One factor for all axes also keeps each direction.
    x_length, y_length = (lengths(z)[:, None] + 1e-50 for z in (x, y))
    polar = np.hstack([np.log(x_length / y_length), x / x_length - y / y_length])
    logs = np.log((np.abs(x) + 1e-50) / (np.abs(y) + 1e-50))
    for fit in (_mode(before, polar)[:1], _mode(before, logs)):
        # Far from the origin, a factor near 1 is an offset by another name.
        if np.abs(fit).max() > 0.04:
            yield _scaled(before, np.exp(fit), fitted=len(fit))


def _scaled(before: Agreement, factors: Floats, *, fitted: int) -> Change:
    after = before.moved(before.scene.estimate, before.y * factors)
    return Change(UNITS(factors=_listed(factors)), after, fitted=fitted)


def _mode(before: Agreement, values: Floats) -> Floats:
    """The centre of the tightest cluster among the pairs' values: that of the true pairs."""
    from scipy.spatial import KDTree  # It loads slowly, and few pairs need it.

    ends = np.append(before.heads[1:], len(values))
    voters = min(_VOTERS, len(ends))
    votes, proposals = values[: ends[voters - 1]], values[: ends[min(_PROPOSERS, voters) - 1]]
    distance, near = KDTree(votes).query(proposals, k=range(1, voters // 2 + 2))
    return np.asarray(np.median(votes[near[distance[:, -1].argmin()]], axis=0))


def _names(before: Agreement) -> list[str]:
    return [label(name) for name in before.scene.names or range(before.scene.dimension)]


def _listed(values: Floats) -> str:
    return ", ".join(f"{value + 0:.4g}" for value in values)
