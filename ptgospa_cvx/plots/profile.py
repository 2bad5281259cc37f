"""Dolan and Moré's performance profile of a table of runs."""

from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter, PercentFormatter, StrMethodFormatter

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.plots.drawing import style

_SETUP = ["solver", "method", "formulation", "plain"]
# For each measure: what the axis calls it, and the least value that is more than noise.
_MEASURES = {
    "time": ("time", 1e-3),
    "build_time": ("build time", 1e-3),
    "solve_time": ("solve time", 1e-3),
    "peak_memory_mb": ("peak memory", 0.1),
}
_DASHES = ("-", (0, (3, 1.5)), ":", (0, (3, 1, 1, 1)), (0, (1, 3)))


def performance_profile(
    runs: pd.DataFrame, ax: Axes | None = None, *, measure: str = "time"
) -> Axes:
    """For each way to solve, the share of instances that it proves within a factor of the best.

    `runs` is a table from `bench`, or its CSV as pandas reads it. `measure` is "time",
    "build_time", "solve_time" or "peak_memory_mb". Higher and further left is better.

    Runs that are unproved or disagree never count, repeats count by their median, and an instance
    needs a run in every line. Times under a millisecond tie, as do peaks under 0.1 MB. To choose
    the lines, filter `runs`.
    """
    ratios = _ratios(runs, measure)
    ax = style.axes(ax, height=max(3.2, 0.6 + 0.2 * ratios.shape[1]))
    if ratios.empty:
        style.say(ax, "no instance has all its runs")
        return ax
    edge = 1.3 * max(ratios.where(np.isfinite(ratios), 1).max(axis=None), 2)
    colours = dict(zip(ratios.columns.unique("solver"), cycle(style.SERIES), strict=False))
    ways = ratios.columns.droplevel("solver").unique()
    dashes = dict(zip(ways, cycle(_DASHES), strict=False))
    entries = []
    for (solver, *way), column in ratios.items():
        solved = np.sort(column[np.isfinite(column)])
        share = np.append(np.arange(len(solved) + 1), len(solved)) / len(column)
        (line,) = ax.step([1, *solved, edge], share, where="post", color=colours[solver])
        line.set(linestyle=dashes[tuple(way)], clip_on=False)
        entries.append((line, _label(solver, *way)))
    _dress(ax, edge, _MEASURES[measure][0], len(ratios))
    style.legend(ax, entries)
    return ax


def _ratios(runs: pd.DataFrame, measure: str) -> pd.DataFrame:
    """Instances by setups: the median over repeats against the best, infinite where unproved."""
    if measure not in _MEASURES:
        raise InputError(f"measure must be one of {', '.join(_MEASURES)}; got {measure!r}")
    needed = ["instance", *_SETUP, "status", "disagree", measure]
    if missing := [name for name in needed if name not in getattr(runs, "columns", ())]:
        raise InputError(f"a profile needs a table from bench, with the column {missing[0]!r}")
    made = runs[runs["status"] != "not_run"]
    proved = (made["status"] == "optimal") & ~made["disagree"]
    cost = made[measure].astype(float).clip(lower=_MEASURES[measure][1]).where(proved, np.inf)
    table = made.assign(cost=cost).pivot_table("cost", "instance", _SETUP, "median", sort=False)
    order = sorted(table.columns, key=lambda setup: list(made["solver"]).index(setup[0]))
    table = table[order].dropna()
    return table.div(table.min(axis=1), axis=0).fillna(np.inf)


def _label(solver: str, method: str, formulation: str, plain: bool) -> str:
    if formulation != "reduced":
        return f"{solver}, {method}, {formulation}"
    return f"{solver}, {method}, plain" if plain else f"{solver}, {method}"


def _dress(ax: Axes, edge: float, measure: str, instances: int) -> None:
    ax.set_xscale("log", base=2 if edge < 300 else 10)
    ax.set(xlim=(1, edge), ylim=(0, 1.02), xlabel=f"{measure}, as a multiple of the least")
    ax.set_ylabel(f"share of {instances} instance{'s' * (instances > 1)} proved")
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.xaxis.set_minor_formatter(NullFormatter())
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.grid(axis="y", color=style.PALE, linewidth=0.5)
