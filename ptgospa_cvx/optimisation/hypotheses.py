"""Each side's hypotheses, and the distinct connected components among pairs of them."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ptgospa_cvx.costs.groups import Groups
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.models.mixture import Mixture, Side
from ptgospa_cvx.support.arrays import Floats, Ints, Mask, changes


@dataclass(frozen=True, eq=False)
class Hypotheses:
    """A side's weights as given, and which of its `trajectories` each hypothesis has."""

    weights: Floats
    members: list[Ints]
    trajectories: int

    @classmethod
    def of(cls, side: Side) -> Self:
        """A set is a mixture of one hypothesis."""
        count = len(side.distinct)
        if not isinstance(side, Mixture):
            return cls(np.ones(1), [np.arange(count)], count)
        return cls(np.array([each.weight for each in side.hypotheses]), side.members(), count)

    def __len__(self) -> int:
        return len(self.weights)

    def take(self, places: Ints) -> Self:
        """Some of the hypotheses, which may repeat."""
        members = [self.members[n] for n in places]
        return type(self)(self.weights[places], members, self.trajectories)

    def shared(self) -> Mask:
        """The trajectories that every hypothesis has."""
        uses = np.bincount(np.concatenate(self.members), minlength=self.trajectories)
        return np.asarray(uses == len(self))

    def matrix(self) -> sparse.csr_array:
        """Which hypothesis (row) has which trajectory (column)."""
        pointers = np.cumsum([0, *map(len, self.members)])
        entries = np.ones(pointers[-1]), np.concatenate(self.members), pointers
        return sparse.csr_array(entries, shape=(len(self), self.trajectories))


def distinct_components(
    costs: Costs, truth: Hypotheses, estimate: Hypotheses
) -> tuple[Groups, sparse.csr_array]:
    """The components, and a matrix of which pair of hypotheses (row) has which (column).

    Pair `n` is hypothesis `n` of either side.
    """
    truths, pairs = truth.trajectories, len(truth)
    nodes = truths + estimate.trajectories
    label = _labels(costs.gains.row, truths + costs.gains.column, nodes)

    # Most components of the whole pool are the same in every pair, and need no search.
    varies = np.isin(label, label[~np.append(truth.shared(), estimate.shared())])
    common = np.flatnonzero(~varies)
    common = common[np.argsort(label[common], kind="stable")]
    common_group = np.cumsum(changes(label[common])) - 1
    shared = int(common_group.max(initial=-1)) + 1

    both = (np.append(x, truths + y) for x, y in zip(truth.members, estimate.members, strict=True))
    lists = [np.sort(own[varies[own]]) for own in both]
    pair = np.repeat(np.arange(pairs), [len(own) for own in lists])
    groups, user, used = _split(costs, Groups(pair, np.concatenate(lists)))

    count = int(groups.group.max(initial=-1)) + 1
    own = sparse.csr_array((np.ones(len(user)), (user, used)), shape=(pairs, count))
    usage = sparse.hstack([sparse.csr_array(np.ones((pairs, shared))), own], format="csr")
    group = np.append(common_group, shared + groups.group)
    return Groups(group, np.append(common, groups.node)), usage


def _split(costs: Costs, pairs: Groups) -> tuple[Groups, Ints, Ints]:
    """The distinct components, and for each occurrence of one its pair and its number."""
    first, second, _ = pairs.links(costs)
    label = _labels(first, second, len(pairs.node))
    order = np.argsort(label, kind="stable")
    occurrences = Groups(label[order], pairs.node[order])
    starts = np.flatnonzero(changes(occurrences.group))

    text, seen = occurrences.node.tobytes(), dict[bytes, int]()
    edges = (np.append(starts, len(order)) * occurrences.node.itemsize).tolist()
    used = np.array([seen.setdefault(text[a:b], len(seen)) for a, b in pairwise(edges)], np.int64)
    earliest = np.unique(used, return_index=True)[1]
    return occurrences.take(earliest), pairs.group[order][starts], used


def _labels(first: Ints, second: Ints, nodes: int) -> Ints:
    graph = sparse.coo_array((np.ones(len(first)), (first, second)), shape=(nodes, nodes))
    return np.asarray(connected_components(graph, directed=False)[1], dtype=np.int64)
