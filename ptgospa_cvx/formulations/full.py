"""The paper's program, to the letter.

The matrices W^k are stacked in one variable: `W[k, i * (ny + 1) + j]` is W^k(i, j). Row `nx`
and column `ny` of each W^k stand for "unassigned".
"""

from dataclasses import dataclass

import cvxpy as cp
import numpy as np
from scipy import sparse

from ptgospa_cvx.costs.assignment import Assignment
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.errors import InputError
from ptgospa_cvx.limits import MAX_FULL_VARIABLES
from ptgospa_cvx.solvers.program import FEASIBLE, Size, clean
from ptgospa_cvx.support.arrays import Floats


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


def switch_cost(W: cp.Variable, unit_cost: Floats, nx: int, ny: int) -> cp.Expression:
    """gamma^p / 2 * sum_k sum_{i <= nx} sum_{j <= ny} |W^k(i, j) - W^{k+1}(i, j)|"""
    real = W @ sparse.kron(sparse.eye(nx + 1, nx), sparse.eye(ny + 1, ny), format="csc")
    return cp.sum(unit_cost @ cp.abs(real[:-1] - real[1:]))


def each_estimate_once(W: cp.Variable, nx: int, ny: int) -> cp.Constraint:
    """sum_i W^k(i, j) = 1 for j <= ny"""
    return W @ sparse.kron(np.ones((nx + 1, 1)), sparse.eye(ny + 1, ny), format="csc") == 1


def each_truth_once(W: cp.Variable, nx: int, ny: int) -> cp.Constraint:
    """sum_j W^k(i, j) = 1 for i <= nx"""
    return W @ sparse.kron(sparse.eye(nx + 1, nx), np.ones((ny + 1, 1)), format="csc") == 1


def empty_corner(W: cp.Variable) -> cp.Constraint:
    """W^k(nx + 1, ny + 1) = 0"""
    return W[:, -1] == 0


@dataclass(frozen=True)
class Full:
    """The stated program. Its optimum times `scale` is the metric's p-th power."""

    problem: cp.Problem
    W: cp.Variable
    scale: float
    costs: Costs
    binary: bool

    @property
    def shape(self) -> tuple[int, int, int]:
        """K, nx and ny."""
        return len(self.costs.steps), len(self.costs.truth.ids), len(self.costs.estimate.ids)

    @property
    def size(self) -> Size:
        """How large the program is once each absolute value is a variable and two rows."""
        K, nx, ny = self.shape
        switches = max(K - 1, 0) * nx * ny
        rows, nonzeros = K * (nx + ny + 1), K * (2 * nx * ny + nx + ny + 1)
        return Size(
            K * (nx + 1) * (ny + 1) + switches, rows + 2 * switches, nonzeros + 6 * switches
        )

    def assignment(self, *, every_pair: bool = False) -> Assignment | None:
        """W's present value, or None if that is no assignment.

        Pairs that are never closer than c are left out, unless `every_pair`.
        """
        (K, nx, ny), gains = self.shape, self.costs.gains
        if self.W.value is None or (W := clean(self.W.value[:K], self.binary)) is None:
            return None
        W = W.reshape(K, nx + 1, ny + 1)
        sums = np.hstack([W[:, :nx].sum(axis=2), W[:, :, :ny].sum(axis=1)])
        if (np.abs(sums - 1) > FEASIBLE).any():
            return None
        others = np.asarray(W[:, :nx, :ny].any(axis=0) & every_pair)
        others[gains.row, gains.column] = False
        row, column = np.hstack([[gains.row, gains.column], np.nonzero(others)])
        pair, first = np.indices((len(row), K)).reshape(2, -1)
        return Assignment(pair, first, W[:, row, column].T.ravel(), row, column, K).compact()


def full(costs: Costs, *, binary: bool, largest: float, perturbation: Floats | float = 0.0) -> Full:
    """State the program, its largest cost scaled to `largest`, each cell's less `perturbation`."""
    K, nx, ny = len(costs.steps), len(costs.truth.ids), len(costs.estimate.ids)
    if (count := K * (nx + 1) * (ny + 1)) > MAX_FULL_VARIABLES:
        raise InputError(
            f"the full program would have {count:,} assignment variables ({K:,} steps, {nx} by "
            f"{ny} trajectories), past the limit of {MAX_FULL_VARIABLES:,}; "
            "the reduced formulation gives the same value"
        )
    D = cost_matrices(costs) if K else np.zeros((1, 1, 1))
    D[costs.step, costs.truth.owner[costs.x], costs.estimate.owner[costs.y]] -= perturbation
    scale = float(max(D.max(), costs.switch_cost.max())) / largest or 1.0

    W = cp.Variable((len(D), D[0].size), name="W", boolean=binary, nonneg=not binary)
    objective = assignment_cost(W, D / scale)
    if K > 1 and nx and ny:
        objective += switch_cost(W, costs.switch_cost[1:-1] / scale, nx, ny)
    constraints = [each_estimate_once(W, nx, ny)] if ny else []
    constraints += [each_truth_once(W, nx, ny)] if nx else []
    problem = cp.Problem(cp.Minimize(objective), [*constraints, empty_corner(W)])
    return Full(problem, W, scale, costs, binary)
