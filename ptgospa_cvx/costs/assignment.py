"""An assignment: each pair's weight over time."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ptgospa_cvx.costs.gains import Gains
from ptgospa_cvx.support.arrays import Floats, Ints, Mask, changes, following, preceding


@dataclass(frozen=True)
class Assignment:
    """Pair `pair[n]` has weight `weight[n]` from step `first[n]` until its next entry.

    Entries are sorted by pair and step, and each pair's begin at step 0. A pair with no
    entries has weight 0. `row` and `column` give each pair's trajectories, as in `Gains`.
    """

    pair: Ints
    first: Ints
    weight: Floats
    row: Ints
    column: Ints
    steps: int

    @classmethod
    def of_cells(cls, gains: Gains, cells: Mask) -> Self:
        """Weight 1 at these cells, of which no two may be rivals, and 0 everywhere else."""
        pair, step = gains.pair[cells], gains.step[cells]
        pairs = np.unique(pair)
        weight = np.repeat([0.0, 0.0, 1.0], [len(pairs), len(pair), len(pair)])
        pair, first = (
            np.concatenate([pairs, pair, pair]),
            np.concatenate([0 * pairs, step + 1, step]),
        )
        order = np.lexsort((first, pair))  # Stable, so of two entries at one step the 1 lasts.
        return cls(
            pair[order], first[order], weight[order], gains.row, gains.column, gains.steps
        ).compact()

    def compact(self) -> Self:
        """The same weights, without entries that last no step or change nothing."""
        pair, first, weight = self.pair, self.first, self.weight
        lasts = following(changes(pair, first), True) & (first < self.steps)
        pair, first, weight = pair[lasts], first[lasts], weight[lasts]
        new = changes(pair, weight)
        return replace(self, pair=pair[new], first=first[new], weight=weight[new])

    @property
    def stop(self) -> Ints:
        """The step after each entry's last."""
        return np.where(following(changes(self.pair), True), self.steps, following(self.first, 0))

    @property
    def change(self) -> Floats:
        """By how much each entry changes its pair's weight; 0 at step 0."""
        return np.where(self.first == 0, 0.0, self.weight - preceding(self.weight, 0))

    def among(self, gains: Gains) -> Self:
        """Without the pairs that have no cell, which can only add to the cost."""
        kept = self.pair < len(gains.row)
        entries = self.pair[kept], self.first[kept], self.weight[kept]
        return type(self)(*entries, gains.row, gains.column, self.steps)

    def rounded_down(self) -> Self:
        """Only the weights of 1."""
        return replace(self, weight=np.floor(self.weight)).compact()

    def equals(self, other: Self) -> bool:
        """Whether two assignments of the same pairs have the same entries."""
        fields = ("pair", "first", "weight")
        return all(np.array_equal(getattr(self, name), getattr(other, name)) for name in fields)

    def objective(self, gains: Gains) -> float:
        """The gains less the switch costs, which is to be maximised."""
        gained = gains.gain @ self.at_cells(gains)
        return float(gained - gains.switch_cost[self.first] @ np.abs(self.change))

    def at_cells(self, gains: Gains) -> Floats:
        """Each cell's weight. The cells are sorted, so each entry has a run of them."""
        ends = self.pair[:, None] * self.steps + np.column_stack([self.first, self.stop])
        edges = np.searchsorted(gains.pair * self.steps + gains.step, ends.ravel())
        weight = np.zeros(len(edges) + 1)
        weight[1::2] = self.weight
        return weight.repeat(np.diff(edges, prepend=0, append=len(gains)))

    def at(self, pair: Ints, step: Ints) -> Floats:
        """The weights of some pairs at some steps."""
        keys = self.pair * self.steps + self.first
        entry = np.searchsorted(keys, pair * self.steps + step, side="right") - 1
        known = np.append(self.pair, -1)[entry] == pair
        return np.append(self.weight, 0.0)[entry] * known
