"""The distinct connected components among a mixture's hypotheses."""

from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ptgospa_cvx.costs.groups import Groups
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.support.arrays import Ints, changes


def distinct_components(
    costs: Costs, members: list[Ints], *, mixed_truth: bool
) -> tuple[Groups, sparse.csr_array]:
    """The components, and a matrix of which hypothesis (row) has which (column).

    `members` lists each hypothesis's trajectories. The other side's are in every hypothesis.
    """
    truths, estimates = len(costs.truth.ids), len(costs.estimate.ids)
    nodes = truths + estimates
    offset, others = (0, np.arange(truths, nodes)) if mixed_truth else (truths, np.arange(truths))
    label = _labels(costs.gains.row, truths + costs.gains.column, nodes)

    # Most components of the whole pool are the same in every hypothesis, and need no search.
    uses = np.bincount(np.concatenate(members) + offset, minlength=nodes)
    uses[others] = len(members)
    varies = np.isin(label, label[uses < len(members)])
    common = np.flatnonzero(~varies)
    common = common[np.argsort(label[common], kind="stable")]
    common_group = np.cumsum(changes(label[common])) - 1
    shared = int(common_group.max(initial=-1)) + 1

    others = others[varies[others]]
    lists = [np.sort(np.append(own[varies[own + offset]] + offset, others)) for own in members]
    hypothesis = np.repeat(np.arange(len(lists)), [len(own) for own in lists])
    groups, user, used = _split(costs, Groups(hypothesis, np.concatenate(lists)))

    count = int(groups.group.max(initial=-1)) + 1
    own = sparse.csr_array((np.ones(len(user)), (user, used)), shape=(len(members), count))
    usage = sparse.hstack([sparse.csr_array(np.ones((len(members), shared))), own], format="csr")
    group = np.append(common_group, shared + groups.group)
    return Groups(group, np.append(common, groups.node)), usage


def _split(costs: Costs, hypotheses: Groups) -> tuple[Groups, Ints, Ints]:
    """The distinct components, and for each occurrence of one its hypothesis and its number."""
    first, second, _ = hypotheses.links(costs)
    label = _labels(first, second, len(hypotheses.node))
    order = np.argsort(label, kind="stable")
    occurrences = Groups(label[order], hypotheses.node[order])
    starts = np.flatnonzero(changes(occurrences.group))

    text, seen = occurrences.node.tobytes(), dict[bytes, int]()
    edges = (np.append(starts, len(order)) * occurrences.node.itemsize).tolist()
    used = np.array([seen.setdefault(text[a:b], len(seen)) for a, b in pairwise(edges)], np.int64)
    earliest = np.unique(used, return_index=True)[1]
    return occurrences.take(earliest), hypotheses.group[order][starts], used


def _labels(first: Ints, second: Ints, nodes: int) -> Ints:
    graph = sparse.coo_array((np.ones(len(first)), (first, second)), shape=(nodes, nodes))
    return np.asarray(connected_components(graph, directed=False)[1], dtype=np.int64)
