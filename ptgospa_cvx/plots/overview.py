"""One page that shows a result from every side."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from ptgospa_cvx.metrics.arguments import check_sides
from ptgospa_cvx.models import Mixture, TrajectorySet
from ptgospa_cvx.plots.arguments import Scored, Single, single
from ptgospa_cvx.plots.costs import comparison, terms
from ptgospa_cvx.plots.drawing import style
from ptgospa_cvx.plots.drawing.cloud import FAINT, coordinates, heaviest
from ptgospa_cvx.plots.scene import CROWD, trajectories
from ptgospa_cvx.plots.timeline import MOST_ROWS, assignments, height_for
from ptgospa_cvx.results.scores import Comparison, MixtureResult, Result
from ptgospa_cvx.support.arrays import stretches
from ptgospa_cvx.support.docstrings import documented

_PAGE_WIDTH = 9.0
_CONTEXT = 4  # Steps on either side of a fractional stretch.
_FRACTIONAL_ROWS = 6


class _Panel(NamedTuple):
    title: str
    height: float
    draw: Callable[..., Axes]


@documented()
def report(
    result: Scored, truth: TrajectorySet | Mixture, estimate: TrajectorySet | Mixture
) -> Figure:
    """The trajectories, the terms and the assignment, and for a comparison also its gap.

    A comparison also gets a close-up of its longest fractional stretch. Past 3,000 states, the
    trajectories are drawn against time.

    Args:
        result: The score of `truth` against `estimate`, or a comparison.

    Returns:
        The figure. pyplot does not know of it, so it needs no closing: call its `savefig`.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, estimate, parameters = pt.examples.integrality_gap()
        >>> both = pt.compare(truth, estimate, **parameters)
        >>> pt.plots.report(both, truth, estimate).savefig("report.png")
    """
    lead = single(result)
    check_sides(truth, estimate)
    panels = [_scene(lead, truth, estimate), _Panel("Terms", 2.2, partial(terms, lead))]
    if isinstance(truth, TrajectorySet) and not isinstance(lead, MixtureResult):
        height = height_for(min(len(truth.trajectories), MOST_ROWS))
        panels.append(_Panel("Assignment", height, partial(assignments, lead, truth)))
    if isinstance(result, Comparison):
        panels.append(_Panel("Exact and relaxed", 2.0, partial(comparison, result)))
        if isinstance(truth, TrajectorySet) and isinstance(result.relaxed, Result):
            panels += _close_up(result, result.relaxed, truth)

    heights = [panel.height for panel in panels]
    figure = Figure((_PAGE_WIDTH, sum(heights) + 0.8), layout=ConstrainedLayoutEngine(h_pad=0.08))
    figure.suptitle(_heading(lead), wrap=True, **style.PLAIN)
    grid = figure.add_gridspec(len(panels), height_ratios=[height - 0.6 for height in heights])
    for row, panel in enumerate(panels):
        ax = panel.draw(ax=figure.add_subplot(grid[row]))
        ax.set_title(panel.title, loc="left", fontsize="medium", fontweight="bold")
    return figure


def _heading(result: Single) -> str:
    return result._card().title.replace("<=", "≤")


def _scene(
    result: Single, truth: TrajectorySet | Mixture, estimate: TrajectorySet | Mixture
) -> _Panel:
    sets = [
        side if isinstance(side, TrajectorySet) else heaviest(side) for side in (truth, estimate)
    ]
    indices, names = coordinates(sets, result.parameters.dims and result.parameters.dims[:2])
    states = sum((each.probability >= FAINT).sum() for side in sets for each in side.trajectories)
    # In the plane, the long tracks of a crowd bury one another.
    count = 1 if states > CROWD else len(names)
    dims = (names if any(names[0] in (side.dims or ()) for side in sets) else indices[0])[:count]
    marked = None if isinstance(result, MixtureResult) else result
    draw = partial(trajectories, truth, estimate, result=marked, dims=dims)
    return _Panel("Trajectories", 4.2 if len(names) == 2 else 2.8, draw)


def _close_up(both: Comparison, relaxed: Result, truth: TrajectorySet) -> list[_Panel]:
    """Both assignments around the longest fractional stretch, if there is one."""
    runs = stretches(relaxed.fractional_steps)
    if not runs:
        return []
    run = max(runs, key=len)
    steps = (run[0] - _CONTEXT, run[-1] + _CONTEXT)
    split = relaxed.assignments.query("weight < 1")["truth"].nunique()
    title = (
        "The fractional stretch"
        if len(runs) == 1
        else f"The longest of {len(runs)} fractional stretches"
    )
    draw = partial(assignments, both, truth, steps=steps, rows=_FRACTIONAL_ROWS)
    return [_Panel(title, height_for(3 * min(split, _FRACTIONAL_ROWS)), draw)]
