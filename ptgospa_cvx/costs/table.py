"""The sparse table of close pairs, with what each assignment costs."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ptgospa_cvx.costs.gains import Gains
from ptgospa_cvx.costs.states import States
from ptgospa_cvx.models import Parameters
from ptgospa_cvx.models.base import unchecked_copy
from ptgospa_cvx.renamed import RenamedAttributes
from ptgospa_cvx.support.arrays import Floats, Ints, Mask, changes


@dataclass(frozen=True)
class Costs(RenamedAttributes):
    """Two sets' states and their cells: the pairs of states at one step, closer than `c`.

    Cell `n` joins truth state `x[n]` to estimate state `y[n]`. Cells are sorted by truth
    trajectory, estimate trajectory and step. Steps count from 0, which is `steps[0]`.
    """

    truth: States
    estimate: States
    x: Ints
    y: Ints
    distance: Floats
    steps: range
    parameters: Parameters

    @cached_property
    def _weights(self) -> tuple[Floats, Floats]:
        return self.parameters.weights(self.steps)

    @cached_property
    def step(self) -> Ints:
        """Each cell's step."""
        return self.truth.step[self.x]

    @property
    def gamma_p(self) -> float:
        """What a switch costs where its weight is 1."""
        return float(self.parameters.gamma**self.parameters.p)

    @property
    def switch_weights(self) -> Floats:
        """A weight for each change from a step to the next."""
        return self._weights[1]

    @cached_property
    def switch_cost(self) -> Floats:
        """Entry `k` is charged for a unit change of weight into step `k`; 0 at both ends."""
        return np.pad(self.gamma_p / 2 * self.switch_weights, 1)[: len(self.steps) + 1]

    @cached_property
    def missed(self) -> Floats:
        """What each truth state costs when it is unassigned."""
        return self._at(self.truth.step) * self._rates[0] * self.truth.existence

    @cached_property
    def false(self) -> Floats:
        """What each estimate state costs when it is unassigned."""
        return self._at(self.estimate.step) * self._rates[1] * self.estimate.existence

    @cached_property
    def baseline(self) -> float:
        """The cost of assigning nothing."""
        return float(self.missed.sum() + self.false.sum())

    @cached_property
    def localisation(self) -> Floats:
        """min(rx, ry) d^p for each cell."""
        return self._at(self.step) * self._shared * self.distance**self.parameters.p

    @cached_property
    def existence(self) -> Floats:
        """|rx - ry| for each cell, at the missed rate or the false rate."""
        excess = self.truth.existence[self.x] - self.estimate.existence[self.y]
        missed, false = self._rates
        return self._at(self.step) * np.maximum(missed * excess, -false * excess)

    @cached_property
    def gains(self) -> Gains:
        """min(rx, ry) (c^p - d^p): what assigning each cell saves over leaving both states."""
        c, p = self.parameters.c, self.parameters.p
        row, column = self.truth.owner[self.x], self.estimate.owner[self.y]
        new_pair = changes(row, column)
        return Gains(
            pair=np.cumsum(new_pair) - 1,
            step=self.step,
            x=self.x,
            y=self.y,
            gain=self._at(self.step) * self._shared * (c**p - self.distance**p),
            row=row[new_pair],
            column=column[new_pair],
            switch_cost=self.switch_cost,
            states=(len(self.truth), len(self.estimate)),
        )

    def perturbation(self, share: float, *, with_switches: bool) -> Floats:
        """What each cell's gain lacks to be `share` of the largest, time weights apart.

        `with_switches` counts the switch cost among the largest.
        """
        gain, weight = self.gains.gain, self._at(self.step)
        switch = 0.0
        if with_switches and len(gain):
            switch = self.switch_cost.max() / self._weights[0].max()
        return np.maximum(share * (gain / weight).max(initial=switch) * weight - gain, 0)

    def take(self, cells: Mask) -> Self:
        """The same states with only some of the cells."""
        return replace(self, x=self.x[cells], y=self.y[cells], distance=self.distance[cells])

    def capped(self, cap: float) -> Self:
        """The same cells with `c` and the switch weights lowered until no charge passes `cap`.

        No assignment costs more than before, so the optimum is a lower bound.
        """
        old = self.parameters
        time, switch = self._weights
        c = min(old.c, (cap / time.max()) ** (1 / old.p))
        switch = np.minimum(switch, cap / old.gamma**old.p)
        weights = {"time_weights": tuple(time), "switch_weights": tuple(switch), "forgetting": None}
        parameters = unchecked_copy(old, c=c, **weights)
        return replace(self, distance=np.minimum(self.distance, c), parameters=parameters)

    @property
    def _rates(self) -> tuple[float, float]:
        penalty = self.parameters.c**self.parameters.p
        return (1 - self.parameters.rho) * penalty, self.parameters.rho * penalty

    @cached_property
    def _shared(self) -> Floats:
        return np.minimum(self.truth.existence[self.x], self.estimate.existence[self.y])

    def _at(self, step: Ints) -> Floats:
        return self._weights[0][step]
