"""A model's members, and how they follow a change."""

import copy
import pickle
import subprocess
import sys

import cvxpy as cp
import numpy as np
import pyscipopt
import pytest
from pytest import approx

import ptgospa_cvx as pt
from ptgospa_cvx.formulations import layout
from tests.metrics.cases import FORMULATIONS, METHODS, dense, line
from tests.modelling import changes
from tests.modelling.changes import CHANGEABLE, gap_model

both = pytest.mark.parametrize("formulation", CHANGEABLE)
MEMBERS = [
    "cells",
    "w",
    "pairs",
    "switches",
    "terms",
    "cost",
    "gamma_p",
    "constraints",
    "objective",
]


def named(**tracks):
    each = [pt.Trajectory(id=id, start=7, mean=np.c_[x]) for id, x in tracks.items()]
    return pt.TrajectorySet(trajectories=each)


@both
def test_the_tables_have_the_users_ids_and_steps(formulation):
    sets = named(b=[0, 0], a=[9, 9]), named(u=[1, 8], far=[50, 50])
    model = pt.formulate(*sets, c=3, gamma=1, formulation=formulation)
    assert model.cells.to_numpy().tolist() == [["b", "u", 7, 1, 8], ["a", "u", 8, 1, 8]]
    assert list(model.cells) == ["truth", "estimate", "step", "distance", "saving"]
    assert model.pairs.to_dict("list") == {"truth": ["b", "a"], "estimate": ["u", "u"]}
    model.solve()
    assert model.switches.value.tolist() == [0.5, 0.5]


@both
@pytest.mark.parametrize("by", ["estimate", ["truth", "step"], "near"])
def test_sum_is_in_the_order_of_groupby(by, formulation):
    model = pt.formulate(*dense(0, 3, 6), c=10, gamma=2, formulation=formulation)
    model.cells["near"] = model.cells.distance < 6
    weights = model.solve("relaxed").weights
    expected = model.cells.assign(w=weights * model.cells.saving).groupby(by).w.sum()
    saved = cp.multiply(model.w, model.cells.saving)
    assert model.sum(saved, by).value == approx(expected.to_numpy())
    assert model.sum(saved.value, by).to_dict() == approx(expected.to_dict())
    shuffled = model.cells.assign(w=saved.value).sort_values("distance").w
    assert model.sum(shuffled, by).to_dict() == approx(expected.to_dict())


@pytest.mark.parametrize("name", ["cells", "pairs"])
@pytest.mark.parametrize("ignore_index", [False, True])
def test_a_table_whose_rows_have_moved_is_refused(name, ignore_index):
    model = gap_model()
    moved = getattr(model, name).sort_values("truth", ascending=False, ignore_index=ignore_index)
    setattr(model, name, moved)
    changes.gate(model, 9)
    for use in (model.solve, lambda: model.sum(model.w, by="truth")):
        with pytest.raises(pt.InputError, match=f"rows of model.{name} were reordered"):
            use()
    delattr(model, name)
    assert model.solve().objective == 43


def test_sum_says_what_does_not_fit():
    model = pt.formulate(*dense(0, 3, 6), c=10, gamma=2, formulation="sparse")
    with pytest.raises(pt.InputError, match="pairs, which has truth, estimate; got 'step'"):
        model.sum(model.switches, by="step")
    with pytest.raises(pt.InputError, match="each row of cells"):
        model.sum(model.w[:2], by="truth")


@pytest.mark.parametrize("member", MEMBERS)
def test_the_reduced_formulation_points_to_the_sparse_one(member):
    with pytest.raises(pt.InputError, match=f'{member} needs formulation="sparse"'):
        getattr(gap_model("reduced"), member)


@both
@pytest.mark.filterwarnings("ignore::ptgospa_cvx.PtgospaWarning")
@pytest.mark.parametrize(
    ("estimate", "cost"), [(line([1]), 13.5), (line([9, 9]), 50), (line(), 25), (line([1, 1]), 2)]
)
def test_a_change_runs_on_the_smallest_scenes(estimate, cost, formulation):
    model = pt.formulate(line([0, 0]), estimate, c=5, gamma=2, formulation=formulation)
    changes.cap(model, 1)
    changes.gate(model, 4)
    assert [model.solve(method).objective for method in METHODS] == approx([cost, cost])
    assert "ENDATA" in model.to_mps()


@both
@pytest.mark.parametrize("method", METHODS)
def test_problem_size_and_mps_follow_the_changes(method, formulation, tmp_path):
    model = gap_model(formulation, method=method)
    before = model.size
    changes.charge_each_estimate(model, 7)
    model.constraints["no switch"] = model.sum(model.switches, by="truth") <= 0
    used, truths = model.cells.estimate.nunique(), model.cells.truth.nunique()
    assert model.size.variables == before.variables + used  # The absolute values are shared.
    assert model.size.constraints == before.constraints + len(model.cells) + truths
    expected = model.solve().objective
    assert model.problem.solve("HIGHS", mip_rel_gap=0) * model.scale == approx(expected)

    (tmp_path / "model.mps").write_text(model.to_mps())
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(tmp_path / "model.mps"))
    assert "no_switch(0)" in [row.name for row in scip.getConss()]
    scip.optimize()
    values = {each.name: scip.getVal(each) for each in scip.getVars()}
    cells = [f"w({c.truth},{c.estimate},{c.step})" for c in model.cells.itertuples()]
    saved = model.cells.saving @ [values[name] for name in cells]
    charged = 7 * sum(values[f"used({n})"] for n in range(used))
    nothing = (
        model.terms.missed + model.terms.false + model.terms.localisation + model.terms.existence
    )
    baseline = nothing.value + model.w.value @ model.cells.saving
    assert scip.getObjVal() * model.scale == approx(expected) == baseline - saved + charged


