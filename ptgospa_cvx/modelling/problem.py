"""An objective with named constraints, stated once and solved by either method."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import cvxpy as cp
import numpy as np
from cvxpy.atoms.affine.add_expr import AddExpression

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.models.settings import Method
from ptgospa_cvx.solvers import nonlinear
from ptgospa_cvx.solvers.backend import Backend
from ptgospa_cvx.solvers.conversion import check_parameters, clear, from_cvxpy, is_linear
from ptgospa_cvx.solvers.program import Program, Size
from ptgospa_cvx.solvers.scaling import LARGEST_COST
from ptgospa_cvx.solvers.session import Session
from ptgospa_cvx.solvers.solution import Solution

# Rounding a value this near an integer breaks no constraint, even one with a large coefficient.
_INTEGRAL = 1e-9
_CLAIMED = "is_weights_of_a_model"
_CONVEX = "`switches` is convex, so it can be capped or charged, and not demanded or rewarded"


class NamedProblem:
    """Minimise `objective`. A name may stand for one constraint or for a list of them.

    The exact method makes `weights` binary. The relaxed one relaxes every integer variable.
    """

    def __init__(
        self, objective: Any, constraints: Mapping[str, Any], weights: cp.Expression
    ) -> None:
        self.objective, self.weights = objective, weights
        self.groups = {name: listed(given) for name, given in constraints.items()}
        self._lists = {name for name, each in constraints.items() if isinstance(each, list | tuple)}
        self._by_method: dict[Method, _Copy] = {}
        self._scaled: dict[Method, tuple[cp.Problem, float]] = {}
        if not (isinstance(objective, cp.Expression) and objective.size == 1):
            raise InputError(
                f"the objective must be one CVXPY expression to minimise, got {objective!r:.60}"
            )
        if not objective.is_convex():
            raise InputError(f"the objective is not convex by CVXPY's rules; {_CONVEX}")
        for name, each in self._each():
            if not isinstance(each, cp.Constraint):
                raise InputError(f"the constraint {name!r} is no CVXPY constraint: {each!r:.60}")
            if not each.is_dcp():
                raise InputError(
                    f"the constraint {name!r} is not convex by CVXPY's rules; {_CONVEX}"
                )
        for name, each in (("objective", objective), *self._each()):
            if any(hasattr(v, _CLAIMED) and v is not weights for v in each.variables()):
                raise InputError(f"{name!r} is written in the weights of another model")

    def is_made_of(self, objective: Any, constraints: Mapping[str, Any]) -> bool:
        """Whether these are the very objects that it holds, under the same names."""
        theirs = [(name, id(each)) for name in constraints for each in listed(constraints[name])]
        return objective is self.objective and theirs == [(n, id(each)) for n, each in self._each()]

    @cached_property
    def stated(self) -> cp.Problem:
        """The problem in the user's own variables, which hold a solution's values."""
        return cp.Problem(cp.Minimize(self.objective), [each for _, each in self._each()])

    def for_method(self, method: Method) -> cp.Problem:
        """The problem with this method's integrality. It is kept, and so is CVXPY's compilation."""
        return self._copy(method).problem

    def scaled(self, method: Method) -> tuple[cp.Problem, float]:
        """That problem for users to solve themselves, and what its objective was divided by."""
        if method not in self._scaled:
            problem, costs = self.for_method(method), self._relaxation().cost
            scale = float(np.abs(costs).max(initial=0)) / LARGEST_COST or 1.0
            whole = problem.objective.expr
            parts = [
                part / scale
                for part in (whole.args if isinstance(whole, AddExpression) else [whole])
            ]
            objective = cp.Minimize(sum(parts[1:], parts[0]))
            self.adopt(method, cp.Problem(objective, problem.constraints), scale)
        return self._scaled[method]

    def adopt(self, method: Method, problem: cp.Problem, scale: float) -> None:
        """Hand out this problem from now on."""
        self._scaled[method] = problem, scale

    @property
    def status(self) -> str | None:
        """CVXPY's status of the problem that was handed out, if the user has solved it."""
        return next((problem.status for problem, _ in self._scaled.values()), None)

    @property
    def statistics(self) -> tuple[str, float, float] | None:
        """The solver and the two times, if the variables' values come from that problem."""
        for problem, _ in self._scaled.values():
            found, stats = problem.solution, problem.solver_stats
            if (
                found
                and stats
                and all(
                    np.array_equal(found.primal_vars.get(each.id), each.value)
                    for each in problem.variables()
                )
            ):
                return stats.solver_name, problem.compilation_time or 0.0, stats.solve_time or 0.0
        return None

    @property
    def size(self) -> Size:
        """Of the program that a solver gets."""
        return self._relaxation().size

    def duals(self) -> dict[str, Any]:
        """Each name's dual, or its list of them, where the solver has given any."""
        found = {name: [each.dual_value for each in group] for name, group in self.groups.items()}
        return {
            name: duals if name in self._lists else duals[0]
            for name, duals in found.items()
            if all(dual is not None for dual in duals)
        }

    def solve(self, method: Method, session: Session) -> Solution:
        """Leave the point in the variables. An integral relaxation proves the exact optimum."""
        if not is_linear(self.stated):
            self._check_cones(method, session.backend)
            problem, scale = self.scaled(method)  # A session scales linear programs only.
            solution = session.solve(problem).rescaled(scale)
            self._copy(method).hand_back(scale)
            return solution
        relaxed = self._solve("relaxed", session)
        if method == "relaxed" or relaxed.status == "infeasible":
            return relaxed
        if relaxed.status == "optimal" and self._is_integral():
            return relaxed
        exact = self._solve("exact", session)
        if relaxed.bound is not None and (exact.bound is None or exact.bound < relaxed.bound):
            return replace(exact, bound=relaxed.bound, tolerance=relaxed.tolerance)
        return exact

    def broken(self) -> list[str]:
        """The names of the constraints that the variables' values do not meet."""
        return [name for name, each in self._each() if each.size and not nonlinear.holds(each)]

    def conflict(self, method: Method, session: Session) -> tuple[list[str], bool]:
        """Constraints that cannot hold together, and whether each is proved to be needed.

        Each in turn is left out for good if the rest are still infeasible. The paper's come first
        among the names and so are tried last, which leaves as few of the user's as will do.
        """
        kept, proved = dict(self.groups), True
        for name in reversed(self.groups):
            rest = {other: group for other, group in kept.items() if other != name}
            trial = NamedProblem(cp.Constant(0), rest, self.weights).solve(method, session)
            if trial.status == "infeasible":
                kept = rest
            proved &= trial.status == "infeasible" or trial.objective is not None
        clear(self.stated)
        return list(kept), proved

    def _relaxation(self) -> Program:
        """The compiled relaxation; if that is not linear, its conic form without the cones."""
        problem = self.for_method("relaxed")
        if is_linear(problem):
            return from_cvxpy(problem).program
        check_parameters(problem)
        data = problem.get_problem_data(cp.CLARABEL, solver_opts={"use_quad_obj": False})[0]
        rows, columns = np.full_like(data["b"], np.inf), np.full_like(data["c"], np.inf)
        return Program(data["c"], data["A"], -rows, rows, -columns, columns, columns < 0)

    def _each(self) -> Iterator[tuple[str, Any]]:
        return ((name, each) for name, group in self.groups.items() for each in group)

    def _copy(self, method: Method) -> "_Copy":
        if method not in self._by_method:
            self._by_method[method] = _Copy(self.stated, self.weights, method)
        return self._by_method[method]

    def _solve(self, method: Method, session: Session) -> Solution:
        copy = self._copy(method)
        solution = session.solve(copy.problem)
        copy.hand_back()
        return solution

    def _is_integral(self) -> bool:
        """Whether the variables that the exact method makes integers have come out so."""
        variables = self.stated.variables()
        integers = (each for each in variables if each is self.weights or _is_integer(each))
        return not any(np.any(each.value % 1) for each in integers)

    def _check_cones(self, method: Method, backend: Backend) -> None:
        """Name the first part that the solver cannot take, beside the problem's own integrality."""
        whole = self.for_method(method)
        if nonlinear.can_take(backend, whole):
            return
        nothing = cp.Minimize(sum(0 * cp.sum(each) for each in whole.variables()))
        names = (f"the constraint {name!r}" for name, _ in self._each())
        parts = (cp.Problem(nothing, [each]) for each in whole.constraints)
        refused = (
            name
            for name, part in zip(names, parts, strict=True)
            if not (is_linear(part) or nonlinear.can_take(backend, part))
        )
        remedy = "SCIP takes squares and norms" + (
            ", as does CLARABEL" if method == "relaxed" else ""
        )
        raise InputError(
            f"{next(refused, 'the objective')} is not linear, and {backend.name} cannot take it "
            f"with the {method} method; {remedy}"
        )


