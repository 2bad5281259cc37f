"""Solving a model, and what that gives back."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from ptgospa_cvx.costs.assignment import Assignment
from ptgospa_cvx.costs.decomposition import Decomposition
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.errors import InputError, SolverError, warn
from ptgospa_cvx.formulations.statement import Statement
from ptgospa_cvx.metrics.scoring import Scorer
from ptgospa_cvx.modelling.problem import NamedProblem
from ptgospa_cvx.models.settings import Method, Settings
from ptgospa_cvx.optimisation.optimiser import Optimiser, Optimum, decompose
from ptgospa_cvx.results.scores import Result
from ptgospa_cvx.solvers.program import Size
from ptgospa_cvx.solvers.registry import find_solver
from ptgospa_cvx.solvers.session import Session
from ptgospa_cvx.solvers.solution import TOLERANCE, Solution, SolverStatus
from ptgospa_cvx.support.arrays import Floats
from ptgospa_cvx.support.card import Card, Shown

# How long the metric's own value is sought, to hold a changed model's against it.
_CHECK_SECONDS = 10


@dataclass(frozen=True, eq=False, repr=False)
class ModelSolution(Shown):
    """The answer to a model as it stood when it was solved. Later changes do not touch it.

    Attributes:
        status: "optimal" if proved, "time_limit", "feasible", "infeasible" or "unbounded".
            It speaks of the changed problem, and not of the metric.
        objective: The objective at the best point found, in its own units; None if there is none.
        bound: No point has a lower objective; None if nothing is proved.
        weights: An array with the weight of each row of the model's `cells`.
        duals: After a relaxed solve, each constraint's dual by its name, with CVXPY's signs:
            raising the right-hand side of `a <= b` by one saves about that much. It need not be
            unique. The dictionary is empty after an exact solve.
        conflict: If infeasible, the names of constraints that cannot hold together. Without any
            one of them, the rest can.
        method: "exact" or "relaxed".
        solver: The backend's name.
        build_time: The seconds spent outside the solver's interface.
        solve_time: The seconds spent inside it.
    """

    status: SolverStatus
    objective: float | None
    bound: float | None
    weights: Floats | None
    duals: dict[str, Any]
    conflict: list[str]
    method: Method
    solver: str
    build_time: float
    solve_time: float
    _changed: bool
    _values: Any = None
    _result: Callable[[], Result] | None = None

    @cached_property
    def result(self) -> Result | None:
        """The assignment as an ordinary `Result`, for its terms, matches and plots; or None.

        Its status speaks of the metric. So for a changed model it is "feasible", an upper bound,
        unless the value meets the metric's own.
        """
        return self._result() if self._result else None

    def __repr__(self) -> str:
        objective = "" if self.objective is None else f" {self.objective:.8g}"
        return f"ModelSolution({self.method}{objective}, {self.status})"

    def _card(self) -> Card:
        subject = "Changed model" if self._changed else "Model"
        title = f"{subject}: {self.status} ({self.method}, {self.solver})"
        figures = {"objective": self.objective, "bound": self.bound}
        rows = [(name, f"{value:.10g}") for name, value in figures.items() if value is not None]
        notes = []
        if self.conflict:
            notes.append(f"These cannot hold together: {', '.join(map(repr, self.conflict))}.")
        elif rows:
            kind = "the changed problem's, and not the metric" if self._changed else "the metric^p"
            notes.append(f"The optimum is {kind}.")
        return Card(title, ("", "value"), rows, notes)


@dataclass(frozen=True)
class Attempt:
    """A model as it stands at one call: `costs` are at the present value of `gamma_p`."""

    named: NamedProblem
    stated: Statement
    costs: Costs
    settings: Settings
    changed: bool

    def present_result(self, latest: ModelSolution | None, time_limit: float | None) -> Result:
        """The result from the variables' values, which `latest` or the user's own solve left."""
        values, settings = self.stated.weights.value, self.settings
        known = latest.result if latest and np.array_equal(values, latest._values) else None
        if known and known.parameters == self.costs.parameters:
            return known
        if (assignment := self.stated.read(values)) is None:
            raise SolverError(
                "the variables' values miss the paper's constraints by more than rounding, as a "
                "loose solver's may; the model's own solve() refines and checks them"
            )
        solver, build_time, solve_time = self.named.statistics or ("own", 0.0, 0.0)
        method = "relaxed" if (assignment.weight % 1).any() else settings.method
        settings = settings.model_copy(update={"solver": solver, "method": method})
        changed = self.changed or not self.named.statistics
        given = self.costs, assignment, settings, changed, None, time_limit, self.named.size
        return _result(*given, build_time=build_time, solve_time=solve_time)


def solve(attempt: Attempt, session: Session) -> ModelSolution:
    """Solve, check the point against every constraint, and say no more than is proved."""
    named, stated, method = attempt.named, attempt.stated, attempt.settings.method
    found, name = named.solve(method, session), session.backend.name
    if found.status == "unknown":
        raise SolverError(f"{name} stopped without a point: {session.cause(found.status)}")
    conflict, minimal = (
        named.conflict(method, session) if found.status == "infeasible" else ([], True)
    )
    if not minimal:
        warn(
            "the search for the conflict stopped early, so some names may be spare",
            about_input=False,
        )
    if found.objective is not None and (broken := named.broken()):
        raise SolverError(f"{name} gave a point that breaks the constraint {broken[0]!r}")
    status, objective, bound = _judged(found, named)
    if status in ("time_limit", "feasible"):
        cause = f"{session.cause(status)}. The objective is {objective}, and its bound {bound}"
        warn(f"the solution is not proved optimal: {cause}", about_input=False)
    build_time = time.perf_counter() - session.started - session.solve_time
    work: dict[str, Any] = {"build_time": build_time, "solve_time": session.solve_time}
    solution = ModelSolution(
        status, objective, bound, None, {}, conflict, method, name, **work, _changed=attempt.changed
    )
    if objective is None:
        return solution
    values, changed = np.array(stated.weights.value), attempt.changed
    given = (
        attempt.costs,
        stated.read(values),
        attempt.settings,
        changed,
        None if changed else bound,
    )
    return replace(
        solution,
        weights=np.array(stated.algebra.w.value) if stated.algebra else None,
        duals=named.duals() if method == "relaxed" else {},
        _values=values,
        _result=partial(
            _result, *given, _CHECK_SECONDS, size=found.size, nodes=session.nodes, **work
        ),
    )


def _judged(
    found: Solution, named: NamedProblem
) -> tuple[SolverStatus, float | None, float | None]:
    """The status, objective and bound by the metric's rule for "optimal"."""
    if found.objective is None:
        return found.status, None, found.bound
    # Summed afresh, since the solver's is a large constant less the savings, which cancels.
    objective = float(np.sum(named.objective.value))
    bound = min(found.objective - found.uncertainty(objective), objective)
    # No share of 0 can be proved, so there the solver's tolerance stands in.
    at_zero = objective == 0 and found.status == "optimal" and found.gap <= found.tolerance
    if at_zero or objective - bound <= TOLERANCE * abs(objective):
        return "optimal", objective, objective
    status: SolverStatus = "time_limit" if found.status == "time_limit" else "feasible"
    return status, objective, bound if np.isfinite(bound) else None


def _result(
    costs: Costs,
    assignment: Assignment | None,
    settings: Settings,
    changed: bool,
    lower: float | None,
    time_limit: float | None,
    size: Size,
    **work: Any,
) -> Result:
    """An assignment's cost, held against the metric.

    Without a `lower` bound on the metric's p-th power, one is sought for `time_limit` seconds.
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
