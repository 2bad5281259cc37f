"""No setting, from any source, makes a solver's false bound ours."""

import ctypes
import os
import signal
import time
import warnings
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import ptgospa_cvx as pt
from ptgospa_cvx.solvers import registry
from tests.marks import slow

PARAMETERS = {"c": 2.5, "gamma": 1.5}
SEEDS = [8, 12, 14]
HARMFUL = {
    "HIGHS": [
        {"mip_feasibility_tolerance": 0.3},
        {"dual_feasibility_tolerance": 100.0},
        {"objective_bound": -1e9},
        {"user_objective_scale": -40},
        {"small_matrix_value": 2.0},
    ],
    "GLPK_MI": [{"tol_obj": 0.01}, {"tol_int": 0.4}, {"tol_dj": 0.5}, {"mip_gap": 0.1}],
    "SCIP": [
        {"numerics/dualfeastol": 1e-3},
        {"numerics/epsilon": 1e-3},
        {"misc/scaleobj": False},
        {"lp/checkdualfeas": False},
    ],
}
ORDINARY = {
    "HIGHS": [
        {"random_seed": 5, "presolve": "off", "output_flag": False, "mip_max_nodes": 10**6},
        {"solver": "ipm", "time_limit": 1e3, "parallel": "off"},
        {"solver": "simplex", "simplex_strategy": 4, "mip_heuristic_effort": 0.0},
    ],
    "GLPK_MI": [
        {"msg_lev": "GLP_MSG_OFF", "presolve": "GLP_ON", "tm_lim": 10**6},
        {"meth": "GLP_PRIMAL", "br_tech": "GLP_BR_MFV", "gmi_cuts": "GLP_ON", "tol_obj": 1e-14},
    ],
    "SCIP": [
        {"randomization/randomseedshift": 3, "lp/threads": 1, "limits/nodes": 10**6},
        {"presolving/maxrounds": 0, "display/verblevel": 0, "lp/initalgorithm": "p"},
    ],
}


@cache
def instance(seed):
    random = np.random.default_rng(seed)
    sets = [pt.TrajectorySet.from_dense(random.uniform(0, 3, (8, 8, 2))) for _ in "xy"]
    return sets, pt.compare(*sets, **PARAMETERS, formulation="full")


def solve(seed, solver, options, source="call", **how):
    """The result and its warnings, with the options given in one of the three possible places."""
    if source == "call":
        how |= {"solver": solver, "solver_options": options}
    elif source == "registration":
        how |= {"solver": pt.CvxpyBackend("mine", solver, options)}
    else:
        own = registry.find_solver(solver)
        how |= {"solver": type(own)(**vars(own) | {"options": options})}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = pt.ptgospa(*instance(seed)[0], **PARAMETERS, **how)
    return result, " ".join(str(each.message) for each in caught)


def cases(table):
    return [(solver, options) for solver, each in table.items() for options in each]


@pytest.mark.slow
def test_the_instances_have_gaps():
    assert instance(8)[1].exact.value == approx(10.970831)
    assert all(instance(seed)[1].gap > 1e-4 for seed in SEEDS)


@pytest.mark.parametrize("lp_first", [*slow(True), False])
@pytest.mark.parametrize("solver", ["HIGHS", *slow("GLPK_MI", "SCIP")])
@settings(max_examples=5)
@given(st.data())
def test_an_option_not_known_to_be_harmless_is_named_and_the_bounds_stay_true(
    solver, lp_first, data
):
    seed, options = data.draw(st.sampled_from(SEEDS)), data.draw(st.sampled_from(HARMFUL[solver]))
    source = data.draw(st.sampled_from(["call", "registration", "copy"]))
    result, said = solve(seed, solver, options, source, lp_first=lp_first)
    exact = instance(seed)[1].exact.value
    assert result.lower_bound <= exact * (1 + 1e-12) <= result.upper_bound * (1 + 1e-11)
    assert result.status == "feasible"
    assert next(iter(options)) in said


@pytest.mark.slow
@pytest.mark.parametrize("how", [{}, {"lp_first": False}, {"formulation": "full"}])
def test_a_tolerance_given_at_registration_proves_nothing(how):
    result, said = solve(8, "GLPK_MI", {"tol_obj": 0.01}, "registration", **how)
    assert (result.status, "tol_obj" in said) == ("feasible", True)
    assert result.lower_bound <= 10.970831 <= result.upper_bound + 1e-6


@pytest.mark.slow
@pytest.mark.parametrize("source", ["call", "registration"])
@pytest.mark.parametrize(("solver", "options"), cases(ORDINARY))
def test_ordinary_options_keep_the_proof(solver, options, source):
    result, said = solve(8, solver, options, source, lp_first=source == "call")
    assert (result.value, result.status, said) == (approx(10.970831), "optimal", "")


def test_our_own_proof_needs_no_belief():
    result, said = solve(8, "GLPK_MI", {"tol_obj": 0.01}, method="relaxed")
    assert (result.value, result.status, said) == (
        approx(instance(8)[1].relaxed.value),
        "optimal",
        "",
    )


@pytest.mark.slow
@pytest.mark.parametrize("names", ["misc/scaleobj", ["misc/scaleobj"]])
def test_a_user_vouches_for_the_options_that_they_name_and_no_others(names):
    backend = pt.CvxpyBackend("mine", "SCIP", {"misc/scaleobj": False}, vouch_for=names)
    assert solve(8, backend, {})[0].status == "optimal"
    result, said = solve(8, backend, {"numerics/epsilon": 1e-3})
    assert (result.status, "numerics/epsilon" in said, "scaleobj" in said) == (
        "feasible",
        True,
        False,
    )
    with pytest.raises(pt.InputError, match="names of options"):
        pt.CvxpyBackend("mine", "SCIP", vouch_for=True)


def test_a_setting_made_outside_our_call_is_judged_too(monkeypatch):
    from cvxopt import glpk

    monkeypatch.setattr(glpk, "options", {"tol_bnd": 0.1})
    result, said = solve(8, "GLPK_MI", {})
    assert (result.status, "tol_bnd" in said) == ("feasible", True)


def test_a_time_limit_sent_under_a_harmful_name_is_judged_too():
    backend = pt.CvxpyBackend("mine", "HIGHS", time_limit_option="dual_feasibility_tolerance")
    result, said = solve(8, backend, {}, time_limit=100)
    assert (result.status, "dual_feasibility_tolerance" in said) == ("feasible", True)


def test_a_backend_of_the_users_that_wraps_ours_is_not_told_optimal():
    problem = pt.formulate(*instance(8)[0], **PARAMETERS).problem
    outcome = registry.find_solver("GLPK").solve(
        problem, time_limit=None, options={"tol_obj": 0.01}
    )
    assert (outcome.status, outcome.known_gap) == ("feasible", np.inf)


def test_ctrl_c_still_works_after_a_solver_that_keeps_it_for_itself():
    class Greedy(pt.CvxpyBackend):
        def call(self, *arguments):
            ctypes.CDLL(None).signal(signal.SIGINT, ctypes.c_void_p(signal.SIG_IGN))
            return super().call(*arguments)

    def press():
        os.kill(os.getpid(), signal.SIGINT)
        time.sleep(2)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        solve(8, Greedy("SCIPY"), {}, method="relaxed")
        with pytest.raises(KeyboardInterrupt):
            press()
    finally:
        signal.signal(signal.SIGINT, before)
