"""Models and CVXPY problems as instances."""

import copy
import json
from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest
from pytest import approx

import ptgospa_cvx as pt
from ptgospa_cvx.benchmarking.families import dense
from ptgospa_cvx.benchmarking.hard_set import optima
from ptgospa_cvx.benchmarking.measure import SeededSession
from ptgospa_cvx.benchmarking.plan import setups
from ptgospa_cvx.benchmarking.programs import ModelInstance
from ptgospa_cvx.benchmarking.selection import select, select_any
from ptgospa_cvx.benchmarking.table import tabulate
from ptgospa_cvx.examples import integrality_gap
from ptgospa_cvx.solvers.conversion import from_cvxpy
from tests.benchmarking.mocks import Mock, run_here

TRUTH, ESTIMATE, PARAMETERS = integrality_gap()


def knapsack():
    """The last two items give 220. Relaxed, the first two and two thirds of the last give 240."""
    x = cp.Variable(3, boolean=True)
    return cp.Problem(cp.Maximize(np.array([60, 100, 120]) @ x + 7), [[10, 20, 30] @ x <= 50])


def gap(**keywords):
    return pt.formulate(TRUTH, ESTIMATE, **PARAMETERS | {"formulation": "sparse"} | keywords)


def solved(model, method="exact", **how):
    return run_here(ModelInstance("any", model).compiled(method), **how)


def test_a_changed_model_beside_a_maximised_problem():
    model = gap()
    model.objective = model.cost - 50
    runs = pt.bench({"model": model, "mine": knapsack()}, solvers="HIGHS")
    assert set(runs.route) == {"program"}
    assert set(runs.status) == {"optimal"}
    assert list(runs.objective) == list(runs.bound) == approx([-7, -8, 227, 247])
    assert list(runs.integrality_gap) == approx([1, 1, 20, 20])
    assert list(runs.sense) == ["min", "min", "max", "max"]
    assert list(runs.formulation) == ["sparse", "sparse", "", ""]
    assert runs[["value", "optimum"]].isna().all(axis=None)
    assert not runs.disagree.any()
    assert list(pt.benchmarking.summary(runs).solved) == [2, 2]


@pytest.mark.slow
def test_every_solver_and_seed_has_the_same_program():
    runs = pt.bench([gap(), knapsack()], seeds=3, tuned=True, methods="exact")
    assert len(runs) == 2 * 3 * 4
    assert set(runs.status) == {"optimal"}
    assert list(runs.objective) == approx([43] * 12 + [227] * 12)
    assert (runs.groupby("instance")[["fingerprint", "nonzeros"]].nunique() == 1).all(axis=None)
    for run in runs[runs.solver == "SCIP"].itertuples():
        assert json.loads(run.settings)["integer"]["randomization/randomseedshift"] == run.seed


@pytest.mark.slow
@pytest.mark.parametrize("formulation", ["reduced", "sparse", "full"])
@pytest.mark.parametrize("made_for", ["exact", "relaxed"])
def test_an_unchanged_model_runs_by_either_method(formulation, made_for):
    model = gap(formulation=formulation, method=made_for)
    assert [solved(model, each)["objective"] for each in ("exact", "relaxed")] == approx([43, 42])


class Records(Mock):
    def act(self, problem):
        self.record.append(from_cvxpy(problem).program.cost)


def test_a_seed_permutes_the_program_and_the_answer_is_put_back():
    program = ModelInstance("any", knapsack()).compiled("exact").program
    (setup,) = setups("HIGHS", "exact", "reduced", False, None)
    orders = []
    for seed in (0, 1, 1, 3):
        session = SeededSession(replace(setup, backend=Records("any", orders, above=0)), seed)
        assert list(session.solve(program).x) == [0, 1, 1]
    expected = [[0, 1, 2], [0, 2, 1], [0, 2, 1], [1, 0, 2]]  # As RandomState draws them.
    assert np.array(orders) / orders[0][0] * 60 == approx(np.array([60, 100, 120])[expected])


def test_a_solver_that_found_nothing_has_empty_figures():
    row = solved(gap(), time_limit=1e-9)
    assert (row["status"], row["objective"], row["bound"]) == ("time_limit", None, None)


