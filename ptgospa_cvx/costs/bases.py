"""Base metrics: the distance between two states, and where to look for close ones."""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ptgospa_cvx.costs.coordinates import wrap
from ptgospa_cvx.costs.states import Densities, States
from ptgospa_cvx.costs.wasserstein import wasserstein
from ptgospa_cvx.errors import InputError, report
from ptgospa_cvx.findings import warning
from ptgospa_cvx.models import Parameters
from ptgospa_cvx.models.boxes import intersection_over_union
from ptgospa_cvx.models.cuboids import CUBOID, MOST_RADIANS, cuboid_iou, diagonal
from ptgospa_cvx.models.distances import Distances, listed_pairs
from ptgospa_cvx.support.arrays import Floats, Ints

WIDE_CUT_OFF = warning(
    "wide-cut-off",
    "1 - IoU is at most 1, so c = {c:g} pairs boxes that do not overlap, and the solve may take "
    "very long; c = 0.5 is usual",
    "`c` looks like a distance in pixels, but 1 - IoU is at most 1. A usual value is 0.5.",
)
DOUBTFUL_HEADINGS = warning(
    "doubtful-headings",
    "the {side}'s headings go beyond a full turn, so they are in degrees, or were in doubt when "
    "they were read; reading the source for this base says why",
    "A set's headings exceed a full turn in radians. They are in degrees, or the reader added two "
    "turns to mark them as doubtful. Read the source with this `base` to see why.",
)


@dataclass(frozen=True)
class BaseMetric:
    """A base metric on two sets' states.

    `distance(i, j)` is batched over indices of states. States closer than the cut-off are
    promised to have `x[i]` and `y[j]` within `reach` of each other in every coordinate.
    Where there is nothing to search, `pairs` lists every `i` and `j` with a finite distance.
    """

    distance: Callable[[Ints, Ints], Floats]
    x: Floats
    y: Floats
    reach: Floats | float
    pairs: tuple[Ints, Ints, Floats] | None = None


def base_metric(
    x: States, y: States, x_at: Densities, y_at: Densities, parameters: Parameters
) -> BaseMetric:
    """The base metric that the parameters ask for."""
    base = parameters.base
    if isinstance(base, Distances):
        _refuse_covariances(x_at, y_at, "a Distances")
        return _listed(listed_pairs(base, x_at.mean, y_at.mean, x.step, y.step), len(x), len(y))
    return (_BUILDERS[base] if isinstance(base, str) else _function)(x_at, y_at, parameters)


def _listed(pairs: tuple[Ints, Ints, Floats], truths: int, estimates: int) -> BaseMetric:
    def distance(i: Ints, j: Ints) -> Floats:
        place = pd.Index(pairs[0] * estimates + pairs[1]).get_indexer(i * estimates + j)
        return np.asarray(np.append(pairs[2], math.inf)[place])  # An absent pair's place is -1.

    return BaseMetric(distance, np.zeros((truths, 1)), np.zeros((estimates, 1)), math.inf, pairs)


def _wasserstein(x: Densities, y: Densities, parameters: Parameters) -> BaseMetric:
    def distance(i: Ints, j: Ints) -> Floats:
        x_cov, y_cov = (None if s.cov is None else _rows(s.cov, n) for s, n in ((x, i), (y, j)))
        return wasserstein(_rows(x.mean, i), _rows(y.mean, j), x_cov, y_cov, x.periods)

    return BaseMetric(distance, _folded(x), _folded(y), parameters.c)


def _minkowski(x: Densities, y: Densities, parameters: Parameters) -> BaseMetric:
    _refuse_covariances(x, y, 'base="minkowski"')
    order = parameters.norm or parameters.p

    def distance(i: Ints, j: Ints) -> Floats:
        offset = np.abs(wrap(_rows(x.mean, i) - _rows(y.mean, j), x.periods))
        # A power of two near the largest entry keeps high powers in range and rounds nothing.
        # Past order 1,000 even a half would underflow, so the entry itself has to serve.
        largest = offset.max(axis=1)
        unit = np.ldexp(1.0, np.frexp(largest)[1]) if order < 1000 else largest + (largest == 0)
        return np.asarray(unit * np.linalg.norm(offset / unit[:, None], order, axis=1))

    return BaseMetric(distance, _folded(x), _folded(y), parameters.c)


def _folded(densities: Densities) -> Floats:
    """The means, with each angle's distance from 0 in its place.

    Two such distances differ by no more than the arc between the angles, so the search for
    close pairs need not know of the wrap.
    """
    mean, periods = densities.mean, densities.periods
    return mean if periods is None else np.where(periods > 0, np.abs(mean), mean)


