"""Moving points so that a given fractional assignment beats every integral one by most."""

import time

import numpy as np

from ptgospa_cvx.gaps.matchings import Matchings
from ptgospa_cvx.gaps.population import Population
from ptgospa_cvx.support.arrays import Floats

# The range of c^p, in switches. Within it no cost is too faint for a solver to prove.
_CUT_OFFS = np.array([0.1, 30])
# Past this order, d^p is so steep that points must take shorter steps.
_STEEP = 16


def ascend(
    scenes: Population,
    matchings: Matchings,
    p: float,
    iterations: int,
    stride: float,
    deadline: float,
) -> Floats:
    """Improve the points and `c` in place, and give a lower bound on each scene's ratio.

    This is gradient ascent, with Adam's scaling, on `exact^p - ratio * fractional^p`, where
    `ratio` is the current one or 1 (Dinkelbach's method). `stride` is the first step's length.
    """
    truths, weights = matchings.shape[0], scenes.weights(*matchings.shape)
    switches = np.abs(np.diff(weights, axis=1)).sum(axis=(1, 2, 3)) / 2
    move_points, move_c = _Adam(), _Adam()
    for done in np.linspace(0, 1, iterations):
        c = scenes.c[:, None, None, None]
        offset = scenes.points[:, :, :truths, None] - scenes.points[:, :, None, truths:]
        distance = np.sqrt(np.einsum("...d,...d->...", offset, offset)) + 1e-12
        near = np.minimum(distance / c, 1)
        both = scenes.present[..., :truths, None] & scenes.present[..., None, truths:]
        if done > 0.7:
            # A state with no close partner adds the same to both costs, and so lowers the ratio.
            both &= near < 1
            scenes.present = np.concatenate([both.any(axis=3), both.any(axis=2)], axis=2)
        states = scenes.present.sum(axis=(1, 2))
        gain = both * c**p * (1 - near**p)
        length = stride * 0.02**done
        best, integral = matchings.solve(gain, temperature=length)
        unassigned = states * scenes.c**p / 2
        fractional = unassigned - (gain * weights).sum(axis=(1, 2, 3)) + switches
        # A fractional assignment that costs next to nothing shows only rounding.
        ratio = (unassigned - best) / np.maximum(fractional, 1e-3)
        if done == 1 or time.monotonic() > deadline:
            break
        level = np.maximum(ratio, 1)
        wanted = both * (level[:, None, None, None] * weights - integral)
        # The true gradient vanishes beyond c, and well within it when p is high. It is widened
        # at first, so that points find their partners.
        order = min(p, 2) + (p - min(p, 2)) * min(2 * done, 1)
        felt = (near < 1) | ((wanted > 0) & (done < 0.3))
        pull = (wanted * felt * near ** (order - 1) / distance)[..., None] * offset
        slope = np.concatenate([-pull.sum(axis=3), pull.sum(axis=2)], axis=2)
        scenes.points += length * min(_STEEP / order, 1) * move_points(slope)
        slope = (wanted * (near < 1)).sum(axis=(1, 2, 3)) - (level - 1) * states / 2
        scenes.c = np.clip(scenes.c * np.exp(length / p * move_c(slope)), *_CUT_OFFS ** (1 / p))
    return ratio


class _Adam:
    """A gradient's running mean over its running size."""

    def __init__(self) -> None:
        self.mean: Floats | float = 0.0
        self.square: Floats | float = 0.0

    def __call__(self, slope: Floats) -> Floats:
        self.mean = 0.7 * self.mean + 0.3 * slope
        self.square = 0.9 * self.square + 0.1 * slope**2
        return self.mean / (np.sqrt(self.square) + 1e-9)
