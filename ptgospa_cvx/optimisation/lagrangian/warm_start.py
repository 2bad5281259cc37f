"""Starting from the solution of the same two sets at neighbouring parameters."""

import numpy as np

from ptgospa_cvx.optimisation.lagrangian.chains import Chains
from ptgospa_cvx.support.arrays import Floats, Ints

# Estimates are numbered after the truths at a distance that depends on the cells, so rows are
# remembered under keys of their own.
_SIDE = 2**62


class WarmStart:
    """The latest multipliers and weights. They decide where a search begins, and nothing else."""

    def __init__(self) -> None:
        self._latest: tuple[Chains, Floats, Floats] | None = None

    def remember(self, chains: Chains, multiplier: Floats, weight: Floats) -> None:
        """Keep a solution."""
        self._latest = chains, multiplier, weight

    def recall(self, chains: Chains) -> tuple[Floats, Floats] | None:
        """The kept multipliers and weights, carried over to these chains."""
        if self._latest is None or not len(self._latest[1]):
            return None
        old, multiplier, weight = self._latest
        keys, wanted = _row_keys(old), _row_keys(chains)
        row = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
        scale = chains.scale[chains.step] / old.scale[chains.step]

        pairs, own = (each.gains.row * 2**31 + each.gains.column for each in (old, chains))
        pair = np.searchsorted(pairs, own).clip(max=len(pairs) - 1)
        pair = np.where(pairs[pair] == own, pair, len(pairs))
        at = pair[chains.segments.pair[chains.free]], chains.segments.first[chains.free]
        return multiplier[row] * (keys[row] == wanted) * scale, old.assignment(weight).at(*at)


def _row_keys(chains: Chains) -> Ints:
    truths = chains.gains.row.max(initial=0) + 1
    is_estimate = chains.owner >= truths
    owner = chains.owner - truths * is_estimate
    return np.asarray(is_estimate * _SIDE + owner * (chains.gains.steps + 1) + chains.step)
