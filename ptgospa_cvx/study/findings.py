"""The paper's findings, each put as a comparison between two groups of steps."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from scipy import stats

from ptgospa_cvx.costs.decomposition import TERMS
from ptgospa_cvx.evaluation.averages import mean_and_error
from ptgospa_cvx.study.records import FILTERS, METRICS, Metric, Run
from ptgospa_cvx.study.settings import Scenario
from ptgospa_cvx.study.tables import independent, squared_costs
from ptgospa_cvx.support.arrays import Floats, Mask
from ptgospa_cvx.tracking.run import Filter

_APART = 5
"""Steps from an event to the baseline that it is compared with."""

_ALIKE = 0.8
"""The correlation from which two curves count as following one trend."""

_LEVEL = 0.95
_CASE = ["event", "metric", "term", "filter"]


def changes(runs: Sequence[Run], scenario: Scenario, truths: int = 1) -> pd.DataFrame:
    """The relaxed RMS cost at each kind of event, beside that at a baseline.

    `z` is the mean difference in squared cost, in standard errors over the runs or, if there
    are several, the truths. The change counts as a rise or a fall where that is beyond 2.
    """
    rows = []
    for case, during, otherwise in _contrasts(runs, scenario):
        mean, error = mean_and_error(independent(during - otherwise, truths))
        z = mean / error if error > 0 else np.nan
        change = "rises" if z > 2 else "falls" if z < -2 else "unclear"
        rows.append((*case, np.sqrt(otherwise.mean()), np.sqrt(during.mean()), z, change))
    return pd.DataFrame(rows, columns=[*_CASE, "baseline", "rms", "z", "change"])


def order(runs: Sequence[Run], truths: int = 1) -> pd.DataFrame:
    """TPMBM's relaxed RMS error less TPMB's, with its interval, paired on the measurements."""
    rows = []
    for metric in METRICS:
        first, second = (independent(each, truths) for each in _squares(runs, metric))
        mean, error = mean_and_error(first - second)
        half = error * stats.t.ppf((1 + _LEVEL) / 2, len(first) - 1)
        # The difference of two roots is that of the squares over the sum of the roots.
        roots = np.sqrt(first.mean()) + np.sqrt(second.mean()) or 1.0
        rows.append((metric, *(np.array([mean, mean - half, mean + half]) / roots)))
    return pd.DataFrame(rows, columns=["metric", "difference", "low", "high"])


def shares(runs: Sequence[Run], scenario: Scenario, truths: int) -> pd.DataFrame:
    """In how many truths each claim `appears`, with the Clopper-Pearson interval of that share.

    A change appears if the mean over the truth's runs has the claimed sign, so noise alone gives
    half, or fewer with ties. It is `clear`, or `contrary`, where a t-test on those runs shows it.
    """
    rows: list[tuple[object, ...]] = []
    for name in FILTERS:
        alike = _correlations(runs, name, truths) > _ALIKE
        rows.append(("trend", "both", "total", name, "alike", *_share(alike), np.nan, np.nan))
    for case, during, otherwise in _contrasts(runs, scenario):
        event, metric, term, _ = case
        if (metric, term) == ("ptgospa", "missed") and event != "birth":
            rows.append((*case, "falls", *_exceeds(otherwise, during, truths)))
        else:
            rows.append((*case, "rises", *_exceeds(during, otherwise, truths)))
    for metric in METRICS:
        first, second = _squares(runs, metric)
        counts = _exceeds(second, first, truths)
        rows.append(("order", metric, "total", FILTERS[0], "is lower", *counts))
    header = [*_CASE, "claim", "appears", "share", "low", "high", "clear", "contrary"]
    return pd.DataFrame(rows, columns=header)


def correlations(curves: pd.DataFrame) -> dict[str, float]:
    """For each filter, the correlation over the steps between relaxed RMS TGOSPA and PTGOSPA."""
    relaxed = curves[curves["method"] == "relaxed"]
    table = relaxed.pivot(index="step", columns=["filter", "metric"], values="total")
    return {name: float(table[name].corr().iloc[0, 1]) for name in FILTERS}


def _correlations(runs: Sequence[Run], name: Filter, truths: int) -> Floats:
    """The same for one filter, in each truth."""
    totals = (_costs(runs, name, metric).sum(axis=2) for metric in METRICS)
    first, second = (
        pd.DataFrame(np.sqrt(each.reshape(truths, -1, each.shape[1]).mean(axis=1)))
        for each in totals
    )
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.asarray(first.corrwith(second, axis=1))


def _exceeds(larger: Floats, smaller: Floats, truths: int) -> tuple[float, ...]:
    difference = (larger - smaller).reshape(truths, -1).T
    mean, error = mean_and_error(difference)
    # TGOSPA's missed and false costs often tie, but for rounding.
    rounding = 1e-9 * max(larger.max(), smaller.max())
    noise = np.maximum(error * stats.t.ppf((1 + _LEVEL) / 2, len(difference) - 1), rounding)
    tested = ((mean > noise).sum(), (mean < -noise).sum()) if len(difference) > 1 else [np.nan] * 2
    return *_share(mean > rounding), *tested


def _share(appears: Mask) -> tuple[int, float, float, float]:
    count = int(appears.sum())
    low, high = stats.binomtest(count, len(appears)).proportion_ci(_LEVEL)
    return count, count / len(appears), low, high


def _costs(runs: Sequence[Run], name: Filter, metric: Metric) -> Floats:
    return squared_costs([run.errors[name][metric] for run in runs], "relaxed")


def _squares(runs: Sequence[Run], metric: Metric) -> list[Floats]:
    """For each filter, each run's squared error."""
    return [_costs(runs, name, metric).sum(axis=(1, 2)) for name in FILTERS]


def _contrasts(
    runs: Sequence[Run], scenario: Scenario
) -> Iterator[tuple[tuple[str, ...], Floats, Floats]]:
    """Each comparison, with each run's mean squared cost at the event and at the baseline."""
    steps = scenario.steps
    for event, metric, term, at, baseline in _comparisons(scenario):
        columns = [[k - steps.start for k in group if k in steps] for group in (at, baseline)]
        for name in FILTERS if all(columns) else ():
            terms = _costs(runs, name, metric)
            costs = terms.sum(axis=2) if term == "total" else terms[..., TERMS.index(term)]
            during, otherwise = (costs[:, group].mean(axis=1) for group in columns)
            yield (event, metric, term, name), during, otherwise


def _comparisons(scenario: Scenario) -> Iterator[tuple[str, Metric, str, list[int], list[int]]]:
    close = [scenario.meeting + k for k in range(-_APART, _APART + 1)]
    apart = [
        scenario.meeting + way * k for way in (-1, 1) for k in range(2 * _APART, 3 * _APART + 1)
    ]
    births = sorted({first for first, _ in scenario.lifetimes})
    # The objects that last to the end of the study are not seen to die.
    lasts = sorted({last for _, last in scenario.lifetimes} - {scenario.steps[-1]})
    before, after = [k - _APART for k in lasts], [k + 1 for k in lasts]
    for metric in METRICS:
        yield "meeting", metric, "total", close, apart
    for metric in METRICS:
        yield "birth", metric, "missed", births, [k + _APART for k in births]
    for metric in METRICS:
        yield "after death", metric, "false", after, before
    for event, at in (("last step", lasts), ("after death", after)):
        yield event, "tgospa", "missed", at, before
        yield event, "ptgospa", "missed", at, before
        yield event, "ptgospa", "existence", at, before
