"""From two sets to their table of costs."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from ptgospa_cvx.costs.bases import BaseMetric, base_metric
from ptgospa_cvx.costs.neighbours import close_pairs
from ptgospa_cvx.costs.states import Densities, States, flatten
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.errors import InputError, warn
from ptgospa_cvx.limits import MAX_MAGNITUDE, MAX_STEPS
from ptgospa_cvx.models import Parameters
from ptgospa_cvx.models.collection import Collection
from ptgospa_cvx.support.arrays import expand, spans
from ptgospa_cvx.support.words import count

_BOX = ("left", "top", "width", "height")
# A share of close states that two unrelated sets could have.
_CHANCE = 0.02


def build_costs(truth: Collection, estimate: Collection, parameters: Parameters) -> Costs:
    """The costs between every distinct trajectory of one side and of the other."""
    steps = _common_steps(truth, estimate)
    parameters.weights(steps)
    if (parameters.forgetting or 1) < 1 and truth.steps and truth.steps.stop < steps.stop:
        warn(
            f"the estimate ends at step {steps[-1]} and the truth at {truth.steps[-1]}. Forgetting "
            "counts back from the later one, which lowers this value beside other estimates'"
        )
    (x, y), base = measure(truth, estimate, parameters, steps)
    if base is None:
        none = np.zeros(0, np.int64)
        return Costs(x, y, none, none, np.zeros(0), steps, parameters)
    i, j, distance = close_pairs(x.step, y.step, base, parameters.c)
    if not len(i):
        _warn_of_no_pair(x, y, base, parameters)
    elif len(i) < _CHANCE * min(len(x), len(y)):
        warn(
            f"the sets have {len(x):,} and {len(y):,} states, yet only {count(len(i), 'pair')} "
            f"within c = {parameters.c:g}. Check the units and the meaning of the columns"
        )
    order = np.argsort((x.owner[i] * len(y.ids) + y.owner[j]) * len(steps) + x.step[i])
    return Costs(x, y, i[order], j[order], distance[order], steps, parameters)


def measure(
    truth: Collection, estimate: Collection, parameters: Parameters, steps: range
) -> tuple[tuple[States, States], BaseMetric | None]:
    """Both sides' states, and the base metric between them unless a side has none."""
    boxes = parameters.base == "iou"
    x, x_at = flatten(truth.distinct, steps.start, boxes=boxes)
    y, y_at = flatten(estimate.distinct, steps.start, boxes=boxes)
    if not (len(x) and len(y)):
        return (x, y), None
    if boxes:
        x_at, y_at = _as_boxes(truth, x_at, parameters), _as_boxes(estimate, y_at, parameters)
    else:
        x_index, y_index = _coordinates(truth, estimate, parameters)
        x_at, y_at = _project(x_at, x_index, parameters), _project(y_at, y_index, parameters)
    return (x, y), base_metric(x_at, y_at, parameters)


def _common_steps(truth: Collection, estimate: Collection) -> range:
    spans = [steps for steps in (truth.steps, estimate.steps) if steps]
    if len(spans) == 2 and truth.grid != estimate.grid:
        if truth.grid and estimate.grid:
            raise InputError(
                f"the sets are on different time grids, {truth.grid!r} and {estimate.grid!r}; "
                "read them together with read_pair, or with one dt"
            )
        warn(
            f"one set's steps stand for times, on {truth.grid or estimate.grid!r}, and the "
            "other's are plain steps; if both files hold times, read them with read_pair"
        )
    start, stop = min((s.start for s in spans), default=0), max((s.stop for s in spans), default=0)
    if stop - start > MAX_STEPS:
        raise InputError(
            f"the sets span {stop - start:,} steps, from {start} to {stop - 1}, past the limit "
            f"of {MAX_STEPS:,}; if these are times, give their spacing with --dt"
        )
    return range(start, stop)


