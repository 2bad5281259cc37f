"""Exact and relaxed values over a grid of parameters."""

import math
from collections.abc import Iterable
from itertools import product
from typing import Any, Unpack

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.limits import MAX_GRID_POINTS
from ptgospa_cvx.metrics.arguments import Options, allowing, check_sides, parse
from ptgospa_cvx.metrics.scoring import Scene, Scorer
from ptgospa_cvx.models import Parameters
from ptgospa_cvx.models.mixture import Side
from ptgospa_cvx.optimisation.lagrangian.warm_start import WarmStart
from ptgospa_cvx.solvers.solution import worst
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.keywords import METRIC

# Points times cells, from which the multipliers repay the loading of Numba even on easy rows.
_WORK = 200_000


@documented(METRIC)
@allowing
def sweep(
    truth: Side,
    estimate: Side,
    *,
    c: ArrayLike,
    gamma: ArrayLike,
    p: ArrayLike = 2,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """The exact and the relaxed PTGOSPA at every combination of several `c`, `p` and `gamma`.

    Distances are computed once, at the largest `c`, and in a large sweep each row starts from the
    solution of its neighbour. For proved bounds between the points too, see `landscape`.

    Args:
        c: The cut-off, or a list of cut-offs to try.
        gamma: The penalty for a switch, or a list of them.
        p: The order, or a list of orders.
        time_limit: Seconds for each row; by default there is no limit.
        **options: More keywords, which `help` lists with all the other arguments.

    Returns:
        A DataFrame with a row for each combination: `c`, `p`, `gamma`, `exact`, `relaxed`, their
        `gap`, the exact value's five terms and `status`.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, estimate, _ = pt.examples.integrality_gap()
        >>> table = pt.sweep(truth, estimate, c=10, gamma=[2, 8, 20], p=1)
        >>> table[["gamma", "exact", "relaxed", "gap"]]
           gamma  exact  relaxed  gap
        0      2   30.0     30.0  0.0
        1      8   43.0     42.0  1.0
        2     20   45.0     45.0  0.0
    """
    check_sides(truth, estimate)
    if "method" in options:
        raise TypeError("sweep runs both methods, so it takes no keyword 'method'")
    given = {"c": c, "p": p, "gamma": gamma}
    check_grid(given.values())
    axes = {name: np.array(values, dtype=object).ravel().tolist() for name, values in given.items()}
    if not all(axes.values()):
        raise InputError("c, p and gamma each need at least one value")
    points = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    plans = [parse(**point, **options) for point in points]

    widest = max(parameters.c for parameters, _, _ in plans)
    scenes: dict[float | None, Scene] = {}
    rows: dict[int, dict[str, Any]] = {}
    warm: WarmStart | None = None
    for n in _snake([each for each, _, _ in plans]):
        parameters, settings, backend = plans[n]
        # Only the Minkowski norm can depend on p.
        order = (parameters.norm or parameters.p) if parameters.base == "minkowski" else None
        if order not in scenes:
            scenes[order] = Scene.of(truth, estimate, parameters.model_copy(update={"c": widest}))
        warm = warm or WarmStart(eager=len(plans) * len(scenes[order].costs.distance) >= _WORK)
        both = Scorer(settings, backend, warm=warm).compare(scenes[order].at(parameters))
        values = {"exact": both.exact.value, "relaxed": both.relaxed.value, "gap": both.gap}
        status = worst(both.exact.status, both.relaxed.status)
        rows[n] = {**points[n], **values, **both.exact.totals._asdict(), "status": status}
    return pd.DataFrame([rows[n] for n in range(len(points))])


def check_grid(axes: Iterable[Any], pairs: int = 1) -> None:
    """Refuse too many comparisons, before the values of c, p and gamma are combined."""
    if (count := pairs * math.prod(map(_count, axes))) > MAX_GRID_POINTS:
        raise InputError(
            f"{count:,} comparisons is past the limit of {MAX_GRID_POINTS:,}; "
            f"give fewer values of c, p or gamma{', or fewer pairs' * (pairs > 1)}"
        )


def _count(values: Any) -> int:
    """A range or an array is counted as it is, since a copy may not fit in the memory."""
    if isinstance(values, range):
        return len(values)
    return (values if isinstance(values, np.ndarray) else np.array(values, dtype=object)).size


def _snake(grid: list[Parameters]) -> list[int]:
    """An order in which each point follows a neighbour: gamma falls and rises as c falls."""
    widths = sorted({each.c for each in grid}, reverse=True)

    def place(n: int) -> tuple[float, float, float]:
        point = grid[n]
        return point.p, -point.c, -point.gamma * (-1) ** widths.index(point.c)

    return sorted(range(len(grid)), key=place)
