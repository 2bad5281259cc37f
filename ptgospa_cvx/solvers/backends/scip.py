"""SCIP, through pyscipopt."""

import time
from itertools import pairwise
from typing import Any

import numpy as np

from ptgospa_cvx.solvers.backend import CvxpyBackend


class Scip(CvxpyBackend):
    """The call is ours, since CVXPY's drops the solution, or fails, at most of SCIP's limits."""

    def call(self, interface: Any, data: dict[str, Any], settings: dict[str, Any]) -> Any:
        """Run SCIP, and answer as CVXPY's own interface does."""
        import pyscipopt

        started = time.perf_counter()
        model = pyscipopt.Model()
        model.redirectOutput()
        model.hideOutput()
        for name, value in (settings | settings.pop("scip_params", {})).items():
            if name != "scip_params":
                _set(model, name, value)
        variables, rows = _load(model, data)
        linear = not data["bool_vars_idx"] and not data["int_vars_idx"]
        if linear:  # Or SCIP has no duals to give.
            model.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)
            model.setHeuristics(pyscipopt.SCIP_PARAMSETTING.OFF)
            model.disablePropagation()
        left = model.getParam("limits/time") - (time.perf_counter() - started)
        model.setParam("limits/time", max(left, 0))
        model.optimize()

        status = model.getStatus()
        raw = {"model": model, "status": "solver_error", "solve_time": 0.0, "num_iters": 0}
        if model.getNSols():
            best = model.getBestSol()
            raw["status"] = "optimal" if status == "optimal" else "user_limit"
            raw["primal"] = np.array([best[variable] for variable in variables])
            raw["value"] = model.getSolObjVal(best)
        if linear and status == "optimal":
            dual = -np.array([model.getDualsolLinear(row) for row in rows])
            raw["eq_dual"], raw["ineq_dual"] = np.split(dual, [data["dims"].zero])
        return raw


def _set(model: Any, name: str, value: Any) -> None:
    try:
        model.setParam(name, value)
    except (LookupError, OverflowError, TypeError, ValueError) as error:
        raise ValueError(f"{name} = {value!r} is not a valid option") from error


def _load(model: Any, data: dict[str, Any]) -> tuple[list[Any], list[Any]]:
    """Pass SCIP the matrices that CVXPY has made, and return its variables and rows."""
    from pyscipopt import quicksum

    count = len(data["c"])
    low, high = (
        [None] * count if data[key] is None else data[key].tolist()
        for key in ("lower_bounds", "upper_bounds")
    )
    variables = [
        model.addVar(obj=cost, vtype="B")
        if n in data["bool_vars_idx"]
        else model.addVar(
            obj=cost, vtype="I" if n in data["int_vars_idx"] else "C", lb=low[n], ub=high[n]
        )
        for n, cost in enumerate(data["c"].tolist())
    ]
    matrix, rows = data["A"].tocsr(), []
    entries = list(zip(matrix.data.tolist(), matrix.indices.tolist(), strict=True))
    for n, (first, stop) in enumerate(pairwise(matrix.indptr)):
        row, bound = quicksum(a * variables[j] for a, j in entries[first:stop]), data["b"][n]
        rows.append(model.addCons(row == bound if n < data["dims"].zero else row <= bound))
    return variables, rows


SCIP = Scip("SCIP", package="pyscipopt", time_limit_option="limits/time", resolution=1e-11)
