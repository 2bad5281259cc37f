"""What a filter knows after a scan, smoothed into the forms that the metrics take."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ptgospa_cvx.errors import InputError, as_input_error
from ptgospa_cvx.models import Hypothesis, Mixture, TimeGrid, Trajectory, TrajectorySet
from ptgospa_cvx.models.checks import check_states
from ptgospa_cvx.models.trajectory import unchecked_trajectory
from ptgospa_cvx.support.arrays import Floats, Ints, Rows
from ptgospa_cvx.tracking.association import ABSENT
from ptgospa_cvx.tracking.density import ROOT, Bernoullis, Tree
from ptgospa_cvx.tracking.kalman import Kalman, apply, outer, symmetric, transposed
from ptgospa_cvx.tracking.model import LinearGaussianModel
from ptgospa_cvx.tracking.rows import group_sums, share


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


class Posterior:
    """The detected trajectories: global hypotheses, each a set of trajectory Bernoullis.

    `weights` has the hypotheses' probabilities, heaviest first. A trajectory's id is the number,
    from 1, of the measurement that started its track.

    A file's measurements are numbered by step, then by coordinates, so the order of its rows does
    not matter. Objects that were never detected are left out.
    """

    def __init__(
        self,
        model: LinearGaussianModel,
        tree: Tree,
        bernoullis: Bernoullis,
        weights: Floats,
        table: Ints,
        merged: bool,
        grid: TimeGrid | None,
    ) -> None:
        self.weights = weights
        self._model, self._tree, self._bernoullis = model, tree, bernoullis
        self._table, self._merged, self._grid = table, merged, grid

    def marginals(self) -> Mixture | TrajectorySet:
        """Bernoulli sequences, for PTGOSPA: a `Mixture` from TPMBM, a `TrajectorySet` from TPMB.

        At step `k` a trajectory has existence `r * P(start <= k <= end)`, and the mean and the
        covariance of its smoothed state given that it is present.

        A state's density is a Gaussian mixture, of which these are the moments.
        """
        bernoullis, dims = self._bernoullis, self._model.dims
        found = self._smooth(bernoullis, self._endings(bernoullis))
        # Checked at once, since thousands of trajectories one by one would outlast the smoother.
        with as_input_error("the posterior cannot be scored", ValueError):
            if len(found):
                check_states(found.mean, found.cov, found.existence, None)
        for column in vars(found).values():
            column.flags.writeable = False
        sequences = np.empty(len(bernoullis), object)
        sequences[:] = [
            unchecked_trajectory(int(id), int(own.step[0]), own.mean, own.cov, own.existence)
            for id, own in _by_owner(found, bernoullis)
        ]
        sets = [tuple(sequences[self._members(index)]) for index in range(len(self.weights))]
        if self._merged:
            return TrajectorySet(trajectories=sets[0], dims=dims, grid=self._grid)
        # Validating each trajectory again in each hypothesis would take as long as the filter.
        hypotheses = tuple(
            Hypothesis.model_construct(weight=weight, trajectories=trajectories)
            for weight, trajectories in zip(self.weights.tolist(), sets, strict=True)
        )
        return Mixture(hypotheses=hypotheses, dims=dims, grid=self._grid)

    def estimate(self, threshold: float = 0.5) -> TrajectorySet:
        """Point trajectories, for TGOSPA.

        Each Bernoulli of the heaviest hypothesis whose existence is above `threshold` gives its
        likeliest pair of start and end, and its smoothed means given that pair.
        """
        if not 0 <= threshold < 1:
            raise InputError(f"the existence threshold must lie in [0, 1), got {threshold}")
        members = self._members(0)
        chosen = self._bernoullis[members[self._bernoullis.existence[members] > threshold]]
        levels, states = self._endings(chosen), self._tree.states
        spans = self._spans(chosen, levels)
        likeliest = spans.loc[spans.groupby("owner")["probability"].idxmax()]
        start, end = (likeliest[name].to_numpy()[chosen.owner] for name in ("start", "end"))
        for level in levels:
            level.probability *= states.start[level.state] == start[level.chain]
            level.probability *= states.step[level.state] == end[level.chain]
        trajectories = tuple(
            Trajectory(id=id, start=own.step[0], mean=own.mean)
            for id, own in _by_owner(self._smooth(chosen, levels), chosen)
        )
        return TrajectorySet(trajectories=trajectories, dims=self._model.dims, grid=self._grid)

    def lifetimes(self, hypothesis: int = 0) -> pd.DataFrame:
        """The distribution of each trajectory's first and last step, in one hypothesis.

        The columns are id, start, end and probability. A trajectory's probabilities add up to
        its existence.
        """
        chosen = self._bernoullis[self._members(hypothesis)]
        spans = self._spans(chosen, self._endings(chosen))
        spans.insert(0, "id", chosen.track[spans.pop("owner").to_numpy()])
        return spans

    def _members(self, hypothesis: int) -> Ints:
        own = self._table[hypothesis]
        own = own[own != ABSENT]
        return own[np.argsort(self._bernoullis.track[own], kind="stable")]

    def _endings(self, bernoullis: Bernoullis) -> list[Endings]:
        return list(endings(self._tree, bernoullis.leaf, self._model.survival))

    def _spans(self, bernoullis: Bernoullis, levels: list[Endings]) -> pd.DataFrame:
        ends = levels[0].join(*levels[1:])
        ends = ends[ends.probability > 0]
        keys = {
            "owner": bernoullis.owner[ends.chain],
            "start": self._tree.states.start[ends.state],
            "end": self._tree.states.step[ends.state],
        }
        table = pd.DataFrame(keys | {"probability": ends.probability})
        return table.groupby(list(keys), as_index=False).sum()

    def _smooth(self, bernoullis: Bernoullis, levels: list[Endings]) -> Marginals:
        return smooth(self._tree, Kalman(self._model), bernoullis.owner, levels)

    def __repr__(self) -> str:
        tracks = len(np.unique(self._bernoullis.track))
        return f"Posterior({len(self.weights)} hypotheses over {tracks} tracks)"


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


def _by_owner(marginals: Marginals, bernoullis: Bernoullis) -> list[tuple[int, Marginals]]:
    edges = np.searchsorted(marginals.owner, np.arange(len(bernoullis) + 1))
    return [(id, marginals[edges[i] : edges[i + 1]]) for i, id in enumerate(bernoullis.track)]