def claim(weights: cp.Expression) -> None:
    """Mark a model's variable, which in another model would be free of the paper's constraints."""
    setattr(weights, _CLAIMED, True)


def name_constraints(constraints: list[cp.Constraint], known: NamedProblem) -> dict[str, Any]:
    """Those that `known` has keep their names, and the others are numbered."""
    names = {each.id: name for name, group in known.groups.items() for each in group}
    groups: dict[str, list[cp.Constraint]] = {}
    for each in constraints:
        groups.setdefault(names.get(each.id, f"constraint {each.id}"), []).append(each)
    return {name: group if len(group) > 1 else group[0] for name, group in groups.items()}


class _Copy:
    """A problem with twins in place of the variables whose integrality a method changes.

    Dropping integrality from CVXPY's compiled data would not do, as it rounds what comes back.
    """

    def __init__(self, original: cp.Problem, weights: cp.Expression, method: Method) -> None:
        self.original, self.weights = original, weights
        self.twins = [
            (each, twin)
            for each in original.variables()
            if (twin := _twin(each, method, is_weights=each is weights)) is not None
        ]
        self.problem = original
        if swaps := {id(each): twin for each, twin in self.twins}:
            objective, *constraints = (
                part.tree_copy(swaps) for part in (original.objective, *original.constraints)
            )
            self.problem = cp.Problem(objective, constraints)

    def hand_back(self, scale: float = 1.0) -> None:
        """Give the original the copy's values and duals, less the solver's rounding errors."""
        for each, twin in self.twins:
            each.save_value(twin.value)
        for each in self.original.variables():
            if each.value is not None and (each is self.weights or _is_integer(each)):
                nearest = np.round(each.value) + 0.0
                each.save_value(
                    np.where(abs(each.value - nearest) < _INTEGRAL, nearest, each.value)
                )
        for own, copied in zip(self.original.constraints, self.problem.constraints, strict=True):
            for dual, found in zip(own.dual_variables, copied.dual_variables, strict=True):
                dual.save_value(None if found.value is None else scale * found.value)


def _twin(variable: cp.Variable, method: Method, *, is_weights: bool) -> cp.Variable | None:
    shape, name, attributes = variable.shape, variable.name(), variable.attributes
    if method == "exact":
        needed = is_weights and not attributes["boolean"]
        return cp.Variable(shape, name, boolean=True, bounds=[0, 1]) if needed else None
    if not _is_integer(variable):
        return None
    changed = {"boolean": False, "integer": False}
    if attributes["boolean"]:
        lower, upper = (
            np.array(np.broadcast_to(each, shape), float) for each in variable.get_bounds()
        )
        at = ... if attributes["boolean"] is True else variable.boolean_idx
        lower[at], upper[at] = lower[at].clip(min=0), upper[at].clip(max=1)
        return cp.Variable(shape, name, **attributes | changed | {"bounds": [lower, upper]})
    return cp.Variable(shape, name, **attributes | changed)


def _is_integer(variable: cp.Variable) -> bool:
    return bool(variable.attributes["boolean"] or variable.attributes["integer"])


def listed(given: Any) -> list[Any]:
    """What stands under a name, as a list."""
    return list(given) if isinstance(given, list | tuple) else [given]
