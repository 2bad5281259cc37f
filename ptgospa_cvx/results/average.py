"""What `average` returns."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from ptgospa_cvx.costs.decomposition import Terms
from ptgospa_cvx.results.display import SHARES, powers, shares
from ptgospa_cvx.solvers.solution import Status
from ptgospa_cvx.support import words
from ptgospa_cvx.support.arrays import Floats
from ptgospa_cvx.support.card import Card, Shown
from ptgospa_cvx.support.words import count


@dataclass(frozen=True, eq=False, repr=False)
class Average(Shown):
    """The p-th root of the mean p-th power over Monte Carlo runs; for p = 2, the RMS error.

    `totals` are the mean terms, which add up to `value ** p`. `per_step` has the same figures
    for each step, and the number of `runs` behind them. `standard_error`, `totals_error` and
    `per_step_error` are their standard errors, NaN for one run. `values` has each run's value.

    With any `unproved` run, `value` is only an upper bound. `status` is the runs' worst, or None
    if they were stored tables without one.

    The value's standard error is by the delta method.
    """

    value: float
    standard_error: float
    totals: Terms | None
    totals_error: Terms | None
    per_step: pd.DataFrame
    per_step_error: pd.DataFrame
    values: Floats
    status: Status | None
    lower_bound: float
    unproved: int
    parameters: dict[str, Any]

    @property
    def upper_bound(self) -> float:
        """The average of costs of assignments, so that of the metric is at most this."""
        return self.value

    @property
    def runs(self) -> int:
        """How many results were averaged."""
        return len(self.values)

    def __repr__(self) -> str:
        status = self.status or "no status"
        return f"Average({self.value:.8g} over {count(self.runs, 'run')}, {status})"

    def _card(self) -> Card:
        """An average and its terms, with their standard errors."""
        bound = "<= " if self.unproved else ""
        title = f"Average {bound}{self.value:.6g} over {count(self.runs, 'run')}"
        if self.runs > 1:
            title += f", standard error {self.standard_error:.2g}"
        notes = self._bounds()
        if self.totals is None or self.totals_error is None:
            return Card(title, notes=notes)
        parts = shares(self.totals, self.totals._fields)
        errors = words.column(self.totals_error) if self.runs > 1 else ["-"] * len(parts)
        rows = [(*row, error) for row, error in zip(parts, errors, strict=True)]
        return Card(
            title, (*SHARES, "standard error"), rows, [*notes, powers(self.parameters["p"])]
        )

    def _bounds(self) -> list[str]:
        if not self.unproved:
            return []
        return [
            f"Not proved optimal in {count(self.unproved, 'run')}: the average lies "
            f"between {self.lower_bound:.8g} and {self.upper_bound:.8g}."
        ]


@dataclass(frozen=True, eq=False)
class AverageComparison:
    """The average of the exact values beside that of the relaxed ones."""

    exact: Average
    relaxed: Average

    @property
    def gap(self) -> float:
        """`exact.value - relaxed.value`; the true gap when both are optimal."""
        return self.exact.value - self.relaxed.value
