"""Who is assigned to whom over time."""

from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.models import TrajectorySet
from ptgospa_cvx.plots.arguments import Scored, Steps, assigned, caveat, steps_of, window
from ptgospa_cvx.plots.costs import shade
from ptgospa_cvx.plots.drawing import style
from ptgospa_cvx.plots.drawing.bars import bars, row_of, tints
from ptgospa_cvx.plots.drawing.lanes import Lane
from ptgospa_cvx.results.scores import Comparison, Result, StepResult
from ptgospa_cvx.support import words
from ptgospa_cvx.support.arrays import stretches
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.keywords import DRAWING

Ids = list[int | str]
MOST_ROWS = 30


@documented(DRAWING)
def assignments(
    result: Scored,
    truth: TrajectorySet | None = None,
    *,
    rows: int | Sequence[int | str] = MOST_ROWS,
    steps: Steps = None,
    ax: Axes | None = None,
) -> Axes:
    """A row for each truth trajectory, with a bar for each estimate that it is assigned to.

    A bar is as high as its weight. It thins to a line while the pair stays assigned though
    absent or far apart. Strokes mark the switches.

    A half stroke is a switch to or from no estimate, at half the cost. Colours repeat, so read
    the id from the label, which appears where it fits. Of more than 30 truths, the 30 costliest
    are shown unless `rows` says otherwise. For a mixture, score and plot one `hypothesis`.

    Args:
        result: A result between two sets. A comparison with fractional weights has the exact
            assignment above the relaxed one, for the truths that have such weights.
        truth: If you give the truth, grey bars show where an object is present and missed.
        rows: The ids of the truths to show, or how many at most; the costliest are kept.

    Returns:
        The axes, whose `figure` you can save.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, estimate, parameters = pt.examples.integrality_gap()
        >>> ax = pt.plots.assignments(pt.compare(truth, estimate, **parameters), truth)
        >>> ax.figure.savefig("assignments.png")
    """
    lead = assigned(result)
    if truth is not None and not isinstance(truth, TrajectorySet):
        raise InputError(f"the truth must be a TrajectorySet, got {type(truth).__name__}")
    results = [lead]
    if isinstance(result, Comparison) and result.relaxed.fractional:
        results.append(assigned(result.relaxed))
    shown = window(steps, steps_of(lead))
    ids, heading = _rows(results, truth, rows, shown)

    ax = style.axes(ax, height_for(len(ids) * len(results)))
    style.step_axis(ax, shown, steps_of(lead))
    ax.set_ylabel(heading)
    if not ids:
        style.say(ax, "no truth to assign")
        return ax
    entries = _draw(ax, results, truth, ids, shown)
    _label_rows(ax, ids, paired=len(results) == 2)
    style.legend(ax, entries, caveat(lead) or caveat(results[-1]))
    return ax


def height_for(lanes: int) -> float:
    """Inches for a plot with this many lanes."""
    return max(1.9, 0.7 + min(0.45 * lanes, 1.8 + 0.12 * lanes))


def _rows(
    results: list[Result | StepResult],
    truth: TrajectorySet | None,
    rows: int | Sequence[int | str],
    shown: range,
) -> tuple[Ids, str]:
    """The truths to show, in the set's order unless listed, and words that own up to the rest."""
    cost = _costs(results[0], truth)
    if isinstance(rows, Iterable):
        listed: Ids = list(dict.fromkeys([rows] if isinstance(rows, str) else rows))
        if unknown := [each for each in listed if each not in cost.index]:
            raise InputError(f"rows: the truth has no trajectory {unknown[0]!r}")
        return listed, "truth"
    if not isinstance(rows, Integral) or rows < 1:
        raise InputError(f"rows must be 1 or more, or a list of ids; got {rows!r:.60}")
    everyone = len(cost)
    if len(results) == 2 and isinstance(relaxed := results[1], Result):
        split = relaxed.assignments.query("weight < 1")
        split = split[(split["last"] >= shown.start) & (split["first"] < shown.stop)]
        cost = cost[cost.index.isin(split["truth"])] if len(split) else cost
    kept = np.sort(np.argsort(-cost.to_numpy(), kind="stable")[:rows])
    which = "costliest " if len(kept) < len(cost) else ""
    heading = "truth" if len(kept) == everyone else f"truth ({which}{len(kept)} of {everyone})"
    return cost.index[kept].tolist(), heading


