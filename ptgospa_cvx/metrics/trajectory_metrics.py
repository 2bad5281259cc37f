"""PTGOSPA and TGOSPA."""

from collections.abc import Mapping, Sequence
from typing import Any, Unpack, overload

from numpy.typing import ArrayLike

from ptgospa_cvx.metrics.arguments import Options, allowing, check_sides, parse, require_certain
from ptgospa_cvx.metrics.scoring import Scene, Scorer
from ptgospa_cvx.models import TrajectorySet
from ptgospa_cvx.models.mixture import Side
from ptgospa_cvx.models.parameters import Base, Periods
from ptgospa_cvx.models.settings import Formulation, Method
from ptgospa_cvx.results.scores import Comparison, MixtureResult, Result
from ptgospa_cvx.solvers.backend import Backend
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.keywords import METRIC


@overload
def ptgospa(
    truth: TrajectorySet,
    estimate: TrajectorySet,
    *,
    c: float,
    gamma: float,
    p: float = 2,
    method: Method = "exact",
    **options: Unpack[Options],
) -> Result: ...
@overload
def ptgospa(
    truth: Side,
    estimate: Side,
    *,
    c: float,
    gamma: float,
    p: float = 2,
    method: Method = "exact",
    # These are `Options`, spelt out for editors that use Jedi, which cannot read `Unpack`.
    base: Base = "wasserstein",
    norm: float | None = None,
    dims: Sequence[int | str] | None = None,
    dim_scales: ArrayLike | None = None,
    periodic: Periods | None = None,
    rho: float = 0.5,
    time_weights: ArrayLike | None = None,
    switch_weights: ArrayLike | None = None,
    forgetting: float | None = None,
    solver: str | Backend = "HIGHS",
    formulation: Formulation = "reduced",
    time_limit: float | None = None,
    solver_options: Mapping[str, Any] | None = None,
    lp_first: bool = True,
    allow: str | Sequence[str] = (),
) -> Result | MixtureResult: ...
@documented(METRIC)
@allowing
def ptgospa(
    truth: Side,
    estimate: Side,
    *,
    c: float,
    gamma: float,
    p: float = 2,
    method: Method = "exact",
    **options: Unpack[Options],
) -> Result | MixtureResult:
    """How far an estimate's trajectories are from the truth's: the probabilistic trajectory GOSPA.

    It finds the assignment of estimates to truths that costs least, and charges for errors of
    position and of existence, for missed and false states, and for switches. Lower is better, and
    0 is perfect. Two mixtures are compared by optimal transport over their hypotheses.

    The metric is not a proper scoring rule: a tracker tends to gain by dropping its covariances
    and rounding its existence. Beside the value, report the terms, and `brier_per_truth` and
    `nees` from `calibration`. The value also depends on how a density is written as a mixture.

    Args:
        **options: More keywords, which `help` lists with all the other arguments.

    Returns:
        A `Result`, or a `MixtureResult` if a side is a mixture. `value` is the metric, `totals` has
        the five terms that add up to `value ** p`, and `status` is "optimal" if the value is
        proved. A `Result` also has tables, such as `matches` and `switches`.

    Example:
        A track that is 1 off at each of two steps, and misses the third, for `c / 2`:

        >>> import ptgospa_cvx as pt
        >>> truth = pt.TrajectorySet.from_dense([[[0], [10], [20]]])
        >>> estimate = pt.TrajectorySet.from_dense([[[1], [11]]])
        >>> result = pt.ptgospa(truth, estimate, c=5, gamma=2, p=1)
        >>> result.value, result.status
        (4.5, 'optimal')
        >>> result.totals
        Terms(localisation=2.0, existence=0.0, missed=2.5, false=0.0, switch=0.0)
    """
    check_sides(truth, estimate)
    parameters, settings, backend = parse(c=c, gamma=gamma, p=p, method=method, **options)
    scorer = Scorer(settings, backend)
    return scorer.score(Scene.of(truth, estimate, parameters))


@documented(METRIC)
@allowing
def compare(
    truth: Side, estimate: Side, *, c: float, gamma: float, p: float = 2, **options: Unpack[Options]
) -> Comparison:
    """The exact PTGOSPA beside its relaxed lower bound, to see whether the two differ.

    Args:
        **options: More keywords, which `help` lists with all the other arguments.

    Returns:
        A `Comparison`. Its `exact` and `relaxed` are each a result as `ptgospa` gives it, and `gap`
        is the difference of their values.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, estimate, _ = pt.examples.integrality_gap()
        >>> both = pt.compare(truth, estimate, c=10, gamma=8, p=1)
        >>> both.exact.value, both.relaxed.value, both.gap
        (43.0, 42.0, 1.0)
    """
    if "method" in options:
        raise TypeError("compare runs both methods, so it takes no keyword 'method'")
    check_sides(truth, estimate)
    parameters, settings, backend = parse(c=c, gamma=gamma, p=p, **options)
    scorer = Scorer(settings, backend)
    return scorer.compare(Scene.of(truth, estimate, parameters))


@documented(METRIC)
def tgospa(
    truth: Side,
    estimate: Side,
    *,
    c: float,
    gamma: float,
    p: float = 2,
    method: Method = "exact",
    **options: Unpack[Options],
) -> Result | MixtureResult:
    """The trajectory GOSPA, for states that are certain.

    It gives the same value as `ptgospa`, but refuses states with a covariance, or with an
    existence other than 0 and 1. A set's `point_estimate` makes it certain.

    Args:
        **options: More keywords, which `help` lists with all the other arguments.

    Returns:
        A `Result`, or a `MixtureResult` if a side is a mixture. `value` is the metric, and `totals`
        has the terms that add up to `value ** p`.

    Example:
        An estimate that is 0.5 off at each of three steps, and changes its id once:

        >>> import ptgospa_cvx as pt
        >>> truth, unbroken, broken, _ = pt.examples.figure_one()
        >>> result = pt.tgospa(truth, broken.point_estimate(0.5), c=5, gamma=2, p=1)
        >>> result.value, result.totals.localisation, result.totals.switch
        (3.5, 1.5, 2.0)
    """
    check_sides(truth, estimate)
    require_certain(truth, estimate, "tgospa")
    return ptgospa(truth, estimate, c=c, gamma=gamma, p=p, method=method, **options)
