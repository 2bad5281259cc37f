"""CVXPY's other solvers, asked for by name. Any that is installed is tested."""

import pickle

import numpy as np
import pytest
from pytest import approx

import ptgospa_cvx as pt
from ptgospa_cvx.examples import integrality_gap
from ptgospa_cvx.solvers import registry
from ptgospa_cvx.solvers.backends.catalogue import CATALOGUE
from ptgospa_cvx.solvers.backends.named import Named, named
from tests.marks import slow
from tests.metrics.cases import CASES, FORMULATIONS, SOLVERS, dense, line, load

NAMED = [each.name for each in registry.other_solvers() if each.available() and each.traits.tested]
LINEAR = [name for name in NAMED if not named(name).integer]
INTEGER = [name for name in NAMED if named(name).integer]
TRUTH, ESTIMATE, PARAMETERS = integrality_gap()


def solve(solver, **keywords):
    return pt.ptgospa(TRUTH, ESTIMATE, **PARAMETERS, solver=solver, **keywords)


def test_naming_a_solver_does_not_add_it_to_those_that_programs_loop_over():
    assert {"SCIPY", "CLARABEL", "SCS", "OSQP", "CVXOPT"} <= set(NAMED)
    assert solve("scipy").solver == "SCIPY"
    assert pt.available_solvers() == SOLVERS


def test_a_missing_one_gives_its_install_command(monkeypatch):
    monkeypatch.setattr("cvxpy.reductions.solvers.defines.INSTALLED_SOLVERS", ["HIGHS"])
    with pytest.raises(pt.InputError, match="GUROBI is not installed.*pip install gurobipy"):
        solve("gurobi")


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("solver", NAMED)
def test_the_relaxed_value_is_proved(solver, formulation):
    backend = pickle.loads(pickle.dumps(registry.find_solver(solver)))
    result = solve(backend, method="relaxed", formulation=formulation, time_limit=20)
    assert (result.value, result.status) == (approx(42, rel=1e-10), "optimal")


@pytest.mark.parametrize("how", [{}, {"lp_first": False}, {"formulation": "full"}])
@pytest.mark.parametrize("solver", INTEGER)
def test_the_exact_value_is_proved(solver, how):
    result = solve(solver, time_limit=20, **how)
    assert (result.value, result.status) == (approx(43), "optimal")


@pytest.mark.parametrize("how", [{}, *slow({"lp_first": False}, {"formulation": "full"})])
@pytest.mark.parametrize("solver", LINEAR)
def test_a_solver_of_linear_programs_says_when_the_relaxation_does_not_settle_it(solver, how):
    with pytest.raises(pt.SolverError, match=f"{solver} solves only linear programs"):
        solve(solver, **how)


@pytest.mark.slow
@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("solver", LINEAR)
def test_a_tie_is_not_shown_as_a_gap(solver, formulation):
    """All six matchings cost the same, so the centre of the optimal face is all thirds."""
    x, y = line(*[[0, 0, 0]] * 3), line(*[[1, 1, 1]] * 3)
    for method in ("relaxed", "exact"):
        how = {"solver": solver, "method": method, "formulation": formulation}
        result = pt.ptgospa(x, y, c=5, gamma=2, **how)
        assert (result.value, result.status, result.fractional) == (approx(3), "optimal", False)


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_an_interior_point_tells_apart_what_is_finer_than_its_tolerance(formulation):
    x, y = dense(1, objects=3, steps=6)
    keywords = {"c": 3e4, "gamma": 6, "method": "relaxed"}
    rough = {"tol_gap_rel": 1e-4, "tol_gap_abs": 1e-4}
    result = pt.ptgospa(
        x, y, **keywords, solver="CLARABEL", formulation=formulation, solver_options=rough
    )
    assert result.status == "optimal"
    assert result.value == approx(pt.ptgospa(x, y, **keywords).value, rel=1e-9)


@pytest.mark.parametrize("solver", ["CLARABEL", "SCIPY"])
def test_a_mixture(solver):
    x, y = dense(1, objects=3, steps=6)
    hypotheses = [
        {"weight": 0.25, "trajectories": y.trajectories},
        {"weight": 0.75, "trajectories": y.trajectories[:2]},
    ]
    mixture = pt.Mixture(hypotheses=hypotheses)
    result = pt.ptgospa(x, mixture, c=10, gamma=6, solver=solver)
    assert result.status == "optimal"
    assert result.values == approx(pt.ptgospa(x, mixture, c=10, gamma=6).values)


