"""A page's plots, as data URIs."""

import base64
import io
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ptgospa_cvx import plots
from ptgospa_cvx.evaluation.report.content import Content
from ptgospa_cvx.models.mixture import Side
from ptgospa_cvx.plots.arguments import Scored
from ptgospa_cvx.plots.drawing import style
from ptgospa_cvx.plots.scene import CROWD
from ptgospa_cvx.results.scores import Comparison
from ptgospa_cvx.support import words

_WIDTH = 9.0


def draw(content: Content, result: Any, sides: tuple[Side, Side] | None) -> dict[str, str]:
    """Those that the record allows of "ranking", "terms", "over_time" and "gap"."""
    pictures = {}
    if content.ranking and content.ranking[1].rows:
        figures = content.ranking[0]
        pictures["ranking"] = plotted(partial(plots.ranking, figures), 0.7 + 0.32 * len(figures))
    if content.folders and content.terms:
        rows = content.rows
        bars = rows[rows["total"] if content.rivals else ~rows["combined"]].dropna(subset="value")
        keys = ["tracker"] if content.rivals else content.keys
        if len(bars):
            stacked = partial(_stacked, bars, keys, content.terms)
            pictures["terms"] = plotted(stacked, max(0.7 + 0.32 * len(bars), 1.6))
    if isinstance(result, Scored) and sides:
        crowd = sum(len(each.mean) for side in sides for each in side.distinct) > CROWD
        pictures["over_time"] = _embed(plots.report(result, *sides), "png" if crowd else "svg")
    elif isinstance(result, Scored):
        pictures["over_time"] = plotted(partial(plots.terms, result), 2.8)
        if isinstance(result, Comparison):
            pictures["gap"] = plotted(partial(plots.comparison, result), 2.8)
    return pictures


def _stacked(rows: pd.DataFrame, keys: list[str], terms: list[str], ax: Axes) -> None:
    ax, places, left, entries = style.axes(ax), np.arange(len(rows)), np.zeros(len(rows)), []
    for term in terms:
        bars = ax.barh(places, rows[term], 0.65, left, color=style.TERM_COLOURS[term])
        left = left + rows[term].to_numpy()
        entries.append((bars, term))
    names = [
        words.label(", ".join(map(str, name)), 30) + " (not proved)" * (status != "optimal")
        for *name, status in rows[[*keys, "status"]].to_numpy()
    ]
    ax.set_yticks(places, names, **style.PLAIN)
    ax.set(xlim=(0, 1.02 * left.max() or 1), ylim=(len(rows) - 0.5, -0.5), xlabel="cost")
    style.legend(ax, entries)


def plotted(plot: Callable[..., Any], height: float) -> str:
    """What `plot` draws on its `ax`."""
    figure = Figure((_WIDTH, height), layout="constrained")
    plot(ax=figure.subplots())
    return _embed(figure, "svg")


def _embed(figure: Figure, kind: str) -> str:
    file = io.BytesIO()
    # An SVG file's text is left to the browser, which has glyphs that Matplotlib lacks.
    with matplotlib.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(file, format=kind, dpi=150)
    media = "image/svg+xml" if kind == "svg" else "image/png"
    return f"data:{media};base64,{base64.b64encode(file.getvalue()).decode()}"
