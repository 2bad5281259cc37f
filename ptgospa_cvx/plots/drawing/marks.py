"""How states are drawn: as lines, with their spread, and fading with their existence."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection, PolyCollection

from ptgospa_cvx.plots.drawing import style
from ptgospa_cvx.plots.drawing.cloud import Cloud
from ptgospa_cvx.support import words
from ptgospa_cvx.support.arrays import Floats, Mask, changes

SIGMAS = 2
_MOST_ELLIPSES = 150
_SHADES = 20


def opacity(existence: Floats) -> Floats:
    """In proportion to existence, above a floor that keeps an unlikely state in sight."""
    return 0.12 + 0.88 * existence


def lines(ax: Axes, cloud: Cloud, colours: Floats, width: float, zorder: float) -> None:
    """Each state's colour from halfway to its predecessor to halfway to its successor."""
    if not len(cloud.step):
        return
    continues, point = cloud.continues, cloud.point
    after = np.where(continues[:, None], (point + np.roll(point, -1, axis=0)) / 2, point)
    follows = np.roll(continues, 1)
    before = np.where(follows[:, None], np.roll(after, 1, axis=0), point)
    # States of one shade share a path, which keeps drawing quick and vector files small.
    shades = np.column_stack([colours[:, :3], np.ceil(colours[:, 3] * _SHADES) / _SHADES])
    first = np.flatnonzero(~follows | changes(*shades.T))
    stop = np.append(first[1:], len(point))
    paths = [
        np.vstack([before[a], point[a:b], after[b - 1]]) for a, b in zip(first, stop, strict=True)
    ]
    ax.add_collection(
        LineCollection(
            paths, colors=shades[first], linewidths=width, zorder=zorder, joinstyle="round"
        )
    )


def dots(
    ax: Axes, cloud: Cloud, which: Mask, colours: Floats, marker: str, size: float, zorder: float
) -> None:
    """A marker on some states."""
    x, y = cloud.point[which].T
    ax.scatter(x, y, size**2, colours[which], marker=marker, linewidths=0, zorder=zorder)


def spread(ax: Axes, cloud: Cloud, colours: Floats, *, bars: bool) -> None:
    """Two standard deviations: ellipses in the plane, and bars or bands against time."""
    uncertain = np.asarray(cloud.cov.any(axis=(1, 2)))
    if not uncertain.any():
        return
    if cloud.cov.shape[1] == 2:
        _ellipses(ax, cloud, uncertain, colours)
        return
    step, value = cloud.point.T
    reach = SIGMAS * np.sqrt(np.abs(cloud.cov[:, 0, 0]))
    low, high = np.column_stack([step, value - reach]), np.column_stack([step, value + reach])
    barred = uncertain & (bars | cloud.alone)
    ends = list(np.stack([low, high], axis=1)[barred])
    width = 6 if bars else 2
    ax.add_collection(LineCollection(ends, colors=_fainter(colours[barred], 0.25), lw=width))
    if not bars:
        k = np.flatnonzero(cloud.continues & (uncertain | np.roll(uncertain, -1)))
        bands = list(np.stack([low[k], low[k + 1], high[k + 1], high[k]], axis=1))
        faded = _fainter(colours[k], 0.2)
        ax.add_collection(PolyCollection(bands, facecolors=faded, lw=0, antialiased=False))


def _fainter(colours: Floats, factor: float) -> Floats:
    return colours * [1, 1, 1, factor]


def _ellipses(ax: Axes, cloud: Cloud, uncertain: Mask, colours: Floats) -> None:
    stride = math.ceil(uncertain.sum() / _MOST_ELLIPSES)
    chosen = np.flatnonzero(uncertain)[::stride]
    centre, cov = cloud.point[chosen], cloud.cov[chosen]
    variances, axes = np.linalg.eigh(cov)
    minor, major = 2 * SIGMAS * np.sqrt(np.maximum(variances, 0)).T
    ellipses = EllipseCollection(
        major,
        minor,
        np.degrees(np.arctan2(axes[:, 1, 1], axes[:, 0, 1])),
        units="xy",
        offsets=centre,
        offset_transform=ax.transData,
        facecolors=_fainter(colours[chosen], 0.1),
        edgecolors=_fainter(colours[chosen], 0.4),
        linewidths=0.5,
    )
    ax.add_collection(ellipses, autolim=False)
    reach = SIGMAS * np.sqrt(np.abs(cov.diagonal(axis1=1, axis2=2)))
    ax.update_datalim(np.vstack([centre - reach, centre + reach]))


def existences(ax: Axes, cloud: Cloud, colour: str) -> None:
    """Each probability other than 1, in figures beside its state."""
    for point, existence in zip(cloud.point, cloud.existence, strict=True):
        if existence < 1:
            text = f"{existence:.2g}" if existence < 0.995 else ">0.99"
            _write(ax, text, point, (7, 0), colour, "left", "top")


def names(ax: Axes, cloud: Cloud, colour: str, truth: Cloud) -> None:
    """Each id beside its first state: a truth's on the left, an estimate's away from the truth."""
    for first in np.flatnonzero(changes(cloud.owner)):
        text, at = words.label(cloud.ids[cloud.owner[first]], 15), cloud.point[first]
        others = truth.point[truth.step == cloud.step[first]] - at
        if cloud is truth:
            _write(ax, text, at, (-7, 0), colour, "right", "center")
        elif len(others) and others[np.hypot(*others.T).argmin(), 1] < 0:
            _write(ax, text, at, (-4, 4), colour, "right", "bottom")
        else:
            _write(ax, text, at, (-4, -5), colour, "right", "top")


def _write(
    ax: Axes, text: str, at: Floats, offset: tuple[int, int], colour: str, ha: str, va: str
) -> None:
    note = ax.annotate(text, (at[0], at[1]), offset, textcoords="offset points", **style.PLAIN)
    note.set(color=colour, fontsize="small", ha=ha, va=va, in_layout=False, zorder=6)
