"""Errors over time, averaged over Monte Carlo runs."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle, product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from scipy import stats

from ptgospa_cvx.costs.decomposition import TERMS
from ptgospa_cvx.errors import InputError
from ptgospa_cvx.plots.drawing import style
from ptgospa_cvx.results.average import Average, AverageComparison
from ptgospa_cvx.support import words
from ptgospa_cvx.support.arrays import Floats
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.keywords import DRAWING

Averaged = Average | AverageComparison
Trackers = Averaged | Mapping[Any, Averaged]
Panel = tuple[Trackers, str]
"""Named averages, and the term to draw of them."""
Entries = list[tuple[Any, str]]


@documented(DRAWING)
def averages(
    trackers: Trackers, term: str = "value", *, level: float = 0.95, ax: Axes | None = None
) -> Axes:
    """Each tracker's average at each step, in a band that is its confidence interval there.

    Args:
        term: "value", or one of the five terms, whose p-th root is drawn.

    Returns:
        The axes, whose `figure` you can save.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, unbroken, broken, parameters = pt.examples.figure_one()
        >>> runs = [pt.ptgospa(truth, each, **parameters) for each in (unbroken, broken)]
        >>> pt.plots.averages({"mine": pt.average(runs)}).figure.savefig("averages.png")
    """
    _check(trackers, [term], level)
    ax = style.axes(ax)
    entries = _draw(ax, trackers, term, level)
    ax.set_ylabel(f"{_mean(trackers)} {'error' if term == 'value' else f'{term} cost'}")
    style.legend(ax, entries, _bands(trackers, level))
    return ax


@documented(DRAWING)
def average_terms(
    trackers: Trackers, *, level: float = 0.95, figure: Figure | SubFigure | None = None
) -> Figure | SubFigure:
    """The paper's figure: a panel of `averages` for the value and each term, with one legend.

    Args:
        figure: An empty figure or subfigure to draw on, with a constrained layout; by default a new
            one.

    Returns:
        The figure.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, unbroken, broken, parameters = pt.examples.figure_one()
        >>> runs = [pt.ptgospa(truth, each, **parameters) for each in (unbroken, broken)]
        >>> pt.plots.average_terms({"mine": pt.average(runs)}).savefig("average-terms.png")
    """
    _check(trackers, TERMS, level)
    if figure is None:
        from matplotlib import pyplot

        figure = pyplot.figure(figsize=(1.3 * style.WIDTH, 4.4), layout="constrained")
    terms = {"total": (trackers, "value")} | {term: (trackers, term) for term in TERMS}
    entries = draw_panels(figure, terms, 2, level)
    for ax in figure.axes[:3]:
        ax.set_xlabel("")
    figure.supylabel(f"{_mean(trackers)} error", size="medium")
    style.legend(figure, entries, _bands(trackers, level), loc="outside right upper")
    return figure


def draw_panels(
    figure: Figure | SubFigure, titled: Mapping[str, Panel | None], rows: int, level: float = 0.95
) -> Entries:
    """Draw the panels row by row, None as a blank. Gives the first one's entries for a legend."""
    grid, entries = figure.subplots(rows, len(titled) // rows, squeeze=False).ravel(), []
    for ax, (title, panel) in zip(grid, titled.items(), strict=True):
        if panel is None:
            ax.set_visible(False)
        else:
            entries.append(_draw(style.axes(ax), *panel, level))
            ax.set_title(title, loc="left", fontsize="medium")
    return entries[0]


def _check(trackers: Trackers, terms: Sequence[str], level: float) -> None:
    """Refuse bad arguments before anything is drawn."""
    if not 0 < level < 1:
        raise InputError(f"level must lie between 0 and 1, got {level!r}")
    for (name, each), term in product(_named(trackers), terms):
        if term in TERMS and each.totals is None:
            raise InputError(f"{name} has no terms: a value splits into them only for alpha=2")
        if term not in each.per_step_error:
            known = ", ".join(each.per_step_error)
            raise InputError(f"term must be one of {known}; got {term!r:.60}")


def _draw(ax: Axes, trackers: Trackers, term: str, level: float) -> Entries:
    entries: Entries = []
    looks = zip(cycle(style.SERIES), cycle(style.DASHES))
    for (name, each), (colour, dashes) in zip(_named(trackers), looks, strict=False):
        steps, (middle, low, high) = each.per_step.index, _curve(each, term, level)
        marker = "o" if len(steps) == 1 else None
        (line,) = ax.plot(steps, middle, color=colour, ls=dashes, lw=1.3, marker=marker)
        ax.fill_between(steps, low, high, color=colour, alpha=0.2, linewidth=0)
        entries.append((line, name + " (not proved optimal)" * bool(each.unproved)))
    every = np.concatenate([each.per_step.index for _, each in _named(trackers)])
    style.step_axis(ax, range(every.min(), every.max() + 1) if len(every) else range(0))
    ax.set_ylim(bottom=0)
    return entries


def _mean(trackers: Trackers) -> str:
    return "RMS" if all(each.parameters["p"] == 2 for _, each in _named(trackers)) else "average"


def _bands(trackers: Trackers, level: float) -> str | None:
    banded = any(each.runs > 1 for _, each in _named(trackers))
    return f"{100 * level:g}% bands" if banded else None


def _named(trackers: Trackers) -> Iterator[tuple[str, Average]]:
    """Each curve's label, and its average."""
    given = trackers if isinstance(trackers, Mapping) else {"average": trackers}
    if not given or not all(isinstance(each, Averaged) for each in given.values()):
        raise InputError(
            "expected what average() returns, or a mapping from names to that; "
            "of pooled calibrations, give the result"
        )
    for name, each in given.items():
        if isinstance(each, AverageComparison):
            yield f"{words.label(name)}, exact", each.exact
            yield f"{words.label(name)}, relaxed", each.relaxed
        else:
            yield words.label(name), each


def _curve(average: Average, term: str, level: float) -> list[Floats]:
    """The curve and its band's two edges, in the data's units."""
    p = average.parameters["p"]
    power, error = average.per_step[term].to_numpy(), average.per_step_error[term].to_numpy()
    if term == "value":
        power, error = power**p, error * p * power ** (p - 1)
    half = error * stats.t.ppf((1 + level) / 2, average.per_step["runs"] - 1)
    return [np.maximum(each, 0) ** (1 / p) for each in (power, power - half, power + half)]
