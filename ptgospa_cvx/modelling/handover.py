"""`Model.problem`: the CVXPY problem that users solve themselves, or replace with their own."""

from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np

from ptgospa_cvx.modelling.integrality import originals, swapped
from ptgospa_cvx.modelling.problem import NamedProblem


@dataclass(frozen=True)
class Handover:
    """The optimum of `problem`, times `scale`, is that of `named`."""

    named: NamedProblem
    problem: cp.Problem
    scale: float

    def statistics(self) -> tuple[str, float, float] | None:
        """The solver, and the times to build and to solve, if `problem` left the present values."""
        problem, found, stats = self.problem, self.problem.solution, self.problem.solver_stats
        if not (found and stats):
            return None
        for each in problem.variables():
            if not np.array_equal(found.primal_vars.get(each.id), each.value):
                return None
        return stats.solver_name, problem.compilation_time or 0.0, stats.solve_time or 0.0

    def objective_of(self, other: cp.Problem) -> cp.Expression:
        """What a problem that takes this one's place minimises, in the model's terms."""
        sign = -1 if isinstance(other.objective, cp.Maximize) else 1
        if sign > 0 and other.objective.expr is self.problem.objective.expr:
            return self.named.objective
        return sign * self.scale * swapped(other.objective.expr, originals(other.variables()))

    def constraints_of(self, other: cp.Problem) -> dict[str, Any]:
        """Its constraints. Those that the model has keep their names, and others are numbered."""
        known = {each.id: (name, each) for name, each in self.named.each}
        swaps = originals(other.variables())
        groups: dict[str, list[cp.Constraint]] = {}
        for id, given in {each.id: each for each in other.constraints}.items():
            name, own = known.get(id) or (f"constraint {id}", swapped(given, swaps))
            groups.setdefault(name, []).append(own)
        return {name: group if len(group) > 1 else group[0] for name, group in groups.items()}
