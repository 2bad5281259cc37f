"""Errors over time, averaged over Monte Carlo runs."""

from collections.abc import Iterator, Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy import stats

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.plots.drawing import style
from ptgospa_cvx.results.average import Average, AverageComparison
from ptgospa_cvx.support import words
from ptgospa_cvx.support.arrays import Floats

Averaged = Average | AverageComparison


def averages(
    trackers: Averaged | Mapping[Any, Averaged],
    term: str = "value",
    *,
    level: float = 0.95,
    ax: Axes | None = None,
) -> Axes:
    """Each tracker's average at each step, in a band that is its confidence interval there.

    Args:
        trackers: What `average` returns, or a mapping from names to such averages. An
            average of comparisons gives two curves.
        term: "value", or one of the five terms, whose p-th root is drawn.
        level: The confidence of the bands, by Student's t on the p-th powers.
    """
    names, drawn = zip(*_named(trackers), strict=True)
    if not 0 < level < 1:
        raise InputError(f"level must lie between 0 and 1, got {level!r}")
    curves = [_curve(each, term, level) for each in drawn]
    ax, entries = style.axes(ax), []
    looks = zip(cycle(style.SERIES), cycle(style.DASHES))
    for name, each, (middle, low, high) in zip(names, drawn, curves, strict=True):
        steps, (colour, dashes) = each.per_step.index, next(looks)
        marker = "o" if len(steps) == 1 else None
        (line,) = ax.plot(steps, middle, color=colour, ls=dashes, lw=1.3, marker=marker)
        ax.fill_between(steps, low, high, color=colour, alpha=0.2, linewidth=0)
        entries.append((line, name + " (not proved optimal)" * bool(each.unproved)))
    steps = np.concatenate([each.per_step.index for each in drawn])
    style.step_axis(ax, range(steps.min(), steps.max() + 1) if len(steps) else range(0))
    orders = {each.parameters["p"] for each in drawn}
    mean = "RMS" if orders == {2} else "average"
    ax.set_ylabel(f"{mean} {'error' if term == 'value' else f'{term} cost'}")
    ax.set_ylim(bottom=0)
    banded = any(each.runs > 1 for each in drawn)
    style.legend(ax, entries, f"{100 * level:g}% bands" if banded else None)
    return ax


def _named(trackers: Averaged | Mapping[Any, Averaged]) -> Iterator[tuple[str, Average]]:
    """Each curve's label, and its average."""
    given = trackers if isinstance(trackers, Mapping) else {"average": trackers}
    if not given or not all(isinstance(each, Averaged) for each in given.values()):
        raise InputError("expected what average() returns, or a mapping from names to that")
    for name, each in given.items():
        if isinstance(each, AverageComparison):
            yield f"{words.label(name)}, exact", each.exact
            yield f"{words.label(name)}, relaxed", each.relaxed
        else:
            yield words.label(name), each


def _curve(average: Average, term: str, level: float) -> list[Floats]:
    """The curve and its band's two edges, in the data's units."""
    if term not in average.per_step_error:
        known = ", ".join(average.per_step_error)
        raise InputError(f"term must be one of {known}; got {term!r:.60}")
    p = average.parameters["p"]
    power, error = average.per_step[term].to_numpy(), average.per_step_error[term].to_numpy()
    if term == "value":
        power, error = power**p, error * p * power ** (p - 1)
    half = error * stats.t.ppf((1 + level) / 2, average.per_step["runs"] - 1)
    return [np.maximum(each, 0) ** (1 / p) for each in (power, power - half, power + half)]
