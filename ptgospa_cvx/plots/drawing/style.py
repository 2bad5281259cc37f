"""The look that all figures share. Nothing here touches Matplotlib's global settings.

The colours are from Okabe and Ito's palette and Paul Tol's, both made for colour-blind readers.
"""

import re
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import FigureBase
from matplotlib.legend import Legend
from matplotlib.ticker import Formatter, MaxNLocator

from ptgospa_cvx.support.integers import is_clock_time

INK, GREY, SILVER, PALE = "#222222", "#8C8C8C", "#B4B4B4", "#DDDDDD"
BLUE, SKY, GREEN = "#0072B2", "#56B4E9", "#009E73"
ORANGE, VERMILION, PINK = "#E69F00", "#D55E00", "#CC79A7"
RED = "#BB5566"  # Without red cones, PINK is too close to BLUE for a thin line.

TERM_COLOURS = {
    "localisation": BLUE,
    "existence": SKY,
    "missed": ORANGE,
    "false": RED,
    "switch": INK,
}
METHOD_COLOURS = {"exact": BLUE, "relaxed": VERMILION}
FRACTIONAL = {"facecolor": "#FCF8D0", "edgecolor": "#E3D330"}

# For things to tell apart, such as trackers. The dashes and markers survive greyscale print.
SERIES = (BLUE, VERMILION, GREEN, PINK, ORANGE, SKY)
DASHES = ("-", "--", "-.", ":")
MARKERS = ("o", "s", "^", "D", "v", "P")
# Fills that are light enough to write on.
TINTS = ("#77AADD", "#EE8866", "#44BB99", "#FFAABB", "#99DDFF", "#BBCC33")

WIDTH = 7.0  # Inches: the text width of a two-column page.

# Keywords that keep a user's text from being read as mathematics or as TeX.
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}


def lighter(colour: str) -> tuple[float, float, float]:
    """An opaque fill on which a line of any of the colours stands out."""
    red, green, blue = (0.6 + 0.4 * part for part in to_rgb(colour))
    return red, green, blue


def axes(ax: Axes | None = None, height: float = 2.8) -> Axes:
    """`ax` in the house style, or new axes on a pyplot figure `height` inches high."""
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=(WIDTH, height), layout="constrained")
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(GREY)
    ax.tick_params(color=GREY, labelsize="small")
    ax.set_axisbelow(True)
    return ax


class _StepLocator(MaxNLocator):
    """Ticks at round numbers of steps after an origin."""

    def __init__(self, origin: int) -> None:
        super().__init__("auto", integer=True, steps=[1, 2, 5], min_n_ticks=1)
        self.origin = origin

    def tick_values(self, vmin: float, vmax: float) -> Any:
        return np.add(super().tick_values(vmin - self.origin, vmax - self.origin), self.origin)


def _step_text(origin: int, step: float, _position: int | None) -> str:
    return Formatter.fix_minus(f"{step - origin:.15g}")


def step_origin(first: int) -> tuple[int, str]:
    """The step that an axis counts from, and its label. Clock times are too long to read."""
    return (first, f"steps since {first}") if is_clock_time(first) else (0, "step")


def step_axis(ax: Axes, steps: range, whole: range | None = None) -> None:
    """Make the horizontal axis run over these steps of the `whole`, each one unit wide.

    Only the labels count from an origin, so whatever a user adds is placed by its own step.
    """
    origin, label = step_origin((whole or steps).start)
    # Axes that share their ticks must name the same origin.
    for each in ax.get_shared_x_axes().get_siblings(ax):
        if each is ax or re.fullmatch(r"step|steps since -?\d+", each.get_xlabel()):
            each.set_xlabel(label)
    ax.xaxis.set_major_locator(_StepLocator(origin))
    ax.xaxis.set_major_formatter(partial(_step_text, origin))  # A lambda would not pickle.
    if steps:
        ax.set_xlim(steps.start - 0.5, steps.stop - 0.5)


def legend(
    ax: Axes | FigureBase,
    entries: list[tuple[Any, str]],
    title: str | None = None,
    **placement: Any,
) -> Legend | None:
    """A legend of (handle, text) pairs, by default beside the axes, where it hides no data."""
    if not entries:
        return None
    placement = placement or {"loc": "upper left", "bbox_to_anchor": (1.01, 1), "borderaxespad": 0}
    # The texts go in afterwards, as Matplotlib may drop one that starts with an underscore.
    box = ax.legend(
        [handle for handle, _ in entries],
        [""] * len(entries),
        title=title,
        frameon=False,
        fontsize="small",
        title_fontsize="small",
        alignment="left",
        handlelength=1.6,
        **placement,
    )
    for text, (_, words) in zip(box.get_texts(), entries, strict=True):
        text.set(text=words, **PLAIN)
    box.get_title().set(**PLAIN)
    return box


def say(ax: Axes, words: str) -> None:
    """Write, on axes that have nothing to show, why not."""
    ax.text(0.5, 0.5, words, transform=ax.transAxes, ha="center", va="center", color=GREY)
    ax.set(xticks=[], yticks=[])
