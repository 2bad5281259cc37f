"""Optimal transport between two lists of weights."""

import numpy as np
from scipy import sparse

from ptgospa_cvx.optimisation.network_simplex import Basis, Coupling, cheapest
from ptgospa_cvx.solvers.registry import find_solver
from ptgospa_cvx.solvers.session import Session
from ptgospa_cvx.support.arrays import Floats, Ints, distinct

# The solver sees weights in multiples of this, which lie above its tolerances and add up exactly.
_UNIT = 2.0**-20
# A reduced cost above this share of the largest cost is one that the solver sees.
_VISIBLE = 1e-7
# The pairs of each row and each column that join the program at a time.
_JOINING = 4


class Transport:
    """The least sum of `P * cost`, over `P >= 0` whose rows add up to `a` and columns to `b`.

    The weights are positive, and each list is divided by its sum. The solver gets only the pairs
    that may matter, by column generation. No solver sees a weight of 1e-30, or a cost that far
    below the largest, so its answer is finished in exact arithmetic.

    The solver is always HiGHS, in a session of its own: this needs a vertex with its duals, also
    once the user's time limit has passed.
    """

    def __init__(self, a: Floats, b: Floats) -> None:
        self.basis, self.session = Basis(a, b), Session(find_solver("HIGHS"))

    def solve(self, cost: Floats) -> Coupling:
        """An optimal coupling. Each call starts from the last."""
        start = self.basis.coupling()
        if not start.of(cost).any():
            return start
        reduced, pairs = self.basis.reduced_costs(cost), self.basis.pairs()
        joining = cheapest(reduced, _JOINING)
        while len(joining):
            pairs = distinct(np.append(pairs, joining))
            weight, reduced = self._solve_among(pairs, cost, start)
            joining = np.setdiff1d(cheapest(reduced, _JOINING), pairs)
            joining = joining[reduced.flat[joining] < -_VISIBLE * cost.max()]
        self.basis.restart(pairs[np.lexsort((reduced.flat[pairs], -weight))])
        self.basis.optimise(cost)
        return self.basis.coupling()

    def _solve_among(self, pairs: Ints, cost: Floats, start: Coupling) -> tuple[Floats, Floats]:
        """The best weights for some pairs, which include those of `start`; all reduced costs."""
        import cvxpy as cp  # It is slow to import, and one mixture does without it.

        rows, columns = map(_incidence, np.unravel_index(pairs, cost.shape), cost.shape)
        rounded = np.floor(start.weight / _UNIT) * _UNIT
        a, b = np.bincount(start.row, rounded), np.bincount(start.column, rounded)

        weight = cp.Variable(len(pairs), bounds=[0, 1])
        marginals = [rows @ weight == a, columns @ weight == b]
        self.session.solve(cp.Problem(cp.Minimize(cost.flat[pairs] @ weight), marginals))

        u, v = (each.dual_value for each in marginals)
        return np.asarray(weight.value), cost + u[:, None] + v


def _incidence(owner: Ints, owners: int) -> sparse.csr_array:
    entries = np.ones(len(owner)), (owner, np.arange(len(owner)))
    return sparse.csr_array(entries, shape=(owners, len(owner)))
