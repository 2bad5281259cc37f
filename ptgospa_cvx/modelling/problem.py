"""An objective with named constraints, as a CVXPY problem for either method."""

from collections.abc import Mapping
from typing import Any

import cvxpy as cp
import numpy as np
from cvxpy.atoms.affine.add_expr import AddExpression

from ptgospa_cvx.modelling.integrality import is_integer, swapped, twins
from ptgospa_cvx.modelling.refusals import check_parts, check_transparent
from ptgospa_cvx.models.settings import Method
from ptgospa_cvx.solvers.conversion import check_parameters, from_cvxpy, is_linear
from ptgospa_cvx.solvers.program import Program, Size
from ptgospa_cvx.solvers.scaling import LARGEST_COST


class NamedProblem:
    """Minimise `objective`. A name may stand for one constraint or for a list of them.

    The exact method makes `weights` binary. The relaxed one relaxes every integer variable.

    Attributes:
        groups: Each name's constraints, as a list.
        each: Every constraint with its name, in the order of the problem.
        stated: The problem in the user's own variables, which hold a solution's values.
    """

    def __init__(
        self, objective: Any, constraints: Mapping[str, Any], weights: cp.Expression
    ) -> None:
        self.objective, self.weights = objective, weights
        self.groups = {name: listed(given) for name, given in constraints.items()}
        self.each = [(name, each) for name, group in self.groups.items() for each in group]
        check_parts(objective, self.each, weights)
        self.stated = cp.Problem(cp.Minimize(objective), [each for _, each in self.each])
        self._lists = {name for name, each in constraints.items() if isinstance(each, list | tuple)}
        self._by_method: dict[Method, cp.Problem] = {}

    def is_made_of(self, objective: Any, constraints: Mapping[str, Any]) -> bool:
        """Whether these are the very objects that it holds, under the same names."""
        theirs = [(name, id(each)) for name in constraints for each in listed(constraints[name])]
        return objective is self.objective and theirs == [(n, id(each)) for n, each in self.each]

    def for_method(self, method: Method) -> cp.Problem:
        """The problem with this method's integrality. It is kept, and so is CVXPY's compilation."""
        if method not in self._by_method:
            check_transparent(self.objective, self.each)
            stated, swaps = self.stated, twins(self.stated.variables(), self.weights, method)
            constraints = [swapped(each, swaps) for each in stated.constraints]
            copy = cp.Problem(swapped(stated.objective, swaps), constraints)
            self._by_method[method] = copy if swaps else stated
        return self._by_method[method]

    def scaled(self, method: Method) -> tuple[cp.Problem, float]:
        """That problem with costs of a size that suits solvers, and what they were divided by."""
        problem, costs = self.for_method(method), self._relaxation().cost
        scale = float(np.abs(costs).max(initial=0)) / LARGEST_COST or 1.0
        whole = problem.objective.expr
        # Term by term, as programs take the objective apart by its `args`.
        first, *rest = (
            term / scale for term in (whole.args if isinstance(whole, AddExpression) else [whole])
        )
        return cp.Problem(cp.Minimize(sum(rest, first)), problem.constraints), scale

    @property
    def integers(self) -> list[cp.Variable]:
        """The variables that the exact method makes integers."""
        variables = self.stated.variables()
        return [each for each in variables if each is self.weights or is_integer(each)]

    @property
    def size(self) -> Size:
        """Of the program that a solver gets."""
        return self._relaxation().size

    def duals(self) -> dict[str, Any]:
        """Each name's dual, or its list of them, where the solver has given them."""
        found = {
            name: [_dual(each) for each in group]
            for name, group in self.groups.items()
            if all(dual.value is not None for each in group for dual in each.dual_variables)
        }
        return {name: duals if name in self._lists else duals[0] for name, duals in found.items()}

    def _relaxation(self) -> Program:
        """The compiled relaxation; if that is not linear, its conic form without the cones."""
        problem = self.for_method("relaxed")
        if is_linear(problem):
            return from_cvxpy(problem).program
        check_parameters(problem)
        data = problem.get_problem_data(cp.CLARABEL, solver_opts={"use_quad_obj": False})[0]
        rows, columns = np.full_like(data["b"], np.inf), np.full_like(data["c"], np.inf)
        return Program(data["c"], data["A"], -rows, rows, -columns, columns, columns < 0)


def listed(given: Any) -> list[Any]:
    """What stands under a name, as a list."""
    return list(given) if isinstance(given, list | tuple) else [given]


def _dual(constraint: cp.Constraint) -> Any:
    """A number for a single row, where CVXPY may leave an array of one."""
    dual = constraint.dual_value
    return dual if isinstance(dual, list) or constraint.shape else np.asarray(dual).item()
