"""Starting from the solution of the same two sets at neighbouring parameters."""

from dataclasses import replace

import numpy as np

from ptgospa_cvx.costs.gains import Gains
from ptgospa_cvx.formulations.reductions.segments import segment
from ptgospa_cvx.optimisation.lagrangian.chains import Chains, chain, scale_of
from ptgospa_cvx.support.arrays import Floats, Ints

# Estimates are numbered after the truths at a distance that depends on the cells, so rows are
# remembered under keys of their own.
_SIDE = 2**62


class WarmStart:
    """The latest chains, and the multipliers and weights from which the next search begins."""

    def __init__(self, *, eager: bool = False) -> None:
        self._eager = eager
        self._latest: tuple[Chains, Floats, Floats] | None = None
        self._any_gamma: Chains | None = None

    @property
    def is_ready(self) -> bool:
        """Whether there is a solution to start from, or the caller is `eager` to make one."""
        return self._eager or self._latest is not None

    def chains(self, gains: Gains) -> Chains:
        """The chains of these gains. Neighbours that differ in gamma alone share their segments."""
        # Far above the gains, most pairs are constant, and that reduction is worth more.
        moderate = 0 < gains.switch_cost.max() < 100 * gains.gain.max(initial=0)
        if not (gains.has_equal_switch_costs and moderate):
            return chain(segment(gains), gains)
        old, cells = self._any_gamma, ("pair", "step", "gain", "row", "column")
        if old and all(np.array_equal(getattr(old.gains, n), getattr(gains, n)) for n in cells):
            link = (old.link > 0) * gains.switch_cost[1]
            return replace(old, gains=gains, link=link, scale=scale_of(gains))
        self._any_gamma = chain(segment(gains, any_gamma=True), gains)
        return self._any_gamma

    def remember(self, chains: Chains, multiplier: Floats, weight: Floats) -> None:
        """Keep a solution."""
        self._latest = chains, multiplier, weight

    def recall(self, chains: Chains) -> tuple[Floats, Floats] | None:
        """The kept multipliers and weights, carried over to these chains."""
        if self._latest is None or not len(self._latest[1]):
            return None
        old, multiplier, weight = self._latest
        if old.segments is chains.segments:
            return multiplier.copy(), weight.copy()
        if any(each.scale.max() < each.gains.gain.max(initial=0) for each in (old, chains)):
            return None  # Where switches are this cheap, single steps are the nearer start.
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
