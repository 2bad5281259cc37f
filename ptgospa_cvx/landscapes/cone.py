"""A polyhedral cone in four dimensions, cut down one half-space at a time."""

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ptgospa_cvx.support.arrays import Floats


@dataclass(frozen=True)
class _Ray:
    """An edge of the cone. Bit `n` of `faces` is set if it lies on the boundary of cut `n`."""

    direction: tuple[int, ...]
    faces: int


@dataclass(frozen=True)
class Cone:
    """The orthant less what has been cut away, held as its edges: the double description method.

    The arithmetic is in integers. Floating-point hulls lose the small end of a range whose
    p-th powers span many orders, and refuse a flat surface or a fixed parameter.
    """

    rays: tuple[_Ray, ...] = tuple(
        _Ray(tuple(int(axis == n) for n in range(4)), 0b1111 ^ (1 << axis)) for axis in range(4)
    )
    faces: int = 4

    def cut(self, normal: Sequence[float]) -> Self:
        """The part in which `normal @ x >= 0`."""
        h0, h1, h2, h3 = _integers(normal)
        slack = [h0 * x0 + h1 * x1 + h2 * x2 + h3 * x3 for x0, x1, x2, x3 in self._directions]
        face, rays = 1 << self.faces, []
        for ray, depth in zip(self.rays, slack, strict=True):
            if depth >= 0:
                rays.append(ray if depth else _Ray(ray.direction, ray.faces | face))
                continue
            for n, shared in self._neighbours(ray):
                if slack[n] > 0:
                    ends = zip(ray.direction, self.rays[n].direction, strict=True)
                    crossing = [slack[n] * lost - depth * kept for lost, kept in ends]
                    divisor = math.gcd(*crossing)
                    rays.append(_Ray(tuple(x // divisor for x in crossing), shared | face))
        return type(self)(tuple(rays), self.faces + 1)

    @cached_property
    def vertices(self) -> Floats:
        """Where the edges pierce the space in which the first coordinate is 1."""
        points = [[_ratio(x, unit) for x in rest] for unit, *rest in self._directions if unit]
        return np.reshape(points, (-1, 3))

    @property
    def _directions(self) -> list[tuple[int, ...]]:
        return [ray.direction for ray in self.rays]

    def _neighbours(self, ray: _Ray) -> list[tuple[int, int]]:
        """The rays that share two faces with this one, and with no third; and those faces."""
        near = [
            (n, shared)
            for n, other in enumerate(self.rays)
            if (shared := ray.faces & other.faces).bit_count() >= 2 and other is not ray
        ]
        return [(n, own) for n, own in near if sum(own & other == own for _, other in near) == 1]


def _integers(numbers: Sequence[float]) -> list[int]:
    """Integers in exactly these proportions."""
    ratios = [float(number).as_integer_ratio() for number in numbers]
    common = max(denominator for _, denominator in ratios)  # All are powers of two.
    return [numerator * (common // denominator) for numerator, denominator in ratios]


def _ratio(numerator: int, denominator: int) -> float:
    try:
        return numerator / denominator
    except OverflowError:
        return sys.float_info.max
