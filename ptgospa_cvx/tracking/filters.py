"""The trajectory PMBM and PMB filters, for the set of all trajectories.

Granström et al., "Poisson multi-Bernoulli mixtures for sets of trajectories" (2025), and
García-Fernández et al., "Trajectory Poisson multi-Bernoulli filters" (2020).
"""

from dataclasses import replace

import numpy as np

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.models import TimeGrid
from ptgospa_cvx.support.arrays import Floats, Ints, Mask
from ptgospa_cvx.tracking.association import ABSENT, weigh_associations
from ptgospa_cvx.tracking.density import ROOT, Bernoullis, States, Tree
from ptgospa_cvx.tracking.kalman import Kalman, covariance
from ptgospa_cvx.tracking.model import LinearGaussianModel, Pruning
from ptgospa_cvx.tracking.murty import NONE, Ranking
from ptgospa_cvx.tracking.posterior import Posterior
from ptgospa_cvx.tracking.rows import group_sums, share
from ptgospa_cvx.tracking.update import Densities, Update

_SMALL_TREE = 400_000


class TPMBM:
    """A Poisson intensity of undetected trajectories, and a mixture of multi-Bernoullis.

    `table[g, t]` is the position in `bernoullis` of track `t` in global hypothesis `g`. Tracks
    that have ended alike in every hypothesis leave the table for `settled`.
    """

    merges = False

    def __init__(self, model: LinearGaussianModel, pruning: Pruning, start: int) -> None:
        self.model, self.pruning, self.kalman = model, pruning, Kalman(model)
        self.step, self.measurements = start - 1, 0
        self.tree, self.tidy_at = Tree(len(model.dims)), _SMALL_TREE
        self.undetected = np.zeros(0, int)
        self.bernoullis, self.settled = Bernoullis.none(), Bernoullis.none()
        self.weights, self.table = np.ones(1), np.zeros((1, 0), int)

    def advance(self, scan: Floats) -> None:
        """Predict to the next step, update with its measurements, and prune."""
        detection, live = self.model.detection, self._live()
        self.step += 1
        tracked = Update(
            self._predict_tracks(live), scan, self.kalman, detection, self.pruning.gate
        )
        intensity = self._predict(self.undetected).join(self._births())
        as_one = Densities(np.ones(1), np.zeros(1), np.zeros(len(intensity), int), intensity)
        unseen = Update(as_one, scan, self.kalman, detection, gate=None)
        new = unseen.detected[0] + self.model.clutter_rate / self.model.volume

        weights, ranking = self._associate(tracked, new)
        is_new = self._update_tracks(tracked, live, weights, ranking)
        self._start_tracks(unseen, share(unseen.detected[0], new), is_new)
        intensity.weight *= 1 - detection
        self.undetected = self.tree.add(intensity[intensity.weight > self.pruning.poisson_weight])
        self._prune()

    def posterior(self, grid: TimeGrid | None) -> Posterior:
        """The detected trajectories, given the scans so far."""
        everywhere = len(self.bernoullis) + np.arange(len(self.settled))
        table = np.hstack([np.tile(everywhere, (len(self.table), 1)), self.table])
        tree, bernoullis = self.tree.snapshot(), self.bernoullis.join(self.settled)
        return Posterior(self.model, tree, bernoullis, self.weights, table, self.merges, grid)

    def _alive(self) -> Floats:
        """The probability that each Bernoulli is alive at the present step."""
        states, leaf = self.tree.states, self.bernoullis.leaf
        weight = states.weight[leaf] * (states.step[leaf] == self.step)
        return group_sums(self.bernoullis.owner, weight, len(self.bernoullis))

    def _live(self) -> Mask:
        return self._alive() > self.pruning.alive * self.bernoullis.existence

    def _predict(self, leaves: Ints) -> States:
        last = self.tree.states[leaves]
        mean, cov = self.kalman.predict(last.mean, last.cov)
        weight = last.weight * self.model.survival
        return States(leaves, last.start, last.step + 1, weight, last.carry, mean, cov)

    def _predict_tracks(self, live: Mask) -> Densities:
        prior = self.bernoullis
        rows = live[prior.owner]
        alive = group_sums(prior.owner, self.tree.states.weight[prior.leaf], len(prior))
        ended = np.where(live, prior.ended + (1 - self.model.survival) * alive, prior.existence)
        return Densities(prior.existence, ended, prior.owner[rows], self._predict(prior.leaf[rows]))

    def _births(self) -> States:
        births = self.model.birth
        now = np.full(len(births), self.step)
        weight = np.array([birth.weight for birth in births])
        mean = np.array([birth.mean for birth in births])
        cov = np.array([covariance(birth.cov) for birth in births])
        return States(np.full(len(births), ROOT), now, now, weight, 0 * weight, mean, cov)

    def _associate(self, tracked: Update, new: Floats) -> tuple[Floats, Ranking]:
        threshold = 0 if self.merges else self.pruning.hypothesis_weight
        likelihoods = (tracked.detected, tracked.missed, new)
        weights, ranking = weigh_associations(
            self.weights, self.table, *likelihoods, self.pruning.max_hypotheses, threshold
        )
        if not len(ranking):
            raise InputError(
                "the model gives these measurements no probability; "
                "allow for clutter, misses or deaths, or widen the gate or the birth"
            )
        return weights, ranking

    def _update_tracks(
        self, tracked: Update, live: Mask, weights: Floats, ranking: Ranking
    ) -> Floats:
        """Update the old tracks; return how far each measurement is new in each hypothesis."""
        self.weights, self.table = weights, self.table[ranking.problem]
        hypothesis, measurement = np.nonzero(ranking.choice != NONE)
        cells = hypothesis, ranking.choice[hypothesis, measurement]
        width = max(ranking.choice.shape[1], 1)
        pairs, pair = np.unique(self.table[cells] * width + measurement, return_inverse=True)
        sources, measurements = np.divmod(pairs, width)
        self.table[cells] = len(self.bernoullis) + pair
        self._replace(tracked.miss(), live)
        detected = tracked.detect(sources, measurements, np.ones(len(pairs)))
        self._append(detected, self.bernoullis.track[sources])
        return (ranking.choice == NONE).astype(float)

    def _start_tracks(self, unseen: Update, existence: Floats, is_new: Floats) -> None:
        each = np.arange(len(existence))
        columns = np.where(is_new > 0, len(self.bernoullis) + each, ABSENT)
        self.table = np.hstack([self.table, columns])
        started = unseen.detect(0 * each, each, existence * is_new.max(axis=0))
        self._append(started, self.measurements + 1 + each)
        self.measurements += len(each)

    def _replace(self, updated: Densities, live: Mask) -> None:
        old = self.bernoullis
        old.leaf[live[old.owner]] = self.tree.add(updated.states)
        self.bernoullis = replace(old, existence=updated.existence, ended=updated.ended)

    def _append(self, new: Densities, tracks: Ints) -> None:
        added = Bernoullis(tracks, new.existence, new.ended, new.owner, self.tree.add(new.states))
        self.bernoullis = self.bernoullis.join(added)

    def _prune(self) -> None:
        """Drop faint and unused Bernoullis, and set aside the tracks that are settled."""
        # The last entry of each array below is that of ABSENT.
        kept = np.zeros(len(self.bernoullis) + 1, bool)
        kept[self.table] = True
        kept &= np.append(self.bernoullis.existence > self.pruning.existence, False)
        agreed = self.table[0, (self.table == self.table[0]).all(axis=0)]
        settled = agreed[kept[agreed] & ~np.append(self._live(), False)[agreed]]
        kept[settled] = False
        self.settled = self.settled.join(self.bernoullis[settled])
        self.bernoullis = self.bernoullis[np.flatnonzero(kept)]
        table = np.where(kept, kept.cumsum() - 1, ABSENT)[self.table]
        self.table = table.compress(table.max(axis=0) != ABSENT, axis=1)
        if self.tree.size > self.tidy_at:
            self._tidy()

    def _tidy(self) -> None:
        leaves = (self.undetected, self.bernoullis.leaf, self.settled.leaf)
        moved = self.tree.keep(np.concatenate(leaves))
        self.undetected, self.bernoullis.leaf, self.settled.leaf = (moved[each] for each in leaves)
        self.tidy_at = max(_SMALL_TREE, 2 * self.tree.size)


class TPMB(TPMBM):
    """TPMBM, with the global hypotheses of each update merged track by track into one."""

    merges = True

    def _update_tracks(
        self, tracked: Update, live: Mask, weights: Floats, ranking: Ranking
    ) -> Floats:
        hypothesis, measurement = np.nonzero(ranking.choice != NONE)
        sources = self.table[0, ranking.choice[hypothesis, measurement]]
        association = np.zeros(tracked.detected.shape)
        np.add.at(association, (sources, measurement), weights[hypothesis])
        self._replace(tracked.merge(association), live)
        return np.minimum(weights @ (ranking.choice == NONE), 1)[None]
