"""What a solver's own options do to the result."""

import numpy as np
import pytest
from pytest import approx

import ptgospa_cvx as pt
from ptgospa_cvx.examples import integrality_gap
from ptgospa_cvx.solvers.registry import find_solver
from ptgospa_cvx.solvers.session import Session
from tests.metrics.cases import SOLVERS, dense

TRUTH, ESTIMATE, PARAMETERS = integrality_gap()
SCIP_LIMITS = {
    **dict.fromkeys(["nodes", "totalnodes", "stallnodes", "memory", "time", "restarts"], 0),
    **{"solutions": 1, "bestsol": 1, "primal": 1e9, "dual": -1e9},
}
LIMITS = {
    "HIGHS": {
        **dict.fromkeys(["simplex_iteration_limit", "mip_max_nodes", "mip_max_leaves"], 0),
        **{"time_limit": 1e-9, "objective_bound": -1e9, "objective_target": 1e9},
    },
    "SCIP": {f"limits/{name}": value for name, value in SCIP_LIMITS.items()},
    "GLPK": {"it_lim": 1, "tm_lim": 1, "obj_ul": -1e9},
    "SCIPY": {"node_limit": 0, "maxiter": 0, "time_limit": 1e-9},
    "CLARABEL": {"max_iter": 1, "time_limit": 1e-9},
    "SCS": {"max_iters": 1},
    "OSQP": {"max_iter": 1},
    "CVXOPT": {"maxiters": 1},
}


def solve(solver, options=None, **keywords):
    how = {"solver": solver, "solver_options": options}
    return pt.ptgospa(TRUTH, ESTIMATE, **PARAMETERS, **how, **keywords)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("solver", "name"), [(solver, name) for solver, names in LIMITS.items() for name in names]
)
def test_a_stop_at_the_solvers_own_limit_gives_true_bounds(solver, name, recwarn):
    ways = [(42, {"method": "relaxed"}), (42, {"method": "relaxed", "formulation": "full"})]
    if solver in ("HIGHS", "SCIP", "GLPK", "SCIPY"):
        ways += [(43, {}), (43, {"lp_first": False})]
    for value, how in ways:
        result = solve(solver, {name: LIMITS[solver][name]}, **how)
        assert 0 < result.lower_bound <= value * (1 + 1e-12)
        assert result.upper_bound >= value * (1 - 1e-12)


@pytest.mark.parametrize("options", [{"limits/solutions": 1}, {"limits/primal": 1e9}])
def test_scip_hands_over_the_solution_that_it_has(options):
    problem = pt.formulate(*dense(0), c=10, gamma=6).problem
    assert Session(find_solver("SCIP"), None, options).solve(problem).status == "feasible"
    assert all(constraint.value(1e-6) for constraint in problem.constraints)


@pytest.mark.parametrize("solver", [*SOLVERS, "SCIPY", "CLARABEL", "SCS", "OSQP"])
def test_a_time_limit_may_be_of_any_length(solver):
    assert solve(solver, method="relaxed", time_limit=1e25).value == approx(42)


@pytest.mark.parametrize(
    ("solver", "options"),
    [
        ("HIGHS", {"dual_feasibility_tolerance": "1e-3"}),
        ("HIGHS", {"primal_feasibility_tolerance": 1e-3}),
        ("SCIP", {"numerics/dualfeastol": "1e-3"}),
        ("SCIP", {"numerics/dualfeastol": np.float32(1e-4)}),
        ("SCIP", {"scip_params": {"numerics/dualfeastol": 1e-3}}),
        ("SCIP", {"numerics/sumepsilon": 1e-3}),
        ("SCIPY", {"scipy_options": {"dual_feasibility_tolerance": 1e-3}}),
    ],
)
def test_a_looser_tolerance_is_no_proof_however_it_is_spelt(solver, options):
    with pytest.warns(pt.PtgospaWarning, match="not proved optimal"):
        loose = solve(solver, options, formulation="full")
    assert loose.lower_bound <= 43 <= loose.upper_bound * (1 + 1e-12)


@pytest.mark.parametrize(
    ("solver", "options"),
    [
        ("HIGHS", {"dual_feasibility_tolerance": "1e-9", "primal_feasibility_tolerance": 1e-9}),
        ("SCIP", {"scip_params": {"numerics/feastol": 1e-7}, "limits/nodes": 1000}),
    ],
)
def test_a_tighter_one_keeps_the_proof(solver, options):
    assert solve(solver, options, formulation="full").status == "optimal"


def test_highs_may_change_its_number_of_threads():
    for options in ({}, {"threads": 1}, {"threads": 2}, {"threads": "3"}, {}, {"threads": 1}):
        assert solve("HIGHS", options).value == approx(43)