def test_mps_names_stay_distinct_whatever_the_ids():
    sets = named(**{"a b": [0], "a\nb": [1], "é" * 300: [2]}), named(u=[1])
    text = pt.formulate(*sets, c=5, gamma=1, formulation="sparse").to_mps()
    columns = {row.split()[2] for row in text.splitlines() if row.startswith(" BV ")}
    assert (len(columns), text.isascii(), max(map(len, columns)) < 255) == (3, True, True)


def test_a_replaced_problem_keeps_a_forced_pair_that_is_never_close():
    model = pt.formulate(line([0, 0]), line([1, 1], [9, 9]), c=5, gamma=2, formulation="full")
    forced = model.weight(0, 1) == [1, 0]
    model.problem = cp.Problem(model.problem.objective, [*model.problem.constraints, forced])
    model.problem.solve("HIGHS")
    cost = 1 + 4 * 12.5 + 4
    result = model.result()
    assert (result.status, result.solver, result.value**2) == ("feasible", "HIGHS", approx(cost))
    assert model.solve().objective == approx(cost)


def test_a_relaxed_problem_keeps_in_touch_with_the_users_integers():
    model, own = gap_model(method="relaxed"), cp.Variable(boolean=True)
    model.constraints["half"], model.objective = own >= 0.5, model.cost + 4 * own
    assert (model.solve("exact").objective, own.value) == (47, 1)
    problem = model.problem
    assert (problem.solve("HIGHS") * model.scale, own.value) == approx((44, 0.5))
    assert model.constraints["half"].dual_value * model.scale == approx(4)
    model.problem = cp.Problem(problem.objective, [*problem.constraints, own >= 0.75])
    assert model.problem.solve("HIGHS") * model.scale >= 45 - 1e-9
    assert [model.solve(method).objective for method in METHODS] == approx([47, 45])


def test_the_units_of_a_replaced_objective_are_not_guessed_in_silence():
    model = gap_model()
    model.problem = cp.Problem(cp.Minimize(2 * model.cost / model.scale), model.problem.constraints)
    with pytest.warns(pt.PtgospaWarning, match="taken to be divided by model.scale"):
        assert model.solve().objective == approx(86)


@pytest.mark.filterwarnings("ignore::FutureWarning")  # From within FiniteSet.
def test_a_replaced_problem_may_hold_what_solve_refuses():
    model = gap_model("full")
    none = cp.FiniteSet(cp.sum(model.w), [0, 9])
    model.problem = cp.Problem(model.problem.objective, [*model.problem.constraints, none, none])
    model.problem.solve("HIGHS")
    assert (model.result().value, model.result().status) == (65, "feasible")


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_a_loose_optimum_is_not_taken_for_no_solve(formulation):
    model = gap_model(formulation, method="relaxed")
    model.problem.solve("SCS", eps=0.1)
    with pytest.raises(pt.SolverError, match="miss the paper's constraints"):
        model.result()


@both
def test_a_notebook_shows_formulas_constraints_and_size(formulation):
    model = gap_model(formulation)
    model.constraints["<b>mine</b>"] = model.w[0] == 0
    page = model._repr_html_()
    assert all(part in page for part in ("&lt;b&gt;mine", "each truth once", r"\gamma^p"))
    assert f"{model.size.variables} variables" in page


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda m: pickle.loads(pickle.dumps(m))]
)
def test_a_copy_has_its_own_constraints(duplicate):
    model = gap_model()
    model.solve()
    other = duplicate(model)
    other.constraints["none"] = other.w == 0
    assert other.solve().objective > model.solve().objective == 43


@pytest.mark.slow
@both
def test_a_pickle_opens_in_a_process_whose_variables_have_the_same_ids(formulation):
    model = gap_model(formulation)
    changes.charge_each_estimate(model, 7)
    expected = model.solve().objective
    script = f"""
import pickle, sys, cvxpy as cp
from cvxpy.lin_ops import lin_utils
lin_utils.ID_COUNTER.count = {min(each.id for each in model.problem.variables())}
mine = [cp.Variable(bounds=[1, 2]) for _ in range(300)]
model = pickle.load(sys.stdin.buffer)
model.objective += cp.sum(cp.hstack(mine))
print(model.solve().objective)
"""
    printed = subprocess.check_output([sys.executable, "-c", script], input=pickle.dumps(model))
    assert float(printed) == approx(expected + 300)


def test_a_reduced_model_and_a_solution_are_pickled_too():
    model = pickle.loads(pickle.dumps(gap_model("reduced")))
    assert pickle.loads(pickle.dumps(model.solve())).result.value == 43


@pytest.mark.parametrize("limit", ["MAX_SPARSE_WEIGHTS", "MAX_SPARSE_NONZEROS"])
def test_a_model_past_the_limit_is_refused(limit, monkeypatch):
    monkeypatch.setattr(layout, limit, 100)
    with pytest.raises(pt.InputError, match="sparse program.*past the limit of 100"):
        pt.formulate(*dense(0), c=10, gamma=6, formulation="sparse")
