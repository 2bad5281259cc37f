"""Small scenes that need no files, each with parameters that suit it."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from ptgospa_cvx.errors import InputError, as_input_error
from ptgospa_cvx.limits import MAX_OBJECTS
from ptgospa_cvx.models import Parameters, Trajectory, TrajectorySet
from ptgospa_cvx.support.docstrings import documented

__all__ = ["figure_one", "integrality_gap", "twisted_ring"]


class FigureOne(NamedTuple):
    """A truth and two estimates of it. Call a metric with `**parameters`."""

    truth: TrajectorySet
    unbroken: TrajectorySet
    broken: TrajectorySet
    parameters: dict[str, Any]


class IntegralityGap(NamedTuple):
    """A truth and an estimate. Call a metric with `**parameters`."""

    truth: TrajectorySet
    estimate: TrajectorySet
    parameters: dict[str, Any]


def figure_one() -> FigureOne:
    """A scene like Figure 1 of the paper: one object over three steps, and two estimates.

    `unbroken` is one track that grows less sure of the object's existence and position.
    `broken` is closer and surer, but changes its id after step 1, and so pays for a switch.

    Returns:
        The `truth`, the two estimates, and a dictionary of `parameters` for a metric.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, unbroken, broken, parameters = pt.examples.figure_one()
        >>> pt.ptgospa(truth, unbroken, **parameters).totals.switch
        0.0
        >>> pt.ptgospa(truth, broken, **parameters).totals.switch
        4.0
    """
    truth = _on_a_line(_track("object", 1, [0, 1, 2]))
    unbroken = _on_a_line(_track("A", 1, [1, 2, 3.5], [0.25, 0.5, 1], [0.9, 0.8, 0.7]))
    broken = _on_a_line(
        _track("B1", 1, [-0.5], [0.25], [0.9]),
        _track("B2", 2, [0.5, 1.5], [0.25, 0.25], [0.8, 0.9]),
    )
    return FigureOne(truth, unbroken, broken, {"c": 5.0, "p": 2.0, "gamma": 2.0})


def integrality_gap() -> IntegralityGap:
    """Two objects that cross, where the exact value is 43 and the relaxed one 42.

    Left unassigned, the 13 states cost 65. Each match saves 10 and each switch costs 8.
    Object a meets tracks 1, 2 and 3 at steps 1, 2 and 3; object b meets track 3 at step 3
    and track 2 at step 4. The best integral assignment makes three matches for one switch, and
    saves 22. The relaxation shares track 3 between the objects and holds track 2 by half: it
    makes three and a half matches for one and a half switches, and saves 23.

    Returns:
        The `truth`, the `estimate`, and a dictionary of `parameters` for a metric.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, estimate, parameters = pt.examples.integrality_gap()
        >>> parameters
        {'c': 10.0, 'p': 1.0, 'gamma': 8.0}
        >>> pt.compare(truth, estimate, **parameters).gap
        1.0
    """
    truth = _on_a_line(_track("a", 1, [0, 10, 20, 30]), _track("b", 1, [40, 30, 20, 10]))
    estimate = _on_a_line(_track(1, 1, [0]), _track(2, 2, [10, 5, 10]), _track(3, 3, [20]))
    return IntegralityGap(truth, estimate, {"c": 10.0, "p": 1.0, "gamma": 8.0})


@documented()
def twisted_ring(size: int = 3, p: float = 16) -> IntegralityGap:
    """Two sets with the largest gap that we know of.

    `size` truths and as many estimates alternate round a polygon with sides of 1, and only
    neighbours are closer than `c`. At the second step, one half of the ring is mirrored. An
    integral assignment must then pair that half anew, or give up a match. The relaxation gives each
    neighbour a half, and changes only where the two halves meet.

    Args:
        size: The number of truths, and of estimates. It is odd.
        p: The order. As it grows, `(exact / relaxed) ** p` tends to `(size + 1) / 2`.

    Returns:
        The `truth`, the `estimate`, and a dictionary of `parameters` for a metric.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, estimate, parameters = pt.examples.twisted_ring(size=3, p=16)
        >>> both = pt.compare(truth, estimate, **parameters)
        >>> round((both.exact.value / both.relaxed.value) ** 16, 1)
        2.0
    """
    if not isinstance(size, Integral) or size < 3 or size % 2 == 0:
        raise InputError(f"the ring's size must be an odd integer of at least 3, got {size!r:.60}")
    if size > MAX_OBJECTS:
        raise InputError(f"a ring of {size:,} objects is past the limit of {MAX_OBJECTS:,}")
    with as_input_error():
        p = Parameters(c=2, p=p, gamma=1).p
    corner = np.arange(2 * size)
    mirrored = np.where(corner < size, corner, 3 * size - 1 - corner)
    angle = np.pi / size * (np.column_stack([corner, mirrored]) + 0.5)
    points = np.stack([np.cos(angle), np.sin(angle)], axis=2) / (2 * np.sin(np.pi / (2 * size)))
    points[:, 1] += 2 * size, size  # The ring moves on, so that the two steps are drawn apart.
    truth, estimate = (
        TrajectorySet.from_dense(
            paths, ids=[f"{letter}{n + 1}" for n in range(size)], dims=("x", "y")
        )
        for letter, paths in (("t", points[::2]), ("e", points[1::2]))
    )
    gamma = float(((2**p - 1) / ((size + 1) / 2)) ** (1 / p))
    return IntegralityGap(truth, estimate, {"c": 2.0, "p": p, "gamma": gamma})


def _track(
    id: int | str,
    start: int,
    positions: Sequence[float],
    variances: Sequence[float] | None = None,
    existence: Sequence[float] | None = None,
) -> Trajectory:
    return Trajectory(
        id=id,
        start=start,
        mean=np.reshape(positions, (-1, 1)),
        cov=None if variances is None else np.reshape(variances, (-1, 1, 1)),
        existence=None if existence is None else np.array(existence),
    )


def _on_a_line(*trajectories: Trajectory) -> TrajectorySet:
    return TrajectorySet(trajectories=trajectories, dims=("x",))
