"""What `solve` says, and what it refuses."""

from unittest import mock

import cvxpy as cp
import numpy as np
import pytest
from cvxpy.reductions.dcp2cone.dcp2cone import Dcp2Cone
from pytest import approx

import ptgospa_cvx as pt
from tests.ctrl_c import status_after_ctrl_c
from tests.metrics.cases import CASES, FORMULATIONS, METHODS, SOLVERS, dense, line, load
from tests.metrics.scenes import rescaled
from tests.modelling import changes
from tests.modelling.changes import CHANGEABLE, gap_model

both = pytest.mark.parametrize("formulation", CHANGEABLE)


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("own", METHODS)
def test_one_statement_gives_both_methods(own, formulation):
    model = gap_model(formulation, method=own)
    assert model.solve().method == own
    for method, value in {"exact": 43, "relaxed": 42}.items():
        solution = model.solve(method)
        assert (solution.status, solution.objective, solution.bound) == ("optimal", value, value)
        assert (solution.result.status, solution.result.value) == ("optimal", value)
        assert bool(solution.duals) == (method == "relaxed")
        assert model.result().value == value


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in CASES if "gap" not in name])
def test_an_unchanged_model_never_proves_another_value_than_the_metric(name, recwarn):
    *sets, parameters = load(name)
    solution = pt.formulate(*sets, **parameters, formulation="sparse").solve()
    value = CASES[name]["exact"]["value"] ** parameters["p"]
    assert solution.bound <= value * (1 + 1e-7) <= solution.objective * (1 + 2e-7)
    assert (solution.status == "optimal") == (
        not [w for w in recwarn if "proved" in str(w.message)]
    )


@both
@pytest.mark.parametrize("method", METHODS)
def test_every_expression_holds_the_solution(method, formulation):
    model = gap_model(formulation)
    model.constraints["ban"] = model.w[1] <= 0.25
    solution = model.solve(method, solver="SCIP")
    result = solution.result
    assert [term.value for term in model.terms] == approx(list(result.totals))
    assert model.cost.value == approx(solution.objective) == result.value
    assert model.w.value.tolist() == solution.weights.tolist()
    assert model.switches.value.sum() == approx(result.counts.switches)
    assert (result.solver, result.method, result.solve_time > 0) == ("SCIP", method, True)
    assert model.result() is result


@both
def test_a_changed_value_is_not_shown_as_the_metric(formulation):
    model = gap_model(formulation)
    changes.cap(model, 0)
    model.constraints["ban"] = model.w[:2] == 0
    solution = model.solve()
    assert solution.status == "optimal"
    assert solution.objective > 44
    assert (solution.result.status, solution.result.lower_bound) == ("feasible", approx(43))
    assert "not the metric" in str(solution)
    assert str(solution.result).startswith("PTGOSPA <= ")


@both
def test_a_new_gamma_is_not_compiled_again(formulation):
    model, (truth, estimate, parameters) = gap_model(formulation), pt.examples.integrality_gap()
    before = model.solve()
    with mock.patch.object(Dcp2Cone, "apply", side_effect=AssertionError("compiled")):
        model.gamma_p.value = 3
        after = model.solve()
    expected = pt.ptgospa(truth, estimate, **parameters | {"gamma": 3})
    assert (after.objective, after.result.value) == approx((expected.value, expected.value))
    assert (before.result.parameters.gamma, after.result.parameters.gamma) == (8, 3)


@both
@pytest.mark.parametrize(
    "kind", [{"boolean": True}, {"integer": True, "nonneg": True}, {"boolean": [(0,)]}]
)
def test_a_relaxed_solve_relaxes_the_users_integers(kind, formulation):
    model, own = gap_model(formulation), cp.Variable(1, **kind)
    model.constraints["half"] = 4 * own >= 1
    model.objective = model.cost + 8 * own[0]
    assert (model.solve("relaxed").objective, own.value) == (approx(44), approx([0.25]))
    assert (model.solve("exact").objective, own.value) == (approx(51), [1])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("entries", [[(0, 0), (1, 0)], [(0, 1), (0, 0)], ([0, 1], [0, 2])])
def test_the_boolean_entries_are_those_that_cvxpy_takes(entries, method):
    """Its versions read such a list differently. Each entry that ends at 1 shows in the sum."""
    model, own = gap_model(), cp.Variable((2, 3), boolean=entries)
    model.constraints["most"] = own <= 2
    model.objective = -cp.sum(cp.multiply(2 ** np.arange(6).reshape(2, 3), own))
    expected = cp.Problem(cp.Minimize(model.objective), [own <= 2]).solve(solver="HIGHS")
    assert model.solve(method).objective == approx(expected)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_rows_and_variables_in_any_unit(unit, solver):
    """The most weight within a cost, and the cost as a variable of the user's own."""
    sets = [rescaled(side, unit) for side in dense(0, 3, 6)]
    model = pt.formulate(*sets, c=10 * unit, gamma=4 * unit, formulation="sparse")
    best, own = model.solve(solver=solver).objective, cp.Variable()
    assert best == approx((unit * pt.ptgospa(*dense(0, 3, 6), c=10, gamma=4).value) ** 2)
    model.constraints["own"], model.objective = own >= model.cost, own
    assert model.solve(solver=solver).objective == approx(best, rel=1e-7)
    model.constraints["own"], model.objective = model.cost <= best * (1 + 1e-9), cp.sum(model.w)
    assert model.solve(solver=solver).status == "optimal"
    assert model.cost.value == approx(best, rel=1e-7)


