"""Dualising the rows of each step's clear winners, in a way that the solution can confirm."""

from dataclasses import replace

import numpy as np

from ptgospa_cvx.costs.gains import Gains
from ptgospa_cvx.formulations.reductions.dominance import best_rival, occupied, surplus, unopposed
from ptgospa_cvx.support.arrays import Floats, Mask, changes, max_by

# How many half switches a guess may fall short of a proof. It affects the speed alone: a bolder
# guess gives a smaller program, and is refuted more often.
_BOLDNESS = 1.5


def likely(gains: Gains) -> Mask:
    """Cells that lead at both their states, by enough and for long enough to be worth a guess."""
    rival = np.maximum(*(best_rival(state, gains.gain, count) for state, count in gains.sides))
    leads = gains.gain > rival
    margin = np.where(leads, _net_gain(gains, leads), gains.gain - rival)
    return leads & (surplus(gains, margin) > -_BOLDNESS * gains.switch_cost[gains.step])


def dualise(gains: Gains, guess: Mask) -> tuple[Gains, Floats]:
    """Smaller gains without the guessed cells' rivals, and each cell's penalty.

    Each guessed cell pays a penalty that covers its rivals' gains. The new program is a
    relaxation, and a solution that assigns every guessed cell is optimal for the old one.
    """
    net = _net_gain(gains, guess)
    while (unprofitable := guess & (net <= 0)).any():
        guess = guess & ~unprofitable
        net = _net_gain(gains, guess)
    penalised = replace(gains, gain=np.where(guess, net, gains.gain))
    return penalised.take(unopposed(gains, guess)), (gains.gain - net) * guess


def retract(gains: Gains, guess: Mask, refuted: Mask) -> Mask:
    """The guess without any run of cells that holds a refuted one."""
    run = np.cumsum(gains.run_starts() | changes(guess))
    return guess & ~np.isin(run, run[refuted])


def _net_gain(gains: Gains, chosen: Mask) -> Floats:
    """Gain less penalties. A rival of two chosen cells charges half its gain to each."""
    rivals = gains.take(np.flatnonzero(~chosen))
    row, column = occupied(gains, chosen, rivals)
    share = np.where(row & column, 0.5, 1.0) * rivals.gain
    x, y = (max_by(state, share, count) for state, count in rivals.sides)
    return np.asarray(gains.gain - x[gains.x] - y[gains.y])
