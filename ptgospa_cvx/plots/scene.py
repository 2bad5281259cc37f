"""Trajectories against time or in the plane, with a result's errors marked on them."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba, to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.models import Mixture, TrajectorySet
from ptgospa_cvx.models.collection import joint_steps
from ptgospa_cvx.plots.arguments import Scored, Steps, assigned, window
from ptgospa_cvx.plots.drawing import marks, style
from ptgospa_cvx.plots.drawing.cloud import FAINT, Cloud, Dims, cloud, coordinates, heaviest
from ptgospa_cvx.results.scores import Result, StepResult
from ptgospa_cvx.support import words
from ptgospa_cvx.support.arrays import Mask, changes
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.keywords import DRAWING

Entries = list[tuple[Any, str]]

CROWD = 3000  # Past this many states, lines are thinner.
_FEW_STATES = 30  # Up to here, each state has a marker and its existence in figures.
_FEW_TRAJECTORIES = 12  # Up to here, each has its id.


@documented(DRAWING)
def trajectories(
    truth: TrajectorySet | Mixture,
    *estimates: TrajectorySet | Mixture,
    result: Scored | None = None,
    names: Sequence[str] | None = None,
    dims: Dims = None,
    steps: Steps = None,
    ax: Axes | None = None,
) -> Axes:
    """The truth in grey and each estimate in a colour, fading with the existence probability.

    Ellipses, bars or bands span two standard deviations. Of a mixture, the heaviest
    hypothesis is drawn. States less likely than 0.05 are not.

    To stay legible, a set gets at most 150 ellipses, evenly spaced among its states. Ids appear for
    up to 12 trajectories, and probabilities for up to 30 states a set. Image coordinates run
    downwards.

    Args:
        *estimates: Any number of sets or mixtures to draw beside the truth.
        result: The score of `truth` against one estimate. It colours the missed and the false
            states, and marks each switch on the truth.
        names: The legend's name for each set, the truth first.

    Returns:
        The axes, whose `figure` you can save.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, unbroken, broken, parameters = pt.examples.figure_one()
        >>> ax = pt.plots.trajectories(truth, unbroken, broken, names=["truth", "A", "B"])
        >>> ax.figure.savefig("trajectories.png")
    """
    sets, titles = _named_sets((truth, *estimates), names)
    if result is not None and len(estimates) != 1:
        raise InputError(f"result= goes with a truth and one estimate, got {len(estimates)}")
    scored = None if result is None else assigned(result)
    indices, axis_names = coordinates(sets, dims)
    whole = joint_steps(*sets)
    shown = window(steps, whole)
    clouds = [cloud(each, index, shown) for each, index in zip(sets, indices, strict=True)]
    errors = _unmatched(scored, clouds)

    ax = style.axes(ax, 4.2 if len(axis_names) == 2 else 3.0)
    entries = _draw(ax, clouds, errors, titles)
    charged = (term for term, mask in zip(("missed", "false"), errors, strict=False) if mask.any())
    entries += [(_key(style.TERM_COLOURS[term], 2), term) for term in charged]
    if isinstance(scored, Result):
        entries += _switches(ax, scored, clouds[0])
    _frame(ax, clouds, axis_names, shown, whole)
    style.legend(ax, entries + _uncertainty_keys(clouds))
    return ax


def _named_sets(
    sides: Sequence[TrajectorySet | Mixture], names: Sequence[str] | None
) -> tuple[list[TrajectorySet], list[str]]:
    if names is None:
        numbered = [f"estimate {number}" for number in range(1, len(sides))]
        names = ["truth", *(["estimate"] if len(sides) == 2 else numbered)]
    if isinstance(names, str) or len(names) != len(sides):
        raise InputError(f"names needs one entry for each of the {len(sides)} sets")
    sets, titles = [], []
    for side, name in zip(sides, map(words.label, names), strict=True):
        if isinstance(side, Mixture):
            weight = max(hypothesis.weight for hypothesis in side.hypotheses)
            side, name = heaviest(side), f"{name}: heaviest\nhypothesis ({weight:.2g})"
        elif not isinstance(side, TrajectorySet):
            raise InputError(f"expected a TrajectorySet to draw, got {type(side).__name__}")
        sets.append(side)
        titles.append(name)
    return sets, titles


def _unmatched(result: Result | StepResult | None, clouds: list[Cloud]) -> list[Mask]:
    """For each set, the states of which more than half is charged as missed or false."""
    if result is None:
        return [np.zeros(len(each.step), bool) for each in clouds]
    matches, masks = result.matches, []
    for each, side in zip(clouds, ("truth", "estimate"), strict=True):
        state = each.find(matches[side], matches["step"])
        masks.append(np.bincount(state + 1, matches["weight"], len(each.step) + 1)[1:] < 0.5)
    return masks


def _draw(ax: Axes, clouds: list[Cloud], errors: list[Mask], titles: list[str]) -> Entries:
    few = all(len(each.step) <= _FEW_STATES for each in clouds)
    named = sum(changes(each.owner).sum() for each in clouds) <= _FEW_TRAJECTORIES
    crowded = sum(len(each.step) for each in clouds) > CROWD
    looks = zip(cycle(style.SERIES), cycle(style.MARKERS))
    entries: Entries = []
    for number, (each, wrong, title) in enumerate(zip(clouds, errors, titles, strict=True)):
        colour, marker = next(looks) if number else (style.SILVER, "o")
        width = (1.3 if number else 2.8) * (0.55 if crowded else 1)
        size, zorder = (5.5 if few else 3) * (1 if number else 1.3), 3 if number else 2
        error = to_rgba(style.TERM_COLOURS["false" if number else "missed"])
        colours = np.where(wrong[:, None], error, to_rgba_array(colour))
        colours[:, 3] = marks.opacity(each.existence)
        marks.spread(ax, each, colours, bars=few)
        marks.lines(ax, each, colours, width, zorder)
        marks.dots(
            ax, each, each.alone | few, colours, marker, size * (0.6 if crowded else 1), zorder
        )
        if few:
            marks.existences(ax, each, colour if number else style.INK)
        if named:
            marks.names(ax, each, colour if number else style.INK, clouds[0])
            ax.margins(0.1)
        entries.append((_key(colour, 1.3 if number else 2.8, marker if few else ""), title))
    return entries


def _switches(ax: Axes, result: Result, truth: Cloud) -> Entries:
    state = truth.find(result.switches["truth"], result.switches["step"])
    x, y = truth.point[state[state >= 0]].T
    size = 7 if len(x) <= 20 else 3
    look: dict[str, Any] = {"color": style.TERM_COLOURS["switch"], "mew": size / 5, "zorder": 5}
    return [(ax.plot(x, y, "x", ms=size, label="switch", **look)[0], "switch")] if len(x) else []


def _uncertainty_keys(clouds: list[Cloud]) -> Entries:
    entries: Entries = []
    if any(each.cov.any() for each in clouds):
        patch = Patch(facecolor=(style.BLUE, 0.2), linewidth=0)
        entries.append((patch, f"{marks.SIGMAS} std. deviations"))
    doubtful = any((each.existence < 1).any() for each in clouds)
    if doubtful and any(len(each.step) > _FEW_STATES for each in clouds):
        levels = np.array([0.5, 0.1])
        for level, alpha in zip(levels, marks.opacity(levels), strict=True):
            entries.append((_key(to_rgba(style.BLUE, alpha), 1.3), f"existence {level}"))
    if any(each.has_faint for each in clouds):
        entries.append((_key("none", 0), f"existence < {FAINT}\nis not drawn"))
    return entries


def _key(colour: Any, width: float, marker: str = "") -> Line2D:
    return Line2D([], [], color=colour, linewidth=width, marker=marker, markersize=5)


def _frame(
    ax: Axes, clouds: list[Cloud], axis_names: list[str], shown: range, whole: range
) -> None:
    if not any(len(each.step) for each in clouds):
        style.say(ax, "no states to draw")
        return
    ax.autoscale_view()
    ax.set_ylabel(words.label(axis_names[-1]), **style.PLAIN)
    if len(axis_names) == 1:
        style.step_axis(ax, shown, whole)
        return
    ax.set_xlabel(words.label(axis_names[0]), **style.PLAIN)
    ax.set_aspect("equal", adjustable="datalim")
    if any(each.in_image for each in clouds):
        ax.yaxis.set_inverted(True)
