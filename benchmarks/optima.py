"""Prove the optima of the set `hard`, and write them into the package."""

import json
import math

import ptgospa_cvx as pt
from ptgospa_cvx.benchmarking.hard_set import OPTIMA, hard
from ptgospa_cvx.solvers.registry import find_solver
from ptgospa_cvx.solvers.solution import TOLERANCE
from ptgospa_cvx.support.atomic import write_text

# Not HiGHS: we tune it on this set, and these values are the check on that.
SOLVERS = "GLPK_MI", "SCIP"


def _proved(name: str, model: pt.Model, method: str) -> float:
    first, second = solutions = [model.solve(method, solver=solver) for solver in SOLVERS]
    if any(each.status != "optimal" for each in solutions) or not math.isclose(
        first.objective, second.objective, rel_tol=TOLERANCE
    ):
        raise RuntimeError(f"{name}, {method}, gave {first!r} and {second!r}")
    print(name, method, *(f"{each.solve_time:.1f} s" for each in solutions), flush=True)
    return round(first.objective, 6)


def main() -> None:
    """Solve each model by both methods with both solvers, which must agree."""
    optima = {
        name: {method: _proved(name, model, method) for method in ("exact", "relaxed")}
        for name, model in hard().items()
    }
    record = {
        "format": "ptgospa-optima/1",
        "command": "python -m benchmarks.optima",
        "solvers": {
            each.name: f"{each.package} {each.version}" for each in map(find_solver, SOLVERS)
        },
        "optima": optima,
    }
    write_text(OPTIMA, json.dumps(record, indent=2) + "\n", overwrite=True)


if __name__ == "__main__":
    main()
