"""A convex problem that is not linear, through CVXPY's own interface to the solver."""

from collections.abc import Callable
from dataclasses import replace

import cvxpy as cp
import numpy as np
from scipy import sparse

from ptgospa_cvx.errors import InputError, SolverError
from ptgospa_cvx.solvers.backend import Backend, CvxpyBackend
from ptgospa_cvx.solvers.conversion import check_parameters, clear
from ptgospa_cvx.solvers.program import FEASIBLE
from ptgospa_cvx.solvers.solution import Solution

# We cannot scale such a problem, so the solver's absolute tolerance applies in the user's units.
_TOLERANCE = 1e-6


def can_take(backend: Backend, problem: cp.Problem) -> bool:
    """Whether the solver has the cones that a convex problem needs, as far as CVXPY knows."""
    check_parameters(problem)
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
    claim = _checked(problem, backend, call)
    if claim.status == "unbounded":  # Solvers say so too where nothing is feasible.
        nothing = cp.Minimize(sum(0 * cp.sum(each) for each in problem.variables()))
        probe = _checked(cp.Problem(nothing, problem.constraints), backend, call)
        claim = replace(claim, status=probe.status) if probe.objective is None else claim
        clear(problem)
    if trusted:
        return claim
    status = "feasible" if claim.status == "optimal" else claim.status
    return replace(claim, status=status, bound=None)


def _checked(
    problem: cp.Problem, backend: Backend, call: Callable[[cp.Problem], Solution]
) -> Solution:
    """The solver's answer, less a point that is not feasible."""
    # Some of CVXPY's interfaces ignore the bounds of a boolean, so they are stated as rows.
    booleans = (each for each in problem.variables() if each.attributes["boolean"])
    bounds = [bound for each in booleans for bound in each.domain]
    stated = cp.Problem(problem.objective, problem.constraints + bounds) if bounds else problem
    clear(problem)
    claim = call(stated)
    if claim.objective is not None and all(map(holds, stated.constraints)):
        return replace(claim, tolerance=_TOLERANCE)
    clear(problem)
    if claim.status == "optimal":
        raise SolverError(f"{backend.name} called a point optimal that breaks a constraint")
    return replace(claim.without_point(), bound=None)


def holds(constraint: cp.Constraint) -> bool:
    """Whether the variables' values meet it, to within a share of its sides' or constants' size."""
    values = [each.value for each in (*constraint.args, *constraint.constants())]
    numbers = (each.data if sparse.issparse(each) else each for each in values)
    sizes = [np.max(np.abs(each), initial=0) for each in numbers]
    # With no constant but 0, only the variables' own unit tells what is near.
    size = max(sizes) if any(sizes[len(constraint.args) :]) else max(*sizes, 1)
    return bool(np.max(constraint.violation(), initial=0) <= FEASIBLE * size)
