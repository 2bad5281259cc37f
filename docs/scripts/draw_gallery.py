"""Redraw the manual's pictures that need no data. The others stand with their commands.

python docs/scripts/draw_gallery.py [FOLDER]    docs/images by default
"""

import argparse
import io
import re
from itertools import product
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib import pyplot
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from palette import shrink

import ptgospa_cvx as pt
from ptgospa_cvx import plots
from ptgospa_cvx.plots.drawing import style
from ptgospa_cvx.support.atomic import write_bytes

DOCS = Path(__file__).resolve().parents[1]
_BLOCK_AND_PICTURE = re.compile(
    r"```python\n(.*?)```\s*(?:!\[[^\]]*\]\(images/(.*?)\))?", re.DOTALL
)

_STEPS = np.arange(1, 41)


def _track(
    id: int, path: np.ndarray, first: int, spread: ArrayLike, existence: ArrayLike
) -> pt.Trajectory:
    """A Gaussian track that strays a little from `path`, its ellipses along its heading."""
    rng = np.random.default_rng(id)
    spread = np.broadcast_to(spread, len(path))
    noise = np.column_stack(
        [np.convolve(rng.normal(size=len(path) + 4), np.ones(5) / 5, "valid") for _ in "xy"]
    )
    heading = np.gradient(path, axis=0)
    heading /= np.hypot(*heading.T)[:, None]
    shape = 0.6 * np.eye(2) + 0.5 * heading[:, :, None] * heading[:, None, :]
    return pt.Trajectory(
        id=id,
        start=first,
        mean=path + 1.4 * spread[:, None] * noise,
        cov=spread[:, None, None] ** 2 * shape,
        existence=np.broadcast_to(existence, len(path)),
    )


def scene() -> tuple[pt.TrajectorySet, pt.TrajectorySet]:
    """Three objects, and a tracker that swaps two, loses the third and invents a fourth."""
    x = 2.5 * _STEPS
    apart = 0.4 + 9 * (1 - np.exp(-(((_STEPS - 11) / 8) ** 2)))
    a, b = (np.column_stack([x, 24 + 2 * np.sin(x / 20) + side * apart]) for side in (1, -1))
    c = np.column_stack([x, 3 + 3 * np.cos(x / 13)])
    paths = zip("abc", (a, b, c), strict=True)
    truth = [pt.Trajectory(id=id, start=1, mean=path) for id, path in paths]

    early = (_STEPS <= 11)[:, None]
    spread = 0.45 + 0.35 * np.exp(-(((_STEPS - 11) / 4) ** 2))
    fading = np.interp(_STEPS[:24], [1, 16, 24], [1, 1, 0.35])
    ghost = np.column_stack([x[31:38], np.linspace(24, 20.5, 7)])
    estimate = [
        _track(1, np.where(early, a, b), 1, spread, 1),
        _track(2, np.where(early, b, a), 1, spread, 1),
        _track(3, c[:24], 1, 1.5 - 1.05 * fading, fading),
        _track(4, c[29:], 30, np.geomspace(0.8, 0.4, 11), np.minimum(np.linspace(0.7, 2, 11), 1)),
        _track(5, ghost, 32, 0.8, 0.7),
    ]
    return tuple(pt.TrajectorySet(trajectories=each, dims=("x", "y")) for each in (truth, estimate))


def overview() -> Figure:
    """A scene with every kind of error, over what the metric charges for each."""
    truth, estimate = scene()
    result = pt.ptgospa(truth, estimate, c=5, gamma=3)
    figure = Figure((8.6, 5.4), layout="constrained")
    above, below = figure.subplots(2, height_ratios=[2, 1])
    plots.trajectories(truth, estimate, result=result, ax=above)
    above.set(xlim=(1.25, 101.25), xticks=[], yticks=[], xlabel="", ylabel="")
    above.spines[:].set_visible(False)
    above.set_aspect("equal", adjustable="box")
    above.set_ylim(-4, 36)
    above.set_title("What the tracker reported", loc="left", fontweight="bold", fontsize="medium")
    notes = {
        "two tracks swap": (27.5, 30.5, style.INK),
        "a track fades": (49, 7, style.BLUE),
        "and its object is missed": (69, -1.5, "#A87400"),
        "a false track": (88, 26.5, style.RED),
    }
    for text, (x, y, colour) in notes.items():
        above.text(x, y, text, color=colour, ha="center", va="center", style="italic")
    plots.terms(result, ax=below)
    title = f"What it costs: PTGOSPA {result.value:.2f}"
    below.set_title(title, loc="left", fontweight="bold", fontsize="medium")
    return figure


