"""From two sets to their table of costs."""

import numpy as np

from ptgospa_cvx.costs.bases import BaseMetric, base_metric
from ptgospa_cvx.costs.coordinates import as_boxes, corresponding, periods_of, project
from ptgospa_cvx.costs.neighbours import close_pairs
from ptgospa_cvx.costs.states import Densities, States, flatten
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.errors import InputError, report
from ptgospa_cvx.findings import warning
from ptgospa_cvx.limits import MAX_STEPS
from ptgospa_cvx.models import Parameters
from ptgospa_cvx.models.collection import Collection
from ptgospa_cvx.models.distances import check_source

LATE_END = warning(
    "late-end",
    "the estimate ends at step {estimate} and the truth at {truth}. Forgetting counts back from "
    "the later one, which lowers this value beside other estimates'",
    "The estimate ends after the truth. `forgetting` counts back from the later end, which lowers "
    "this estimate's value beside others.",
)
GRID_AND_STEPS = warning(
    "grid-and-steps",
    "one set's steps stand for times, on {grid!r}, and the other's are plain steps; if both files "
    "hold times, read them with read_pair",
    "One set's steps stand for times, and the other's are plain numbers. If both files hold "
    "times, read them with `read_pair`.",
)


def build_costs(truth: Collection, estimate: Collection, parameters: Parameters) -> Costs:
    """The costs between every distinct trajectory of one side and of the other."""
    return costs_and_base(truth, estimate, parameters)[0]


def costs_and_base(
    truth: Collection, estimate: Collection, parameters: Parameters
) -> tuple[Costs, BaseMetric | None]:
    """Those costs, and the base metric behind them unless a side has no state."""
    steps = _common_steps(truth, estimate)
    parameters.weights(steps)
    if (parameters.forgetting or 1) < 1 and truth.steps and truth.steps.stop < steps.stop:
        report(LATE_END(estimate=steps[-1], truth=truth.steps[-1]))
    (x, y), base = measure(truth, estimate, parameters, steps)
    if base is None:
        none = np.zeros(0, np.int64)
        return Costs(x, y, none, none, np.zeros(0), steps, parameters), None
    if base.pairs is None:
        i, j, distance = close_pairs(x.step, y.step, base, parameters.c)
    else:
        close = base.pairs[2] < parameters.c
        i, j, distance = base.pairs[0][close], base.pairs[1][close], base.pairs[2][close]
    order = np.argsort((x.owner[i] * len(y.ids) + y.owner[j]) * len(steps) + x.step[i])
    return Costs(x, y, i[order], j[order], distance[order], steps, parameters), base


def measure(
    truth: Collection, estimate: Collection, parameters: Parameters, steps: range
) -> tuple[tuple[States, States], BaseMetric | None]:
    """Both sides' states, and the base metric between them unless a side has none."""
    (x, x_at), (y, y_at) = compared(truth, estimate, parameters, steps)
    return (x, y), base_metric(x, y, x_at, y_at, parameters) if len(x) and len(y) else None


def compared(
    truth: Collection, estimate: Collection, parameters: Parameters, steps: range
) -> tuple[tuple[States, Densities], tuple[States, Densities]]:
    """Both sides' states, with their densities as the base metric sees them."""
    boxes, cuboids = parameters.shape == "box", parameters.shape == "cuboid"
    x, x_at = flatten(truth.distinct, steps.start, boxes=boxes, cuboids=cuboids)
    y, y_at = flatten(estimate.distinct, steps.start, boxes=boxes, cuboids=cuboids)
    check_source(parameters.base, "truth", truth, x_at.mean)
    check_source(parameters.base, "estimate", estimate, y_at.mean)
    if len(x) and len(y) and boxes:
        x_at, y_at = as_boxes(truth, x_at, parameters), as_boxes(estimate, y_at, parameters)
    elif len(x) and len(y) and parameters.by_coordinates:
        x_index, y_index = corresponding(truth, estimate, parameters.dims)
        periods = periods_of(truth, estimate, parameters.dims, parameters.periodic)
        x_at = project(x_at, x_index, parameters, periods)
        y_at = project(y_at, y_index, parameters, periods)
    return (x, x_at), (y, y_at)


def _common_steps(truth: Collection, estimate: Collection) -> range:
    spans = [steps for steps in (truth.steps, estimate.steps) if steps]
    if len(spans) == 2 and truth.grid != estimate.grid:
        if truth.grid and estimate.grid:
            raise InputError(
                f"the sets are on different time grids, {truth.grid!r} and {estimate.grid!r}; "
                "read them together with read_pair, or with one dt"
            )
        report(GRID_AND_STEPS(grid=truth.grid or estimate.grid))
    start, stop = min((s.start for s in spans), default=0), max((s.stop for s in spans), default=0)
    if stop - start > MAX_STEPS:
        raise InputError(
            f"the sets span {stop - start:,} steps, from {start} to {stop - 1}, past the limit "
            f"of {MAX_STEPS:,}; if these are times, give their spacing when they are read"
        )
    return range(start, stop)