def test_the_bound_of_a_maximised_problem_lies_above():
    random, x = np.random.RandomState(0), cp.Variable(40, boolean=True)
    rows = random.randint(1, 100, (6, 40))
    problem = cp.Problem(cp.Maximize(rows[0] @ x), [rows[1:] @ x <= 800])
    row = solved(problem, solver="SCIP", solver_options={"limits/nodes": 1})
    assert row["status"] == "feasible"
    assert row["objective"] <= problem.solve(cp.SCIPY) < row["bound"]


def test_a_perfect_tracker_is_proved_at_zero():
    truth = dense(3, 7).truth
    row = solved(pt.formulate(truth, truth, c=33.3, gamma=7.7, formulation="sparse"))
    assert (row["status"], row["objective"], row["bound"]) == ("optimal", 0, 0)


@pytest.mark.slow
def test_no_optimum_is_a_status():
    x = cp.Variable(integer=True)
    between = cp.Problem(cp.Minimize(x), [3 * x >= 1, 3 * x <= 2])
    endless = cp.Problem(cp.Maximize(x), [x >= 0])
    assert [solved(each)["status"] for each in (between, endless)] == ["infeasible", "unbounded"]
    assert solved(between, "relaxed")["objective"] == approx(1 / 3)


def test_what_is_not_linear_is_refused_by_name(tmp_path):
    model = gap()
    model.objective = model.cost + cp.sum_squares(model.w)
    for curved in (model, cp.Problem(cp.Minimize(cp.square(cp.Variable())))):
        with pytest.raises(pt.InputError, match="curved: the problem is not linear"):
            pt.bench({"flat": knapsack(), "curved": curved})
        with pytest.raises(pt.InputError, match="curved: the problem is not linear"):
            pt.benchmarking.export_mps({"flat": knapsack(), "curved": curved}, tmp_path)
    assert not any(tmp_path.iterdir())


def test_the_ways_to_name_models():
    model, problem = gap(), knapsack()
    assert [each.name for each in select_any(model)] == ["model"]
    assert [each.name for each in select_any((model, problem))] == ["model", "problem"]
    assert [each.name for each in select_any([model, model])] == ["model-1", "model-2"]
    for models in (problem, "hard"):
        with pytest.raises(pt.InputError, match="are for bench"):
            select(models, count=2)


def test_only_an_unchanged_model_of_hard_has_a_kept_optimum():
    def kept(model):
        instance = ModelInstance(name, model)
        return instance.kept_optimum(instance.compiled("exact"), "exact")

    name, model = next(iter(pt.benchmarking.hard().items()))
    assert kept(model) == optima()[name]["exact"]
    gated = copy.copy(model)
    gated.constraints["gate"] = gated.w[0] == 0
    assert kept(gated) is None
    model.gamma_p.value += 1
    assert kept(model) is None


@pytest.mark.parametrize(
    ("rows", "common", "flags"),
    [
        ([("exact", -5, -5), ("exact", -5 - 1e-7, -5 - 1e-7)], {}, [0, 0]),
        ([("exact", -5, -5), ("exact", -5.001, -5.001)], {}, [1, 1]),
        ([("exact", 5, 5), ("exact", 4, 7), ("relaxed", 6, 6)], {"sense": "max"}, [0, 0, 0]),
        ([("exact", 5, 5), ("relaxed", 4, 4)], {"sense": "max"}, [1, 1]),
        ([("exact", 5, 5), ("exact", 6, 6), ("exact", 4, 3)], {"optimum": 5}, [0, 1, 1]),
        ([("exact", 6, 6), ("exact", 6, 6), ("exact", None, 4)], {"optimum": 5}, [1, 1, 0]),
        ([("exact", "infeasible"), ("relaxed", 4, 4)], {}, [0, 0]),
        ([("relaxed", "infeasible"), ("exact", 4, None)], {}, [1, 1]),
        ([("exact", "unbounded"), ("exact", 4, 4)], {}, [1, 1]),
        ([("exact", "infeasible")], {"optimum": 5}, [1]),
    ],
)
def test_which_runs_disagree(rows, common, flags):
    common |= {"instance": "a", "route": "program", "seed": 0, "repeat": 0}
    names = {2: ("method", "status"), 3: ("method", "objective", "bound")}
    frame = tabulate([common | dict(zip(names[len(row)], row, strict=True)) for row in rows])
    assert list(frame.disagree) == flags
