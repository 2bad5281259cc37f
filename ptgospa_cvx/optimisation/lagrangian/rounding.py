"""A good integral assignment, by pushing fractional weights to 0 or 1 while the others adjust."""

import numpy as np

from ptgospa_cvx.optimisation.lagrangian.multipliers import Multipliers
from ptgospa_cvx.solvers.session import Session
from ptgospa_cvx.support.arrays import Floats

# The first push, as a share of the scale; its growth; and the most pushes.
_PUSH, _GROWTH, _STEPS = 0.004, 1.1, 90
# Moves with a reduced cost above this share of the scale are left out.
_REDUCED_COST = 0.15


def rounding_heuristic(multipliers: Multipliers, session: Session) -> Floats:
    """Nearly integral weights. A fractional weight's gain moves the way that it leans, ever faster.

    Each pair has a random bias too, since most fractional weights are a half.
    """
    chains = multipliers.chains
    near = _REDUCED_COST * chains.scale[chains.segments.first[chains.free]]
    rest = multipliers.bound.restrict(near, multipliers.weight)
    own = multipliers.within(rest).fork()
    chains = own.chains
    bias = np.random.default_rng(0).uniform(-0.1, 0.1, len(chains.gains.row))
    for push in _PUSH * _GROWTH ** np.arange(_STEPS):
        fractional = np.flatnonzero((own.weight > 0.02) & (own.weight < 0.98))
        if not len(fractional) or session.expired:
            break
        at = chains.free[fractional]
        lean = own.weight[fractional] - 0.5 + bias[chains.segments.pair[at]]
        own.chains.gain[fractional] += push * chains.scale[chains.segments.first[at]] * lean
        own.advance()
        own.advance()
        own.rounds = 0  # The gains keep moving, so the penalty must not fall.
    return rest.postsolve(own.weight)
