"""A model's assignment as an ordinary result, whose status speaks of the metric."""

from dataclasses import replace
from typing import Any

from ptgospa_cvx.costs.assignment import Assignment
from ptgospa_cvx.costs.decomposition import Decomposition
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.errors import InputError
from ptgospa_cvx.metrics.scoring import Scorer
from ptgospa_cvx.models.settings import Settings
from ptgospa_cvx.optimisation.optimiser import Optimiser, Optimum, decompose
from ptgospa_cvx.results.scores import Result
from ptgospa_cvx.solvers.program import Size
from ptgospa_cvx.solvers.registry import find_solver
from ptgospa_cvx.solvers.solution import TOLERANCE

CHECK_SECONDS = 10
"""How long the metric's own value is sought, to hold an assignment's cost against it."""


def score(
    costs: Costs,
    assignment: Assignment | None,
    settings: Settings,
    size: Size,
    *,
    changed: bool,
    lower: float | None = None,
    time_limit: float | None = CHECK_SECONDS,
    **work: Any,
) -> Result:
    """The result is "optimal" if the cost meets `lower`, a bound on the metric's p-th power.

    Without one, a bound is sought for `time_limit` seconds. `work` has the result's times.
    """
    if assignment is None:
        raise InputError("the weights are no assignment, as the paper's constraints were changed")
    if changed:  # The rule for ties could break a constraint that the user has added.
        parts = Decomposition(costs, assignment)
    else:
        parts = decompose(costs, assignment.among(costs.gains))
    check = Scorer(Settings(time_limit=time_limit), find_solver("HIGHS"))
    if lower is None:
        lower = Optimiser(costs, check.strategy, check.session).solve(settings.method).lower
    proved = parts.total - lower <= TOLERANCE * parts.total
    optimum = Optimum(parts, max(lower, 0.0), "optimal" if proved else "feasible", size)
    return replace(check.result(optimum, settings.method), settings=settings, **work)
