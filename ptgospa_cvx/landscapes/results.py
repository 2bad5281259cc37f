"""One value over a range, and several trackers' side by side."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.landscapes.domain import Domain
from ptgospa_cvx.landscapes.surface import Solve, Surface
from ptgospa_cvx.support import words
from ptgospa_cvx.support.arrays import Floats, Ints
from ptgospa_cvx.support.card import Card, Shown

_CELLS = 400**2
_CAUSES = {
    "time_limit": "the time limit was reached",
    "interrupted": "the work was interrupted",
    "unproved": "some solves were not proved optimal",
}


@dataclass(frozen=True, eq=False, repr=False)
class Landscape(Shown):
    """Proved bounds on the metric at every `c` and `gamma` of a range.

    Attributes:
        tolerance: The width that was asked for.
        run: How it was computed: the parameters, the solver and any files.
    """

    _surface: Surface
    tolerance: float
    _stop: str | None
    run: dict[str, Any]

    def bounds(self, c: ArrayLike, gamma: ArrayLike) -> tuple[Any, Any]:
        """A lower and an upper bound at points of the range, with no solve. Arrays broadcast."""
        lower, upper = self._surface.bounds(self._domain.points(c, gamma))
        return lower[()], upper[()]

    @property
    def width(self) -> float:
        """The most that `upper / lower - 1` is, anywhere in the range."""
        return self._surface.width

    @property
    def status(self) -> str:
        """Is "proved" within the tolerance; else "time_limit", "interrupted" or "unproved"."""
        return "proved" if self.width <= self.tolerance else self._stop or "unproved"

    @cached_property
    def solves(self) -> pd.DataFrame:
        """A row for each solve: `c`, `gamma`, `lower_bound`, `upper_bound`, its plane and `status`.

        Its assignment costs at most `localisation + c^p unmatched + gamma^p switches` anywhere.
        """
        table, p = pd.DataFrame(self._surface.solves, columns=Solve._fields), self._domain.p
        cost = table.localisation + table.c**p * table.unmatched + table.gamma**p * table.switches
        table.insert(2, "upper_bound", cost ** (1 / p))
        table.insert(2, "lower_bound", table.pop("floor") ** (1 / p))
        return table

    def __repr__(self) -> str:
        return f"Landscape({self._domain}, within {_percent(self.width)}, {self.status})"

    @property
    def _domain(self) -> Domain:
        return self._surface.domain

    def _caveats(self) -> list[str]:
        if self.status == "proved":
            return []
        apart = f"up to {_percent(self.width)}" if self.width < math.inf else "infinitely far"
        return [f"{_CAUSES[self.status]}, so the bounds are {apart} apart"]

    def _card(self) -> Card:
        corners = self._domain.corners
        columns = [*corners.T, *self._surface.bounds(corners)]
        rows = [[f"{number:.8g}" for number in row] for row in zip(*columns, strict=True)]
        solves = words.count(len(self._surface.solves), "solve")
        note = f"From {solves}, the bounds are within {_percent(self.width)} everywhere."
        notes = [*map(sentence, self._caveats())] or [note]
        return Card(title(self), ["c", "gamma", "lower bound", "upper bound"], rows, notes)


@dataclass(frozen=True, eq=False, repr=False)
class Board(Shown):
    """Which tracker is proved best at each `c` and `gamma` of a range.

    Attributes:
        landscapes: Each tracker's `Landscape`, of its combined value.
        incomplete: The trackers that take no part, each with what it lacks.
    """

    landscapes: Mapping[str, Landscape]
    incomplete: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if len({each._domain for each in self.landscapes.values()}) != 1:
            raise InputError("a board needs landscapes, all of one range and one p")

    def winner(self, c: ArrayLike, gamma: ArrayLike) -> Any:
        """The tracker whose upper bound is below every other's lower one, or None.

        Arrays broadcast, and give an array of names.
        """
        names = np.array([*self.landscapes, None], dtype=object)
        return names[self._leaders(self._domain.points(c, gamma))]

    def between(self, *trackers: str) -> Self:
        """The board of these trackers alone: which of two is better where."""
        if unknown := [name for name in trackers if name not in self.landscapes]:
            cause = self.incomplete.get(unknown[0], f"there are {', '.join(self.landscapes)}")
            raise InputError(f"no tracker {unknown[0]!r} is on the board: {cause}")
        if len(set(trackers)) < 2:
            raise InputError("give two trackers or more to compare")
        return type(self)({name: self.landscapes[name] for name in trackers})

    @cached_property
    def shares(self) -> pd.Series:
        """The share of the range, in log `c` and log `gamma`, that each tracker is proved to win.

        It is counted on 160,000 points. The largest is first, and an incomplete tracker has NaN.
        """
        won = self._leaders(self._domain.grid(_CELLS))
        shares = pd.Series({name: np.mean(won == n) for n, name in enumerate(self.landscapes)})
        shares = shares.reindex([*self.landscapes, *self.incomplete]).rename_axis("tracker")
        return shares.rename("share").sort_values(ascending=False, kind="stable")

    @property
    def undecided(self) -> float:
        """The share of the range in which no tracker is proved best."""
        return round(1 - float(self.shares.sum()), 12) + 0.0

    @property
    def run(self) -> dict[str, Any]:
        """How it was computed: the parameters, the solver and the folders."""
        return next(iter(self.landscapes.values())).run

    def __repr__(self) -> str:
        return f"Board({words.count(len(self.landscapes), 'tracker')}, {self._domain})"

    @property
    def _domain(self) -> Domain:
        return next(iter(self.landscapes.values()))._domain

    def _leaders(self, points: Floats) -> Ints:
        bounds = [each._surface.bounds(points) for each in self.landscapes.values()]
        return leaders(*np.swapaxes(bounds, 0, 1))

    def _caveats(self) -> list[str]:
        widest = max(self.landscapes.values(), key=lambda each: each.width)
        stopped = [f"{_CAUSES[widest._stop]}, so more may be undecided"] if widest._stop else []
        left_out = [f"left out: {name} has {cause}" for name, cause in self.incomplete.items()]
        return [*(widest._caveats() or stopped), *left_out]

    def _card(self) -> Card:
        rows = [
            [
                words.label(name, 60),
                words.share(share, 1),
                str(len(own.solves)),
                _percent(own.width),
            ]
            for name, share in self.shares.dropna().items()
            for own in [self.landscapes[name]]
        ]
        notes = [
            f"Undecided: {words.share(self.undecided, 1)}. Shares are of the range on log axes.",
            *(sentence(words.label(each, 1000)) for each in self._caveats()),
        ]
        return Card(title(self), ["tracker", "proved best on", "solves", "width"], rows, notes)


def leaders(lower: Floats, upper: Floats) -> Ints:
    """Along the first axis, whose upper bound is below all the others' lower ones; or -1."""
    alone = (lower <= upper.min(axis=0)).sum(axis=0) == 1
    return np.where(alone, upper.argmin(axis=0), -1)


def title(result: Any) -> str:
    """The metric and its range."""
    method = {"exact": "Exact ", "relaxed": "Relaxed "}.get(result.run.get("method"), "")
    return f"{method}{result.run['metric'].upper()} with p = {result._domain.p:g}, {result._domain}"


def sentence(clause: str) -> str:
    """With a capital and a full stop."""
    return f"{clause[0].upper()}{clause[1:]}."


def _percent(share: float) -> str:
    if share == math.inf:
        return "no bound"
    return f"{100 * share:,.0f}%" if share >= 1 else f"{100 * share:.3g}%"
