"""A good whole assignment, by pushing split weights towards 0 or 1 while the others adjust."""

import numpy as np

from ptgospa_cvx.optimisation.lagrangian.multipliers import Multipliers
from ptgospa_cvx.solvers.session import Session
from ptgospa_cvx.support.arrays import Floats

# The first push, as a share of the scale; its growth; and the most pushes.
_PUSH, _GROWTH, _STEPS = 0.004, 1.1, 90
# Moves with a regret above this share of the scale are left out.
_REGRET = 0.15


def reinforce(multipliers: Multipliers, session: Session) -> Floats:
    """Nearly whole weights. A split weight's gain moves the way that it leans, ever faster.

    Each pair has a random bias too, since most split weights are a half.
    """
    chains = multipliers.chains
    near = _REGRET * chains.scale[chains.segments.first[chains.free]]
    rest = multipliers.bound.restrict(near, multipliers.weight)
    own = multipliers.within(rest).fork()
    chains = own.chains
    bias = np.random.default_rng(0).uniform(-0.1, 0.1, len(chains.gains.row))
    for push in _PUSH * _GROWTH ** np.arange(_STEPS):
        split = np.flatnonzero((own.weight > 0.02) & (own.weight < 0.98))
        if not len(split) or session.expired:
            break
        at = chains.free[split]
        lean = own.weight[split] - 0.5 + bias[chains.segments.pair[at]]
        own.chains.gain[split] += push * chains.scale[chains.segments.first[at]] * lean
        own.advance()
        own.advance()
        own.rounds = 0  # The gains keep moving, so the penalty must not fall.
    return rest.widen(own.weight)
