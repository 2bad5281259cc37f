"""The exact and the relaxed value along `gamma`, piece by piece, and where they differ."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ptgospa_cvx.landscapes.domain import Domain
from ptgospa_cvx.landscapes.results import Landscape, sentence, title
from ptgospa_cvx.landscapes.surface import Surface
from ptgospa_cvx.support.arrays import Floats
from ptgospa_cvx.support.card import Card, Shown

RESOLUTION = 1e-12
"""Two costs that agree to this share are taken to be one."""


@dataclass(frozen=True, eq=False, repr=False)
class Paths(Shown):
    """The exact and the relaxed value at every `gamma` of a range, at one `c`.

    On each piece `value^p` is `fixed + switches gamma^p`. `switches` is weighted by any
    `switch_weights`, and a change to or from no estimate is half a switch.

    Attributes:
        landscapes: The `Landscape` of "exact" and that of "relaxed", with their solves.
    """

    landscapes: Mapping[str, Landscape]

    @cached_property
    def exact(self) -> pd.DataFrame:
        """A row for each piece: `gamma_from`, `gamma_to`, `switches` and `fixed`."""
        return _pieces(self.landscapes["exact"]._surface)

    @cached_property
    def relaxed(self) -> pd.DataFrame:
        """Likewise for the relaxed value."""
        return _pieces(self.landscapes["relaxed"]._surface)

    @cached_property
    def intervals(self) -> list[tuple[float, float]]:
        """The stretches of `gamma` inside which the exact value is proved to be above the relaxed.

        The gap is 0 at their ends, but for an end of the range.
        """
        corners = self._corners
        (floor, exact), (_, relaxed) = (
            self.landscapes[name].bounds(self._domain.c[0], corners)
            for name in ("exact", "relaxed")
        )
        # The gap is linear between corners, so it closes at corners alone.
        closed = np.flatnonzero(exact <= relaxed * (1 + 10 * RESOLUTION))
        proved = floor > relaxed * (1 + 10 * RESOLUTION)
        return [
            (float(corners[first]), float(corners[last]))
            for first, last in pairwise(np.unique([0, *closed, len(corners) - 1]))
            if proved[first : last + 1].any()
        ]

    @property
    def status(self) -> str:
        """Is "proved" if no corner is missing; else "time_limit", "interrupted" or "unproved"."""
        own = self.landscapes.values()
        optimal = all((each.solves["status"] == "optimal").all() for each in own)
        return self.landscapes["exact"]._stop or ("proved" if optimal else "unproved")

    @property
    def run(self) -> dict[str, Any]:
        """How it was computed: the parameters, the solver and any files."""
        return self.landscapes["exact"].run

    def __repr__(self) -> str:
        return f"Paths({self._domain}, gaps {self.intervals}, {self.status})"

    @property
    def _domain(self) -> Domain:
        return self.landscapes["exact"]._domain

    @property
    def _corners(self) -> Floats:
        return np.unique([*self._domain.gamma, *self.exact.gamma_from, *self.relaxed.gamma_from])

    def _caveats(self) -> list[str]:
        if self.status == "proved":
            return []
        widest = max(self.landscapes.values(), key=lambda each: each.width)
        return ["; ".join([*widest._caveats(), "the corners and the gaps are not settled"])]

    def _card(self) -> Card:
        rows = [
            [name, *(f"{number:.8g}" for number in piece)]
            for name in ("exact", "relaxed")
            for piece in getattr(self, name).to_numpy()
        ]
        gaps = ", ".join(f"{low:.8g} to {high:.8g}" for low, high in self.intervals)
        found = f"Exact is above relaxed for gamma from {gaps}." if gaps else "There is no gap."
        notes = [*map(sentence, self._caveats())] or [found]
        header = ["path", "gamma from", "gamma to", "switches", "fixed"]
        return Card(title(self), header, rows, ["A piece is fixed + switches gamma^p.", *notes])


def _pieces(surface: Surface) -> pd.DataFrame:
    """The least of the solves' lines, without those that only touch it at a corner."""
    domain = surface.domain
    a, (low, high) = domain.c[0] ** domain.p, np.power(domain.gamma, domain.p)
    lines = {(solve.switches, solve.localisation + a * solve.unmatched) for solve in surface.solves}

    def crossing(steep: tuple[float, float], flat: tuple[float, float]) -> float:
        return float(np.clip((flat[1] - steep[1]) / (steep[0] - flat[0]), low, high))

    def is_below(line: tuple[float, float], other: tuple[float, float], b: float) -> bool:
        return line[1] + line[0] * b < (other[1] + other[0] * b) * (1 - RESOLUTION)

    kept: list[tuple[float, float]] = []
    for line in sorted(lines, key=lambda line: (-line[0], line[1])):
        if kept and not is_below(line, kept[-1], high):
            continue
        # The last line stays only if it is the least where its neighbours meet.
        while kept and not is_below(kept[-1], line, crossing(kept[-2], line) if kept[1:] else low):
            kept.pop()
        kept.append(line)
    inner = [float(f"{crossing(*pair) ** (1 / domain.p):.13g}") for pair in pairwise(kept)]
    ends = pairwise(np.clip([0, *inner, np.inf], *domain.gamma))
    rows = [
        (*span, float(f"{s:.13g}"), fixed) for span, (s, fixed) in zip(ends, kept, strict=False)
    ]
    return pd.DataFrame(rows, columns=["gamma_from", "gamma_to", "switches", "fixed"])
