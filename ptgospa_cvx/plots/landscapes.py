"""The value, the winner and the gap over a range of parameters."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import AutoLocator, LogLocator, NullFormatter, StrMethodFormatter

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.landscapes.domain import Domain
from ptgospa_cvx.landscapes.paths import Paths
from ptgospa_cvx.landscapes.results import Board, Landscape
from ptgospa_cvx.plots.drawing import style
from ptgospa_cvx.plots.parameter_grid import SYMBOLS
from ptgospa_cvx.support import words
from ptgospa_cvx.support.arrays import Floats
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.keywords import DRAWING

Entries = list[tuple[Any, str]]

_UNDECIDED: dict[str, Any] = {"facecolor": "white", "edgecolor": style.GREY, "hatch": "////"}
_GAP: dict[str, Any] = style.FRACTIONAL


@documented(DRAWING)
def landscape(
    result: Landscape | Board | Paths,
    *,
    at: tuple[float, float] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """A landscape's contours, a board's map of winners, or two paths with their gaps shaded.

    The axes are logarithmic. What a board leaves undecided is hatched.

    Args:
        result: What `landscape`, `landscape_folders` or `gaps.paths` returned.
        at: Your own `(c, gamma)`, to be marked.

    Returns:
        The axes, whose `figure` you can save.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, unbroken, broken, parameters = pt.examples.figure_one()
        >>> found = pt.landscape(truth, broken, c=(2, 10), gamma=(1, 4))
        >>> pt.plots.landscape(found, at=(5, 2)).figure.savefig("landscape.png")
    """
    drawers: dict[type, Any] = {Landscape: _values, Board: _winners, Paths: _paths}
    if type(result) not in drawers:
        raise InputError(f"expected a landscape, a board or paths, got {type(result).__name__}")
    domain = result._domain
    if not domain.free:
        raise InputError(f"there is no range to draw: {domain}")
    if at is not None and np.shape(at) != (2,):
        raise InputError(f"at must be a pair, (c, gamma); got {at!r:.60}")
    own = None if at is None else domain.points(*at)
    ax = style.axes(ax, 4.0 if len(domain.free) == 2 else 2.8)
    _log_axes(ax, domain)
    entries = drawers[type(result)](ax, result, domain)
    if own is not None:
        entries.append((_mark(ax, own, domain), f"c = {own[0]:g}, gamma = {own[1]:g}"))
    style.legend(ax, entries, "not finished" if _is_unfinished(result) else None)
    return ax


def _is_unfinished(result: Landscape | Board | Paths) -> bool:
    parts = result.landscapes.values() if isinstance(result, Board) else [result]
    return any(each.status != "proved" for each in parts)


def _log_axes(ax: Axes, domain: Domain) -> None:
    for letter, axis, name in zip("xy", (ax.xaxis, ax.yaxis), domain.free, strict=False):
        low, high = getattr(domain, name)
        ax.set(**{f"{letter}scale": "log", f"{letter}label": SYMBOLS[name]})
        ax.set(**{f"{letter}lim": (low, high)})
        if high < 5 * low:
            axis.set_major_locator(AutoLocator())
        elif high < 1000 * low:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(NullFormatter())


def _mesh(domain: Domain, count: int) -> tuple[Floats, list[Floats]]:
    """Points from end to end, and their coordinates on the free axes."""
    points = domain.grid(count, ends=True).squeeze()
    return points, [points[..., ("c", "gamma").index(name)] for name in domain.free]


def _mark(ax: Axes, point: Floats, domain: Domain) -> Any:
    if len(domain.free) == 1:
        return ax.axvline(point[("c", "gamma").index(domain.free[0])], color=style.INK, ls=":")
    return ax.plot(*point, "*", color=style.INK, mec="white", ms=14, clip_on=False, zorder=5)[0]


def _values(ax: Axes, land: Landscape, domain: Domain) -> Entries:
    if not len(land.solves):
        style.say(ax, "nothing was solved")
        return []
    points, axes = _mesh(domain, 120**2 if len(domain.free) == 2 else 400)
    lower, upper = land._surface.bounds(points)
    solved = [land.solves[name] for name in domain.free]
    if len(axes) == 1:
        ax.set_ylabel("PTGOSPA")
        band = ax.fill_between(axes[0], lower, upper, color=style.lighter(style.BLUE))
        (line,) = ax.plot(axes[0], upper, color=style.BLUE, lw=1)
        entries: Entries = [(line, "upper bound"), (band, "bounds")]
        solved.append(land.solves["upper_bound"])
    elif np.ptp(upper) > 1e-9 * upper.max():
        lines = ax.contour(*axes, upper, 10, colors=style.BLUE, linewidths=1)
        ax.clabel(lines, fmt="%g", fontsize="small")
        entries = [(lines.legend_elements()[0][0], "upper bound")]
    else:
        entries = [(Patch(color="none"), f"{upper.max():.6g} everywhere")]
    (dots,) = ax.plot(*solved, ".", color=style.GREY, ms=4, clip_on=False)
    width = Patch(color="none"), f"within {100 * land.width:.3g}%"
    return [*entries, (dots, words.count(len(land.solves), "solve")), width]


def _winners(ax: Axes, board: Board, domain: Domain) -> Entries:
    points, axes = _mesh(domain, 500**2 if len(domain.free) == 2 else 2000)
    leader, names = board._leaders(points), list(board.landscapes)
    if len(axes) == 1:
        ax.set(ylim=(0, 1), yticks=[])
        axes, leader = [axes[0], np.array([0.25, 0.75])], np.tile(leader, (2, 1))
    # Colours go by share, so that they are not spent on trackers that never win.
    shares = board.shares.dropna()
    colours = dict(zip(shares.index, cycle((*style.TINTS, *style.SERIES)), strict=False))
    ax.add_patch(Rectangle((0, 0), 1, 1, transform=ax.transAxes, lw=0, zorder=0, **_UNDECIDED))
    ax.pcolormesh(
        *axes,
        np.ma.masked_less(leader, 0),
        cmap=ListedColormap([colours[name] for name in names]),
        clim=(-0.5, len(names) - 0.5),
        rasterized=True,
    )
    entries = [
        (Patch(color=colours[name] if share else "none"), words.label(name, 30), share)
        for name, share in shares.items()
    ]
    entries.append((Patch(lw=0.5, **_UNDECIDED), "undecided", board.undecided))
    return [(patch, f"{name}: {words.share(share, 1)}") for patch, name, share in entries]


def _paths(ax: Axes, paths: Paths, domain: Domain) -> Entries:
    ax.set_ylabel("PTGOSPA")
    gamma = np.union1d(np.geomspace(*domain.gamma, 400), paths._corners)
    entries: Entries = []
    for name, dashes, marker in (("exact", "-", "o"), ("relaxed", "--", "s")):
        own, colour = paths.landscapes[name], style.METHOD_COLOURS[name]
        corners = getattr(paths, name)["gamma_from"].to_numpy(float)[1:]
        (line,) = ax.plot(gamma, own.bounds(domain.c[0], gamma)[1], dashes, color=colour, lw=1.2)
        size = 4 if len(corners) < 40 else 1.5
        ax.plot(corners, own.bounds(domain.c[0], corners)[1], marker, color=colour, ms=size)
        entries.append((line, name))
    for low, high in paths.intervals:
        ax.axvspan(low, high, lw=0.5, zorder=0, **_GAP)
    if paths.intervals or paths.status == "proved":
        gap = Patch(**_GAP) if paths.intervals else Patch(color="none")
        entries.append((gap, "gap" if paths.intervals else "no gap"))
    return entries
