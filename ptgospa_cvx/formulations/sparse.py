"""The metric with a weight for each cell, and one for each stretch between cells.

A cell is a truth and an estimate at one step, both present and closer than c. A pair is a truth
and an estimate with at least one cell, and a stretch is a run of its steps with none.
`docs/formulations.md` shows why this has the paper's optimum, also under a user's changes.
"""

import cvxpy as cp

from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.formulations.layout import Layout, sums
from ptgospa_cvx.formulations.statement import Algebra, Statement, TermExpressions

FORMULAS = (
    r"\text{cost} = \text{baseline} - \sum_{\text{cells}} \text{saving}_n \, w_n"
    r" + \gamma^p \sum_{\text{pairs}} \text{switches}_q",
    r"\text{switches}_q = \tfrac{1}{2} \sum_k |w_q(k + 1) - w_q(k)|",
    r"\sum_{\text{pairs of a trajectory}} w_q(k) \le 1 \quad \text{at each step } k",
)


def localisation(costs: Costs, w: cp.Expression) -> cp.Expression:
    """The sum over cells of min(r_x, r_y) d^p w."""
    return costs.localisation @ w


def existence(costs: Costs, w: cp.Expression) -> cp.Expression:
    """The sum over cells of |r_x - r_y| c^p / 2 w."""
    return costs.existence @ w


def missed(costs: Costs, w: cp.Expression) -> cp.Expression:
    """The sum over truth states of r_x c^p / 2 (1 - the weights of the state's cells)."""
    return costs.missed @ (1 - sums(costs.x, len(costs.truth)) @ w)


def false(costs: Costs, w: cp.Expression) -> cp.Expression:
    """The sum over estimate states of r_y c^p / 2 (1 - the weights of the state's cells)."""
    return costs.false @ (1 - sums(costs.y, len(costs.estimate)) @ w)


def half_changes(layout: Layout, weights: cp.Variable) -> cp.Expression:
    """|w(next) - w(this)| / 2, wherever one weight of a pair follows another."""
    return cp.abs(weights[layout.next] - weights[layout.this]) / 2


def each_once(layout: Layout, weights: cp.Variable) -> dict[str, cp.Constraint]:
    """At each step, the weights of a trajectory's pairs add up to at most 1."""
    return {
        "each truth once": layout.by_truth_and_step @ weights <= 1,
        "each estimate once": layout.by_estimate_and_step @ weights <= 1,
    }


def state(costs: Costs, *, binary: bool) -> Statement:
    """Minimise the sum of the five terms, with weights that are binary or between 0 and 1."""
    layout = Layout(costs)
    weights = cp.Variable(layout.count, name="w", boolean=binary, bounds=[0, 1])
    gamma_p = cp.Parameter(name="gamma_p", nonneg=True, value=costs.gamma_p)
    w = weights[layout.cells]
    # CVXPY fails on the absolute value of nothing, as where there is one step.
    changes = half_changes(layout, weights) if len(layout.next) else weights[:0]
    switches = layout.by_pair @ changes
    terms = five_terms(costs, w, switch=gamma_p * (layout.switch_weights @ changes))
    algebra = Algebra(w, switches, terms, gamma_p, layout.names, FORMULAS)
    return Statement(sum(terms), each_once(layout, weights), weights, layout.assignment, algebra)


def five_terms(costs: Costs, w: cp.Expression, switch: cp.Expression) -> TermExpressions:
    """The four terms that the cells' weights decide, beside the cost of the switches."""
    of_cells = localisation(costs, w), existence(costs, w), missed(costs, w), false(costs, w)
    return TermExpressions(*of_cells, switch)
