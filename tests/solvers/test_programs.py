"""Programs other than ours. SciPy's `milp` is the witness, on copies that are well scaled."""

from dataclasses import replace
from functools import cache
from itertools import product

import cvxpy as cp
import numpy as np
import pytest
from pytest import approx
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

import ptgospa_cvx as pt
from ptgospa_cvx.solvers.certify import duality_gap, with_implied_bounds
from ptgospa_cvx.solvers.program import Program
from ptgospa_cvx.solvers.registry import find_solver
from ptgospa_cvx.solvers.session import Session
from tests.metrics.cases import SOLVERS

UNLISTED = {"small_matrix_value": 1e-10}
UNTRUSTED = [("CLARABEL", {}), ("HIGHS", {"solver": "ipm"}), ("HIGHS", UNLISTED)]
THROUGH_CVXPY = [pt.CvxpyBackend("HIGHS"), pt.CvxpyBackend("SCIP"), find_solver("SCIPY")]


def solve(problem, solver="HIGHS", options=None):
    return Session(find_solver(solver), None, options).solve(problem)


def random_program(rng):
    """Rows around a hidden point, a few of which may miss it. Integers have finite bounds."""
    rows, columns = rng.integers(1, 8, 2)
    matrix = rng.integers(-9, 10, (rows, columns)) * (rng.random((rows, columns)) < 0.7) / 4
    hidden, integrality = rng.integers(-3, 6, columns), rng.random(columns) < rng.choice([0, 0.6])

    def around(centre, infinite):
        widths = rng.integers(0, 9, (2, len(centre))) / 2
        widths[rng.random(widths.shape) < infinite] = np.inf
        return centre - widths[0], centre + widths[1]

    sides = around(matrix @ hidden + 7.25 * (rng.random(rows) < 0.1), 0.35)
    bounds = around(hidden, 0.4 * ~integrality)
    cost = rng.integers(-9, 10, columns) / 3
    return Program(cost, sparse.csr_array(matrix), *sides, *bounds, integrality, offset=2.5)


def badly_scaled(program, rng):
    """The same program in other units, and the unit of its objective."""
    rows = 10 ** rng.uniform(-9, 9, len(program.row_upper))
    columns = np.where(program.integrality, 1, 10 ** rng.uniform(-7, 7, len(program.cost)))
    unit = 10 ** rng.uniform(-11, 11)
    matrix = sparse.csr_array(program.matrix * rows[:, None] / columns)
    sides = program.row_lower * rows, program.row_upper * rows
    bounds = program.lower * columns, program.upper * columns
    cost = program.cost * unit / columns
    return Program(cost, matrix, *sides, *bounds, program.integrality, program.offset * unit), unit


@cache
def witnessed(seed):
    """A program, with its status and its optimum."""
    program = random_program(np.random.default_rng(seed))
    lower, upper = (
        np.where(program.integrality, rounded(side), side)
        for rounded, side in ((np.ceil, program.lower), (np.floor, program.upper))
    )

    def least(cost, box):
        rows = LinearConstraint(program.matrix, program.row_lower, program.row_upper)
        bounds, options = Bounds(lower.clip(min=-box), upper.clip(max=box)), {"mip_rel_gap": 0}
        how = {"integrality": program.integrality, "options": options | {"presolve": False}}
        return milp(cost, constraints=rows, bounds=bounds, **how).fun

    near, far = (least(program.cost, box) for box in (1e4, 1e5))
    if near is None:
        return program, "infeasible", None
    return (program, "unbounded", None) if far < near - 1 else (program, "optimal", near + 2.5)


@pytest.mark.slow
def test_the_random_programs_end_in_every_way():
    endings = [(witnessed(seed)[0].is_integer, witnessed(seed)[1]) for seed in range(100)]
    assert len(set(endings)) == 6


@pytest.mark.parametrize("scaled", [False, True], ids=["plain", "badly scaled"])
@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    "seeds", [range(30), pytest.param(range(30, 1000), marks=pytest.mark.slow)], ids=str
)
def test_random_programs(seeds, solver, scaled):
    for seed in seeds:
        (program, status, optimum), unit = witnessed(seed), 1
        if scaled:
            program, unit = badly_scaled(program, np.random.default_rng(seed))
        solution = solve(program, solver)
        assert solution.status == status, seed
        if status == "optimal":
            found = solution.objective, solution.bound, program.objective(solution.x)
            assert np.divide(found, unit) == approx(optimum, abs=1e-5), seed
        else:
            assert (solution.x, solution.objective, solution.bound) == (None, None, None)


