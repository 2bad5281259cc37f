"""A ranking with its intervals, and the reliability diagram of existence."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.plots.arguments import caveat
from ptgospa_cvx.plots.drawing import style
from ptgospa_cvx.results.calibration import Calibration
from ptgospa_cvx.support import words
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.keywords import DRAWING


@documented(DRAWING)
def ranking(table: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Each tracker's value with its interval, and how often it wins.

    Args:
        table: What `rank` returned.

    Returns:
        The axes, whose `figure` you can save.

    Example:
        >>> import pandas as pd
        >>> import ptgospa_cvx as pt
        >>> truth = pd.DataFrame({"sequence": list("uvwxyz"), "step": 1, "id": 1, "x": 0})
        >>> trackers = {"A": truth.assign(x=2), "B": truth.assign(x=[1, 1, 1, 4, 4, 4])}
        >>> table = pt.score_folders(truth, trackers, c=10, gamma=1, jobs=1)
        >>> pt.plots.ranking(pt.rank(table)).figure.savefig("ranking.png")
    """
    if not {"value", "low", "high", "first", "status"} <= set(getattr(table, "columns", ())):
        raise InputError(f"expected what rank() returns, got {type(table).__name__}")
    ax = style.axes(ax, height=0.9 + 0.32 * len(table))
    places = np.arange(len(table))
    ax.hlines(places, table["low"], table["high"], color=style.SILVER, linewidth=3)
    ax.plot(table["value"], places, "o", color=style.BLUE)
    ax.set_yticks(places, [words.label(name, 30) for name in table.index], **style.PLAIN)
    for place, (first, status) in enumerate(zip(table["first"], table["status"], strict=True)):
        note = status if status == "incomplete" else f"first in {words.share(first, 1)}"
        note += "" if status in ("optimal", "incomplete") else ", not proved optimal"
        ax.text(1.02, place, note, transform=ax.get_yaxis_transform(), va="center", size="small")
    ax.set(ylim=(len(table) - 0.5, -0.5), xlabel="combined value, and its bootstrap interval")
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    return ax


@documented(DRAWING)
def reliability(calibration: Calibration, *, ax: Axes | None = None) -> Axes:
    """The share of states that were matched, against the existence that the tracker claimed.

    An honest tracker lies on the diagonal.

    Args:
        calibration: What `pt.calibration` returned.

    Returns:
        The axes, whose `figure` you can save.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, unbroken, broken, parameters = pt.examples.figure_one()
        >>> ax = pt.plots.reliability(pt.calibration(truth, unbroken, **parameters))
        >>> ax.figure.savefig("reliability.png")
    """
    if not isinstance(calibration, Calibration):
        raise InputError(f"expected what calibration() returns, got {type(calibration).__name__}")
    table, ax = calibration.reliability, style.axes(ax, height=3.4)
    if table.empty:
        style.say(ax, "no states")
        return ax
    (diagonal,) = ax.plot([0, 1], [0, 1], color=style.GREY, linestyle="--", linewidth=1)
    bars = ax.vlines(table["existence"], table["low"], table["high"], color=style.SKY)
    (points,) = ax.plot(table["existence"], table["matched"], "o", color=style.BLUE, markersize=4)
    ax.set(xlim=(-0.03, 1.03), ylim=(-0.03, 1.03), aspect="equal")
    ax.set(xlabel="existence probability", ylabel="share matched")
    entries = [
        (points, f"Brier score per truth {calibration.brier_per_truth:.3g}"),
        (bars, f"{100 * calibration.level:g}% interval"),
        (diagonal, "honest"),
    ]
    style.legend(ax, entries, caveat(calibration.result))
    return ax