@pytest.mark.parametrize("solver", ["HIGHS", "SCIP"])
def test_a_big_m_is_not_rounded_away(solver):
    model, used = gap_model(), cp.Variable(boolean=True)
    model.constraints["used"], model.objective = model.w <= 1e10 * used, model.cost + 5 * used
    assert (model.solve(solver=solver).objective, used.value) == (48, 1)


def test_a_tiny_row_beside_a_square_is_not_ignored_in_silence():
    sets = [rescaled(side, 1e-5) for side in dense(0, 3, 6)]
    model = pt.formulate(*sets, c=1e-4, gamma=2e-5, formulation="sparse")
    model.constraints["near"] = model.cost <= 1.1 * model.solve().objective
    model.objective = cp.sum_squares(model.w)
    with pytest.raises(pt.SolverError, match="breaks .* constraint"):
        model.solve("relaxed", solver="SCIP")
    assert model.w.value is None


@pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")
@pytest.mark.parametrize(
    ("kind", "exact"), [({"boolean": True}, 2), ({"symmetric": True}, 1.5), ({"diag": True}, 1.5)]
)
def test_a_matrix_of_the_users_own(kind, exact):
    model, own = gap_model(), cp.Variable((2, 2), **kind)
    model.constraints["some"], model.objective = cp.sum(own) >= 1.5, model.cost + cp.sum(own)
    assert model.solve("exact").objective == approx(43 + exact)
    relaxed = model.solve("relaxed")
    assert (relaxed.objective, relaxed.duals["some"]) == approx((43.5, 1))
    assert isinstance(relaxed.duals["some"], float)


def test_weights_that_the_problem_lacks_are_not_those_of_an_earlier_solve():
    model = gap_model()
    model.solve()
    model.constraints, model.objective = {}, cp.Variable(bounds=[1, 2])
    solution = model.solve()
    assert (solution.objective, solution.weights, solution.result) == (1, None, None)


def test_a_function_of_a_parameter_is_a_constant():
    model = gap_model()
    model.objective = model.cost + cp.abs(cp.Parameter(value=-2.0))
    assert model.solve().objective == 45


def test_an_optimum_of_zero_is_proved():
    model = gap_model()
    model.objective = cp.sum(model.switches)
    assert [(each.status, each.objective) for each in map(model.solve, METHODS)] == [
        ("optimal", 0)
    ] * 2


@both
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("solver", SOLVERS)
def test_an_infeasible_model_names_its_conflict(solver, method, formulation):
    model = pt.formulate(line([0]), line([1], [2]), c=5, gamma=2, formulation=formulation)
    model.solve()
    changes.cap(model, 1)
    model.constraints |= {
        "first": model.w[0] == 1,
        "spare": model.cost <= 99,
        "second": [model.w[1] == 1],
    }
    solution = model.solve(method, solver=solver)
    assert (solution.status, solution.conflict) == (
        "infeasible",
        ["each truth once", "first", "second"],
    )
    assert (solution.objective, solution.bound, solution.weights, solution.result) == (None,) * 4
    assert model.w.value is None
    with pytest.raises(pt.SolverError, match="last solve ended as infeasible"):
        model.result()


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_conflict_of_integers_alone_and_one_of_no_cells(solver):
    model = gap_model()
    model.constraints |= {"any": model.w[1] <= 1, "half": model.w[0] == 0.5}
    assert model.solve("relaxed", solver=solver).status == "optimal"
    exact = model.solve("exact", solver=solver)
    assert (exact.conflict, exact.bound) == (["half"], None)
    model.constraints["half"] = cp.sum(model.w[model.cells.distance < 0]) >= 1
    assert model.solve("relaxed", solver=solver).conflict == ["half"]


