"""The Bayes update of single Bernoullis, and of the undetected objects, by one scan."""

from dataclasses import dataclass, replace

import numpy as np

from ptgospa_cvx.support.arrays import Floats, Ints, expand, spans
from ptgospa_cvx.tracking.density import States
from ptgospa_cvx.tracking.kalman import Kalman, apply, outer
from ptgospa_cvx.tracking.rows import check_pairings, group_sums, share


@dataclass
class Densities:
    """Bernoullis with their newest `states` in hand; the other fields are as in `Bernoullis`."""

    existence: Floats
    ended: Floats
    owner: Ints
    states: States


class Update:
    """Predicted densities, faced with a scan.

    `detected[b, j]` is the likelihood that density `b` gave measurement `j`, or 0 outside the
    gate, and `missed[b]` that it gave none.
    """

    def __init__(
        self, prior: Densities, scan: Floats, kalman: Kalman, detection: float, gate: float | None
    ) -> None:
        self._prior, self._scan, self._detection = prior, scan, detection
        states, count = prior.states, len(prior.existence)
        check_pairings(len(states), len(scan))
        self._innovation = kalman.innovation(states.mean, states.cov)
        distances = self._innovation.distances(scan)
        self._joint = self._innovation.densities(distances) * (detection * states.weight)[:, None]
        self.detected = group_sums(prior.owner, self._joint, count)
        if gate is not None:
            row, measurement = np.nonzero(distances <= gate)
            inside = np.zeros(self.detected.shape, bool)
            inside[prior.owner[row], measurement] = True
            self.detected *= inside
        # As a sum, since 1 - detection * alive would magnify rounding with every miss.
        self._unseen = prior.ended + (1 - detection) * group_sums(prior.owner, states.weight, count)
        self.missed = (1 - prior.existence) + self._unseen

    def miss(self) -> Densities:
        """Each Bernoulli, given that it gave no measurement."""
        prior = self._prior
        carry = share(np.ones(len(self.missed)), self.missed)[prior.owner]
        weight = prior.states.weight * (1 - self._detection) * carry
        states = replace(prior.states, weight=weight, carry=carry)
        existence, ended = share(self._unseen, self.missed), share(prior.ended, self.missed)
        return Densities(existence, ended, prior.owner, states)

    def detect(self, sources: Ints, measurements: Ints, existence: Floats) -> Densities:
        """Bernoullis of the given existence, from densities that each gave a measurement."""
        owner, rows = expand(*spans(self._prior.owner, sources))
        total = self.detected[sources, measurements]
        weight = share(self._joint[rows, measurements[owner]], total[owner])
        # Births far from a measurement would only be carried along as rounding error.
        counts = weight > np.finfo(float).eps
        rows, owner, weight = rows[counts], owner[counts], weight[counts]
        states, innovation = self._prior.states[rows], self._innovation[rows]
        states.mean += apply(innovation.gain, self._scan[measurements[owner]] - innovation.expected)
        states.cov, states.weight = innovation.cov, weight * existence[owner]
        states.carry = np.zeros(len(rows))
        return Densities(existence, np.zeros(len(sources)), owner, states)

    def merge(self, association: Floats) -> Densities:
        """Each Bernoulli's outcomes as one Bernoulli, with one Gaussian for each birth and end.

        `association[b, j]` is the probability that Bernoulli `b` gave measurement `j`.
        """
        seen = np.minimum(association.sum(axis=1), 1)
        missed, innovation, owner = self.miss(), self._innovation, self._prior.owner
        rows, measurements = np.nonzero(association[owner])
        scale = share(association, self.detected)[owner[rows], measurements]
        weights = self._joint[rows, measurements] * scale
        unseen = missed.states.weight * (1 - seen[owner])
        weight = unseen + group_sums(rows, weights, len(owner))
        weights = share(weights, weight[rows])

        shifts = apply(innovation.gain[rows], self._scan[measurements] - innovation.expected[rows])
        shift = group_sums(rows, weights[:, None] * shifts, len(owner))
        spreads = innovation.cov[rows] + outer(shifts - shift[rows])
        cov = group_sums(rows, weights[:, None, None] * spreads, len(owner))
        cov += share(unseen, weight)[:, None, None] * (missed.states.cov + outer(shift))
        mean, carry = missed.states.mean + shift, missed.states.carry * (1 - seen[owner])
        states = replace(missed.states, weight=weight, carry=carry, mean=mean, cov=cov)
        existence = np.minimum(seen + (1 - seen) * missed.existence, 1)
        return Densities(existence, (1 - seen) * missed.ended, owner, states)
