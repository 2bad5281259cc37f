"""A convex problem that is not linear, through CVXPY's own interface to the solver."""

from collections.abc import Callable
from dataclasses import replace

import cvxpy as cp
import numpy as np
from scipy import sparse

from ptgospa_cvx.errors import InputError, SolverError
from ptgospa_cvx.solvers.backend import Backend, CvxpyBackend
from ptgospa_cvx.solvers.conversion import clear
from ptgospa_cvx.solvers.program import FEASIBLE
from ptgospa_cvx.solvers.solution import Solution


def can_take(backend: Backend, problem: cp.Problem) -> bool:
    """Whether the solver has the cones that a convex problem needs, as far as CVXPY knows."""
    try:
        if isinstance(backend, CvxpyBackend) and backend.cvxpy_name(True) in cp.installed_solvers():
            problem.get_problem_data(backend.cvxpy_name(problem.is_mixed_integer()))
    except cp.SolverError:
        return False
    return True


def solve(
    problem: cp.Problem, backend: Backend, call: Callable[[cp.Problem], Solution], *, trusted: bool
) -> Solution:
    """We cannot recompute such a bound, so only a trusted solver proves an optimum."""
    if not problem.is_dcp():
        raise InputError("the problem is not convex by CVXPY's rules")
    if not can_take(backend, problem):
        kind = "an integer problem" if problem.is_mixed_integer() else "a problem"
        raise InputError(f"{backend.name} cannot take {kind} like this, which is not linear")
    clear(problem)
    claim = call(problem)
    if claim.objective is not None and all(map(holds, problem.constraints)):
        if trusted:
            return claim
        return replace(
            claim, bound=None, status="feasible" if claim.status == "optimal" else claim.status
        )
    clear(problem)
    if claim.status == "optimal":
        raise SolverError(f"{backend.name} called a point optimal that breaks a constraint")
    status = "unknown" if claim.status == "feasible" else claim.status
    return replace(claim, status=status, objective=None, bound=None)


def holds(constraint: cp.Constraint) -> bool:
    """To within a share of its sides' size, or of its constants' where the sides are near 0."""
    values = [each.value for each in (*constraint.args, *constraint.constants())]
    numbers = (each.data if sparse.issparse(each) else each for each in values)
    size = max(np.max(np.abs(each), initial=0) for each in numbers) or 1
    return bool(np.max(constraint.violation(), initial=0) <= FEASIBLE * size)
