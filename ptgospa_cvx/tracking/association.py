"""The heaviest global hypotheses after a scan, given those before it."""

import numpy as np

from ptgospa_cvx.support.arrays import Floats, Ints, Mask
from ptgospa_cvx.tracking.murty import NONE, Ranking, murty
from ptgospa_cvx.tracking.rows import check_pairings

ABSENT = -1
"""In a table of hypotheses, a track that has no Bernoulli."""

# Costs are relative to "all missed, all new", which a model may rule out. So a likelihood of
# zero counts as this in the ranking, and hypotheses that rest on one are dropped after it.
_IMPOSSIBLE = 1e-300
_SAMPLE = 16
_ROUNDING = 1e-9


def weigh_associations(
    weights: Floats,
    table: Ints,
    detected: Floats,
    missed: Floats,
    new: Floats,
    count: int,
    threshold: float,
) -> tuple[Floats, Ranking]:
    """The weights and the associations of the heaviest hypotheses; none if all are impossible.

    A hypothesis weighs as its parent, times `detected[b, j]` for each measurement `j` given to a
    Bernoulli `b`, `missed[b]` for each other Bernoulli, and `new[j]` for each other measurement.
    Of the `count` heaviest, those lighter than `threshold` are dropped, but never the first.
    """
    log_missed, log_new = (np.log(np.maximum(each, _IMPOSSIBLE)) for each in (missed, new))
    with np.errstate(divide="ignore"):
        costs = log_missed[:, None] + log_new - np.log(detected)
        margin = -np.log(threshold)
    offsets = -np.log(weights) - np.append(log_missed, 0)[table].sum(axis=1)
    ranking = rank_associations(costs, table, offsets, count, margin)
    if not (missed.all() and new.all()):
        ranking = ranking[_possible(ranking, np.append(missed == 0, False)[table], new == 0)]
    weights = np.exp(ranking.cost[:1] - ranking.cost)
    kept = (weights > threshold * weights.sum()) | (np.arange(len(weights)) == 0)
    return weights[kept] / weights[kept].sum(), ranking[kept]


def _possible(ranking: Ranking, never_missed: Mask, never_new: Mask) -> Mask:
    unmet = np.pad(never_missed[ranking.problem], ((0, 0), (0, 1)))  # a column for NONE
    unmet[np.arange(len(ranking))[:, None], ranking.choice] = False
    return ~unmet.any(axis=1) & (ranking.choice[:, never_new] != NONE).all(axis=1)


def rank_associations(
    costs: Floats, table: Ints, offsets: Floats, count: int, margin: float
) -> Ranking:
    """The `count` cheapest ways to give measurements to tracks, over all rows of `table`.

    `table[g, t]` is the Bernoulli of track `t` in global hypothesis `g`, which costs
    `offsets[g]` if every track is missed and every measurement is new. Giving measurement `j` to
    Bernoulli `b` adds `costs[b, j]`. The result's `choice` is each measurement's track, or NONE.
    """
    if margin == np.inf and count > _SAMPLE:
        # Any `count` hypotheses show how far down the ranking has to reach.
        sample = _rank(costs, table, offsets, count, margin, _SAMPLE)
        margin = sample.ceiling(count, margin) - sample.cost[0] + _ROUNDING
    return _rank(costs, table, offsets, count, margin, count)


def _rank(
    costs: Floats, table: Ints, offsets: Floats, count: int, margin: float, heads: int
) -> Ranking:
    """Rank by Murty's algorithm over the measurements that some track is likely to have given,
    keep `heads` of those assignments, and vary them by each other measurement in turn."""
    # Undoing a pairing leaves a valid hypothesis, so one that alone passes the margin is useless.
    costs = np.where(costs <= margin, costs, np.inf)
    costs = np.vstack([costs, np.full(costs.shape[1], np.inf)])  # the row for ABSENT
    track = np.zeros(len(costs), int)
    track[table] = np.arange(table.shape[1])

    def suitors(measurements: Ints) -> Ints:
        return np.unique(track[np.isfinite(costs[:, measurements]).any(axis=1)])

    cheapest = costs.min(axis=0)
    order = np.argsort(cheapest, kind="stable")
    contested = order[cheapest[order] < 0]
    tracks = suitors(contested)
    check_pairings(len(table) * len(tracks), len(contested))
    matrices = costs[:, contested][table[:, tracks]].transpose(0, 2, 1)
    head = murty(matrices, offsets, heads, margin)
    choice = np.full((len(head), len(order)), NONE)
    choice[:, contested] = np.append(tracks, NONE)[head.choice]
    ranking = Ranking(head.problem, choice, head.cost)

    for j in order[len(contested) :]:
        ceiling = ranking.ceiling(count, margin)
        tracks = np.unique(track[ranking.cost[0] + costs[:, j] < ceiling])
        if len(tracks):
            added = costs[:, j][table[:, tracks][ranking.problem]]
            ranking = ranking.join(_variants(ranking, j, tracks, added, ceiling))
            ranking = ranking.best(count, margin)
    return ranking


def _variants(
    ranking: Ranking, measurement: int, tracks: Ints, added: Floats, ceiling: float
) -> Ranking:
    """Each hypothesis again, with a measurement that was new given to a free track.

    This measurement is likelier new than of any track, so a variant costs more than its origin,
    and no hypothesis that has dropped out of the ranking can come back.
    """
    total = ranking.cost[:, None] + added
    origin, column = np.nonzero(total < ceiling)
    free = (ranking.choice[origin] != tracks[column, None]).all(axis=1)
    origin, column = origin[free], column[free]
    choice = ranking.choice[origin]
    choice[:, measurement] = tracks[column]
    return Ranking(ranking.problem[origin], choice, total[origin, column])
