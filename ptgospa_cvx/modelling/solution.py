"""What solving a model gives back."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ptgospa_cvx.models.settings import Method
from ptgospa_cvx.results.scores import Result
from ptgospa_cvx.solvers.solution import SolverStatus
from ptgospa_cvx.support.arrays import Floats
from ptgospa_cvx.support.card import Card, Shown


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
    _result: Callable[[], Result] | None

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
