"""From trajectory Bernoullis to Bernoulli sequences: one backward pass over all of them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ptgospa_cvx.support.arrays import Floats, Ints
from ptgospa_cvx.tracking.density import ROOT, Tree
from ptgospa_cvx.tracking.kalman import Kalman, apply, outer, symmetric, transposed
from ptgospa_cvx.tracking.rows import Rows, group_sums, share


@dataclass
class Endings(Rows):
    """For some `chain`s, given as positions among the leaves: a `state`, and the probability
    that the trajectory exists, has that chain's birth, and ends with that state."""

    chain: Ints
    state: Ints
    probability: Floats


@dataclass
class Marginals(Rows):
    """The probability that Bernoulli `owner` is present at `step`, and its moments if it is."""

    owner: Ints
    step: Ints
    existence: Floats
    mean: Floats
    cov: Floats


def endings(tree: Tree, leaves: Ints, survival: float) -> Iterator[Endings]:
    """The joint distribution of birth and end: at the leaves, then one step back at a time."""
    states = tree.states
    chain, state = np.arange(len(leaves)), leaves
    yield Endings(chain, state, states.weight[state])
    factor = np.full(len(leaves), 1 - survival)
    while (going := states.parent[state] != ROOT).any():
        factor = (factor * states.carry[state])[going]
        chain, state = chain[going], states.parent[state[going]]
        yield Endings(chain, state, factor * states.weight[state])


def smooth(tree: Tree, kalman: Kalman, owner: Ints, levels: list[Endings]) -> Marginals:
    """Each Bernoulli's marginal at each step, over the births and ends that `levels` weigh.

    The trajectories present at a step either end there, with the filtered density, or go on,
    with the density that the smoother brings back. The backward kernel is linear, so the moments
    of that mixture are all that the step before needs.
    """
    states, first = tree.states, levels[0]
    chain, weight = first.chain, first.probability
    mean, cov = states.mean[first.state], states.cov[first.state]
    found = [_over_births(owner[chain], states.step[first.state], weight, mean, cov)]
    for level in levels[1:]:
        going = np.searchsorted(chain, level.chain)
        shared, index = np.unique(level.state, return_inverse=True)
        kernel = kalman.backward(states.mean[shared], states.cov[shared])
        gain, offset, spread = (each[index] for each in kernel)
        mean = apply(gain, mean[going]) + offset
        cov = gain @ cov[going] @ transposed(gain) + spread

        chain, weight = level.chain, weight[going] + level.probability
        ends = np.flatnonzero(level.probability)
        part = (level.probability[ends] / weight[ends])[:, None]
        apart = states.mean[level.state[ends]] - mean[ends]
        mean[ends] += part * apart
        onward = cov[ends] + part[:, None] * outer(apart)
        cov[ends] = (1 - part[:, None]) * onward + part[:, None] * states.cov[level.state[ends]]
        found.append(_over_births(owner[chain], states.step[level.state], weight, mean, cov))
    marginals = found[0].join(*found[1:])
    order = np.lexsort((marginals.step, marginals.owner))
    return marginals[order[marginals.existence[order] > 0]]


def _over_births(owner: Ints, step: Ints, weight: Floats, mean: Floats, cov: Floats) -> Marginals:
    owners, first, group = np.unique(owner, return_index=True, return_inverse=True)
    existence = group_sums(group, weight, len(owners))
    part = share(weight, existence[group])[:, None]
    centre = group_sums(group, part * mean, len(owners))
    spread = group_sums(group, part[:, None] * (cov + outer(mean - centre[group])), len(owners))
    return Marginals(owners, step[first], np.minimum(existence, 1), centre, symmetric(spread))
