"""The exact metric of many tiny scenes at once, by dynamic programming over every matching."""

from itertools import combinations, permutations
from math import comb, perm

import numpy as np

from ptgospa_cvx.support.arrays import Floats


def count_matchings(truths: int, estimates: int) -> int:
    """The number of integral assignments at one step."""
    return sum(comb(truths, k) * perm(estimates, k) for k in range(min(truths, estimates) + 1))


class Matchings:
    """Every integral assignment of one step. A change in one pair's weight costs 1/2."""

    def __init__(self, truths: int, estimates: int) -> None:
        self.shape = truths, estimates
        sets = [
            frozenset(i * estimates + j for i, j in zip(rows, columns, strict=True))
            for size in range(min(truths, estimates) + 1)
            for rows in combinations(range(truths), size)
            for columns in permutations(range(estimates), size)
        ]
        pairs, number = range(truths * estimates), {each: n for n, each in enumerate(sets)}
        self.holds = np.array([[pair in each for pair in pairs] for each in sets], dtype=float)
        # A cheapest change lets pairs go and then takes pairs up, one at a time.
        releases = [
            np.array([(number[each], number[each - {pair}]) for each in sets if pair in each]).T
            for pair in pairs
        ]
        self.moves = [*releases, *(each[::-1] for each in releases)]

    def solve(self, gain: Floats, temperature: float) -> tuple[Floats, Floats]:
        """Each scene's best gain less switches, and a smoothed gradient of it.

        `gain` has the axes scene, step, truth and estimate. The gradient is the mean of each
        step's matchings, weighted by how near they can come to the best on this `temperature`.
        """
        scenes, steps = gain.shape[:2]
        own = self.holds @ gain.reshape(scenes, steps, -1).transpose(1, 2, 0)
        # The forward and the backward pass run side by side.
        both = np.concatenate([own, own[::-1]], axis=2)
        for step in range(1, steps):
            best = both[step - 1].copy()
            for before, after in self.moves:
                best[after] = np.maximum(best[after], best[before] - 0.5)
            both[step] += best
        through = both[..., :scenes] + both[::-1, :, scenes:] - own
        value = through[0].max(axis=0)
        share = np.exp(np.maximum((through - value) / temperature, -30))
        share /= share.sum(axis=1, keepdims=True)
        return value, (self.holds.T @ share).transpose(2, 0, 1).reshape(gain.shape)
