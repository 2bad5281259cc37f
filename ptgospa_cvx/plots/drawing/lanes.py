"""How one result is drawn along the rows of a timeline: its bars, their labels, its switches."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from ptgospa_cvx.plots.drawing import style
from ptgospa_cvx.support import words
from ptgospa_cvx.support.arrays import Floats

_MOST_LABELS = 400


class _BarLabel(Text):
    """The first of some texts that fits its bar, if any does at the present size and zoom."""

    def __init__(self, texts: list[str], bar: Bbox, size: str) -> None:
        x, y = bar.get_points().mean(axis=0)
        super().__init__(x, y, texts[0], color=style.INK, fontsize=size, **style.PLAIN)
        self.set(ha="center", va="center_baseline", in_layout=False, clip_on=True, zorder=4)
        self._texts, self._bar = texts, bar

    def draw(self, renderer: RendererBase) -> None:
        width, height = np.abs(self._bar.transformed(self.get_transform()).size)
        for text in self._texts:
            self.set_text(text)
            need = self.get_window_extent(renderer)
            if need.width + 0.4 * need.height <= width and 0.75 * need.height <= height:
                super().draw(renderer)
                break
        self.stale = False


@dataclass(frozen=True)
class Lane:
    """A strip of every row: row `n` runs from `n + top`, downwards, for `height`."""

    ax: Axes
    top: float
    height: float

    def boxes(self, table: pd.DataFrame, colours: Any, label: str) -> Floats:
        """A box for each bar, as high as its weight. Returns their (left, top, right, bottom)."""
        left, right = table["first"] - 0.5, table["last"] + 0.5
        top = table["row"] + self.top + self.height * table["below"]
        extents = np.column_stack([left, top, right, top + self.height * table["weight"]])
        corners = extents.astype(float)[:, [[0, 1], [2, 1], [2, 3], [0, 3]]]
        boxes = PolyCollection(list(corners), facecolors=colours, linewidths=0, label=label)
        self.ax.add_collection(boxes, autolim=False)
        return extents

    def pairs(self, table: pd.DataFrame, tints: dict[int | str, str]) -> None:
        """Solid, labelled bars where a pair is close, and a thin line where it is only held."""
        held, close = table[~table["close"]], table[table["close"]]
        middle = held["row"] + self.top + self.height * (held["below"] + held["weight"] / 2)
        colours = [tints.get(each, style.GREY) for each in held["estimate"]]
        self.ax.hlines(
            middle, held["first"] - 0.5, held["last"] + 0.5, colours, lw=1.2, zorder=1, label="held"
        )
        extents = self.boxes(close, [tints[each] for each in close["estimate"]], "close")
        size = "small" if table["row"].nunique() <= 10 and self.height > 0.5 else "x-small"
        widest = np.argsort(extents[:, 0] - extents[:, 2], kind="stable")[:_MOST_LABELS]
        for extent, bar in zip(extents[widest], close.iloc[widest].itertuples(), strict=True):
            name = words.label(bar.estimate, 15)
            texts = [name] if bar.weight == 1 else [f"{name} ({bar.weight:.2g})", name]
            self.ax.add_artist(_BarLabel(texts, Bbox.from_extents(*extent), size))

    def switches(self, table: pd.DataFrame) -> list[tuple[Any, str]]:
        """A stroke across the lane for each switch, and across half of it for a half switch."""
        half = table["before"].isna() | table["after"].isna()
        entries = []
        for name, rows, share in (("switch", table[~half], 1.0), ("half switch", table[half], 0.5)):
            bottom = rows["row"] + self.top + self.height
            colour = style.TERM_COLOURS["switch"]
            x = rows["step"] - 0.5
            self.ax.vlines(x, bottom - share * self.height, bottom, colour, lw=1.1, label=name)
            if len(rows):
                key = Line2D([], [], color=colour, ls="", marker="|", ms=10 * share, mew=1.1)
                entries.append((key, name))
        return entries
