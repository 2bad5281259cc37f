from importlib import import_module
from unittest import mock

from pytest import approx

import ptgospa_cvx as pt
from tests.metrics.cases import dense


def test_a_large_sweep_has_the_values_of_single_calls():
    sets = dense(2, 5, 10)
    with mock.patch.object(import_module("ptgospa_cvx.metrics.sweep"), "_WORK", 0):
        table = pt.sweep(*sets, c=[6, 10], gamma=[3, 6, 9], p=[1, 2])
    for row in table.itertuples():
        both = pt.compare(*sets, c=row.c, gamma=row.gamma, p=row.p)
        assert (row.exact, row.relaxed) == approx((both.exact.value, both.relaxed.value), rel=1e-9)
    assert set(table["status"]) == {"optimal"}
