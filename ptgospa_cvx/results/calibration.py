"""What `calibration` returns, and `average` of several."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from ptgospa_cvx.models.display import describe_parameters
from ptgospa_cvx.results.average import Average
from ptgospa_cvx.results.scores import Result
from ptgospa_cvx.support.arrays import Floats, sum_by
from ptgospa_cvx.support.card import Card, Shown
from ptgospa_cvx.support.words import count


class Claims(NamedTuple):
    """Each estimated state's existence and outcome, and the expected number of truth states.

    A truth that may not exist makes the outcome a probability, and each score its expectation.
    """

    existence: Floats
    matched: Floats
    truths: float

    @classmethod
    def of(cls, result: Result) -> Self:
        """The claims under a result's assignment."""
        costs, weight = result._decomposition.costs, result._decomposition.weight
        existence, true = costs.estimate.existence, costs.truth.existence
        matched = sum_by(costs.y, weight * true[costs.x], len(existence)).clip(0, 1)
        return cls(existence, matched, float(true.sum()))

    @property
    def brier(self) -> float:
        """The mean squared error of the estimate's own states."""
        return self._squares() / (len(self.existence) or np.nan)

    @property
    def brier_per_truth(self) -> float:
        """Their squared errors, and 1 for each truth state that is left, over the truth states."""
        unmatched = max(self.truths - float(self.matched.sum()), 0)
        return (self._squares() + unmatched) / (self.truths or np.nan)

    def _squares(self) -> float:
        r, matched = self.existence, self.matched
        return float(np.sum(matched * (1 - r) ** 2 + (1 - matched) * r**2))


@dataclass(frozen=True, eq=False, repr=False)
class Calibration(Shown):
    """Whether an estimate's existence probabilities and covariances are honest.

    `brier_per_truth` scores existence, and lower is better. Each estimated state adds the squared
    difference between its probability and 1 if it is matched, 0 if not. Each truth state that is
    not matched adds 1, as a claim of 0. The sum is divided by the expected number of truth states,
    so an empty estimate scores 1, and an empty truth gives NaN.

    `brier` is the mean over the estimate's own states alone. It cannot compare trackers, as it
    falls to 0 for one that drops its doubtful states.

    `reliability` has a row for each bin of probabilities with any `states`: their mean
    `existence`, the share `matched`, and its interval `low` to `high`.

    `nees` is the mean normalised estimation error squared of the matched states that have a
    covariance, or NaN if none has. `errors` has `step`, `truth`, `estimate`, `weight` and `nees`
    for each. If they are independent and honest, the mean is near `dimension`, and lies within
    `nees_interval` with probability `level`.

    `result` holds the assignment that all this rests on, and its status. If `average` pooled
    several runs, it is the average of their results, and `errors` also has each `run`, from 0.

    Any covariance of the truth is added to the estimate's. `nees_interval` is from the chi-squared
    distribution, and so too narrow where steps are correlated, though the means stay unbiased.
    To avoid that, take one step's `errors` from the pool of independent runs.
    """

    nees: float
    nees_interval: tuple[float, float]
    dimension: int
    errors: pd.DataFrame
    brier: float
    reliability: pd.DataFrame
    level: float
    result: Result | Average
    brier_per_truth: float

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "brier_per_truth" not in state:  # Pickled by a release that had only `brier`.
            state["brier_per_truth"] = Claims.of(state["result"]).brier_per_truth
        vars(self).update(state)

    def __repr__(self) -> str:
        figures = f"brier_per_truth={self.brier_per_truth:.4g}, nees={self.nees:.4g}"
        return f"Calibration({figures}, {self.result.status})"

    def _card(self) -> Card:
        """The two Brier scores, and the NEES beside its interval."""
        low, high = self.nees_interval
        honest = f"{low:.4g} to {high:.4g} ({100 * self.level:g}%)"
        states = self.reliability["states"].sum()
        rows = [
            ("Brier score per truth", f"{self.brier_per_truth:.4g}", "", ""),
            ("Brier score of own states", f"{self.brier:.4g}", f"{states:,}", ""),
        ]
        notes = ["Only the score per truth compares trackers: the other rewards dropping states."]
        if len(self.errors):
            rows.append(("NEES", f"{self.nees:.4g}", f"{len(self.errors):,}", honest))
            notes += ["The interval takes the states as independent, and omits errors past c."]
        else:
            notes += ["There is no NEES, as no matched state has a covariance."]
        if isinstance(self.result, Average):
            title = f"Calibration over {count(self.result.runs, 'run')}"
        else:
            title = f"Calibration at {describe_parameters(self.result.parameters)}"
        return Card(
            title, ("", "value", "states", "if honest"), rows, notes + self.result._bounds()
        )
