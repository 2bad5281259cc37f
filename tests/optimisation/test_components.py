import numpy as np
import pytest
from scipy import sparse

from ptgospa_cvx.optimisation.components import Components
from ptgospa_cvx.solvers.program import Program


@pytest.mark.parametrize(
    ("coefficient", "upper", "alike"),
    [(1, 1, True), (1.5, 1, False), (257, 1, False), (1, 2, False)],
)
def test_components_share_a_key_only_if_they_are_equal(coefficient, upper, alike):
    matrix, sides = sparse.csr_array(np.diag([1.0, coefficient])), (np.full(2, -np.inf), np.ones(2))
    bounds = np.zeros(2), np.array([1.0, upper])
    program = Program(-np.ones(2), matrix, *sides, *bounds, np.zeros(2, bool))
    first, second = Components(program).fingerprints()
    assert (first == second) == alike
