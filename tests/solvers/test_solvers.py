import os
from dataclasses import replace

import highspy
import numpy as np
import pytest
from pytest import approx

import ptgospa_cvx as pt
from ptgospa_cvx.solvers import registry
from ptgospa_cvx.solvers.silence import silence
from tests.ctrl_c import status_after_ctrl_c
from tests.marks import slow
from tests.metrics.cases import CASES, FORMULATIONS, METHODS, SOLVERS, dense, line, load

HIGHS = registry.find_solver("HIGHS")
GAP = "integrality gap 5"
EXACT, RELAXED = (CASES[GAP][method]["value"] for method in METHODS)


@pytest.fixture(autouse=True)
def _own_registry(monkeypatch):
    monkeypatch.setattr(registry, "_BACKENDS", dict(registry._BACKENDS))


def solve(**keywords):
    truth, estimate, parameters = load(GAP)
    return pt.ptgospa(truth, estimate, **parameters, **keywords)


class Faulty:
    """HiGHS, but from the call numbered `after` on it leaves `fill` in every variable."""

    name = "faulty"

    def __init__(self, status, fill, after=0):
        self.status, self.fill, self.calls_left = status, fill, after

    def available(self):
        return True

    def solve(self, problem, *, time_limit, options):
        self.calls_left -= 1
        if self.calls_left >= 0:
            return HIGHS.solve(problem, time_limit=time_limit, options=options)
        for variable in problem.variables():
            variable.save_value(None if self.fill is None else np.full(variable.shape, self.fill))
        return pt.Outcome(self.status, solve_time=0.0)


def test_all_three_are_present_and_names_ignore_case():
    assert pt.available_solvers() == SOLVERS
    assert [solve(solver=name).solver for name in ("highs", "glpk", "Scip")] == SOLVERS


def test_an_unknown_solver_lists_the_known_ones():
    with pytest.raises(pt.InputError, match="unknown solver 'nope'.*HIGHS, GLPK_MI, SCIP"):
        solve(solver="nope")


@pytest.mark.parametrize(("solver", "package"), [("GLPK_MI", "cvxopt"), ("SCIP", "pyscipopt")])
def test_a_missing_solver_gives_its_install_command(solver, package, monkeypatch):
    monkeypatch.setattr("cvxpy.reductions.solvers.defines.INSTALLED_SOLVERS", ["HIGHS"])
    assert pt.available_solvers() == ["HIGHS"]
    with pytest.raises(pt.InputError, match=f"pip install {package}"):
        solve(solver=solver)


def test_a_user_adds_a_cvxpy_solver():
    pt.register_solver(pt.CvxpyBackend("scipy", options={"scipy_options": {"mip_rel_gap": 0}}))
    assert "SCIPY" in pt.available_solvers()
    assert solve(solver="SciPy").value == approx(EXACT)
    with pytest.raises(pt.InputError, match="without a time_limit_option"):
        solve(solver="scipy", time_limit=5)


def test_a_solver_of_linear_programs_gives_the_bound_and_refuses_the_gap():
    clarabel = pt.CvxpyBackend("CLARABEL", options={"tol_gap_rel": 1e-11, "tol_feas": 1e-11})
    assert solve(solver=clarabel, method="relaxed").value == approx(RELAXED, rel=1e-7)
    with pytest.raises(pt.SolverError, match="CLARABEL"):
        solve(solver=clarabel)


def test_a_name_in_use_is_not_replaced_by_accident():
    other = replace(HIGHS, options={"threads": 1})
    with pytest.raises(pt.InputError, match="registered already"):
        pt.register_solver(other)
    pt.register_solver(other, replace=True)
    assert registry.find_solver("highs") is other


@pytest.mark.parametrize("solver", SOLVERS)
def test_an_unknown_option_is_refused(solver):
    with pytest.raises(pt.InputError, match="refused solver_options.*no_such"):
        solve(solver=solver, solver_options={"no_such": 1})


@pytest.mark.parametrize(
    ("solver", "options"),
    [
        ("HIGHS", {"mip_rel_gap": 0.5}),
        pytest.param("GLPK_MI", {"mip_gap": 0.5}, marks=pytest.mark.slow),
        ("SCIP", {"limits/gap": 0.5}),
    ],
)
def test_a_gap_that_the_user_allows_is_not_called_optimal(solver, options):
    x, y = dense(0, objects=8, steps=40)
    exact = pt.ptgospa(x, y, c=10, gamma=6).value
    with pytest.warns(pt.PtgospaWarning, match="not proved optimal"):
        loose = pt.ptgospa(
            x, y, c=10, gamma=6, solver=solver, solver_options=options, lp_first=False
        )
    assert loose.status == "feasible"
    assert loose.lower_bound <= exact <= loose.upper_bound * (1 + 1e-12)


@pytest.mark.parametrize("formulation", [FORMULATIONS[0], *slow(*FORMULATIONS[1:])])
@pytest.mark.parametrize("solver", [SOLVERS[0], *slow(*SOLVERS[1:])])
def test_a_time_limit_stops_a_hard_solve(solver, formulation, capfd):
    x, y = dense(0, objects=14, steps=60)
    with pytest.warns(pt.PtgospaWarning, match="time limit was reached"):
        result = pt.ptgospa(
            x, y, c=10, gamma=6, solver=solver, formulation=formulation, time_limit=0.5
        )
    relaxed = pt.ptgospa(x, y, c=10, gamma=6, method="relaxed").value
    assert result.status == "time_limit"
    assert 0 < result.lower_bound < result.value > relaxed
    assert not result.fractional
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize(("method", "value"), [("exact", EXACT), ("relaxed", RELAXED)])
def test_bounds_hold_with_no_time_at_all(method, value, formulation):
    with pytest.warns(pt.PtgospaWarning, match="time limit"):
        result = solve(method=method, formulation=formulation, time_limit=1e-9)
    assert 0 < result.lower_bound <= value <= result.upper_bound


