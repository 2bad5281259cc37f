"""SCIP, through pyscipopt."""

import time
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from ptgospa_cvx.solvers.backends.direct import DirectBackend
from ptgospa_cvx.solvers.program import Program
from ptgospa_cvx.solvers.solution import Solution, SolverStatus

# Any other of SCIP's endings is a limit of some kind.
_STATUSES: dict[str, SolverStatus] = {
    "optimal": "optimal",
    "timelimit": "time_limit",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "inforunbd": "unbounded",
}


class Scip(DirectBackend):
    """The call is ours, since CVXPY's drops the solution, or fails, at most of SCIP's limits."""

    def run(self, program: Program, settings: dict[str, Any]) -> Solution:
        """Load the program and solve it."""
        import pyscipopt

        started = time.perf_counter()
        model = pyscipopt.Model()
        model.redirectOutput()
        model.hideOutput()
        inner = settings.pop("scip_params", {})
        for name, value in (settings | inner).items():
            _set(model, name, value)
        if not program.has_unit_rows:
            model.setParam("numerics/feastol", min(model.feastol(), _feasibility(program)))
        variables, rows = _load(model, program)
        if not program.is_integer:  # Or SCIP has no duals to give.
            model.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)
            model.setHeuristics(pyscipopt.SCIP_PARAMSETTING.OFF)
            model.disablePropagation()
        left = model.getParam("limits/time") - (time.perf_counter() - started)
        model.setParam("limits/time", max(left, 0))
        model.optimize()
        if model.getStatus() == "userinterrupt":
            raise KeyboardInterrupt
        return _solution(model, variables, rows, integer=program.is_integer)


def _feasibility(program: Program) -> float:
    """SCIP's tolerance is a share of a row's side, so a large side needs a smaller one.

    It is no smaller than needed, as below 1e-7 SCIP's LP solver may complain on standard error.
    """
    return max(1e-6 / float(program.sides.max(initial=10)), 1e-9)


def _set(model: Any, name: str, value: Any) -> None:
    try:
        model.setParam(name, value)
    except (LookupError, OverflowError, TypeError, ValueError) as error:
        raise ValueError(f"{name} = {value!r} is not a valid option") from error


def _load(model: Any, program: Program) -> tuple[list[Any], list[Any]]:
    """Pass SCIP the program, and return its variables and rows."""
    from pyscipopt.scip import Expr, ExprCons, Term

    infinity = model.infinity()
    lower, upper, row_lower, row_upper = (
        each.clip(-infinity, infinity).tolist()
        for each in (program.lower, program.upper, program.row_lower, program.row_upper)
    )
    binary = (program.lower == 0) & (program.upper == 1)
    kinds = np.where(program.integrality, np.where(binary, "B", "I"), "C").tolist()
    variables = [
        model.addVar(obj=cost, vtype=kind, lb=low, ub=high)
        for cost, kind, low, high in zip(program.cost.tolist(), kinds, lower, upper, strict=True)
    ]
    terms, matrix = [Term(variable) for variable in variables], program.matrix
    entries = list(zip((terms[n] for n in matrix.indices), matrix.data.tolist(), strict=True))
    sums = (Expr(dict(entries[first:stop])) for first, stop in pairwise(matrix.indptr.tolist()))
    rows = [model.addCons(ExprCons(*row)) for row in zip(sums, row_lower, row_upper, strict=True)]
    return variables, rows


def _solution(model: Any, variables: list[Any], rows: list[Any], *, integer: bool) -> Solution:
    status, bound = _STATUSES.get(model.getStatus(), "feasible"), model.getDualbound()
    solved = model.getNTotalNodes() > 0  # Before its first node, SCIP has no count to give.
    solution = Solution(
        status,
        bound=None if model.isInfinity(abs(bound)) else bound,
        nodes=model.getNTotalNodes() if integer else None,
        iterations=model.getNLPIterations() if solved else 0,
    )
    if not model.getNSols() or status == "unbounded":
        return solution
    best = model.getBestSol()
    solution = replace(solution, x=np.array([best[variable] for variable in variables]))
    if status == "optimal" and not integer:
        solution = replace(solution, duals=-np.array([model.getDualSolVal(row) for row in rows]))
    objective = model.getSolObjVal(best)
    return solution.with_gap(objective, np.inf if solution.bound is None else objective - bound)