def exact_beside_relaxed() -> Figure:
    """The integral assignment above the fractional one that undercuts it."""
    truth, estimate, parameters = pt.examples.integrality_gap()
    both = pt.compare(truth, estimate, **parameters)
    figure = Figure((5.6, 3.2), layout="constrained")
    ax = plots.assignments(both, truth, ax=figure.subplots())
    title = f"Exact {both.exact.value:g}, relaxed {both.relaxed.value:g}"
    ax.set_title(title, loc="left", fontweight="bold", fontsize="medium")
    return figure


def twisted_ring() -> Figure:
    """The ring at its two steps, with the pairs that only one of them has."""
    truth, estimate, parameters = pt.examples.twisted_ring()
    figure = Figure((5.6, 2.7), layout="constrained")

    def is_close(x: pt.Trajectory, y: pt.Trajectory) -> np.ndarray:
        return np.linalg.norm(x.mean - y.mean, axis=1) < 0.99 * parameters["c"]

    for step, ax in enumerate(figure.subplots(1, 2)):
        for x, y in product(truth.trajectories, estimate.trajectories):
            if (close := is_close(x, y))[step]:
                look = (style.GREY, "-") if close.all() else (style.VERMILION, "--")
                ends = np.column_stack([x.mean[step], y.mean[step]])
                ax.plot(*ends, color=look[0], linestyle=look[1], linewidth=2)
        for side, marker, colour in ((truth, "o", style.PALE), (estimate, "s", style.TINTS[0])):
            for each in side.trajectories:
                ax.plot(*each.mean[step], marker, color=colour, markersize=22)
                ax.text(*each.mean[step], each.id, ha="center", va="center")
        ax.set_title(f"Step {step + 1}", fontweight="bold", fontsize="medium")
        ax.set_aspect("equal")
        ax.margins(0.12)
        ax.set_axis_off()
    return figure


def landscape_bounds() -> Figure:
    """The bounds along `gamma` from solves at both ends, and with a third where they are widest."""
    truth, estimate, _ = pt.examples.integrality_gap()
    figure = Figure((7, 2.9), layout="constrained")
    gamma = np.linspace(1, 15, 281)
    axes = figure.subplots(1, 2, sharey=True)
    for ax, solved in zip(axes, ([1, 15], [1, 8, 15]), strict=True):
        results = [pt.ptgospa(truth, estimate, c=10, p=1, gamma=at) for at in solved]
        values = [result.value for result in results]
        lines = [
            result.value + result.totals.switch / at * (gamma - at)
            for result, at in zip(results, solved, strict=True)
        ]
        upper, lower = np.min(lines, axis=0), np.interp(gamma, solved, values)
        ax.plot(gamma, np.transpose(lines), ":", color=style.GREY, linewidth=1)
        ax.fill_between(gamma, lower, upper, color=style.PALE, label="F lies here")
        ax.plot(gamma, upper, color=style.VERMILION, label="upper bound U")
        ax.plot(gamma, lower, "--", color=style.BLUE, label="lower bound V")
        ax.plot(solved, values, "o", color=style.INK, label="solve")
        ax.set(xlabel="gamma", xticks=[1, 8, 15], ylim=(25, 49))
        ax.spines[["top", "right"]].set_visible(False)
        ax.set_title(
            f"After {len(solved)} solves", loc="left", fontweight="bold", fontsize="medium"
        )
    axes[0].set_ylabel("cost")
    axes[1].legend(loc="lower right", frameon=False)
    return figure


def gallery(page: str) -> dict[str, Figure]:
    """Run a page's code, and keep the figure of each block that a picture follows."""
    figures, names = {}, {}
    for code, picture in _BLOCK_AND_PICTURE.findall((DOCS / page).read_text("utf-8")):
        if picture:
            exec(code, names)
            figures[picture] = pyplot.gcf()
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description="Redraw the manual's pictures.")
    parser.add_argument("folder", nargs="?", type=Path, default=DOCS / "images")
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    matplotlib.use("agg")
    sharp = {
        "overview.png": overview(),
        "exact-relaxed.png": exact_beside_relaxed(),
        "twisted-ring.png": twisted_ring(),
        "landscape-bounds.png": landscape_bounds(),
    }
    for name, figure in (sharp | gallery("plots.md") | gallery("evaluation.md")).items():
        png = io.BytesIO()
        figure.savefig(png, format="png", dpi=160 if name in sharp else 110)
        write_bytes(folder / name, shrink(png.getvalue()), overwrite=True)


if __name__ == "__main__":
    main()
