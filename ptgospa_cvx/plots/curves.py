"""Errors over time, averaged over Monte Carlo runs."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy import stats

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.plots.drawing import style
from ptgospa_cvx.results.average import Average
from ptgospa_cvx.support import words
from ptgospa_cvx.support.arrays import Floats


def averages(
    trackers: Average | Mapping[Any, Average],
    term: str = "value",
    *,
    level: float = 0.95,
    ax: Axes | None = None,
) -> Axes:
    """Each tracker's average at each step, in a band that is its confidence interval there.

    Args:
        trackers: What `average` returns, or a mapping from names to such averages.
        term: "value", or one of the five terms, whose p-th root is drawn.
        level: The confidence of the bands, by Student's t on the p-th powers.
    """
    named = trackers if isinstance(trackers, Mapping) else {"average": trackers}
    if not named or not all(isinstance(each, Average) for each in named.values()):
        raise InputError("expected what average() returns, or a mapping from names to that")
    if not 0 < level < 1:
        raise InputError(f"level must lie between 0 and 1, got {level!r}")
    curves = [_curve(each, term, level) for each in named.values()]
    ax, entries = style.axes(ax), []
    looks = zip(cycle(style.SERIES), cycle(style.DASHES))
    for (name, each), (middle, low, high) in zip(named.items(), curves, strict=True):
        steps, (colour, dashes) = each.per_step.index, next(looks)
        marker = "o" if len(steps) == 1 else None
        (line,) = ax.plot(steps, middle, color=colour, ls=dashes, lw=1.3, marker=marker)
        ax.fill_between(steps, low, high, color=colour, alpha=0.2, linewidth=0)
        entries.append((line, words.label(name) + " (not proved optimal)" * bool(each.unproved)))
    steps = np.concatenate([each.per_step.index for each in named.values()])
    style.step_axis(ax, range(steps.min(), steps.max() + 1) if len(steps) else range(0))
    orders = {each.parameters["p"] for each in named.values()}
    mean = "RMS" if orders == {2} else "average"
    ax.set_ylabel(f"{mean} {'error' if term == 'value' else f'{term} cost'}")
    ax.set_ylim(bottom=0)
    banded = any(each.runs > 1 for each in named.values())
    style.legend(ax, entries, f"{100 * level:g}% bands" if banded else None)
    return ax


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