def _coordinates(
    truth: Collection, estimate: Collection, parameters: Parameters
) -> tuple[list[int], list[int]]:
    """Which coordinates of each side to compare, in corresponding order."""
    dims = parameters.dims
    if dims is None:
        if truth.dimension != estimate.dimension:
            raise InputError(
                f"state dimensions differ: {truth.dimension} in the truth and "
                f"{estimate.dimension} in the estimate; choose coordinates with dims= or --dims"
            )
        dims = tuple(range(truth.dimension or 0))
    x_index = truth.index_of(dims)
    if not (truth.dims and estimate.dims):
        return x_index, estimate.index_of(dims)
    names = [truth.dims[index] for index in x_index]
    if not set(names) <= set(estimate.dims):
        raise InputError(
            f"the coordinates differ: {', '.join(truth.dims)} in the truth and "
            f"{', '.join(estimate.dims)} in the estimate; choose some with dims= or --dims"
        )
    return x_index, estimate.index_of(names)


def _project(densities: Densities, index: list[int], parameters: Parameters) -> Densities:
    mean, cov = densities.mean, densities.cov
    if index != list(range(mean.shape[1])):
        mean = np.ascontiguousarray(mean[:, index])
        cov = None if cov is None else cov[:, index][:, :, index]
    if parameters.dim_scales is not None:
        scales = np.array(parameters.dim_scales)
        if len(scales) != len(index):
            raise InputError(
                f"dim_scales has {len(scales)} entries and needs one for each of the "
                f"{len(index)} coordinates compared"
            )
        size = np.abs(mean).max(axis=0)
        if cov is not None:
            size = np.maximum(size, np.sqrt(np.abs(cov.diagonal(axis1=1, axis2=2)).max(axis=0)))
        if (np.maximum(size, 1) > MAX_MAGNITUDE / np.maximum(scales, 1)).any():
            raise InputError(f"dim_scales takes a coordinate beyond {MAX_MAGNITUDE:g}")
        mean, cov = mean * scales, None if cov is None else cov * np.outer(scales, scales)
    return replace(densities, mean=mean, cov=cov)


def _as_boxes(side: Collection, densities: Densities, parameters: Parameters) -> Densities:
    """Where there is no `box`, the state is the box, and any names must say so."""
    if densities.box is not None:
        if parameters.dims is not None:
            raise InputError('dims does not apply: base="iou" compares the trajectories\' boxes')
        return densities
    if parameters.dims is not None:
        return _project(densities, side.index_of(parameters.dims), parameters)
    if side.dims is None:
        return densities
    if not set(_BOX) <= set(side.dims):
        raise InputError(
            f'base="iou" needs boxes, and the coordinates are {", ".join(side.dims)}; '
            "name the left, top, width and height, in that order, with dims= or --dims"
        )
    return _project(densities, side.index_of(_BOX), parameters)


def _warn_of_no_pair(x: States, y: States, base: BaseMetric, parameters: Parameters) -> None:
    shared = np.flatnonzero(np.isin(x.step, y.step))
    if not len(shared):
        warn("the sets have no step in common, so every state is missed or false")
        return
    order = np.argsort(y.step)
    start, stop = spans(y.step[order], x.step[shared])
    if (stop - start).sum() <= 1_000_000:
        which, member = expand(start, stop)
        i, j = shared[which], order[member]
    else:
        # Too many to try all: each truth state's Euclidean neighbour stands in.
        apart = 2 * np.linalg.norm(np.ptp(np.concatenate([base.x, base.y]), axis=0)) + 1
        tree = KDTree(np.column_stack([y.step * apart, base.y]))
        i, j = shared, tree.query(np.column_stack([x.step * apart, base.x])[shared], eps=0.01)[1]
    warn(
        f"no pair of states comes within c = {parameters.c:g}; the nearest distance is "
        f"{base.distance(i, j).min():.4g}. Check the units and the meaning of the columns"
    )
