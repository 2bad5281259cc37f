"""Dolan and Moré's performance profile of a table of runs."""

from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter, PercentFormatter, StrMethodFormatter

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.plots.drawing import style
from ptgospa_cvx.results.runs import comparable
from ptgospa_cvx.support import words
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.keywords import DRAWING

# For each measure: what the axis calls it, and the least value that is more than noise.
_MEASURES = {
    "time": ("time", 1e-3),
    "cpu_time": ("processor time", 1e-3),
    "build_time": ("build time", 1e-3),
    "solve_time": ("solve time", 1e-3),
    "peak_memory_mb": ("peak memory", 0.1),
}
_DASHES = ("-", (0, (3, 1.5)), ":", (0, (3, 1, 1, 1)), (0, (1, 3)))


@documented(DRAWING)
def performance_profile(
    runs: pd.DataFrame, ax: Axes | None = None, *, measure: str = "time"
) -> Axes:
    """For each way to solve, the share of instances that it proves within a factor of the best.

    Higher and further left is better. As in `summary`, a way is held only against those that ran
    the same instances by the same method. Each seed counts as an instance, and repeats count by
    their median. Runs that are unproved or disagree never count. Times under a millisecond tie, as
    do peaks under 0.1 MB.

    Args:
        runs: A table from `bench`, or its CSV as pandas reads it. To choose the lines, filter it.
        measure: "time", "cpu_time", "build_time", "solve_time" or "peak_memory_mb".

    Returns:
        The axes, whose `figure` you can save.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, estimate, parameters = pt.examples.integrality_gap()
        >>> runs = pt.bench((truth, estimate), methods="exact", **parameters)
        >>> pt.plots.performance_profile(runs).figure.savefig("profile.png")
    """
    if measure not in _MEASURES:
        raise InputError(f"measure must be one of {', '.join(_MEASURES)}; got {measure!r}")
    made = comparable(runs, measure)
    ways = made.drop_duplicates("way")
    ax = style.axes(ax, height=max(3.2, 0.6 + 0.2 * len(ways)))
    if made.empty:
        style.say(ax, "no instance has all its runs")
        return ax
    ratios = _ratios(made, measure)
    edge = 1.3 * max(ratios.where(np.isfinite(ratios), 1).max(), 2)
    extents = {way: _extent(own) for way, own in made.groupby("way")}
    alike = len(set(extents.values())) == 1
    colours, entries = cycle(style.SERIES), []
    dashes: dict[str, int] = {}
    for (solver, own), colour in zip(ways.groupby("solver", sort=False), colours, strict=False):
        for way in own["way"]:
            column = ratios[way]
            solved = np.sort(column[np.isfinite(column)])
            share = np.append(np.arange(len(solved) + 1), len(solved)) / len(column)
            (line,) = ax.step([1, *solved, edge], share, where="post", color=colour)
            dash = dashes.setdefault(way.removeprefix(str(solver)), len(dashes))
            line.set(linestyle=_DASHES[dash % len(_DASHES)], clip_on=False)
            entries.append((line, way if alike else f"{way} ({extents[way]})"))
    _dress(ax, edge, _MEASURES[measure][0], _extent(made[made["group"] == 0]) if alike else "runs")
    style.legend(ax, entries)
    return ax


def _ratios(made: pd.DataFrame, measure: str) -> pd.Series:
    """By way: the median over repeats against the best of its group, infinite where unproved."""
    cost = made[measure].clip(lower=_MEASURES[measure][1]).where(made["solved"], np.inf)
    case = ["group", "problem", "seed"]
    median = made.assign(cost=cost).groupby(["way", *case])["cost"].median()
    return (median / median.groupby(case).transform("min")).fillna(np.inf)


def _extent(runs: pd.DataFrame) -> str:
    instances, seeds = words.count(runs["problem"].nunique(), "instance"), runs["seed"].nunique()
    return instances if seeds == 1 else f"{instances} by {seeds} seeds"


def _dress(ax: Axes, edge: float, measure: str, extent: str) -> None:
    ax.set_xscale("log", base=2 if edge < 300 else 10)
    ax.set(xlim=(1, edge), ylim=(0, 1.02), xlabel=f"{measure}, as a multiple of the least")
    ax.set_ylabel(f"share of {extent} proved".replace(" by ", "\nby "))
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.xaxis.set_minor_formatter(NullFormatter())
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.grid(axis="y", color=style.PALE, linewidth=0.5)