def test_a_first_order_method_chosen_by_an_option_is_checked_too():
    result = solve("HIGHS", method="relaxed", formulation="full", solver_options={"solver": "pdlp"})
    assert (result.value, result.status) == (approx(42, rel=1e-10), "optimal")


def test_an_interior_solver_that_lies_is_not_believed():
    class Lying(pt.CvxpyBackend):
        def call(self, interface, data, settings):
            return super().call(interface, data | {"c": -data["c"]}, settings)

    with pytest.warns(pt.PtgospaWarning, match="not proved optimal"):
        result = solve(Lying("CLARABEL"), method="relaxed", formulation="full")
    assert result.lower_bound <= 42 <= result.upper_bound


@pytest.mark.parametrize("how", [{}, *slow({"lp_first": False}, {"formulation": "full"})])
def test_a_solver_whose_gap_we_cannot_set_proves_only_what_the_relaxation_does(how, monkeypatch):
    monkeypatch.delitem(CATALOGUE, "SCIP")
    unknown = Named("SCIP")
    with pytest.warns(pt.PtgospaWarning, match="not proved optimal"):
        result = solve(unknown, **how)
    assert (result.lower_bound, result.value) == approx((42, 43))
    x, y = dense(1, objects=3, steps=6)
    assert pt.ptgospa(x, y, c=10, gamma=6, solver=unknown, **how).status == "optimal"
    with pytest.raises(pt.InputError, match="time limit is not known"):
        solve(unknown, time_limit=20, **how)
    zero = {"limits/gap": 0}
    with pytest.warns(pt.PtgospaWarning, match="limits/gap.*vouch_for"):
        assert solve(pt.CvxpyBackend("SCIP", options=zero), **how).status == "feasible"
    assert solve(pt.CvxpyBackend("SCIP", options=zero, vouch_for=zero), **how).status == "optimal"


def test_a_subclass_with_its_own_solve_is_believed_as_before():
    class Own(pt.CvxpyBackend):
        def available(self):
            return True

        def solve(self, problem, **keywords):
            return registry.find_solver("HIGHS").solve(problem, **keywords)

    result = solve(Own("own"))
    assert (result.value, result.status) == (approx(43), "optimal")


def test_a_registered_backend_is_asked_for_a_zero_gap_if_it_forgot():
    settings = pt.CvxpyBackend("mine", solver="SCIPY").settings(True, None, {"presolve": False})
    assert settings == {"scipy_options": {"mip_rel_gap": 0, "presolve": False}}


@pytest.mark.parametrize(
    "backend",
    [
        pt.CvxpyBackend("HIGHS", options={"mip_rel_gap": 0.5}),
        pt.CvxpyBackend("SCIPY", options={"scipy_options": {"mip_rel_gap": 0.5}}),
    ],
)
def test_a_gap_in_a_registered_backend_is_not_called_optimal(backend):
    x, y = dense(0, objects=8, steps=40)
    with pytest.warns(pt.PtgospaWarning, match="not proved optimal"):
        loose = pt.ptgospa(x, y, c=10, gamma=6, solver=backend, lp_first=False)
    assert loose.lower_bound < loose.upper_bound


@pytest.mark.parametrize("solver", NAMED)
def test_an_unknown_option_is_refused(solver):
    with pytest.raises(pt.InputError, match="refused solver_options"):
        solve(solver, solver_options={"no_such": 1})


@pytest.mark.slow
@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_an_interior_point_meets_every_reference_value(formulation):
    for name, case in CASES.items():
        truth, estimate, parameters = load(name)
        how = {"solver": "CLARABEL", "method": "relaxed", "formulation": formulation}
        result = pt.ptgospa(truth, estimate, **parameters, **how)
        exact, relaxed = case["exact"]["value"], case["relaxed"]["value"]
        assert (result.value, result.status) == (approx(relaxed, rel=1e-7), "optimal"), name
        assert result.fractional != np.isclose(exact, relaxed, rtol=1e-9, atol=0), name


@pytest.mark.slow
def test_the_workers_of_a_folder_get_the_solver(tmp_path):
    for side, tracks in (("truth", TRUTH), ("tracker", ESTIMATE)):
        (tmp_path / side).mkdir()
        for name in "ab":
            pt.write(tracks, tmp_path / side / f"{name}.json")
    how = {"solver": "clarabel", "method": "relaxed", "jobs": 2}
    table = pt.score_folders(tmp_path / "truth", tmp_path / "tracker", **PARAMETERS, **how)
    rows = table[table["sequence"].isin(["a", "b"])]
    assert list(rows["value"]) == approx([42, 42])
