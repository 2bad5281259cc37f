"""The two concave surfaces between which `value^p` lies, as a function of `c^p` and `gamma^p`."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from ptgospa_cvx.landscapes.cone import Cone
from ptgospa_cvx.landscapes.domain import Domain
from ptgospa_cvx.solvers.solution import Status
from ptgospa_cvx.support.arrays import Floats

ROUNDING = 1e-13
"""The share of a value that rounding may hide. Both bounds are widened by it."""

# Entries in a table of points by planes. It bounds the memory.
_BLOCK = 2**18


class Solve(NamedTuple):
    """An assignment found at a point, where `value^p` is at least `floor`.

    At any point it costs at most `localisation + c^p unmatched + gamma^p switches`.
    """

    c: float
    gamma: float
    floor: float
    localisation: float
    unmatched: float
    switches: float
    status: Status

    @property
    def plane(self) -> tuple[float, float, float]:
        """The three coefficients of that cost."""
        return self.localisation, self.unmatched, self.switches


@dataclass(frozen=True)
class Surface:
    """What some solves prove. Each bound is the least of some planes with no negative coefficient.

    `under` has the points (1, c^p, gamma^p, z) of the range that lie under every solve's plane.
    `over` has the planes (1, localisation, unmatched, switches) that pass over every floor.
    """

    domain: Domain
    solves: tuple[Solve, ...]
    under: Cone
    over: Cone

    @classmethod
    def of(cls, domain: Domain) -> Self:
        """Before any solve."""
        (a0, a1), (b0, b1) = np.power([domain.c, domain.gamma], domain.p)
        box = Cone()
        for wall in ((-a0, 1, 0, 0), (a1, -1, 0, 0), (-b0, 0, 1, 0), (b1, 0, -1, 0)):
            box = box.cut(wall)
        return cls(domain, (), box, Cone())

    def add(self, solve: Solve) -> Self:
        """With one more solve."""
        under = self.under.cut((*solve.plane, -1))
        over = self.over.cut((-solve.floor, 1, *np.power([solve.c, solve.gamma], self.domain.p)))
        return type(self)(self.domain, (*self.solves, solve), under, over)

    def bounds(self, points: Floats) -> tuple[Floats, Floats]:
        """A lower and an upper bound on the value at each point."""
        p, planes = self.domain.p, np.reshape([solve.plane for solve in self.solves], (-1, 3))
        lower, upper = (_least(each, points**p) ** (1 / p) for each in (self.over.vertices, planes))
        return np.minimum(lower, upper) * (1 - ROUNDING), upper * (1 + ROUNDING)

    def widths(self, points: Floats) -> Floats:
        """By what share the upper bound is above the lower."""
        lower, upper = self.bounds(points)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            return np.where(upper > 0, upper / lower - 1, 0.0)

    @cached_property
    def width(self) -> float:
        """The largest of those anywhere in the range."""
        return float(self.widths(self.vertices).max())

    @property
    def solved(self) -> Floats:
        """The points of the solves."""
        return np.reshape([(solve.c, solve.gamma) for solve in self.solves], (-1, 2))

    @cached_property
    def vertices(self) -> Floats:
        """The corners of the upper bound's facets. The bounds are furthest apart at one of them.

        On a facet the upper bound is linear, so it less any multiple of the lower is convex.
        """
        points = self.domain.clip(self.under.vertices[:, :2] ** (1 / self.domain.p))
        return np.unique(points, axis=0)


def _least(planes: Floats, powers: Floats) -> Floats:
    flat = powers.reshape(-1, 2)
    blocks = np.array_split(flat, len(flat) * len(planes) // _BLOCK + 1)
    with np.errstate(over="ignore"):
        least = [(planes[:, :1] + planes[:, 1:] @ at.T).min(0, initial=np.inf) for at in blocks]
    return np.concatenate(least).reshape(powers.shape[:-1])
