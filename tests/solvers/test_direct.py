"""Our own HiGHS gets the inner programs as they are. Everything else goes through CVXPY."""

from unittest import mock

import pytest
from pytest import approx

import ptgospa_cvx as pt
from ptgospa_cvx.optimisation.effort import solver_alone
from ptgospa_cvx.solvers.backends.highs import Highs
from ptgospa_cvx.solvers.program import Program
from tests.metrics.cases import dense


def stated(**options):
    """The values, and whether any program was stated in CVXPY."""
    with mock.patch.object(Program, "state", autospec=True, side_effect=Program.state) as state:
        both = pt.compare(*dense(1, objects=6, steps=20), c=10, gamma=6, **options)
    return (both.exact.value, both.relaxed.value), state.called


@pytest.mark.parametrize(
    "options",
    [{"lp_first": False}, {"solver_options": {"random_seed": 1}}, {"solver": Highs("HIGHS")}],
)
def test_any_other_way_goes_through_cvxpy_to_the_same_values(options):
    values, through_cvxpy = stated()
    assert not through_cvxpy
    assert stated(**options) == (approx(values, rel=1e-10), True)


def test_a_comparison_of_solvers_treats_them_alike():
    with solver_alone():
        assert stated()[1]


def test_an_unusual_end_is_left_to_cvxpy():
    values, _ = stated()
    with mock.patch.object(Highs, "solve_program", return_value=None):
        assert stated() == (approx(values, rel=1e-10), True)