@pytest.mark.parametrize("solver", SOLVERS)
def test_an_unbounded_model(solver):
    model = gap_model()
    model.objective = model.cost + cp.Variable()
    assert [model.solve(method, solver=solver).status for method in METHODS] == ["unbounded"] * 2


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda m: m.constraints.update(many=m.switches >= 1), "'many' is not convex"),
        (lambda m: setattr(m, "objective", -m.terms.switch), "objective is not convex"),
        (lambda m: setattr(m, "objective", m.w), "one CVXPY expression"),
        (lambda m: m.constraints.update(plain=True), "'plain' is no CVXPY constraint"),
        (lambda m: m.constraints.update(ball=cp.norm(m.w) <= 2), "'ball' is not linear, and HIGHS"),
        (
            lambda m: setattr(m, "objective", cp.sum_squares(m.w)),
            "objective is not linear, and HIGHS",
        ),
        (lambda m: m.constraints.update(old=gap_model().w[0] == 0), "'old'.*another model"),
        (lambda m: m.constraints.update(a=m.w[0] <= cp.Parameter(name="most")), "most"),
        (lambda m: m.constraints.update(b=m.constraints["each truth once"]), "'b' is there alr"),
        (lambda m: m.constraints.update(a=cp.FiniteSet(m.w[0], [0, 1])), "'a' uses .* FiniteSet"),
        (lambda m: m.constraints.update(a=cp.Variable((2, 2), PSD=True) == 0), "variable's dom"),
        (
            lambda m: m.constraints.update(a=cp.Variable(boolean=True, bounds=[m.gamma_p, 9]) >= 0),
            "'a' has a boolean variable with a parameter in its bounds",
        ),
    ],
)
def test_a_refusal_names_its_cause(change, cause):
    model = gap_model()
    change(model)
    with pytest.raises(pt.InputError, match=cause):
        model.solve()
    assert repr(model).startswith("Model(sparse, exact, ")


@pytest.mark.parametrize("unit", [1e-5, 1])
def test_a_model_that_is_not_linear(unit):
    """The two weights save 9 and 5, and their squares cost 8 each."""
    sets = line([0], [20 * unit]), line([4 * unit], [20 * unit + 20**0.5 * unit])
    model = pt.formulate(*sets, c=5 * unit, gamma=unit, formulation="sparse")
    model.objective = model.cost + 8 * unit**2 * cp.sum_squares(model.w)
    relaxed = 50 - (9**2 + 5**2) / 32
    for solver in ("HIGHS", "SCIP"):
        assert model.solve("relaxed", solver=solver).objective / unit**2 == approx(relaxed, 1e-5)
    exact = model.solve("exact", solver="SCIP")
    assert (exact.objective / unit**2, exact.weights.tolist()) == (approx(49), [1, 0])
    with pytest.warns(pt.PtgospaWarning, match="not proved"):
        rough = model.solve("relaxed", solver="CLARABEL")
    assert (rough.status, rough.objective / unit**2, rough.bound) == (
        "feasible",
        approx(relaxed),
        None,
    )


def test_a_solver_that_is_not_trusted_proves_only_the_relaxation():
    model = gap_model()
    assert model.solve("relaxed", solver="CLARABEL").status == "optimal"
    with pytest.warns(pt.PtgospaWarning, match="mip_feasibility_tolerance"):
        loose = model.solve(solver_options={"mip_feasibility_tolerance": 1e-3})
    assert (loose.status, loose.objective, loose.bound) == ("feasible", 43, approx(42))
    assert loose.result.status == "feasible"


@pytest.mark.slow
@pytest.mark.parametrize("solver", SOLVERS)
def test_a_time_limit_leaves_what_was_found(solver):
    model = pt.formulate(*dense(0, 10, 30), c=10, gamma=3, formulation="sparse")
    changes.cap(model, 1)
    with pytest.warns(pt.PtgospaWarning, match="time limit"):
        none = model.solve(solver=solver, time_limit=1e-9)
    assert (none.status, none.objective, none.weights) == ("time_limit", None, None)
    with pytest.warns(pt.PtgospaWarning, match="time limit"):
        some = model.solve(solver=solver, time_limit=0.5)
    assert some.status == "time_limit"
    assert some.weights is None or not (some.weights % 1).any()


def test_a_point_that_breaks_a_constraint_is_an_error():
    class Careless:
        name, available = "careless", lambda self: True

        def solve(self, problem, **_):
            for each in problem.variables():
                each.save_value(np.zeros(each.shape))
            return pt.Outcome("optimal", 0.0)

    model = gap_model()
    model.constraints["force"] = model.w[0] == 1
    with pytest.raises(pt.SolverError, match="careless"):
        model.solve(solver=Careless())


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["HIGHS", "SCIP"])
def test_ctrl_c_stops_a_long_solve(solver):
    script = f"""
import signal, sys, ptgospa_cvx as pt
from tests.metrics.cases import dense
signal.signal(signal.SIGINT, signal.default_int_handler)
model = pt.formulate(*dense(0, objects=12, steps=40), c=10, gamma=3, formulation="sparse")
model.constraints["cap"] = model.sum(model.switches, by="truth") <= 1
try:
    print(file=sys.stderr, flush=True)
    model.solve(solver={solver!r})
except KeyboardInterrupt:
    sys.exit(130)
"""
    assert status_after_ctrl_c(script) == 130
