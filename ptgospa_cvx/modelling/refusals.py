"""What a model cannot be made of, with the name of the part that is at fault."""

from collections.abc import Sequence
from typing import Any

import cvxpy as cp
from cvxpy.atoms.elementwise.logic import LogicExpression
from cvxpy.transforms.indicator import indicator

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.models.settings import Method
from ptgospa_cvx.solvers.backend import Backend
from ptgospa_cvx.solvers.conversion import is_linear
from ptgospa_cvx.solvers.nonlinear import can_take

_CLAIMED = "is_weights_of_a_model"


def claim(weights: cp.Expression) -> None:
    """Mark a model's variable, which in another model would be free of the paper's constraints."""
    setattr(weights, _CLAIMED, True)


def check_parts(
    objective: Any, constraints: Sequence[tuple[str, Any]], weights: cp.Expression
) -> None:
    """Refuse what no solver could be given."""
    if not (isinstance(objective, cp.Expression) and objective.size == 1):
        raise InputError(
            f"the objective must be one CVXPY expression to minimise, got {objective!r:.60}"
        )
    _check_part("the objective", cp.Minimize(cp.sum(objective)), weights)
    names: dict[int, str] = {}
    for name, each in constraints:
        if not isinstance(each, cp.Constraint):
            raise InputError(f"the constraint {name!r} is no CVXPY constraint: {each!r:.60}")
        if each.id in names:  # Each would be given the dual of both.
            raise InputError(f"the constraint {name!r} is there already, as {names[each.id]!r}")
        names[each.id] = name
        _check_part(f"the constraint {name!r}", each, weights)


def _check_part(subject: str, part: Any, weights: cp.Expression) -> None:
    if not part.is_dcp():
        raise InputError(
            f"{subject} is not convex by CVXPY's rules; `switches` is convex, "
            "so it can be capped or charged, and not demanded or rewarded"
        )
    if any(hasattr(each, _CLAIMED) and each is not weights for each in part.variables()):
        raise InputError(f"{subject} is written in the weights of another model")
    if any(each.attributes["boolean"] and each.parameters() for each in part.variables()):
        raise InputError(
            f"{subject} has a boolean variable with a parameter in its bounds, which CVXPY "
            "ignores; write that bound as a constraint"
        )


def check_transparent(objective: cp.Expression, constraints: Sequence[tuple[str, Any]]) -> None:
    """Refuse what hides variables or constraints, whose integrality a method could not set."""
    waiting = [("the objective", objective)]
    waiting += [(f"the constraint {name!r}", each) for name, each in constraints]
    while waiting:
        subject, node = waiting.pop()
        if isinstance(node, cp.FiniteSet | LogicExpression | indicator):
            raise InputError(
                f"{subject} uses CVXPY's {type(node).__name__}, which a model cannot take; "
                "write it as plain constraints, with boolean variables of your own if need be"
            )
        waiting += [(subject, each) for each in getattr(node, "args", ())]


def check_cones(
    problem: cp.Problem, names: Sequence[str], method: Method, backend: Backend
) -> None:
    """Name the first part that the solver cannot take, beside the problem's own integrality."""
    if can_take(backend, problem):
        return
    nothing = cp.Minimize(sum(0 * cp.sum(each) for each in problem.variables()))
    parts = [("a variable's domain", cp.Problem(nothing))] + [
        (f"the constraint {name!r}", cp.Problem(nothing, [each]))
        for name, each in zip(names, problem.constraints, strict=True)
    ]
    refused = (name for name, part in parts if not (is_linear(part) or can_take(backend, part)))
    raise InputError(
        f"{next(refused, 'the objective')} is not linear, and {backend.name} cannot take it with "
        f"the {method} method; SCIP takes squares and norms"
        + (", as does CLARABEL" if method == "relaxed" else "")
    )
