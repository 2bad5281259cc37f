"""Value and gap over a sweep of one parameter."""

from itertools import cycle
from typing import Any, Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.plots.drawing import style
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.keywords import DRAWING

SYMBOLS = {"gamma": r"switch cost $\gamma$", "c": "cut-off $c$", "p": "order $p$"}
_ROUNDING = 1e-12


@documented(DRAWING)
def sweep(
    table: pd.DataFrame, *, over: Literal["gamma", "c", "p"] | None = None, ax: Axes | None = None
) -> Axes:
    """The exact and the relaxed value against a parameter, and their gap on a second axis.

    A cross marks a row that was not proved optimal.

    Args:
        table: What `pt.sweep` returned.
        over: The parameter along the axis; by default the one with the most values. Each
            combination of the others has its own curves.

    Returns:
        The axes, whose `figure` you can save.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, estimate, _ = pt.examples.integrality_gap()
        >>> table = pt.sweep(truth, estimate, c=10, gamma=range(2, 14), p=1)
        >>> pt.plots.sweep(table).figure.savefig("sweep.png")
    """
    along = _parameter(table, over)
    others = [name for name in SYMBOLS if name != along and table[name].nunique() > 1]
    table = table.sort_values(along)
    ax = style.axes(ax, 3.2)
    ax.set(xlabel=SYMBOLS[along], ylabel="PTGOSPA")
    if table[along].max() > 30 * table[along].min():
        ax.set_xscale("log")
        ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    gaps = _gap_axes(ax, _gap(table))

    entries: list[tuple[Any, str]] = []
    if others:
        looks = zip(cycle(style.SERIES), cycle(style.MARKERS))
        for (values, rows), (colour, marker) in zip(table.groupby(others), looks, strict=False):
            name = ", ".join(f"{n} = {value:g}" for n, value in zip(others, values, strict=True))
            entries.append((_curves(ax, gaps, rows, along, (colour,) * 3, marker)[0], name))
        keys = (("-", "exact"), ("--", "relaxed"), (":", "gap"))
        entries += [(Line2D([], [], color=style.INK, ls=ls, lw=1), name) for ls, name in keys]
    else:
        colours = (*style.METHOD_COLOURS.values(), style.INK)
        lines = _curves(ax, gaps, table, along, colours, "o")
        entries += zip(lines, ("exact", "relaxed", "gap"), strict=True)
    if len(open_rows := table[table["status"] != "optimal"]):
        (crosses,) = ax.plot(open_rows[along], open_rows["exact"], "x", color=style.INK, ms=9)
        entries.append((crosses, "not proved optimal"))
    _make_room(ax)
    style.legend(ax, entries, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=6, columnspacing=1)
    return ax


def _parameter(table: pd.DataFrame, over: str | None) -> str:
    needed = {*SYMBOLS, "exact", "relaxed", "gap", "status"}
    if not isinstance(table, pd.DataFrame) or not needed <= set(table.columns) or table.empty:
        raise InputError("expected one or more rows of the table that sweep() returns")
    if over is not None and over not in SYMBOLS:
        raise InputError(f"over must be gamma, c or p; got {over!r:.60}")
    return over or max(SYMBOLS, key=lambda name: table[name].nunique())


def _gap(rows: pd.DataFrame) -> pd.Series:
    # On an axis of its own, the last bit of a sum would look like a finding.
    return rows["gap"].where(rows["gap"].abs() > _ROUNDING * rows["exact"], 0.0)


def _gap_axes(ax: Axes, gap: pd.Series) -> Axes:
    """An axis on the right, whose ticks and curves keep to the lower part of the plot."""
    twin = style.axes(ax.twinx())
    largest = gap.max() if gap.max() > 0 else 1.0
    ticks = (
        MaxNLocator(2, steps=[1, 2, 5]).tick_values(0, largest) if gap.max() > 0 else np.zeros(1)
    )
    top = max(ticks[-1], largest)
    twin.set(ylim=(min(-0.1 * top, 1.1 * gap.min()), 3.6 * top), yticks=ticks)
    twin.set_ylabel("gap", y=0.17)
    twin.spines[["left", "bottom"]].set_visible(False)
    twin.spines["right"].set(visible=True, color=style.GREY, bounds=(0, top))
    return twin


def _make_room(ax: Axes) -> None:
    """Keep the values and their ticks above the gap."""
    low, high = ax.get_ylim()
    ticks = np.asarray(MaxNLocator(5, steps=[1, 2, 5]).tick_values(low, high))
    ax.set_yticks(ticks[(ticks >= low) & (ticks <= high)])
    ax.set_ylim(low - 0.55 * (high - low), high)
    ax.spines["left"].set_bounds(low, high)
    ax.yaxis.label.set_y(0.68)


def _curves(
    ax: Axes, gaps: Axes, rows: pd.DataFrame, along: str, colours: tuple[str, ...], marker: str
) -> list[Line2D]:
    x, size = rows[along], 4 if len(rows) <= 40 else 0
    return [
        *ax.plot(x, rows["exact"], "-", color=colours[0], marker=marker, ms=size, label="exact"),
        *ax.plot(x, rows["relaxed"], "--", color=colours[1], lw=1.2, label="relaxed"),
        *gaps.plot(x, _gap(rows), ":", color=colours[2], marker=".", ms=size, lw=1, label="gap"),
    ]
