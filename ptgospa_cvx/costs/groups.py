"""Groups of trajectories as instances of their own, laid side by side in one table."""

from dataclasses import dataclass, replace

import numpy as np

from ptgospa_cvx.costs.states import States
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.support.arrays import Ints, expand, spans


@dataclass(frozen=True)
class Groups:
    """Entry `n` puts trajectory `node[n]` in group `group[n]`; sorted by group, then node.

    Nodes number the truth trajectories first, then the estimates.
    """

    group: Ints
    node: Ints

    def take(self, groups: Ints) -> "Groups":
        """Some of the groups, numbered anew from 0."""
        which, entry = expand(*spans(self.group, groups))
        return Groups(which, self.node[entry])

    def links(self, costs: Costs) -> tuple[Ints, Ints, Ints]:
        """The pairs that lie inside a group, as (truth entry, estimate entry, pair)."""
        truths, nodes = len(costs.truth.ids), len(costs.truth.ids) + len(costs.estimate.ids)
        ends = np.stack([costs.gains.row, truths + costs.gains.column])
        # Start from the side that has fewer pairs to try.
        side = int(np.argmin([np.bincount(end, minlength=nodes)[self.node].sum() for end in ends]))
        order = np.argsort(ends[side], kind="stable")
        entry, at = expand(*spans(ends[side][order], self.node))
        pair = order[at]

        keys = np.append(self.group * nodes + self.node, np.iinfo(np.int64).max)
        wanted = self.group[entry] * nodes + ends[1 - side][pair]
        other = np.searchsorted(keys, wanted)
        inside = keys[other] == wanted
        entry, other, pair = entry[inside], other[inside], pair[inside]
        return (other, entry, pair) if side else (entry, other, pair)

    def costs(self, costs: Costs) -> tuple[Costs, Ints, Ints]:
        """A table with a copy of each entry's trajectory, and each copy's group on either side."""
        is_truth = self.node < len(costs.truth.ids)
        truth, x_shift = _copies(costs.truth, self.node[is_truth])
        estimate, y_shift = _copies(costs.estimate, self.node[~is_truth] - len(costs.truth.ids))
        shift = np.zeros(len(self.node), np.int64)
        shift[is_truth], shift[~is_truth] = x_shift, y_shift

        row, column, pair = self.links(costs)
        order = np.lexsort((column, row))
        row, column, pair = row[order], column[order], pair[order]
        link, cell = expand(*spans(costs.gains.pair, pair))
        x, y = costs.x[cell] + shift[row][link], costs.y[cell] + shift[column][link]
        table = replace(
            costs, truth=truth, estimate=estimate, x=x, y=y, distance=costs.distance[cell]
        )
        return table, self.group[is_truth], self.group[~is_truth]


def _copies(states: States, trajectories: Ints) -> tuple[States, Ints]:
    """The states of the listed trajectories, and how far each one's indices have moved."""
    start, stop = spans(states.owner, trajectories)
    owner, state = expand(start, stop)
    copies = States(range(len(trajectories)), owner, states.step[state], states.existence[state])
    return copies, np.cumsum(stop - start) - stop
