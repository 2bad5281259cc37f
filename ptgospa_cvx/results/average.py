"""What `average` returns."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from ptgospa_cvx.costs.decomposition import Terms
from ptgospa_cvx.results.display import average_card
from ptgospa_cvx.solvers.backend import Status
from ptgospa_cvx.support.arrays import Floats
from ptgospa_cvx.support.words import count


@dataclass(frozen=True, eq=False, repr=False)
class Average:
    """The p-th root of the mean p-th power over Monte Carlo runs; for p = 2, the RMS error.

    `totals` are the mean terms, which add up to `value ** p`. `per_step` has the same figures
    for each step, and the number of `runs` behind them. `standard_error`, `totals_error` and
    `per_step_error` are their standard errors, NaN for one run. `values` has each run's value.

    With any `unproved` run, `value` is only an upper bound. `status` is the runs' worst, or None
    if they were stored tables without one.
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

    def __str__(self) -> str:
        return average_card(self).text()

    def _repr_html_(self) -> str:
        return average_card(self).html()


@dataclass(frozen=True, eq=False)
class AverageComparison:
    """The average of the exact values beside that of the relaxed ones."""

    exact: Average
    relaxed: Average

    @property
    def gap(self) -> float:
        """`exact.value - relaxed.value`; the true gap when both are optimal."""
        return self.exact.value - self.relaxed.value
