"""From a named problem to an answer that says no more than is proved."""

from dataclasses import replace

import cvxpy as cp
import numpy as np

from ptgospa_cvx.errors import SolverError, warn
from ptgospa_cvx.modelling import point
from ptgospa_cvx.modelling.problem import NamedProblem
from ptgospa_cvx.modelling.refusals import check_cones
from ptgospa_cvx.models.settings import Method
from ptgospa_cvx.solvers.conversion import clear, is_linear
from ptgospa_cvx.solvers.session import Session
from ptgospa_cvx.solvers.solution import Solution


def solve(named: NamedProblem, method: Method, session: Session) -> Solution:
    """Leave a checked point in the variables, or none. Warn of an answer that is not proved."""
    solver = session.backend.name
    for each in named.weights.variables():  # The problem may not hold them.
        each.save_value(None)
    try:
        found = _search(named, method, session)
        if found.status == "unknown":
            raise SolverError(f"{solver} stopped without a point: {session.cause(found.status)}")
        if found.objective is not None and (broken := point.broken(named)):
            raise SolverError(
                f"{solver} gave a point that breaks the constraint {broken[0]!r}; "
                "it may help to write that in units near 1"
            )
    except BaseException:  # Also at Ctrl-C, when the relaxation's values are in the variables.
        clear(named.stated)
        raise
    # Summed afresh, since the solver's is a large constant less the savings, which cancels.
    judged = found.judged(None if found.objective is None else float(np.sum(named.objective.value)))
    if judged.status in ("time_limit", "feasible"):
        warn(
            f"the solution is not proved optimal: {session.cause(judged.status)}. "
            f"The objective is {judged.objective}, and its bound {judged.bound}",
            about_input=False,
        )
    return judged


def conflict(named: NamedProblem, method: Method, session: Session) -> list[str]:
    """Of an infeasible problem, constraints that cannot hold together.

    Each in turn is left out for good if the rest are still infeasible. The paper's come first
    among the names and so are tried last, which leaves as few of the user's as will do.
    """
    kept, proved = named.groups, True
    try:
        for name in reversed(named.groups):
            rest = {other: group for other, group in kept.items() if other != name}
            trial = _search(NamedProblem(cp.Constant(0), rest, named.weights), method, session)
            if trial.status == "infeasible":
                kept = rest
            proved &= trial.status == "infeasible" or trial.objective is not None
    finally:
        clear(named.stated)
    if not proved:
        cause = "the search for the conflict stopped early, so some names may be spare"
        warn(cause, about_input=False)
    return list(kept)


def _search(named: NamedProblem, method: Method, session: Session) -> Solution:
    """The relaxation comes first, since an integral one proves the exact optimum."""
    if not is_linear(named.stated):
        return _solve_nonlinear(named, method, session)
    relaxed = session.solve(named.for_method("relaxed"))
    if relaxed.objective is not None:
        point.round_integers(named)
    if method == "relaxed" or relaxed.status == "infeasible":
        return relaxed
    if relaxed.status == "optimal" and point.is_integral(named):
        return relaxed
    exact = session.solve(named.for_method("exact"))
    if relaxed.bound is not None and (exact.bound is None or exact.bound < relaxed.bound):
        return replace(exact, bound=relaxed.bound, tolerance=relaxed.tolerance)
    return exact


def _solve_nonlinear(named: NamedProblem, method: Method, session: Session) -> Solution:
    """A session scales linear programs only, so here the objective is scaled for it."""
    names = [name for name, _ in named.each]
    check_cones(named.for_method(method), names, method, session.backend)
    problem, scale = named.scaled(method)
    solution = session.solve(problem).rescaled(scale)
    for dual in (dual for each in problem.constraints for dual in each.dual_variables):
        dual.save_value(None if dual.value is None else scale * dual.value)
    if solution.objective is not None:
        point.round_integers(named)
    return solution
