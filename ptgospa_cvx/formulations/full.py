"""The paper's program, to the letter.

The matrices W^k are stacked in one variable: `W[k, i * (ny + 1) + j]` is W^k(i, j). Row `nx`
and column `ny` of each W^k stand for "unassigned".
"""

from functools import partial

import cvxpy as cp
import numpy as np
from scipy import sparse

from ptgospa_cvx.costs.assignment import Assignment
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.errors import InputError
from ptgospa_cvx.formulations.sparse import five_terms
from ptgospa_cvx.formulations.statement import Algebra, Statement
from ptgospa_cvx.limits import MAX_FULL_VARIABLES
from ptgospa_cvx.solvers.program import FEASIBLE, snap
from ptgospa_cvx.support.arrays import Floats

FORMULAS = (
    r"\text{cost} = \sum_k \operatorname{trace}\big((D^k)^\top W^k\big)"
    r" + \frac{\gamma^p}{2} \sum_k \sum_{i \le n_x} \sum_{j \le n_y} |W^k(i, j) - W^{k+1}(i, j)|",
    r"\sum_j W^k(i, j) = 1, \qquad \sum_i W^k(i, j) = 1, \qquad W^k(n_x + 1, n_y + 1) = 0",
)


def cost_matrices(costs: Costs) -> Floats:
    """D^k(i, j): d_P^p for a pair closer than c, and otherwise r c^p / 2 for each present state."""
    x, y = costs.truth, costs.estimate
    D = np.zeros((len(costs.steps), len(x.ids) + 1, len(y.ids) + 1))
    D[x.step, x.owner, :] += costs.missed[:, None]
    D[y.step, :, y.owner] += costs.false[:, None]
    D[costs.step, x.owner[costs.x], y.owner[costs.y]] = costs.localisation + costs.existence
    return D


def assignment_cost(W: cp.Variable, D: Floats) -> cp.Expression:
    """sum_k trace((D^k)^T W^k)"""
    return cp.sum(cp.multiply(D.reshape(W.shape), W))


def half_changes(W: cp.Variable, nx: int, ny: int) -> cp.Expression:
    """|W^k(i, j) - W^{k+1}(i, j)| / 2 for i <= nx and j <= ny, with a row for each k"""
    real = W @ sparse.kron(sparse.eye(nx + 1, nx), sparse.eye(ny + 1, ny), format="csc")
    return cp.abs(real[:-1] - real[1:]) / 2


def each_estimate_once(W: cp.Variable, nx: int, ny: int) -> cp.Constraint:
    """sum_i W^k(i, j) = 1 for j <= ny"""
    return W @ sparse.kron(np.ones((nx + 1, 1)), sparse.eye(ny + 1, ny), format="csc") == 1


def each_truth_once(W: cp.Variable, nx: int, ny: int) -> cp.Constraint:
    """sum_j W^k(i, j) = 1 for i <= nx"""
    return W @ sparse.kron(sparse.eye(nx + 1, nx), np.ones((ny + 1, 1)), format="csc") == 1


def empty_corner(W: cp.Variable) -> cp.Constraint:
    """W^k(nx + 1, ny + 1) = 0"""
    return W[:, -1] == 0


def state(costs: Costs, *, binary: bool) -> Statement:
    """The program, with a weight for every pair at every step."""
    K, nx, ny = len(costs.steps), len(costs.truth.ids), len(costs.estimate.ids)
    if (count := K * (nx + 1) * (ny + 1)) > MAX_FULL_VARIABLES:
        raise InputError(
            f"the full program would have {count:,} assignment variables ({K:,} steps, {nx} by "
            f"{ny} trajectories), past the limit of {MAX_FULL_VARIABLES:,}; "
            "the sparse and the reduced formulation give the same value"
        )
    D = cost_matrices(costs) if K else np.zeros((1, 1, 1))
    W = cp.Variable((len(D), D[0].size), name="W", boolean=binary, bounds=[0, 1])
    gamma_p = cp.Parameter(name="gamma_p", nonneg=True, value=costs.gamma_p)
    constraints = {"each estimate once": each_estimate_once(W, nx, ny)} if ny else {}
    constraints |= {"each truth once": each_truth_once(W, nx, ny)} if nx else {}
    constraints |= {"empty corner": empty_corner(W)}

    gains, switch, switches = (
        costs.gains,
        cp.Constant(0),
        cp.Constant(np.zeros(len(costs.gains.row))),
    )
    if K > 1 and nx and ny:
        changes = half_changes(W, nx, ny)
        switch = gamma_p * cp.sum(costs.switch_weights @ changes)
        switches = cp.sum(changes, axis=0)[gains.row * ny + gains.column]
    w = W[gains.step, (gains.row * (ny + 1) + gains.column)[gains.pair]]
    names, pair = partial(_names, costs), partial(_pair, W, ny)
    algebra = Algebra(w, switches, five_terms(costs, w, switch), gamma_p, names, FORMULAS, pair)
    return Statement(assignment_cost(W, D) + switch, constraints, W, partial(_read, costs), algebra)


def _pair(W: cp.Variable, ny: int, i: int, j: int) -> cp.Expression:
    return W[:, i * (ny + 1) + j]


def _names(costs: Costs) -> list[str]:
    truths, estimates = ([*side.ids, "unassigned"] for side in (costs.truth, costs.estimate))
    return [f"w({i},{j},{k})" for i in truths for j in estimates for k in costs.steps or [0]]


def _read(costs: Costs, W: Floats) -> Assignment | None:
    """Pairs that are never closer than c are numbered after the others."""
    K, nx, ny = len(costs.steps), len(costs.truth.ids), len(costs.estimate.ids)
    value, gains = snap(W[:K]).reshape(K, nx + 1, ny + 1), costs.gains
    sums = np.hstack([value[:, :nx].sum(axis=2), value[:, :, :ny].sum(axis=1)])
    if not ((value >= 0).all() and (abs(sums - 1) < FEASIBLE).all()):
        return None
    others = np.asarray(value[:, :nx, :ny].any(axis=0))
    others[gains.row, gains.column] = False
    row, column = np.hstack([[gains.row, gains.column], np.nonzero(others)])
    pair, first = np.indices((len(row), K)).reshape(2, -1)
    return Assignment(pair, first, value[:, row, column].T.ravel(), row, column, K).compact()