@pytest.mark.parametrize("fill", [None, 0.0, 1.0, np.nan])
@pytest.mark.parametrize(
    ("formulation", "after"), [("full", 0), ("reduced", 0), ("reduced", 1), ("reduced", 2)]
)
def test_bounds_hold_whatever_a_stopped_solver_leaves(formulation, after, fill):
    with pytest.warns(pt.PtgospaWarning, match="time limit"):
        result = solve(solver=Faulty("time_limit", fill, after), formulation=formulation)
    assert result.status == "time_limit"
    assert result.lower_bound <= EXACT <= result.upper_bound * (1 + 1e-12)
    assert result.lower_bound >= RELAXED * (1 - 1e-9) * (after > 0)
    assert not result.fractional


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_an_infeasible_point_called_optimal_is_an_error(formulation):
    with pytest.raises(pt.SolverError, match="no assignment"):
        solve(solver=Faulty("optimal", 1.0), formulation=formulation)


@pytest.mark.parametrize(
    ("solver", "options"), [("SCIP", {"limits/solutions": 1}), ("HIGHS", {"threads": 3})]
)
def test_a_backend_that_wraps_ours_can_pass_on_any_option(solver, options):
    truth, estimate, parameters = load(GAP)
    model = pt.formulate(truth, estimate, **parameters)
    for each in ({}, options):
        outcome = registry.find_solver(solver).solve(model.problem, time_limit=None, options=each)
        assert outcome.status == ("feasible" if "limits/solutions" in each else "optimal")
        assert model.result().value >= EXACT * (1 - 1e-9)


def test_a_subclass_of_ours_is_called_through_its_own_solve():
    class Refusing(type(HIGHS)):
        def solve(self, problem, **how):
            raise pt.SolverError("not today")

    with pytest.raises(pt.SolverError, match="not today"):
        solve(solver=Refusing(**vars(HIGHS)))


def test_output_from_c_is_dropped_and_then_restored(capfd):
    with silence():
        os.write(1, b"chatter")
    os.write(1, b"kept")
    assert capfd.readouterr().out == "kept"


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["'HIGHS'", "'SCIP'", "pt.CvxpyBackend('mine', 'SCIP')"])
def test_ctrl_c_stops_a_long_solve(solver):
    script = f"""
import signal, sys, ptgospa_cvx as pt
from tests.marks import slow
from tests.metrics.cases import dense
signal.signal(signal.SIGINT, signal.default_int_handler)
sets, solve = dense(0, objects=14, steps=100), pt.ptgospa
try:
    print(file=sys.stderr, flush=True)
    solve(*sets, c=10, gamma=6, solver={solver}, lp_first=False)
except KeyboardInterrupt:
    sys.exit(130)
"""
    assert status_after_ctrl_c(script) == 130


@pytest.mark.parametrize("failures", [1, 2, 99])
def test_highs_tries_another_path_when_it_gives_up(failures, monkeypatch):
    class Stumbling(highspy.Highs):
        runs = 0

        def run(self):
            self.runs += 1
            return super().run() if self.runs > failures else None

        def getModelStatus(self):
            unknown = highspy.HighsModelStatus.kUnknown
            return super().getModelStatus() if self.runs > failures else unknown

    monkeypatch.setattr(highspy, "Highs", Stumbling)
    if failures > 2:
        with pytest.raises(pt.SolverError, match="UNKNOWN"):
            solve()
    else:
        assert (solve().value, solve().status) == (approx(EXACT), "optimal")


@pytest.mark.parametrize(
    "options", [{"tol_int": 0.0}, {"mip_gap": "a"}, {"it_lim": -1}, {"gmi_cuts": "on"}]
)
def test_glpk_never_sees_a_value_that_it_would_abort_on_or_ignore(options):
    with pytest.raises(pt.InputError, match=f"refused solver_options: {next(iter(options))}"):
        solve(solver="GLPK", solver_options=options)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("solver", "name"),
    [("HIGHS", "dual_feasibility_tolerance"), ("GLPK_MI", "tol_obj"), ("SCIP", "numerics/feastol")],
)
def test_a_looser_tolerance_is_no_proof(solver, name):
    with pytest.warns(pt.PtgospaWarning, match="not proved optimal"):
        loose = solve(solver=solver, solver_options={name: 1e-3}, formulation="full")
    assert loose.lower_bound <= EXACT <= loose.upper_bound * (1 + 1e-12)


def test_with_no_time_a_greedy_assignment_stands_in():
    """Every cell has a rival that is nearly as good, so no single step shows a winner."""
    x, y = line([0] * 5, [1] * 5), line([0.4, 0.4, 0.4, 0.6, 0], [0.6, 0.6, 0.6, 0.4, 0])
    with pytest.warns(pt.PtgospaWarning, match="time limit"):
        result = pt.ptgospa(x, y.shift(1), c=5, gamma=50, time_limit=1e-9, formulation="full")
    assert result.value**2 == approx(6 * 0.4**2 + 2 * 0.6**2 + 4 * 5**2 / 2)


def test_a_coarse_solver_may_err_at_every_variable():
    blind = Faulty("optimal", 0.0)
    blind.resolution = 0.1
    x, y = dense(0)
    with pytest.warns(pt.PtgospaWarning, match="not proved optimal"):
        result = pt.ptgospa(x, y, c=10, gamma=6, solver=blind, lp_first=False)
    assert result.lower_bound <= pt.ptgospa(x, y, c=10, gamma=6).value < result.upper_bound
