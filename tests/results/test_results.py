import json

import cvxpy as cp
import numpy as np
import pyscipopt
import pytest
from pytest import approx

import ptgospa_cvx as pt
from tests.metrics.cases import CASES, FORMULATIONS, SOLVERS, line, load

_ = None
BROKEN = line([0] * 7, start=10), line([1, 1], [_, _, _, _, _, 2, 2], start=10)


def rows(frame):
    return list(frame.itertuples(index=False, name=None))


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("solver", SOLVERS)
def test_a_switch_in_a_gap_is_reported_where_the_new_track_begins(solver, formulation):
    result = pt.ptgospa(*BROKEN, c=10, gamma=2, solver=solver, formulation=formulation)
    assert rows(result.assignments) == [(0, 0, 10, 14, 1), (0, 1, 15, 16, 1)]
    assert rows(result.switches) == [(15, 0, 0, 1, 4)]
    assert result.per_step.switch.to_dict() == {k: 4 * (k == 15) for k in range(10, 17)}


def test_blame():
    result = pt.ptgospa(line([0] * 4, [50] * 4), line([1, 1, 52, 52], [_, _, _, 99]), c=10, gamma=2)
    assert rows(result.per_truth) == [(2, 0, 100, 2), (8, 0, 100, 2)]
    assert rows(result.per_estimate) == [(10, 0, 0, 4), (0, 0, 50, 0)]
    assert rows(result.switches) == [(3, 0, 0, None, 2), (3, 1, None, 0, 2)]
    assert rows(result.matches) == [
        (1, 0, 0, 1, 1),
        (2, 0, 0, 1, 1),
        (3, 1, 0, 1, 2),
        (4, 1, 0, 1, 2),
    ]


def test_empty_sets_have_empty_tables():
    result = pt.ptgospa(line(), line(), c=1, gamma=1)
    tables = ("per_step", "assignments", "matches", "switches", "per_truth", "per_estimate")
    assert all(getattr(result, name).empty for name in tables)


def test_a_comparison_says_where_the_relaxation_is_fractional():
    truth, estimate, parameters = load("small integrality gap")
    both = pt.compare(truth, estimate, **parameters)
    split = both.relaxed.assignments.query("weight < 1")
    steps = {k for row in split.itertuples() for k in range(row.first, row.last + 1)}
    assert both.relaxed.fractional_steps.tolist() == sorted(steps) != []
    assert json.loads(json.dumps(both.to_dict()))["gap"] == approx(0.5)


def test_forgetting_is_a_pair_of_weight_lists():
    weights = 0.5 ** np.arange(6, -1, -1)
    given = pt.ptgospa(*BROKEN, c=10, gamma=2, time_weights=weights, switch_weights=weights[1:])
    assert pt.ptgospa(*BROKEN, c=10, gamma=2, forgetting=0.5).totals == given.totals


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"c": 0}, "c: input should be greater than 0"),
        ({"c": np.inf}, "c: input should be a finite"),
        ({"p": 0.5}, "p: input should be greater than or equal to 1"),
        ({"p": 400}, "out of floating-point range"),
        ({"gamma": -1}, "gamma: input should be greater than 0"),
        ({"rho": 1}, "rho: input should be less than 1"),
        ({"method": "lp"}, "method: input should be 'exact' or 'relaxed'"),
        ({"formulation": "dense"}, "formulation: input should be 'reduced', 'sparse' or 'full'"),
        ({"base": "cosine"}, "base must be wasserstein"),
        ({"norm": 1}, "norm is the order of"),
        ({"time_limit": 0}, "time_limit: input should be greater than 0"),
        ({"time_weights": [1, 1]}, "time_weights has 2 entries and needs 7.*step 10 to 16"),
        ({"switch_weights": [1] * 7}, "switch_weights has 7 entries and needs 6"),
        ({"time_weights": [1] * 6 + [-1]}, "time_weights.6: input should be greater than 0"),
        ({"time_weights": [1e307] * 7}, "out of floating-point range"),
        ({"forgetting": 0.9, "time_weights": [1] * 7}, "give it or them"),
        ({"dims": [1]}, "no coordinate 1"),
        ({"dim_scales": [1, 2]}, "dim_scales has 2 entries"),
    ],
)
def test_bad_parameters(keywords, message):
    with pytest.raises(pt.InputError, match=message):
        pt.ptgospa(*BROKEN, **{"c": 10, "gamma": 2} | keywords)


