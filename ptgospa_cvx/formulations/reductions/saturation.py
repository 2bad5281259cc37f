"""States that every optimum assigns, whose gains can therefore be shifted down by a constant.

Where `c` is far above the distances, that leaves only the part of each gain which decides anything.
"""

from dataclasses import dataclass, replace

import numpy as np

from ptgospa_cvx.costs.assignment import Assignment
from ptgospa_cvx.costs.gains import Gains
from ptgospa_cvx.support.arrays import Floats, changes, sum_by

# However cheap a switch is, a shifted gain must outlast rounding, and be seen by a solver. So it
# keeps this share of itself, and this share of the largest that is left.
_OF_ITSELF, _OF_LARGEST = 1e-13, 1e-6


@dataclass(frozen=True)
class ShiftedCosts:
    """`gains` have the same optima as before, at `total` less objective. `shifts` are by state."""

    gains: Gains
    shifts: tuple[Floats, Floats]

    @property
    def total(self) -> float:
        """What was taken off all states together."""
        return float(sum(shift.sum() for shift in self.shifts))

    def shortfall(self, assignment: Assignment) -> float:
        """The part of `total` that an assignment misses by leaving such states unassigned."""
        weight, missed = assignment.at_cells(self.gains), 0.0
        for (state, states), shift in zip(self.gains.sides, self.shifts, strict=True):
            rest = 1 - sum_by(state, weight, states)
            missed += float(shift @ (rest * (rest > 1e-10)))  # Three rounded thirds make 1.
        return missed


def shift_costs(gains: Gains) -> ShiftedCosts | None:
    """The gains less the shifts, without the cells that this leaves nothing; None if none fall."""
    # Three switch costs at either end of a step would do. The fourth makes the gain a clear one.
    switches = 4 * (gains.switch_cost[:-1] + gains.switch_cost[1:])
    if gains.gain.max(initial=0) <= switches.min(initial=np.inf):
        return None
    floor = np.maximum(switches[gains.step], _OF_ITSELF * gains.gain)
    x = _state_shifts(gains, 0, gains.gain, floor)
    y = _state_shifts(gains, 1, gains.gain - x[gains.x], floor)
    kept = _OF_LARGEST * (gains.gain - x[gains.x] - y[gains.y]).max()
    x, y = (x - kept).clip(min=0), (y - kept).clip(min=0)
    if not (x.any() or y.any()):
        return None
    gain = gains.gain - x[gains.x] - y[gains.y]
    return ShiftedCosts(replace(gains, gain=gain).take(np.flatnonzero(gain > 0)), (x, y))


def _state_shifts(gains: Gains, side: int, gain: Floats, floor: Floats) -> Floats:
    """By how much each state's n-th best gain passes the floor, if n of its side can gain then."""
    (state, states), spare = gains.sides[side], gain - floor
    at = np.full(states, -1)
    at[state[gain > 0]] = gains.step[gain > 0]
    crowd = np.bincount(at + 1)[at + 1]
    cells = np.flatnonzero(spare > 0)
    cells = cells[(np.bincount(state[cells], minlength=states) >= crowd)[state[cells]]]
    cells = cells[np.lexsort((-spare[cells], state[cells]))]
    best = np.flatnonzero(changes(state[cells]))
    nth = cells[best + crowd[state[cells[best]]] - 1]
    return sum_by(state[nth], spare[nth], states)
