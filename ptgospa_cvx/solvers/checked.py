"""Solving with a backend whose word is no proof: the bound comes from duals that we check."""

from collections.abc import Callable

import cvxpy as cp
import numpy as np
from scipy import sparse
from scipy.optimize import OptimizeResult

from ptgospa_cvx.errors import SolverError
from ptgospa_cvx.solvers.backend import CvxpyBackend, Outcome, Status
from ptgospa_cvx.solvers.program import Program, duality_gap
from ptgospa_cvx.solvers.refinement import Refinement
from ptgospa_cvx.support.arrays import Floats

# A solve has ended once its gap is this share of the largest cost. The gap is reported too.
_ENDED = 1e-8


def solve_checked(
    problem: cp.Problem, backend: CvxpyBackend, call: Callable[[cp.Problem], Outcome]
) -> Outcome:
    """Leave a feasible point, if one is found, in the variables. The gap is our own."""
    program, unpack = _as_program(problem)
    outcomes: list[Outcome] = []

    def solve(linear: Program) -> tuple[Floats, Floats] | None:
        stated, values = linear.state(binary=False)
        outcomes.append(call(stated))
        point = values()
        if point is None or not np.isfinite(point).all():
            return None
        return point.clip(0, 1), _duals(linear, stated)

    relaxed = Refinement(program, solve, backend.resolution)
    point, ended = relaxed.point, _ENDED * np.abs(program.cost).max(initial=1)
    if problem.is_mixed_integer():
        point = program.accept(point, binary=True)
        if backend.integer and (point is None or relaxed.gap > ended):
            stated, values = program.state(binary=True)
            outcomes.append(call(stated))
            found = program.accept(values(), binary=True)
            point = point if found is None else found
        elif point is None and relaxed.gap <= ended and outcomes[-1].status != "time_limit":
            raise SolverError(
                f"{backend.name} solves only linear programs, and the relaxation does not settle "
                "the exact value here: ask for the relaxed method, or use a solver such as HIGHS"
            )
    unpack(point, relaxed.dual)
    gap = np.inf if point is None else duality_gap(program, point, relaxed.dual)
    status: Status = "time_limit" if outcomes[-1].status == "time_limit" else "feasible"
    seconds = sum(outcome.solve_time for outcome in outcomes)
    return Outcome("optimal" if gap <= ended else status, seconds, gap, outcomes[-1].nodes)


def _duals(program: Program, problem: cp.Problem) -> Floats:
    """Any duals give a true bound, so zeros stand in for those that the solver leaves out."""
    dual = np.zeros(len(program.bound))
    kinds = [rows for rows in (~program.tight, program.tight) if rows.any()]
    for rows, constraint in zip(kinds, problem.constraints, strict=True):
        if constraint.dual_value is not None:
            dual[rows] = np.nan_to_num(np.ravel(constraint.dual_value), posinf=0, neginf=0)
    return np.where(program.tight, dual, dual.clip(min=0))


def _as_program(problem: cp.Problem) -> tuple[Program, Callable[[Floats | None, Floats], None]]:
    """The problem's matrices, and a function that puts a point and duals into the problem.

    Each variable is a weight or the size of a change in one, so the unit box holds an optimum.
    """
    data, chain, inverse = problem.get_problem_data(cp.SCIPY)
    count = len(data["c"])
    equal, at_most = (
        sparse.csr_array((0, count) if data[key] is None else data[key]) for key in "AG"
    )
    bound = np.concatenate([[], *(data[key] for key in "bh" if data[key] is not None)])
    tight = np.arange(len(bound)) < equal.shape[0]
    assigns = np.isin(np.arange(count), data["bool_vars_idx"])
    matrix = sparse.vstack([equal, at_most], format="csr")

    def unpack(point: Floats | None, dual: Floats) -> None:
        answer = OptimizeResult(
            status=0,
            fun=0.0,
            x=np.full(count, np.nan) if point is None else point,
            eqlin={"marginals": -dual[tight]},
            ineqlin={"marginals": -dual[~tight]},
        )
        problem.unpack(chain.invert(answer, inverse))

    return Program(data["c"], matrix, bound, assigns, tight), unpack
