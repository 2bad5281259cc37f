"""All that the optimal assignment depends on: gains, and the cost of switching."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ptgospa_cvx.renamed import RenamedAttributes
from ptgospa_cvx.support.arrays import Floats, Ints, Mask, changes


@dataclass(frozen=True)
class Gains(RenamedAttributes):
    """Cells, sorted by pair and step, and what each saves when it is assigned.

    A pair is a truth trajectory `row[pair]` with an estimate trajectory `column[pair]`.
    Cells that share a state `x` or `y` are rivals. `switch_cost` is as in `Costs`.
    """

    pair: Ints
    step: Ints
    x: Ints
    y: Ints
    gain: Floats
    row: Ints
    column: Ints
    switch_cost: Floats
    states: tuple[int, int]

    def __len__(self) -> int:
        return len(self.gain)

    @property
    def steps(self) -> int:
        """The number of steps."""
        return len(self.switch_cost) - 1

    @property
    def sides(self) -> tuple[tuple[Ints, int], tuple[Ints, int]]:
        """For truth and estimate: each cell's state, and the number of states."""
        return (self.x, self.states[0]), (self.y, self.states[1])

    @property
    def has_equal_switch_costs(self) -> bool:
        """Whether a switch costs the same at every step."""
        return bool((self.switch_cost[2:-1] == self.switch_cost[1:-2]).all())

    def owners(self, pair: Ints) -> Ints:
        """These pairs' truths, then their estimates, which are numbered after all truths."""
        return np.append(self.row[pair], self.column[pair] + self.row.max(initial=0) + 1)

    def run_starts(self) -> Mask:
        """Which cells do not follow a cell of their pair at the step before."""
        starts = changes(self.pair)
        starts[1:] |= self.step[1:] != self.step[:-1] + 1
        return starts

    def take(self, cells: Ints) -> Self:
        """The same pairs with only some of their cells."""
        return replace(
            self,
            pair=self.pair[cells],
            step=self.step[cells],
            x=self.x[cells],
            y=self.y[cells],
            gain=self.gain[cells],
        )
