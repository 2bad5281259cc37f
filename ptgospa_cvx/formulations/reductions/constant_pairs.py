"""Pairs that gain too little to pay for a switch, and those among them that are never assigned."""

import numpy as np

from ptgospa_cvx.costs.gains import Gains
from ptgospa_cvx.formulations.reductions.dominance import best_rival
from ptgospa_cvx.support.arrays import Mask, max_by, sum_by

_ROUNDS = 20


def constant(gains: Gains) -> Mask:
    """The pairs whose weight is the same at all steps in every optimum."""
    total = sum_by(gains.pair, gains.gain, len(gains.row))
    return np.asarray(total < gains.switch_cost[1:-1].min(initial=np.inf))


def dominated(gains: Gains, certain: tuple[Mask, Mask] | None = None) -> Mask:
    """The constant pairs that no optimum assigns, as a pair in their row or column offers more.

    A pair offers its gain less what it would displace at its other trajectory. For a pool of
    hypotheses, `certain` marks the truths and the estimates that every hypothesis has.
    """
    total, weak = sum_by(gains.pair, gains.gain, len(gains.row)), constant(gains)
    owners = (gains.row, gains.column)
    lost = np.zeros(len(total), bool)
    for _ in range(_ROUNDS):
        before = lost.sum()
        for side in (0, 1):
            near, far = owners[side], owners[1 - side]
            live, count = total * ~lost, max(near.max(initial=0), far.max(initial=0)) + 1
            strong = live * ~weak
            displaced = (
                best_rival(far, live * weak, count) + sum_by(far, strong, count)[far] - strong
            )
            offer = live * (1 - 1e-12) - displaced
            if certain is not None:
                offer *= certain[1 - side][far]
            lost |= weak & (total < max_by(near, offer, count)[near])
        if lost.sum() == before:
            break
    return lost
