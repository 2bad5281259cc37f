"""Whether the uncertainty that a tracker reports is honest, under the optimal assignment."""

from collections.abc import Sequence
from numbers import Integral, Real
from typing import NamedTuple, Self, Unpack

import numpy as np
import pandas as pd
from scipy import stats

from ptgospa_cvx.costs.build import compared
from ptgospa_cvx.costs.coordinates import wrap
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.errors import InputError, warn
from ptgospa_cvx.metrics.arguments import Options, check_sides
from ptgospa_cvx.metrics.trajectory_metrics import ptgospa
from ptgospa_cvx.models import TrajectorySet
from ptgospa_cvx.models.settings import Method
from ptgospa_cvx.results import tables
from ptgospa_cvx.results.average import Average
from ptgospa_cvx.results.calibration import Calibration, Claims
from ptgospa_cvx.results.scores import Result
from ptgospa_cvx.support.arrays import Floats
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.keywords import METRIC, TWO_SETS
from ptgospa_cvx.support.words import count

# A correlation matrix with an eigenvalue below this is taken for singular.
_SINGULAR = 1e-12


@documented(TWO_SETS, METRIC)
def calibration(
    truth: TrajectorySet,
    estimate: TrajectorySet,
    *,
    c: float,
    gamma: float,
    p: float = 2,
    method: Method = "exact",
    bins: int = 10,
    level: float = 0.95,
    **options: Unpack[Options],
) -> Calibration:
    """Whether the existence probabilities and covariances that a tracker reports are honest.

    It finds PTGOSPA's assignment, and holds the tracker's claims against what was matched.

    Errors past `c` are not matched, which lowers the NEES and makes their states count as
    false: choose `c` well above the errors. The intervals take the states as independent, so
    they are too narrow where a track's errors last. Objects that the estimate lacks count only
    in `brier_per_truth`. `average` pools the calibrations of several runs.

    Args:
        bins: Into how many equal bins the existence probabilities fall.
        level: The confidence of the intervals, between 0 and 1.
        **options: More keywords, which `help` lists with all the other arguments.

    Returns:
        A `Calibration`. `brier_per_truth` scores the existence, and lower is better. `reliability`
        has the share of states that were matched in each bin. `nees`, the normalised estimation
        error squared, is near `dimension` if the covariances are honest, and above it if they are
        too small.

    Example:
        This estimate's errors are larger than its covariances admit:

        >>> import ptgospa_cvx as pt
        >>> truth, unbroken, broken, _ = pt.examples.figure_one()
        >>> found = pt.calibration(truth, unbroken, c=5, gamma=2)
        >>> round(found.nees, 2), found.dimension
        (2.75, 1)
        >>> round(found.brier_per_truth, 3)
        0.047
    """
    check_sides(truth, estimate, mixtures=False)
    if not (isinstance(bins, Integral) and 1 <= bins <= 1000):
        raise InputError(f"bins must be a number from 1 to 1,000, got {bins!r:.60}")
    if not (isinstance(level, Real) and 0 < level < 1):
        raise InputError(f"level must lie between 0 and 1, got {level!r:.60}")
    result = ptgospa(truth, estimate, c=c, gamma=gamma, p=p, method=method, **options)
    costs, weight = result._decomposition.costs, result._decomposition.weight
    errors, dimension = _errors(truth, estimate, costs, weight)
    return Sample(Claims.of(result), errors, dimension, bins, level).summary(result)


