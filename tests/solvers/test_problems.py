"""Small CVXPY problems other than ours, each written to trip a solver or its interface."""

from itertools import product

import cvxpy as cp
import numpy as np
import pytest
from pytest import approx

import ptgospa_cvx as pt
from tests.metrics.cases import SOLVERS
from tests.solvers.test_programs import THROUGH_CVXPY, UNLISTED, UNTRUSTED, solve


@pytest.mark.parametrize(("solver", "options"), UNTRUSTED)
def test_a_variable_above_one(solver, options):
    x = cp.Variable(nonneg=True)
    solution = solve(cp.Problem(cp.Minimize(-x), [x <= 3]), solver, options)
    assert (solution.status, solution.objective, x.value) == ("optimal", approx(-3), approx(3))


def test_a_general_integer_under_an_unlisted_option():
    n = cp.Variable(integer=True)
    solution = solve(cp.Problem(cp.Minimize(-n), [2 * n <= 3, n >= 0]), "HIGHS", UNLISTED)
    assert (solution.status, solution.objective, solution.bound) == ("feasible", -1, approx(-1.5))


@pytest.mark.parametrize(
    ("solver", "status"), [("SCIP", "optimal"), ("HIGHS", "optimal"), ("CLARABEL", "feasible")]
)
def test_a_quadratic_goes_through_cvxpy(solver, status):
    x = cp.Variable(3, bounds=[0, 1])
    solution = solve(cp.Problem(cp.Minimize(cp.sum_squares(x) - cp.sum(x)), [x[0] <= 1]), solver)
    assert (solution.status, solution.objective) == (status, approx(-0.75, abs=1e-5))


@pytest.mark.parametrize(
    ("solver", "cost", "cause"),
    [("GLPK", cp.square, "GLPK_MI cannot take.*not linear"), ("HIGHS", cp.sqrt, "not convex")],
)
def test_what_a_solver_cannot_take_is_refused_by_name(solver, cost, cause):
    with pytest.raises(pt.InputError, match=cause):
        solve(cp.Problem(cp.Minimize(cost(cp.Variable(nonneg=True)))), solver)


@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize(
    ("solver", "options"), [*((each, {}) for each in SOLVERS), ("HIGHS", {"mip_max_nodes": 5})]
)
def test_an_infeasible_problem_keeps_no_earlier_values(solver, options, integer):
    x = cp.Variable(2, integer=integer, bounds=[0, 1], value=[1, 1])
    problem = cp.Problem(cp.Minimize(x[0]), [cp.sum(x) >= 3])
    assert (solve(problem, solver, options).status, x.value) == ("infeasible", None)


def test_a_cutoff_does_not_make_a_problem_infeasible():
    x = cp.Variable(3, boolean=True)
    problem = cp.Problem(cp.Minimize(cp.sum(x)), [x + x[[1, 2, 0]] >= 1])
    assert solve(problem, "HIGHS", {"objective_bound": -1e9}).status in ("unknown", "feasible")


@pytest.mark.parametrize("solver", [*SOLVERS, *THROUGH_CVXPY])
def test_empty_rows_and_the_bounds_of_a_binary_count(solver):
    w = cp.Variable(2, boolean=True, bounds=[0, np.array([0, 1])])
    most, rows = cp.Maximize(cp.sum(w) + 5), [w[0] + w[1] <= 2]
    assert solve(cp.Problem(most, rows), solver).objective == approx(6)
    assert solve(cp.Problem(most, [*rows, np.zeros(2) @ w >= 1]), solver).status == "infeasible"


@pytest.mark.parametrize("solver", [*SOLVERS, "CLARABEL"])
@pytest.mark.parametrize("sense", [cp.Minimize, cp.Maximize])
def test_duals_are_cvxpys_also_for_a_row_with_one_variable(sense, solver):
    x = cp.Variable(3, bounds=[-9, 9])
    rows = [1e3 * x[0] <= 2e3, x[0] + x[1] == 1, x[2] >= 0.5]
    cost = np.array([-3, 1, 2]) @ x
    problem = cp.Problem(sense(cost if sense is cp.Minimize else -cost), rows)
    expected = [problem.solve("CLARABEL"), *(each.dual_value for each in rows)]
    solution = solve(problem, solver)
    assert [solution.objective, *(each.dual_value for each in rows)] == approx(expected, rel=1e-5)


