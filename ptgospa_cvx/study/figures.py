"""The paper's three figures, the distance between the posteriors, and the online errors."""

from itertools import product

import numpy as np
from matplotlib.figure import Figure

from ptgospa_cvx.costs.decomposition import TERMS
from ptgospa_cvx.models import TrajectorySet
from ptgospa_cvx.plots.curves import Panel, draw_panels
from ptgospa_cvx.plots.drawing import style
from ptgospa_cvx.results.average import Average
from ptgospa_cvx.study.records import FILTERS, METRICS
from ptgospa_cvx.study.settings import POSITION, Scenario
from ptgospa_cvx.study.tables import BETWEEN, Averages


def figures(
    truth: TrajectorySet, averages: Averages | None, online: Averages | None, scenario: Scenario
) -> dict[str, Figure | None]:
    """Each figure by name; None for one whose data were not asked for."""
    drawn: dict[str, Figure | None] = {"scenario": scenario_figure(truth)}
    for name, filters, metric, title in (
        ("tgospa", FILTERS, "tgospa", "RMS TGOSPA error"),
        ("ptgospa", FILTERS, "ptgospa", "RMS PTGOSPA error"),
        ("distance", (BETWEEN,), "ptgospa", "RMS PTGOSPA from TPMBM's posterior to TPMB's"),
    ):
        curves = _relaxed(averages or {}, filters, metric)
        panels: dict[str, Panel | None] = {"total": (curves, "value")}
        panels |= {term: (curves, term) for term in TERMS}
        if metric == "tgospa":
            # The empty panel keeps each term in the same place in both metrics' figures.
            panels["existence"] = None
        drawn[name] = _error_figure(title, panels, 2, scenario) if curves else None
    drawn["online"] = None
    if online:
        panels = {each.upper(): (_relaxed(online, FILTERS, each), "value") for each in METRICS}
        drawn["online"] = _error_figure("Online RMS error a step", panels, 1, scenario)
    return drawn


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


def _relaxed(averages: Averages, filters: tuple[str, ...], metric: str) -> dict[str, Average]:
    cases = ((name, metric, "relaxed") for name in filters)
    return {case[0].upper(): averages[case] for case in cases if case in averages}


def _error_figure(
    title: str, panels: dict[str, Panel | None], rows: int, scenario: Scenario
) -> Figure:
    figure = Figure(figsize=(1.4 * style.WIDTH, 0.6 + 2.3 * rows), layout="constrained")
    entries = draw_panels(figure, panels, rows)
    if len(entries) > 1:
        lines, names = zip(*entries, strict=True)
        figure.legend(lines, names, loc="outside upper right", ncols=2, frameon=False)
    for ax, step in product(figure.axes, np.unique(scenario.lifetimes)):
        ax.axvline(step, color=style.PALE, linewidth=0.8, zorder=0)
    text = f"{title}, with 95% bands; grey lines mark births and last steps"
    figure.suptitle(text, x=0.01, ha="left", size="medium")
    return figure