class Sample(NamedTuple):
    """The states that a calibration sums up, without the costs that its result holds."""

    claims: Claims
    errors: pd.DataFrame
    dimension: int
    bins: int
    level: float

    @classmethod
    def of(cls, found: Calibration) -> Self:
        """The sample behind one run's calibration."""
        if not isinstance(found.result, Result):
            raise InputError("this calibration is pooled already; give each run's own")
        bins = len(pd.CategoricalIndex(found.reliability.index).categories)
        return cls(Claims.of(found.result), found.errors, found.dimension, bins, found.level)

    @classmethod
    def pooled(cls, samples: Sequence[Self], origins: Sequence[int]) -> Self:
        """The states of all runs as one sample, each run's steps counted from its origin."""
        for name in ("bins", "level", "dimension"):
            # A run with no match has a dimension of 0.
            if len(values := sorted({getattr(each, name) for each in samples} - {0})) > 1:
                raise InputError(f"calibrations with {name} {values} cannot be pooled")
        existence, matched, truths = zip(*(each.claims for each in samples), strict=True)
        claims = Claims(np.concatenate(existence), np.concatenate(matched), sum(truths))
        runs = [
            each.errors.assign(step=each.errors["step"] - origin, run=run)
            for run, (each, origin) in enumerate(zip(samples, origins, strict=True))
        ]
        errors = pd.concat([each for each in runs if len(each)] or runs, ignore_index=True)
        dimension = max(each.dimension for each in samples)
        return samples[0]._replace(claims=claims, errors=errors, dimension=dimension)

    def summary(self, result: Result | Average) -> Calibration:
        """The scores and their intervals, beside the result that the sample came from."""
        tails = [(1 - self.level) / 2, (1 + self.level) / 2]
        states = self.errors["weight"].sum() or np.nan
        low, high = stats.chi2.ppf(tails, states * self.dimension) / states
        return Calibration(
            brier_per_truth=self.claims.brier_per_truth,
            brier=self.claims.brier,
            reliability=_reliability(self.claims, self.bins, tails),
            nees=float(self.errors["weight"] @ self.errors["nees"] / states),
            nees_interval=(float(low), float(high)),
            dimension=self.dimension,
            errors=self.errors,
            level=self.level,
            result=result,
        )


def _errors(
    truth: TrajectorySet, estimate: TrajectorySet, costs: Costs, weight: Floats
) -> tuple[pd.DataFrame, int]:
    """e' (P + Q)^-1 e for each matched pair whose covariances allow it, and the length of e."""
    table = tables.matches(costs, weight).drop(columns="distance").assign(nees=np.nan)
    if table.empty or not costs.parameters.by_coordinates:
        return table.iloc[:0], 0
    cells = np.flatnonzero(weight)
    cells = cells[np.argsort(costs.step[cells], kind="stable")]
    (_, x), (_, y) = compared(truth, estimate, costs.parameters, costs.steps)
    i, j = costs.x[cells], costs.y[cells]
    error = wrap(y.mean[j] - x.mean[i], x.periods)
    covs = [side.cov[index] for side, index in ((x, i), (y, j)) if side.cov is not None]
    if covs:
        table["nees"] = _mahalanobis_squared(error, np.sum(covs, axis=0))
        if singular := int(table["nees"].isna().sum()):
            warn(
                f"the NEES leaves out {singular:,} of {count(len(table), 'matched state')}, "
                "whose covariance is absent or singular; dims= chooses the coordinates"
            )
    return table.dropna(subset="nees").reset_index(drop=True), error.shape[1]


def _mahalanobis_squared(error: Floats, cov: Floats) -> Floats:
    """NaN where `cov` is singular. Through correlations, so that units do not matter."""
    variance = cov.diagonal(axis1=1, axis2=2)
    scale = np.sqrt(np.where(variance > 0, variance, np.inf))
    values, vectors = np.linalg.eigh(cov / scale[:, :, None] / scale[:, None, :])
    along = np.einsum("nij,ni->nj", vectors, error / scale)
    return np.asarray((along**2 / np.where(values > _SINGULAR, values, np.nan)).sum(axis=1))


def _reliability(claims: Claims, bins: int, tails: list[float]) -> pd.DataFrame:
    """The bins that hold a state, with Clopper and Pearson's interval for the share matched."""
    edges = np.arange(bins + 1) / bins
    states = pd.DataFrame({"existence": claims.existence, "matched": claims.matched})
    groups = states.groupby(pd.cut(claims.existence, edges), observed=True)
    table = groups.mean().assign(states=groups.size()).rename_axis("bin")
    hits = table["matched"] * table["states"]
    misses = table["states"] - hits
    table["low"] = np.nan_to_num(stats.beta.ppf(tails[0], hits, misses + 1), nan=0)
    table["high"] = np.nan_to_num(stats.beta.ppf(tails[1], hits + 1, misses), nan=1)
    return table
