"""Why there is a gap: each pair's weight at each step, under either method."""

from fractions import Fraction

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ptgospa_cvx.costs.build import build_costs
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.errors import InputError, watching
from ptgospa_cvx.models import TrajectorySet
from ptgospa_cvx.plots.drawing import style
from ptgospa_cvx.results import tables
from ptgospa_cvx.results.scores import Result
from ptgospa_cvx.support.arrays import Floats, Mask
from ptgospa_cvx.support.words import label

Pair = tuple[int | str, int | str]

_MOST_PAIRS, _MOST_STEPS = 80, 30
_SIDE_BY_SIDE = 6  # With more steps, the panels are stacked.
_HEIGHT = 0.8  # Of a weight of 1, in lanes.
_CLOSE = "#ECECEC"


def draw_weights(
    truth: TrajectorySet,
    estimate: TrajectorySet,
    results: tuple[Result, Result],
    shown: list[int],
    ratio: float,
) -> Figure:
    """A lane for each pair that either method assigns, and a column for each step `shown`."""
    steps = np.array(shown)
    assigned = {
        pair
        for each in results
        for pair in each.assignments[["truth", "estimate"]].itertuples(False)
    }
    x, y = ([t.id for t in side.trajectories] for side in (truth, estimate))
    pairs = [(i, j) for i in x for j in y if (i, j) in assigned]
    if len(pairs) > _MOST_PAIRS or len(steps) > _MOST_STEPS:
        raise InputError(
            f"{len(pairs):,} pairs over {len(steps):,} steps cannot be read in one picture; "
            f"shrink them to {_MOST_PAIRS} and {_MOST_STEPS}, or use plots.assignments"
        )
    rows, columns = (1, 2) if len(steps) <= _SIDE_BY_SIDE else (2, 1)
    width = max(style.WIDTH, 1.6 + 0.6 * columns * len(steps))
    size = width, 0.7 + rows * (1.4 + 0.3 * len(pairs))
    figure, axes = pyplot.subplots(rows, columns, figsize=size, layout="constrained", sharey=True)
    with watching(quiet=True):
        costs = build_costs(truth, estimate, results[0].parameters)
    close = _close(costs, pairs, steps)
    for ax, result in zip(axes, results, strict=True):
        _draw_lanes(style.axes(ax), _weights(result, pairs, steps), close, result.method)
        _write_costs(ax, result, steps, len(pairs))
    names = [f"{label(i, 14)} \N{EN DASH} {label(j, 14)}" for i, j in pairs]
    axes[0].set_yticks(np.arange(len(pairs) + 2) + 0.6, [*names, "cost of states", "of switches"])
    for ax in axes[:rows]:
        pyplot.setp(ax.get_yticklabels(), **style.PLAIN)
        ax.set(ylim=(len(pairs) + 2.1, 0), ylabel="truth \N{EN DASH} estimate")
    keys = {
        "closer than $c$": Patch(color=_CLOSE),
        "weight on a match": Patch(color=style.GREY),
        "weight while apart or absent": Patch(facecolor="none", edgecolor=style.GREY),
        "switch": Line2D([], [], color=style.INK, lw=3),
    }
    figure.legend(
        keys.values(), keys, loc="outside lower center", ncols=4, frameon=False, fontsize="small"
    )
    figure.suptitle(f"exact$^p$ / relaxed$^p$ = {ratio:.6g}", size="medium")
    return figure


def _weights(result: Result, pairs: list[Pair], steps: Floats) -> Floats:
    weights = np.zeros((len(pairs), len(steps)))
    for truth, estimate, first, last, weight in result.assignments.itertuples(index=False):
        weights[pairs.index((truth, estimate)), (steps >= first) & (steps <= last)] = weight
    return weights


def _close(costs: Costs, pairs: list[Pair], steps: Floats) -> Mask:
    cells = tables.matches(costs, np.ones(len(costs.x)))[["truth", "estimate", "step"]]
    found = set(cells.itertuples(index=False))
    close = [(*pair, step) in found for pair in pairs for step in steps]
    return np.array(close, dtype=bool).reshape(len(pairs), len(steps))


def _draw_lanes(ax: Axes, weights: Floats, close: Mask, method: str) -> None:
    colour = style.METHOD_COLOURS[method]
    lane, column = np.nonzero(close)
    ax.bar(column, -_HEIGHT, 1, lane + 1, color=_CLOSE)
    for chosen, fill in ((close, style.lighter(colour)), (~close, "none")):
        lane, column = np.nonzero(chosen & (weights > 0))
        heights = -_HEIGHT * weights[lane, column]
        ax.bar(column, heights, 1, lane + 1, facecolor=fill, edgecolor=colour, lw=0.6)
    for lane, column in np.argwhere(weights > 0):
        weight = Fraction(weights[lane, column]).limit_denominator(100)
        ax.text(column, lane + 0.99, str(weight), ha="center", va="bottom", size="x-small")
    lane, column = np.nonzero(np.diff(weights))
    start, stop = (lane + 1 - _HEIGHT * weights[lane, column + after] for after in (0, 1))
    ax.vlines(column + 0.5, start, stop, color=style.INK, lw=3)
    ax.spines[["left", "bottom"]].set_visible(False)


def _write_costs(ax: Axes, result: Result, steps: Floats, lanes: int) -> None:
    """Under the lanes, what each step costs, and each change from one to the next."""
    switch = result.per_step["switch"]
    states = result.per_step.drop(columns="switch").sum(axis=1)
    total = sum(result.totals)
    # A switch may fall in a hole, and is then shown before the next step that has a state.
    for row, shift, costs in ((0, 0, states[steps]), (1, -0.5, switch.cumsum()[steps].diff())):
        for column in np.flatnonzero(costs > 0):
            text = _amount(costs.iloc[column], total)
            ax.text(column + shift, lanes + row + 0.6, text, ha="center", va="center", size="small")
    parts = (_amount(part, total) for part in (states.sum(), switch.sum(), total))
    ax.set_title("{}: {} + {} = {}".format(result.method, *parts), size="medium")
    origin, label = style.step_origin(min(result.per_step.index, default=0))
    ax.set_xticks(range(len(steps)), [str(step - origin) for step in steps])
    ax.set(xlim=(-0.55, max(len(steps), 1) - 0.45), xlabel=label)
    ax.xaxis.set(ticks_position="top", label_position="top")
    ax.tick_params(length=0)


def _amount(cost: float, total: float) -> str:
    """To the fifth digit of the total."""
    if not 1e-2 <= total < 1e7:
        return f"{cost:.5g}"
    decimals = max(4 - int(np.floor(np.log10(total))), 0)
    return np.format_float_positional(cost, decimals, trim="-")