def test_bad_sides():
    with pytest.raises(pt.InputError, match="must be a TrajectorySet, got str"):
        pt.ptgospa("gt.txt", line(), c=1, gamma=1)
    with pytest.raises(TypeError, match="unexpected keyword 'gama'"):
        pt.ptgospa(*BROKEN, c=1, gamma=1, gama=2)
    with pytest.raises(pt.InputError, match="span 1,000,000,000 steps"):
        pt.ptgospa(line([0]), line([0], start=10**9), c=1, gamma=1)
    with pytest.raises(pt.InputError, match="d\\^p is out of floating-point range"):
        pt.ptgospa(line([0]), line([1e-3]), c=1, gamma=1, p=200)
    long = line(*[[n] * 1000 for n in range(50)])
    with pytest.raises(pt.InputError, match="2,601,000 assignment variables"):
        pt.ptgospa(long, long, c=1, gamma=1, formulation="full")


def test_tgospa_takes_only_certain_sets():
    truth, estimate, parameters = load("truth against one Bernoulli sequence")
    with pytest.raises(pt.InputError, match="point_estimate"):
        pt.tgospa(truth, estimate, **parameters)
    # Existences of 0.9, 0.8 and 0.7 at distance 1: two states stay, and one is missed.
    assert pt.tgospa(truth, estimate.point_estimate(0.75), **parameters).totals == (2, 0, 50, 0, 0)


def test_a_constraint_of_the_users_own_is_kept_and_not_called_optimal():
    model = pt.formulate(*BROKEN, c=10, gamma=2, formulation="full")
    with pytest.raises(pt.SolverError, match="solve the problem first"):
        model.result()
    model.problem.solve(solver="HIGHS")

    def with_constraint(constraint):
        cp.Problem(model.problem.objective, [*model.problem.constraints, constraint]).solve(
            solver="HIGHS"
        )
        return model.result()

    early = with_constraint(model.weight(0, 1)[2:] == 1)
    assert (early.status, early.switches.step.tolist()) == ("optimal", [12])
    banned = with_constraint(model.weight(0, 1) == 0)
    assert (banned.status, banned.totals) == ("feasible", (2, 0, 250, 100, 0))
    assert banned.lower_bound == approx(early.value)
    with pytest.raises(pt.InputError, match='formulation="full"'):
        pt.formulate(*BROKEN, c=10, gamma=2).weight(0, 1)


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("name", ["small integrality gap", "constant offset"])
def test_mps_has_the_same_optimum_in_another_solver(name, formulation, tmp_path):
    truth, estimate, parameters = load(name)
    model = pt.formulate(truth, estimate, **parameters, formulation=formulation)
    (tmp_path / "program.mps").write_text(model.to_mps())
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(tmp_path / "program.mps"))
    scip.optimize()
    assert scip.getObjVal() * model.scale == approx(
        CASES[name]["exact"]["value"] ** parameters["p"]
    )


def test_a_sweep_equals_separate_calls_and_measures_distances_once():
    truth, estimate, _ = load("integrality gap 1")
    calls = []

    def euclidean(x, y):
        calls.append(len(x))
        return np.linalg.norm(x - y, axis=1)

    table = pt.sweep(truth, estimate, c=[5, 10], gamma=[2, 6], p=[1, 2], base=euclidean)
    assert (len(table), len(calls)) == (8, 1)
    for row in table.itertuples():
        both = pt.compare(truth, estimate, c=row.c, gamma=row.gamma, p=row.p)
        assert (row.exact, row.relaxed) == approx((both.exact.value, both.relaxed.value))
        assert row.localisation == approx(both.exact.totals.localisation)
    assert table.gap.max() > 0.04
