"""The check of a point against the constraints, whichever side it misses them on."""

import cvxpy as cp
import numpy as np
import pytest

from ptgospa_cvx.modelling import point
from ptgospa_cvx.modelling.problem import NamedProblem

ROWS = {
    "at most": lambda row: row <= 1,
    "at least": lambda row: -row >= -1,
    "equal": lambda row: row == 1,
    "equal, turned": lambda row: -row == -1,
    "not negative": lambda row: cp.NonNeg(1 - row),
    "zero": lambda row: cp.Zero(row - 1),
    "zero, turned": lambda row: cp.Zero(1 - row),
}
each_kind = pytest.mark.parametrize("kind", ROWS)


@each_kind
@pytest.mark.parametrize(("second", "missed"), [(1, False), (1 + 1e-9, False), (1.001, True)])
def test_a_missed_row_is_named(kind, second, missed):
    w = cp.Variable(2, value=np.array([1, second], float))
    named = NamedProblem(cp.sum(w), {kind: ROWS[kind](w)}, w)
    assert point.broken(named) == [kind] * missed


@each_kind
def test_rounding_is_undone_if_it_breaks_a_row_with_a_big_m(kind):
    w, own = cp.Variable(value=1e-10), cp.Variable(value=2.0)
    point.round_integers(NamedProblem(w, {kind: ROWS[kind](own - 1e10 * w)}, w))
    assert w.value == 1e-10
    point.round_integers(NamedProblem(w, {kind: ROWS[kind](own - 1)}, w))
    assert w.value == 0
