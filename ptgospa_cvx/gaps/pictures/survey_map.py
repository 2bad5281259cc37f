"""Where in the grid of parameters the gaps are."""

import numpy as np
import pandas as pd
from matplotlib import pyplot
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ptgospa_cvx.plots.drawing import style

_SHADES = LinearSegmentedColormap.from_list("gaps", ["white", style.ORANGE]).with_extremes(
    bad=style.PALE
)


def draw_map(table: pd.DataFrame) -> Figure:
    """Each cell is shaded by its share of gaps, and gives their number and the largest."""
    columns, rows, orders = (table[name].nunique() for name in ("gamma", "c", "p"))
    size = 2.2 + 0.9 * columns, 0.5 + orders * (0.8 + 0.55 * rows)
    figure, axes = pyplot.subplots(orders, figsize=size, layout="constrained", squeeze=False)
    for ax, (p, part) in zip(axes.flat, table.groupby("p"), strict=True):
        shares = part.pivot(index="c", columns="gamma", values="share")
        mesh = ax.pcolormesh(shares, cmap=_SHADES, vmin=0, vmax=1, edgecolor=style.PALE, lw=0.5)
        style.axes(ax).set(xlabel=r"switch cost $\gamma$", ylabel="cut-off $c$")
        ax.set_title(f"$p = {p:g}$", size="medium")
        ax.set_xticks(np.arange(columns) + 0.5, [f"{gamma:g}" for gamma in shares.columns])
        ax.set_yticks(np.arange(rows) + 0.5, [f"{c:g}" for c in shares.index])
        for row in part.itertuples():
            lines = [f"{row.gaps} of {row.proved}"]
            lines += [f"{row.largest:.1e}"] * bool(row.gaps)
            lines += [f"{row.unproved} unproved"] * bool(row.unproved)
            x, y = shares.columns.get_loc(row.gamma) + 0.5, shares.index.get_loc(row.c) + 0.5
            ax.text(x, y, "\n".join(lines), ha="center", va="center", size="small", color=style.INK)
    figure.colorbar(mesh, ax=axes, format=PercentFormatter(1), label="pairs with a gap")
    figure.suptitle("Gaps, and the largest ratio less 1", size="medium")
    return figure