def _iou(x: Densities, y: Densities, parameters: Parameters) -> BaseMetric:
    _refuse_covariances(x, y, 'base="iou"')
    first, second = _boxes(x), _boxes(y)

    def distance(i: Ints, j: Ints) -> Floats:
        return 1 - intersection_over_union(_rows(first, i), _rows(second, j))

    # IoU is at most 1 - shift / size along either axis, by the size of the box that comes first.
    largest = np.array([max(first[:, n].max(), second[:, n].max()) for n in (2, 3)])
    reach = _reach(largest * (parameters.c + 1e-9), parameters.c)
    return BaseMetric(distance, first[:, :2], second[:, :2], reach)


def _cuboid_iou(x: Densities, y: Densities, parameters: Parameters) -> BaseMetric:
    name, volume = f'base="{parameters.base}"', parameters.base == "iou-3d"
    _refuse_covariances(x, y, name)
    first, second = _cuboids(x, "truth", name, volume), _cuboids(y, "estimate", name, volume)

    def distance(i: Ints, j: Ints) -> Floats:
        return 1 - cuboid_iou(_rows(first, i), _rows(second, j), volume=volume)

    widest = (diagonal(first).max() + diagonal(second).max()) / 2
    return BaseMetric(distance, first[:, :2], second[:, :2], _reach(widest, parameters.c))


def _cuboids(densities: Densities, side: str, name: str, volume: bool) -> Floats:
    if densities.cuboid is None:
        raise InputError(
            f"{name} needs a cuboid for every state ({', '.join(CUBOID)}), and the {side} has "
            "none; reading its source for this base says why"
        )
    if volume and not densities.cuboid[:, 5].any():
        raise InputError(f"{name} needs heights, and the {side}'s are all 0; use iou-bev")
    if (np.abs(densities.cuboid[:, 6]) > MOST_RADIANS).any():
        report(DOUBTFUL_HEADINGS(side=side))
    return densities.cuboid


def _reach(widest: Floats | float, c: float) -> Floats | float:
    """Shapes that do not overlap are 1 apart, which counts as close only if c is above 1."""
    if c <= 1:
        return widest
    report(WIDE_CUT_OFF(c=c))
    return math.inf


def _boxes(densities: Densities) -> Floats:
    boxes = densities.mean if densities.box is None else densities.box
    if boxes.shape[1] != 4 or (boxes[:, 2:] < 0).any():
        raise InputError(
            'base="iou" needs a box for every state: give each trajectory a `box`, '
            "or 4-D states that are left, top, width and height"
        )
    return boxes


def _function(x: Densities, y: Densities, parameters: Parameters) -> BaseMetric:
    function: Any = parameters.base
    gaussian = _takes_covariances(function)
    if not gaussian:
        _refuse_covariances(x, y, "a base function without arguments x_cov and y_cov")

    def covs(side: Densities, index: Ints) -> Floats:
        shape = (len(index), side.mean.shape[1], side.mean.shape[1])
        return np.zeros(shape) if side.cov is None else side.cov[index]

    def distance(i: Ints, j: Ints) -> Floats:
        more = {"x_cov": covs(x, i), "y_cov": covs(y, j)} if gaussian else {}
        result = np.asarray(function(x.mean[i], y.mean[j], **more), dtype=float)
        if result.shape != i.shape:
            raise InputError(
                f"the base function must return one distance for each of the {len(i)} pairs "
                f"of rows, got shape {result.shape}"
            )
        if not (result >= 0).all():
            raise InputError("the base function returned a negative distance or NaN")
        return result

    return BaseMetric(distance, x.mean, y.mean, math.inf)


def _takes_covariances(function: Callable[..., Any]) -> bool:
    try:
        return {"x_cov", "y_cov"} <= inspect.signature(function).parameters.keys()
    except ValueError:  # Compiled functions may have no signature.
        return False


def _refuse_covariances(x: Densities, y: Densities, name: str) -> None:
    if x.cov is not None or y.cov is not None:
        raise InputError(
            f"{name} cannot use covariances, and these sets have them; use the Wasserstein "
            "base, or drop them with a threshold, as point_estimate() does"
        )


def _rows(array: Floats, index: Ints) -> Floats:
    return np.take(array, index, axis=0)  # Several times faster than array[index].


_BUILDERS = {
    "wasserstein": _wasserstein,
    "minkowski": _minkowski,
    "iou": _iou,
    "iou-bev": _cuboid_iou,
    "iou-3d": _cuboid_iou,
}
