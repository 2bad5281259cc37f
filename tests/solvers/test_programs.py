"""Seeded random programs. SciPy's `milp` is the witness, on copies that are well scaled."""

from dataclasses import replace
from functools import cache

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


@pytest.mark.parametrize("solver", SOLVERS)
def test_repeated_and_zero_entries_add_up_and_are_left_alone(solver):
    for program, status, optimum in map(witnessed, range(10)):
        a = program.matrix
        data = a.data.repeat(3) * np.tile([2, 0, -1], a.nnz)
        matrix = sparse.csr_array((data, a.indices.repeat(3), 3 * a.indptr), a.shape)
        solution = solve(replace(program, matrix=matrix), solver)
        assert (solution.status, solution.objective) == (status, approx(optimum, abs=1e-5))
        assert matrix.nnz == 3 * a.nnz


def test_glpk_survives_a_program_whose_every_column_its_presolve_fixes():
    program, status, optimum = witnessed(953)
    solution = solve(program, "GLPK")
    assert (solution.status, solution.objective) == (status, approx(optimum))
