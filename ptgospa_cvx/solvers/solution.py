"""What a solve gives back."""

import math
import sys
from dataclasses import dataclass, field, replace
from typing import Literal, Self

from ptgospa_cvx.solvers.program import Size
from ptgospa_cvx.support.arrays import Floats

TOLERANCE = 1e-7
"""A value is optimal once it is proved to within this share. The metric's is its p-th power."""

Status = Literal["optimal", "time_limit", "feasible"]
"""How the search for a value ended, where some point is always feasible."""

SolverStatus = Literal[Status, "infeasible", "unbounded", "unknown"]
"""How a solve ended. "unknown" is a stop with no point, other than at the time limit."""


def worst(*statuses: SolverStatus) -> Status:
    """The status of a whole, known to have an optimum, whose parts ended in these ways."""
    if "time_limit" in statuses:
        return "time_limit"
    return "optimal" if all(status == "optimal" for status in statuses) else "feasible"


@dataclass(frozen=True, eq=False)
class Solution:
    """How a solve ended, and what it found. What the solver did not give is None.

    Attributes:
        status: "optimal" once the solver has closed the gap, to within `tolerance`. That follows
            the largest cost, so hold `uncertainty` to the value before calling the value optimal.
        x: A feasible point.
        duals: For each row of a linear program: above 0 at its upper side, below at its lower.
        objective: The objective at `x`.
        bound: No point is better than this by more than `tolerance`.
        tolerance: What the solver's tolerances and rounding may hide, in the objective's units.
        nodes: Of branch and bound.
        iterations: Of the simplex method.
        seconds: The time inside the solver's interface.
        size: Of the program.
    """

    status: SolverStatus
    x: Floats | None = None
    duals: Floats | None = None
    objective: float | None = None
    bound: float | None = None
    tolerance: float = 0.0
    nodes: int | None = None
    iterations: int | None = None
    seconds: float = 0.0
    size: Size = field(default_factory=Size)

    @property
    def point(self) -> Floats:
        """`x`, for a caller who knows that there is one."""
        assert self.x is not None
        return self.x

    @property
    def gap(self) -> float:
        """How far the bound lies from the objective."""
        if self.objective is None or self.bound is None:
            return math.inf
        return abs(self.objective - self.bound)

    def with_gap(self, objective: float, gap: float) -> Self:
        """With this objective, to be minimised, and a bound that lies `gap` below it."""
        bound = objective - max(gap, 0.0) if math.isfinite(gap) else None
        return replace(self, objective=objective, bound=bound)

    def without_point(self) -> Self:
        """For a solve that ended in this way, and left no feasible point."""
        status = "unknown" if self.status == "feasible" else self.status
        return replace(self, status=status, x=None, objective=None)

    def widened(self, gap: float = 0.0, tolerance: float = 0.0) -> Self:
        """With this much more gap and tolerance, for an objective to be minimised."""
        bound = None if self.bound is None else self.bound - gap
        return replace(self, bound=bound, tolerance=self.tolerance + tolerance)

    def uncertainty(self, value: float) -> float:
        """How far the optimum may lie from the objective, when it is to be known beside `value`.

        Where the costs that matter are near its resolution, a solver can err at every variable.
        """
        blurred = self.tolerance > TOLERANCE * abs(value)
        return self.gap + self.tolerance * (max(self.size.variables, 1) if blurred else 1)

    def judged(self, objective: float | None) -> Self:
        """With the status, objective and bound by the metric's rule for "optimal", if minimising.

        `objective` is the caller's own sum at `x`, which may have lost less to rounding.
        """
        if objective is None or self.objective is None:
            return self if self.status == "time_limit" else replace(self, bound=None)
        bound = min(self.objective - self.uncertainty(objective), objective)
        # No share of 0 can be proved, so there the solver's tolerance stands in.
        at_zero = objective == 0 and self.status == "optimal" and self.gap <= self.tolerance
        if at_zero or objective - bound <= TOLERANCE * abs(objective):
            return replace(self, status="optimal", objective=objective, bound=objective)
        return replace(
            self,
            status="time_limit" if self.status == "time_limit" else "feasible",
            objective=objective,
            bound=bound if math.isfinite(bound) else None,
        )

    def rescaled(self, factor: float, offset: float = 0.0) -> Self:
        """For the objective times `factor`, plus `offset`. A factor below 0 maximises it."""
        objective, bound = (
            None if each is None else float(each * factor + offset)
            for each in (self.objective, self.bound)
        )
        duals = None if self.duals is None else self.duals * abs(factor)
        tolerance = self.tolerance * abs(factor) + 2 * sys.float_info.epsilon * abs(offset)
        return replace(self, objective=objective, bound=bound, duals=duals, tolerance=tolerance)
