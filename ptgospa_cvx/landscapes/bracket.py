"""Bounds at one point from the Lagrangian multipliers alone, where a proof is more than needed."""

import math

from ptgospa_cvx.costs.decomposition import Decomposition
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.formulations.reductions.segments import segment
from ptgospa_cvx.optimisation.lagrangian.chains import chain
from ptgospa_cvx.optimisation.lagrangian.compiler import Loops
from ptgospa_cvx.optimisation.lagrangian.multipliers import Multipliers
from ptgospa_cvx.optimisation.lagrangian.rounding import rounding_heuristic
from ptgospa_cvx.optimisation.optimiser import Optimum
from ptgospa_cvx.solvers.program import Size
from ptgospa_cvx.solvers.session import Session

# These affect the speed alone: the rounds before giving up, and between rounding heuristics.
_ROUNDS, _PUSH = 100, 15


def bracket(costs: Costs, slack: float, loops: Loops, session: Session) -> Optimum | None:
    """An integral assignment within `slack` of a bound on the relaxed cost, for both methods.

    A hard point gets up to four times the slack. None if the multipliers do not get so near.
    """
    chains = chain(segment(costs.gains), costs.gains)
    multipliers, incumbent = Multipliers(chains, loops), -math.inf
    while multipliers.rounds < _ROUNDS and not session.expired:
        multipliers.advance()
        share = slack * max(1, 4 * multipliers.rounds / _ROUNDS)
        room, push = share * (costs.baseline - multipliers.least), multipliers.rounds % _PUSH == 0
        if not push and multipliers.drift > 2 * room:
            continue  # Rounding takes as long as a round, and would be too early.
        weight = rounding_heuristic(multipliers, session) if push else multipliers.weight
        integral = chains.unopposed(weight > 0.5).astype(float)
        if (objective := chains.objective(integral)) > incumbent:
            best, incumbent = integral, objective
        if multipliers.least - incumbent <= room:
            found, bound = Decomposition(costs, chains.assignment(best)), multipliers.bound
            # Where c^p dwarfs the value, this difference cancels and proves too little.
            lower = costs.baseline * (1 - 1e-13) - bound.objective - bound.rounding
            near = found.total <= lower * (1 + share)
            return Optimum(found, lower, "feasible", Size()) if near else None
    return None
