"""What `calibration` returns."""

from dataclasses import dataclass

import pandas as pd

from ptgospa_cvx.results.display import calibration_card
from ptgospa_cvx.results.scores import Result


@dataclass(frozen=True, eq=False, repr=False)
class Calibration:
    """Whether an estimate's covariances and existence probabilities are honest.

    `nees` is the mean normalised estimation error squared of the matched states that have a
    covariance, or NaN if none has. `errors` has `step`, `truth`, `estimate`, `weight` and `nees`
    for each. If they are independent and honest, the mean is near `dimension`, and lies within
    `nees_interval` with probability `level`.

    `brier` is the mean squared difference between a state's existence probability and 1 if it
    is matched, 0 if not. `reliability` has a row for each bin of probabilities with any
    `states`: their mean `existence`, the share `matched`, and its interval `low` to `high`.

    `result` holds the assignment that all this rests on, and its status.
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

    def __str__(self) -> str:
        return calibration_card(self).text()

    def _repr_html_(self) -> str:
        return calibration_card(self).html()