def test_highs_takes_its_options_as_cvxpy_documents_them(tmp_path):
    x = cp.Variable(2, integer=True, bounds=[0, 5])
    problem = cp.Problem(cp.Maximize(cp.sum(x)), [x[0] + 2 * x[1] <= 6])
    files = {"write_model_file": str(tmp_path / "a.mps"), "log_file": str(tmp_path / "a.log")}
    solution = solve(problem, "HIGHS", {"highs_options": {"solver": "choose"}, **files})
    assert (solution.status, solution.objective) == ("optimal", approx(5))
    assert "COLUMNS" in (tmp_path / "a.mps").read_text()
    assert "Optimal" in (tmp_path / "a.log").read_text()
    for name, value in {"threads": [1], "write_model_file": str(tmp_path / "no/a.mps")}.items():
        with pytest.raises(pt.InputError, match=f"refused solver_options: {name} = [^\n]*$"):
            solve(problem, "HIGHS", {name: value})


def fixed_charges(big, capped):
    """Five units from three sites, each with a charge to open it. The least cost is 19."""
    x = cp.Variable(3, bounds=[0, np.array([3, 3, 6]) if capped else np.inf])
    is_open = cp.Variable(3, boolean=True)
    cost = np.array([3, 4, 2]) @ x + np.array([5, 6, 9]) @ is_open
    return cp.Problem(cp.Minimize(cost), [x <= big * is_open, cp.sum(x) >= 5]), 19


def two_jobs(big):
    """Jobs of lengths 2 and 3 on one machine. The least sum of their starts is 2."""
    start, first = cp.Variable(2, nonneg=True), cp.Variable(boolean=True)
    apart = [start[0] + 2 <= start[1] + big * (1 - first), start[1] + 3 <= start[0] + big * first]
    return cp.Problem(cp.Minimize(cp.sum(start)), apart), 2


def knapsack(big):
    """The choice that would be best is too heavy by 1. Enumeration gives the optimum."""
    rng, choices = np.random.default_rng(0), np.array(list(product([0, 1], repeat=10)))
    weight = rng.integers(big, 2 * big, 10)
    cost, load = -weight / big - rng.uniform(0, 0.3, 10), choices @ weight
    limit = load[np.where(load <= weight.sum() / 2, choices @ cost, 0).argmin()] - 1
    w = cp.Variable(10, boolean=True)
    optimum = (choices @ cost)[load <= limit].min()
    return cp.Problem(cp.Minimize(cost @ w), [weight @ w <= limit]), optimum


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("big", [10**4, 10**6, 10**9])
def test_a_big_m_gives_the_optimum_or_an_error(big, solver):
    heavy = knapsack(min(big, 10**8))
    for problem, optimum in (
        fixed_charges(big, True),
        fixed_charges(big, False),
        two_jobs(big),
        heavy,
    ):
        try:
            solution = solve(problem, solver)
        except pt.SolverError as error:
            if big < 10**9 or "big M" not in str(error):
                raise
        else:
            assert (solution.status, solution.objective) == ("optimal", approx(optimum))


@pytest.mark.parametrize("solver", SOLVERS)
def test_values_far_inside_their_bounds(solver):
    options = {"presolve": "GLP_OFF"} if solver == "GLPK_MI" else {}  # It passes over such rows.
    x = cp.Variable(2, bounds=[0, 1])
    problem = cp.Problem(cp.Minimize(x[0] + 2 * x[1]), [cp.sum(x) >= 3e-8, x[0] <= 1e-8 + x[1]])
    assert solve(problem, solver, options).objective == approx(4e-8, rel=1e-6, abs=0)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize("far", [1e6, np.inf])
def test_a_faint_cost_on_a_long_range_proves_no_false_bound(far, integer, solver):
    dear, faint = cp.Variable(bounds=[0, 1]), cp.Variable(integer=integer, bounds=[0, far])
    solution = solve(cp.Problem(cp.Minimize(1e15 * dear - faint), [dear + faint >= 1]), solver)
    if far == np.inf:
        assert (solution.status in ("unbounded", "feasible"), solution.bound) == (True, None)
    else:
        assert solution.bound - solution.tolerance <= -far * (1 - 1e-15)


