"""GOSPA and PGOSPA: each step on its own, as a plain assignment problem."""

from typing import Any, Unpack

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ptgospa_cvx.costs.decomposition import Terms, check_range, count_steps, step_charges
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.errors import InputError, as_input_error
from ptgospa_cvx.metrics.arguments import (
    StepOptions,
    allowing,
    check_alpha,
    check_sides,
    parse,
    require_certain,
)
from ptgospa_cvx.models import Trajectory, TrajectorySet
from ptgospa_cvx.models.arrays import as_floats
from ptgospa_cvx.models.collection import Collection, are_trajectories, in_place_of_a_set
from ptgospa_cvx.optimisation.step_assignment import assign_each_step
from ptgospa_cvx.probes import probed_costs
from ptgospa_cvx.results import tables
from ptgospa_cvx.results.scores import StepResult
from ptgospa_cvx.support.arrays import sum_by
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.keywords import ALLOW, DISTANCE


@documented(DISTANCE, ALLOW)
@allowing
def pgospa(
    truth: TrajectorySet | ArrayLike,
    estimate: TrajectorySet | ArrayLike,
    *,
    c: float,
    p: float = 2,
    alpha: float = 2,
    truth_cov: ArrayLike | None = None,
    estimate_cov: ArrayLike | None = None,
    truth_existence: ArrayLike | None = None,
    estimate_existence: ArrayLike | None = None,
    **options: Unpack[StepOptions],
) -> StepResult:
    """The probabilistic GOSPA, which compares each step on its own and ignores ids.

    It needs no solver, and has no weights over time.

    Args:
        truth, estimate: Two sets, or two arrays of means for a single step. An array
            has a row for each object, whose id is the row's number.
        truth_cov, estimate_cov: With arrays, a covariance matrix for each row; by default none.
        truth_existence, estimate_existence: With arrays, the probability that each row's object
            exists; by default 1.
        **options: More keywords, which `help` lists with all the other arguments.

    Returns:
        A `StepResult`. `values` has the metric at each step, and `value` is the p-th root of their
        summed p-th powers. `totals` has the terms, and `matches` the states that were paired.

    Example:
        The estimate is 5 away, and claims an existence of only 0.8:

        >>> import ptgospa_cvx as pt
        >>> result = pt.pgospa([[0, 0]], [[3, 4]], estimate_existence=[0.8], c=10, p=1)
        >>> result.value, result.totals.localisation, round(result.totals.existence, 6)
        (5.0, 4.0, 1.0)
    """
    x, y = _as_sets(
        (truth, truth_cov, truth_existence), (estimate, estimate_cov, estimate_existence)
    )
    if unused := sorted(options.keys() - StepOptions.__annotations__.keys()):
        raise TypeError(f"a metric of single steps takes no keyword {unused[0]!r}")
    parameters, _, _ = parse(c=c, p=p, gamma=c, **options)
    check_alpha(alpha)
    if alpha != 2 and parameters.rho != 0.5:
        raise InputError("rho needs alpha = 2: only then are there missed and false terms")
    return _evaluate(probed_costs(x, y, parameters, identities=False), float(alpha))


@documented(DISTANCE, ALLOW)
def gospa(
    truth: TrajectorySet | ArrayLike,
    estimate: TrajectorySet | ArrayLike,
    *,
    c: float,
    p: float = 2,
    alpha: float = 2,
    **options: Unpack[StepOptions],
) -> StepResult:
    """GOSPA, which compares the certain points of each step on their own and ignores ids.

    Args:
        truth, estimate: Two sets of certain states, or two arrays for a single step,
            each with a row for each point.
        **options: More keywords, which `help` lists with all the other arguments.

    Returns:
        A `StepResult`. `values` has the metric at each step, and `value` is the p-th root of their
        summed p-th powers. `totals` has the terms, and `matches` the points that were paired.

    Example:
        One point is found 5 away, and the other is missed, for `c / 2`:

        >>> import ptgospa_cvx as pt
        >>> result = pt.gospa([[0, 0], [50, 50]], [[3, 4]], c=20, p=1)
        >>> result.value, result.totals.localisation, result.totals.missed
        (15.0, 5.0, 10.0)
    """
    x, y = _as_sets((truth, None, None), (estimate, None, None))
    require_certain(x, y, "gospa")
    return pgospa(x, y, c=c, p=p, alpha=alpha, **options)


def _as_sets(*sides: tuple[Any, Any, Any]) -> tuple[TrajectorySet, TrajectorySet]:
    for name, (side, *_) in zip(("truth", "estimate"), sides, strict=True):
        if are_trajectories(side):
            raise InputError(f"the {name} must be a set or an array, {in_place_of_a_set(side)}")
    given = [isinstance(side[0], Collection) for side in sides]
    if not any(given):
        return _one_step("truth", *sides[0]), _one_step("estimate", *sides[1])
    if not all(given) or any(extra is not None for side in sides for extra in side[1:]):
        raise InputError("give two trajectory sets, or two arrays with their _cov and _existence")
    check_sides(sides[0][0], sides[1][0], mixtures=False)
    return sides[0][0], sides[1][0]


def _one_step(name: str, means: Any, covs: Any, existence: Any) -> TrajectorySet:
    with as_input_error(name, ValueError):
        mean = as_floats(means, name)
        if len(mean.shape) != 2 and mean.shape != (0,):
            raise ValueError(f"expected shape (objects, dimension), got {mean.shape}")
        if np.isnan(mean).any():
            raise ValueError("a state has NaN")
        fields = {"mean": mean, "cov": covs, "existence": existence}
        arrays = {key: as_floats(value, key) for key, value in fields.items() if value is not None}
        if any(array.shape[:1] != mean.shape[:1] for array in arrays.values()):
            raise ValueError(f"cov and existence need an entry for each of {len(mean)} objects")
        objects = (
            Trajectory(id=n, start=0, **{key: array[n : n + 1] for key, array in arrays.items()})
            for n in range(len(mean))
        )
        return TrajectorySet(trajectories=tuple(objects))


def _evaluate(costs: Costs, alpha: float) -> StepResult:
    power, weight = assign_each_step(costs, alpha)
    check_range(costs, weight, power[costs.step])
    root, index = 1 / costs.parameters.p, tables.step_index(costs.steps)
    totals = per_step = None
    if alpha == 2:
        columns = [
            sum_by(term.step, term.amount, len(index)) for term in step_charges(costs, weight)
        ]
        terms = np.column_stack([*columns, np.zeros(len(index))])
        totals, per_step = Terms(*terms.sum(axis=0).tolist()), tables.per_step(terms, costs.steps)
    return StepResult(
        value=float(power.sum() ** root),
        values=pd.Series(power**root, index, name="value"),
        totals=totals,
        per_step=per_step,
        matches=tables.matches(costs, weight),
        parameters=costs.parameters,
        alpha=alpha,
        counts=count_steps(costs, weight),
    )
