"""The paper's three figures, and one of the distance between the posteriors."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ptgospa_cvx.costs.decomposition import TERMS
from ptgospa_cvx.models import TrajectorySet
from ptgospa_cvx.plots.drawing import style
from ptgospa_cvx.study.records import FILTERS
from ptgospa_cvx.study.settings import POSITION, Scenario
from ptgospa_cvx.study.tables import BETWEEN
from ptgospa_cvx.support.atomic import atomic_path


def write_figures(
    truth: TrajectorySet, rms: pd.DataFrame, scenario: Scenario, folder: Path
) -> None:
    """Draw each figure into a PNG file."""
    figures = {
        "scenario": scenario_figure(truth),
        "tgospa": error_figure(rms, scenario, "tgospa", FILTERS),
        "ptgospa": error_figure(rms, scenario, "ptgospa", FILTERS),
        "distance": error_figure(rms, scenario, "ptgospa", (BETWEEN,)),
    }
    for name, figure in figures.items():
        with atomic_path(folder / f"{name}.png", overwrite=True) as draft:
            figure.savefig(draft, dpi=130)


def scenario_figure(truth: TrajectorySet) -> Figure:
    """The true paths, from a triangle to a square."""
    figure = Figure(figsize=(style.WIDTH, 3.4), layout="constrained")
    ax, entries = style.axes(figure.subplots()), []
    for index, each in enumerate(truth.select(POSITION).trajectories):
        colour = style.SERIES[index % len(style.SERIES)]
        (line,) = ax.plot(*each.mean.T, color=colour, marker=".", markersize=3, linewidth=1)
        ax.plot(*each.mean[0], "^", color=colour)
        ax.plot(*each.mean[-1], "s", color=colour)
        entries.append((line, f"steps {each.start} to {each.end}"))
    ax.set(xlabel=POSITION[0], ylabel=POSITION[1], aspect="equal")
    ax.set_title("Ground truth, from triangle to square", loc="left", fontsize="medium")
    style.legend(ax, entries)
    return figure


def error_figure(
    rms: pd.DataFrame, scenario: Scenario, metric: str, filters: tuple[str, ...]
) -> Figure:
    """A panel for the relaxed RMS error over time and one for each term, with a line a filter."""
    table = rms[(rms["metric"] == metric) & (rms["method"] == "relaxed")]
    figure = Figure(figsize=(1.4 * style.WIDTH, 5.2), layout="constrained")
    panels = figure.subplots(2, 3).ravel()
    for ax, term in zip(panels, ("total", *TERMS), strict=True):
        _panel(style.axes(ax), table, term, filters, scenario)
    if metric == "tgospa":
        # The empty panel keeps each term in the same place in both metrics' figures.
        panels[1 + TERMS.index("existence")].set_visible(False)
    if filters == (BETWEEN,):
        title = "RMS PTGOSPA between the posteriors, TPMBM's in the place of the truth"
    else:
        title = f"RMS {metric.upper()} error"
        lines = panels[0].get_lines()[-len(filters) :]
        figure.legend(
            lines, map(str.upper, filters), loc="outside upper right", ncols=2, frameon=False
        )
    figure.suptitle(
        f"{title}; grey lines mark births and last steps", x=0.01, ha="left", size="medium"
    )
    return figure


def _panel(
    ax: Axes, table: pd.DataFrame, term: str, filters: tuple[str, ...], scenario: Scenario
) -> None:
    for step in np.unique(scenario.lifetimes):
        ax.axvline(step, color=style.PALE, linewidth=0.8, zorder=0)
    for name, colour, dashes in zip(filters, style.SERIES, style.DASHES, strict=False):
        own = table[table["filter"] == name]
        ax.plot(own["step"], own[term], color=colour, linestyle=dashes, linewidth=1.3)
    style.step_axis(ax, scenario.steps)
    ax.set_ylim(bottom=0)
    ax.set_title(term, loc="left", fontsize="medium")