@pytest.mark.parametrize("solver", SOLVERS)
def test_infinite_and_huge_sides(solver):
    x, n = cp.Variable(2, bounds=[0, 1]), cp.Variable(integer=True, bounds=[0, 1e25])
    most = cp.Maximize(cp.sum(x))
    assert solve(cp.Problem(most, [x <= np.array([np.inf, 0.5])]), solver).objective == 1.5
    assert solve(cp.Problem(most, [x[0] == np.inf]), solver).status == "infeasible"
    assert solve(cp.Problem(cp.Maximize(n), [n >= x]), solver).status in ("optimal", "unknown")


@pytest.mark.parametrize("cost", [cp.abs, cp.square])
def test_a_parameter_needs_a_value_and_auxiliaries_follow_it(cost):
    x, centre = cp.Variable(bounds=[0, 1]), cp.Parameter(name="centre")
    problem = cp.Problem(cp.Maximize(-cost(x - centre)))
    with pytest.raises(pt.InputError, match="centre has no value"):
        solve(problem)
    for centre.value in (2, 50, 0.5):
        expected = -cost(max(centre.value - 1, 0)).value
        assert solve(problem).objective == approx(expected, abs=1e-6)


@pytest.mark.parametrize("constant", [np.nan, np.inf])
def test_an_objective_must_be_finite(constant):
    with pytest.raises(pt.InputError, match="not finite"):
        solve(cp.Problem(cp.Minimize(cp.Variable(nonneg=True) + constant)))


class Idle:
    name = "idle"

    def available(self):
        return True

    def solve(self, problem, *, time_limit, options):
        return pt.Outcome("time_limit", 0.0)


@pytest.mark.parametrize("cost", [cp.abs, cp.square])
@pytest.mark.parametrize("earlier", [-1, 1])
def test_an_earlier_solve_leaves_no_status_and_no_value(earlier, cost):
    x, cap = cp.Variable(bounds=[0, 1]), cp.Parameter(value=earlier)
    problem = cp.Problem(cp.Minimize(cost(x)), [x <= cap])
    problem.solve("CLARABEL")
    cap.value = 0.5
    assert solve(problem, Idle()).status == "time_limit"
    assert (problem.status, problem.value, x.value) == (None, None, None)


def test_a_quadratic_keeps_the_bounds_of_a_binary():
    w = cp.Variable(2, boolean=True, bounds=[0, np.array([0, 1])])
    assert solve(cp.Problem(cp.Minimize(cp.sum_squares(w - 1))), "SCIP").objective == approx(1)


def test_a_quadratic_with_no_feasible_point_is_not_unbounded():
    x = cp.Variable(2)
    cost = cp.Minimize(cp.square(x[0]) + x[1])
    assert solve(cp.Problem(cost, [x[0] <= 0, x[0] >= 1]), "SCIP").status == "infeasible"
    assert solve(cp.Problem(cost, [x[0] <= 0]), "SCIP").status == "unbounded"
    assert x.value is None


def test_a_faint_quadratic_has_a_tolerance_that_covers_it():
    x = cp.Variable(2)
    found = solve(cp.Problem(cp.Minimize(1e-9 * cp.sum_squares(x - 1)), [cp.sum(x) <= 1]), "SCIP")
    assert found.bound - found.tolerance <= 0.5e-9


def test_a_constraint_whose_sides_are_both_near_zero_holds():
    x = cp.Variable(2)
    problem = cp.Problem(cp.Minimize(cp.sum_squares(x - np.array([1, -1]))), [x[0] == x[1]])
    assert solve(problem, "CLARABEL").objective == approx(2)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("cost", [1e-14, 1e14])
def test_a_column_in_no_row_neither_hides_nor_is_hidden(cost, solver):
    x, alone = cp.Variable(2, nonneg=True), cp.Variable(nonneg=True)
    rest, rows = -x[0] - 2 * x[1], [cp.sum(x) <= 3]
    assert solve(cp.Problem(cp.Minimize(rest + cost * alone), rows), solver).objective == approx(-6)
    assert solve(cp.Problem(cp.Minimize(rest - cost * alone), rows), solver).status == "unbounded"