@pytest.mark.slow
@pytest.mark.parametrize("solver", THROUGH_CVXPY, ids=lambda backend: backend.name)
def test_random_programs_through_cvxpy(solver):
    for seed in range(30):
        program, status, optimum = witnessed(seed)
        solution = solve(program, solver)
        assert (solution.status, solution.objective) == (status, approx(optimum, abs=1e-5)), seed


@pytest.mark.slow
@pytest.mark.parametrize(("solver", "options"), UNTRUSTED)
def test_a_solver_that_is_not_trusted_gets_true_bounds_or_none(solver, options):
    proved = 0
    for seed in range(60):
        program, status, optimum = witnessed(seed)
        if solver == "CLARABEL" and program.is_integer:
            continue
        solution = solve(program, solver, options)
        if status != "optimal":
            assert solution.status in (status, "unknown"), seed
            continue
        assert solution.objective == approx(optimum, abs=1e-5), seed
        assert solution.bound is None or solution.bound <= optimum + 1e-5, seed
        proved += solution.status == "optimal"
    assert proved > 20


@pytest.mark.parametrize("solver", [*SOLVERS, *THROUGH_CVXPY], ids=lambda s: getattr(s, "name", s))
@pytest.mark.parametrize(
    "seeds", [range(15), pytest.param(range(15, 300), marks=pytest.mark.slow)], ids=str
)
def test_the_duals_are_optimal_where_rows_of_one_variable_tie(seeds, solver):
    """Each column's bounds are stated as two more rows, and half of the columns are then free."""
    solved = 0
    for seed in seeds:
        program = random_program(rng := np.random.default_rng(seed)).relaxed()
        rows = LinearConstraint(program.matrix, program.row_lower, program.row_upper)
        witness = milp(program.cost, constraints=rows, bounds=Bounds(program.lower, program.upper))
        if not witness.success:
            continue
        own, free = sparse.eye_array(len(program.cost)), rng.random(len(program.cost)) < 0.5
        program = replace(
            program,
            matrix=sparse.vstack([program.matrix, own, -3 * own], format="csr"),
            row_lower=np.concatenate([program.row_lower, program.lower, -3 * program.upper]),
            row_upper=np.concatenate([program.row_upper, program.upper, -3 * program.lower]),
            lower=np.where(free, -np.inf, program.lower),
            upper=np.where(free, np.inf, program.upper),
        )
        duals, solved = solve(program, solver).duals, solved + 1
        # The Lagrangian's least value over a box that holds the optimum.
        reduced = program.cost + program.matrix.T @ duals
        x = np.where(reduced > 0, program.lower, program.upper).clip(-1e4, 1e4)
        sides = np.where(duals > 0, program.row_upper, program.row_lower)[duals != 0]
        assert reduced @ x - duals[duals != 0] @ sides == approx(witness.fun, abs=1e-5), seed
    assert solved > len(seeds) / 3


@pytest.mark.slow
def test_any_duals_give_a_true_bound_or_none():
    rng, finite = np.random.default_rng(0), 0
    for program, status, optimum in map(witnessed, range(100)):
        if status == "optimal":
            x = solve(replace(program, cost=0 * program.cost)).x
            duals = rng.normal(size=len(program.row_upper))
            gap = duality_gap(with_implied_bounds(program), x, duals)
            assert program.objective(x) - gap <= optimum + 1e-6
            finite += np.isfinite(gap)
    assert finite > 10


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
def test_repeated_and_zero_entries_add_up_and_are_left_alone(solver):
    for program, status, optimum in map(witnessed, range(10)):
        a = program.matrix
        data = a.data.repeat(3) * np.tile([2, 0, -1], a.nnz)
        matrix = sparse.csr_array((data, a.indices.repeat(3), 3 * a.indptr), a.shape)
        solution = solve(replace(program, matrix=matrix), solver)
        assert (solution.status, solution.objective) == (status, approx(optimum, abs=1e-5))
        assert matrix.nnz == 3 * a.nnz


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


def test_glpk_survives_a_program_whose_every_column_its_presolve_fixes():
    program, status, optimum = witnessed(953)
    solution = solve(program, "GLPK")
    assert (solution.status, solution.objective) == (status, approx(optimum))


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("cost", [1e-14, 1e14])
def test_a_column_in_no_row_neither_hides_nor_is_hidden(cost, solver):
    x, alone = cp.Variable(2, nonneg=True), cp.Variable(nonneg=True)
    rest, rows = -x[0] - 2 * x[1], [cp.sum(x) <= 3]
    assert solve(cp.Problem(cp.Minimize(rest + cost * alone), rows), solver).objective == approx(-6)
    assert solve(cp.Problem(cp.Minimize(rest - cost * alone), rows), solver).status == "unbounded"
