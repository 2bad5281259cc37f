"""A range of `c` and `gamma`."""

import math
from dataclasses import dataclass
from itertools import product
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.support.arrays import Floats

Ends = float | tuple[float, float]

# A point this close to an end is taken to be on it, as `exp(log(c))` need not be `c`.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Domain:
    """The ends of `c` and of `gamma`, which are equal for a fixed one, and the order `p`.

    Points are arrays with `c` and `gamma` along their last axis.
    """

    c: tuple[float, float]
    gamma: tuple[float, float]
    p: float

    @property
    def free(self) -> list[str]:
        """The names of the parameters that vary."""
        return [name for name in ("c", "gamma") if len(set(getattr(self, name))) > 1]

    @property
    def corners(self) -> Floats:
        """The distinct corners, the lowest first."""
        return np.unique(list(product(self.c, self.gamma)), axis=0)

    def grid(self, count: int, *, ends: bool = False) -> Floats:
        """The middles, or the `ends`, of about `count` cells that are equal on log axes."""
        along = round(count ** (1 / max(len(self.free), 1)))
        axes = [
            np.geomspace(low, high, 2 * along + 1)[not ends :: 2] if low < high else [low]
            for low, high in (self.c, self.gamma)
        ]
        return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)

    def points(self, c: ArrayLike, gamma: ArrayLike) -> Floats:
        """A user's points, which must lie in the range."""
        try:
            points = np.stack(np.broadcast_arrays(c, gamma), axis=-1).astype(float)
        except (TypeError, ValueError):
            raise InputError("c and gamma must be numbers, or arrays that broadcast") from None
        inside = self.clip(points)
        if (outside := (inside != points) & ~_is_near(points, inside)).any():
            c, gamma = points[outside.any(axis=-1)][0]
            raise InputError(f"c = {c:.10g}, gamma = {gamma:.10g} is outside the range, {self}")
        return inside

    def clip(self, points: Floats) -> Floats:
        """The nearest points in the range."""
        low, high = np.transpose([self.c, self.gamma])
        inside = np.where(_is_near(points, low), low, points.clip(low, high))
        return np.where(_is_near(inside, high), high, inside)

    def __str__(self) -> str:
        return " and ".join(
            f"{name} from {low:g} to {high:g}" if low < high else f"{name} = {low:g}"
            for name, (low, high) in (("c", self.c), ("gamma", self.gamma))
        )


def _is_near(points: Floats, others: Floats) -> Any:
    return np.abs(points - others) <= _ROUNDING * others


def ends_of(name: str, given: Any) -> tuple[float, float]:
    """The two ends, from a user's number or pair."""
    ends = np.array(given, dtype=object).ravel().tolist()
    if len(ends) not in (1, 2) or not all(isinstance(end, Real) for end in ends):
        raise InputError(f"{name} must be a number or a pair of ends, got {given!r:.60}")
    low, high = float(ends[0]), float(ends[-1])
    if not all(0 < end < math.inf for end in (low, high)):
        shown = " to ".join(f"{float(end):g}" for end in ends)
        raise InputError(f"{name} must be above 0 and finite, got {shown}")
    if low > high:
        raise InputError(f"the range of {name} is reversed: give {high:g} before {low:g}")
    return low, high
