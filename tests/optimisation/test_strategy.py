"""What a search may try changes no value, and what it may not try is not tried."""

import subprocess
import sys
from itertools import product
from unittest import mock

import pytest
from pytest import approx

from ptgospa_cvx.metrics.arguments import parse
from ptgospa_cvx.metrics.scoring import Scene, Scorer
from ptgospa_cvx.optimisation import search
from ptgospa_cvx.optimisation.strategy import Strategy
from tests.metrics.cases import CASES, load
from tests.metrics.scenes import all_hard

GAP = CASES["integrality gap 5"]


def spy(name):
    return mock.patch.object(search, name, wraps=getattr(search, name))


@pytest.mark.parametrize(
    ("lp_first", "presolve", "lagrangian"), [*product([True, False], repeat=3)]
)
def test_every_strategy_gives_the_reference_values(lp_first, presolve, lagrangian):
    truth, estimate, keywords = load(GAP["name"])
    parameters, settings, backend = parse(**keywords)
    scorer = Scorer(settings, backend, Strategy("reduced", lp_first, presolve, lagrangian))
    with (
        all_hard(),
        spy("shift_costs") as shift,
        spy("load") as numba,
        spy("solve_outright") as mip,
    ):
        both = scorer.compare(Scene.of(truth, estimate, parameters))
    assert both.exact.value == approx(GAP["exact"]["value"])
    assert both.relaxed.value == approx(GAP["relaxed"]["value"])
    assert (not mip.called, shift.called, numba.called) == (lp_first, presolve, lagrangian)


@pytest.mark.parametrize("keywords", [{"lp_first": False}, {}])
def test_a_comparison_of_solvers_gets_no_help(keywords):
    settings = parse(c=1, gamma=1, **keywords)[1]
    strategy = Strategy.of(settings, solver_alone=not keywords)
    assert (strategy.presolve, strategy.lagrangian) == (False, False)


@pytest.mark.slow
def test_highs_needs_no_cvxpy_whatever_its_options():
    script = """
import sys, ptgospa_cvx as pt
*sets, keywords = pt.examples.integrality_gap()
for how in ({}, {"lp_first": False}, {"solver_options": {"random_seed": 1, "solver": "ipm"}}):
    print(pt.compare(*sets, **keywords, **how).gap, "cvxpy" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "1.0 False\n" * 3
