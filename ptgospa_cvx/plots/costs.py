"""Costs over time: the five terms, and exact beside relaxed."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.plots.arguments import Scored, Single, Steps, caveat, single, steps_of, window
from ptgospa_cvx.plots.drawing import style
from ptgospa_cvx.results.scores import Comparison, StepResult
from ptgospa_cvx.support import words
from ptgospa_cvx.support.arrays import Floats, Ints, stretches
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.integers import checked_integer
from ptgospa_cvx.support.keywords import DRAWING

_MOST_BINS = 250
_MOST_BARS = 40


@documented(DRAWING)
def terms(
    result: Scored, *, steps: Steps = None, average: int | None = None, ax: Axes | None = None
) -> Axes:
    """The terms at each step, stacked. Their area is `value ** p`, and the legend has its shares.

    Args:
        result: What any metric returned. Of a comparison, the exact side is drawn.

    Returns:
        The axes, whose `figure` you can save.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, unbroken, broken, parameters = pt.examples.figure_one()
        >>> ax = pt.plots.terms(pt.ptgospa(truth, broken, **parameters))
        >>> ax.figure.savefig("terms.png")
    """
    result = single(result)
    shown = window(steps, steps_of(result))
    table = _terms_table(result)
    width = _bin_width(average, shown)
    ax = _cost_axes(ax, result, shown, width)
    if not shown:
        return ax
    edges, heights = _averages(table, shown, width)
    totals, floor, entries = np.diff(edges) @ heights, np.zeros(len(heights)), []
    for term, height, total in zip(table.columns, heights.T, totals, strict=True):
        look: dict[str, Any] = {"color": style.TERM_COLOURS.get(term, style.GREY), "linewidth": 0}
        layer: Any
        if len(shown) <= _MOST_BARS:
            middle, wide = (edges[1:] + edges[:-1]) / 2, np.diff(edges) - 0.2
            layer = ax.bar(middle, height, wide, floor, label=term, **look)
        else:
            layer = ax.stairs(floor + height, edges, baseline=floor, fill=True, label=term, **look)
        floor = floor + height
        entries.append((layer, f"{term} {words.share(total, totals.sum())}"))
    ax.set_ylim(0, 1.05 * floor.max() or 1)
    style.legend(ax, entries[::-1], caveat(result))
    return ax


@documented(DRAWING)
def comparison(
    both: Comparison, *, steps: Steps = None, average: int | None = None, ax: Axes | None = None
) -> Axes:
    """The exact and the relaxed cost at each step, with the fractional stretches shaded.

    Args:
        both: What `compare` returned.

    Returns:
        The axes, whose `figure` you can save.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, estimate, parameters = pt.examples.integrality_gap()
        >>> ax = pt.plots.comparison(pt.compare(truth, estimate, **parameters))
        >>> ax.figure.savefig("comparison.png")
    """
    if not isinstance(both, Comparison):
        raise InputError(f"expected what compare() returns, got {type(both).__name__}")
    shown = window(steps, steps_of(both.exact))
    width = _bin_width(average, shown)
    ax = _cost_axes(ax, both.exact, shown, width)
    if not shown:
        return ax
    entries: list[tuple[Any, str]] = []
    for result in (both.exact, both.relaxed):
        edges, height = _averages(result.per_step.sum(axis=1).to_frame(), shown, width)
        colour = style.METHOD_COLOURS[result.method]
        look: dict[str, Any] = {"fill": True, "facecolor": style.lighter(colour)}
        if result.method == "relaxed":
            look = {"baseline": None, "edgecolor": colour, "lw": 0.8 if len(edges) > 100 else 1.5}
        line = ax.stairs(height[:, 0], edges, label=result.method, **look)
        bound = "≤ " if caveat(result) else ""
        entries.append((line, f"{result.method} {bound}{result.value:.8g}"))
    if both.relaxed.fractional:
        fractional = both.relaxed.fractional_steps
        entries.append((shade(ax, fractional), words.count(len(fractional), "fractional step")))
    ax.set_ylim(0, 1.1 * ax.dataLim.y1 or 1)
    style.legend(ax, entries, both._gap())
    return ax


def shade(ax: Axes, steps: Ints) -> PolyCollection:
    """Bands behind these steps. Their edge keeps one step in thousands in sight."""
    ends = [(run.start - 0.5, run.stop - 0.5) for run in stretches(steps)]
    bands = PolyCollection(
        [[(left, 0), (right, 0), (right, 1), (left, 1)] for left, right in ends],
        transform=ax.get_xaxis_transform(),
        label="fractional",
    )
    bands.set(linewidth=0.8, zorder=0, **style.FRACTIONAL)
    ax.add_collection(bands, autolim=False)
    return bands


def _terms_table(result: Single) -> pd.DataFrame:
    if not isinstance(result, StepResult):
        return result.per_step
    if result.per_step is None:
        return (result.values**result.parameters.p).to_frame("whole cost")
    return result.per_step.drop(columns="switch")


def _bin_width(average: int | None, shown: range) -> int:
    if average is None:
        return max(math.ceil(len(shown) / _MOST_BINS), 1)
    checked_integer("average", average, least=1)
    return min(average, max(len(shown), 1))


def _averages(table: pd.DataFrame, shown: range, width: int) -> tuple[Floats, Floats]:
    """The bins' edges, and each column's mean in each bin."""
    values = table.loc[shown[0] : shown[-1]].to_numpy()
    starts = np.arange(0, len(shown), width)
    edges = np.append(starts, len(shown))
    return shown.start - 0.5 + edges, np.add.reduceat(values, starts) / np.diff(edges)[:, None]


def _cost_axes(ax: Axes | None, result: Single, shown: range, width: int) -> Axes:
    ax, p = style.axes(ax), result.parameters.p
    style.step_axis(ax, shown, steps_of(result))
    cost = {1.0: "cost", 2.0: "squared cost"}.get(p, f"cost to the power {p:g}")
    ax.set_ylabel(cost if width == 1 else f"{cost}\n(mean of {width} steps)")
    if not shown:
        style.say(ax, "no states")
    return ax
