"""What `calibration` returns."""

from dataclasses import dataclass

import pandas as pd

from ptgospa_cvx.models.display import describe_parameters
from ptgospa_cvx.results.scores import Result
from ptgospa_cvx.support.card import Card, Shown


@dataclass(frozen=True, eq=False, repr=False)
class Calibration(Shown):
    """Whether an estimate's covariances and existence probabilities are honest.

    `nees` is the mean normalised estimation error squared of the matched states that have a
    covariance, or NaN if none has. `errors` has `step`, `truth`, `estimate`, `weight` and `nees`
    for each. If they are independent and honest, the mean is near `dimension`, and lies within
    `nees_interval` with probability `level`.

    `brier` is the mean squared difference between a state's existence probability and 1 if it
    is matched, 0 if not. `reliability` has a row for each bin of probabilities with any
    `states`: their mean `existence`, the share `matched`, and its interval `low` to `high`.

    `result` holds the assignment that all this rests on, and its status.

    Any covariance of the truth is added to the estimate's. `nees_interval` is from the chi-squared
    distribution, and so too narrow where steps are correlated, though the means stay unbiased.
    To avoid that, pool one step's `errors` over independent runs.
    """

    nees: float
    nees_interval: tuple[float, float]
    dimension: int
    errors: pd.DataFrame
    brier: float
    reliability: pd.DataFrame
    level: float
    result: Result

    def __repr__(self) -> str:
        return f"Calibration(nees={self.nees:.4g}, brier={self.brier:.4g}, {self.result.status})"

    def _card(self) -> Card:
        """The NEES beside its interval, and the Brier score."""
        low, high = self.nees_interval
        honest = f"{low:.4g} to {high:.4g} ({100 * self.level:g}%)"
        states = self.reliability["states"].sum()
        rows = [("Brier score", f"{self.brier:.4g}", f"{states:,}", "")]
        notes = ["The interval takes the states as independent, and errors past c are left out."]
        if len(self.errors):
            rows.insert(0, ("NEES", f"{self.nees:.4g}", f"{len(self.errors):,}", honest))
        else:
            notes = ["There is no NEES, as no matched state has a covariance."]
        title = f"Calibration at {describe_parameters(self.result.parameters)}"
        return Card(
            title, ("", "value", "states", "if honest"), rows, notes + self.result._bounds()
        )