def _costs(result: Result | StepResult, truth: TrajectorySet | None) -> pd.Series:
    """What each truth costs. Single steps keep no such account, so its missed states stand in."""
    if isinstance(result, Result):
        return result.per_truth.sum(axis=1)
    matched = result.matches.groupby("truth", sort=False)["distance"]
    if truth is None:
        return matched.sum()
    present = pd.Series({each.id: each.present.sum() for each in truth.trajectories}, dtype=float)
    return present - matched.size().reindex(present.index, fill_value=0)


def _draw(
    ax: Axes,
    results: list[Result | StepResult],
    truth: TrajectorySet | None,
    ids: Ids,
    shown: range,
) -> list[tuple[Any, str]]:
    tables = [bars(result, ids, shown) for result in results]
    colours = tints(results)
    keys: dict[str, Any] = {"matched estimate": Patch(color=style.TINTS[0], linewidth=0)}
    lanes = [(-0.39, 0.78)] if len(results) == 1 else [(-0.42, 0.39), (0.03, 0.39)]
    for result, table, place in zip(results, tables, lanes, strict=True):
        lane = Lane(ax, *place)
        matched = _area(table[table["close"]], shown)
        if _area(table[~table["close"]], shown) > matched + 1e-6:
            keys["held while apart"] = Line2D([], [], color=style.TINTS[0], linewidth=1.2)
        if truth is not None:
            lane.boxes(present := _presence(truth, ids), style.PALE, "present")
            if _area(present, shown) > matched + 1e-6:
                keys["missed"] = Patch(color=style.PALE, linewidth=0)
        lane.pairs(table, colours)
        if isinstance(result, Result):
            switches = result.switches.assign(row=row_of(result.switches["truth"], ids))
            inside = (switches["row"] >= 0) & switches["step"].between(shown[0], shown[-1])
            keys.update((name, key) for key, name in lane.switches(switches[inside]))
            if result.fractional:
                keys["fractional"] = shade(ax, result.fractional_steps)
    return [(key, name) for name, key in keys.items()]


def _area(table: pd.DataFrame, shown: range) -> float:
    steps = table["last"].clip(upper=shown[-1]) - table["first"].clip(lower=shown[0]) + 1
    return float((steps.clip(lower=0) * table["weight"]).sum())


def _presence(truth: TrajectorySet, ids: Ids) -> pd.DataFrame:
    by_id = {each.id: each for each in truth.trajectories}
    if unknown := [each for each in ids if each not in by_id]:
        raise InputError(f"the result has a trajectory {unknown[0]!r} that this truth does not")
    runs = [
        (row, run[0], run[-1])
        for row, id in enumerate(ids)
        for run in stretches(by_id[id].start + np.flatnonzero(by_id[id].present))
    ]
    return pd.DataFrame(runs, columns=["row", "first", "last"]).assign(weight=1.0, below=0.0)


def _label_rows(ax: Axes, ids: Ids, *, paired: bool) -> None:
    names = [words.label(each, 15) for each in ids]
    places = np.arange(len(ids), dtype=float)
    if paired:
        names = [f"{name}, {method}" for name in names for method in ("exact", "relaxed")]
        places = (places[:, None] + [-0.225, 0.225]).ravel()
    ax.set_yticks(places, names, **style.PLAIN)
    ax.tick_params(axis="y", length=0, labelsize="x-small" if len(names) > 15 else "small")
    ax.spines["left"].set_visible(False)
    ax.set_ylim(len(ids) - 0.4, -0.6)
