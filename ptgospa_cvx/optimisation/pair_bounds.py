"""Bounds on the cost of every pair of hypotheses at once, with no solver."""

from itertools import pairwise

import numpy as np
from scipy import sparse

from ptgospa_cvx.costs.gains import Gains
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.optimisation.hypotheses import Hypotheses
from ptgospa_cvx.solvers.session import Session
from ptgospa_cvx.support.arrays import Floats, Ints, Mask, changes, sum_by

# Hypotheses times their pairs of trajectories, in one pass. It bounds the memory.
_ENTRIES = 100_000


def pair_bounds(
    costs: Costs, truth: Hypotheses, estimate: Hypotheses, session: Session
) -> tuple[Floats, Floats]:
    """A lower and an upper bound, which hold for both methods.

    The upper one assigns nothing. The lower one lets each trajectory of one side choose as if it
    had no rival. Past the time limit, those that remain are 0.
    """
    gains, x, y = costs.gains, costs.truth, costs.estimate
    rows, columns = truth.matrix(), estimate.matrix()
    missed = rows @ sum_by(x.owner, costs.missed, truth.trajectories)
    false = columns @ sum_by(y.owner, costs.false, estimate.trajectories)
    upper = missed[:, None] + false
    saved = np.minimum(
        _most_saved(gains, (gains.row, gains.column), rows, columns, session),
        _most_saved(gains, (gains.column, gains.row), columns, rows, session).T,
    )
    rounding = np.finfo(float).eps * (8 + 2 * (len(x) + len(y)))
    return np.maximum(upper * (1 - rounding) - saved, 0), upper


def _most_saved(
    gains: Gains,
    ends: tuple[Ints, Ints],
    offered: sparse.csr_array,
    choosing: sparse.csr_array,
    session: Session,
) -> Floats:
    """What the trajectories of each `choosing` hypothesis (column) gain from each `offered` one."""
    pairs = np.argsort(ends[1], kind="stable")
    partner, chooser = ends[0][pairs], ends[1][pairs]
    by_step = sparse.csr_array((gains.gain, (gains.step, gains.pair)), (gains.steps, len(pairs)))
    by_step = by_step[:, pairs]
    saved = np.full((offered.shape[0], choosing.shape[0]), np.inf)
    size = np.cumsum(offered @ np.bincount(partner, minlength=offered.shape[1]))
    for start, stop in pairwise([*np.flatnonzero(changes(size // _ENTRIES)), len(size)]):
        if session.expired:
            break
        hypothesis, pair = offered[start:stop][:, partner].sorted_indices().nonzero()
        first = changes(hypothesis, chooser[pair])
        best = _viterbi(by_step, gains.switch_cost, pair, first)
        places = hypothesis[first], chooser[pair[first]]
        alone = sparse.csr_array((best, places), shape=(stop - start, choosing.shape[1]))
        saved[start:stop] = (alone @ choosing.T).toarray()
    return saved


def _viterbi(by_step: sparse.csr_array, switch_cost: Floats, pair: Ints, first: Mask) -> Floats:
    """For each run of pairs, the most that is gained by holding at most one of them at a time."""
    starts, run = np.flatnonzero(first), np.cumsum(first) - 1
    holding, idle, before = np.zeros(len(pair)), np.zeros(len(starts)), -1
    for step in np.flatnonzero(np.diff(by_step.indptr)).tolist():
        price = switch_cost[before + 1 : step + 1].min()
        idle = np.maximum(idle, np.maximum.reduceat(holding, starts) - price)
        cells = slice(*by_step.indptr[step : step + 2])
        gain = sum_by(by_step.indices[cells], by_step.data[cells], by_step.shape[1])
        holding, before = np.maximum(holding, idle[run] - price) + gain[pair], step
    return np.maximum(idle, np.maximum.reduceat(holding, starts))
