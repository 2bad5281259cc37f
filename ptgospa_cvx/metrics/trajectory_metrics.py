"""PTGOSPA and TGOSPA."""

from typing import Unpack, overload

from ptgospa_cvx.metrics.arguments import Options, allowing, check_sides, parse, require_certain
from ptgospa_cvx.metrics.scoring import Scene, Scorer
from ptgospa_cvx.models import TrajectorySet
from ptgospa_cvx.models.mixture import Side
from ptgospa_cvx.models.settings import Method
from ptgospa_cvx.results.scores import Comparison, MixtureResult, Result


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
    **options: Unpack[Options],
) -> Result | MixtureResult: ...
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
    """The probabilistic trajectory GOSPA between two sides, each a set or a mixture.

    Args:
        truth, estimate: The two sides. Two mixtures are compared by optimal transport over their
            hypotheses.
        c: The cut-off, in the data's units. States this far apart are missed and false.
        gamma: The cost of a switch, in the same units.
        p: The order, at least 1.
        method: "exact" for the binary program, "relaxed" for its LP bound.
        solver: "HIGHS" (the default), "GLPK_MI", "SCIP", a registered name or a backend.
        formulation: "reduced" (the default), "sparse" or "full"; they have the same optimum.
        time_limit: Seconds for the whole call. Past it, the result has bounds.
        solver_options: Passed to the solver under its own names.
        lp_first: False hands the solver the plain binary program.
        base: "wasserstein" (the default), "minkowski", "iou" of boxes, "iou-bev" or "iou-3d"
            of cuboids, a `Distances`, or a batched function.
        norm: The order of the Minkowski norm; `p` by default.
        dims, dim_scales: The coordinates to compare, and a factor for each.
        periodic: The period of each coordinate that wraps, as in `{"bearing_deg": 360}`.
        rho: A false state costs `rho c^p` and a missed one the rest; 0.5 by default.
        time_weights, switch_weights: One for each step, and one for each change of step,
            from the first step of either set to the last.
        forgetting: Sets both weights to `forgetting ** age`, the last step having age 0.
        allow: The codes of warnings that are expected, as in `["far-apart"]`.

    Note:
        The metric is not a proper scoring rule: a tracker tends to gain by dropping its covariances
        and rounding its existence. Beside the value, report the terms, and `brier_per_truth` and
        `nees` from `calibration`. The value also depends on how a density is written as a mixture.

        `dims` takes names, or indices from 0. If both sets name their coordinates, they are matched
        by name.

        `periodic` names coordinates as `dims` does, and gives periods before any scaling. Means
        then differ the short way round. Covariances count as on a line, which suits a spread well
        below the period. "iou" and functions refuse it.

        K steps take K `time_weights`, for the four terms of each step, and K - 1 `switch_weights`.
        All are positive, and a list that is left out is all ones. Under `forgetting`, a switch
        weighs as much as the step that it leads into.
    """
    check_sides(truth, estimate)
    parameters, settings, backend = parse(c=c, gamma=gamma, p=p, method=method, **options)
    scorer = Scorer(settings, backend)
    return scorer.score(Scene.of(truth, estimate, parameters))


@allowing
def compare(
    truth: Side, estimate: Side, *, c: float, gamma: float, p: float = 2, **options: Unpack[Options]
) -> Comparison:
    """The exact PTGOSPA beside its relaxed bound. The keywords are those of `ptgospa`."""
    if "method" in options:
        raise TypeError("compare runs both methods, so it takes no keyword 'method'")
    check_sides(truth, estimate)
    parameters, settings, backend = parse(c=c, gamma=gamma, p=p, **options)
    scorer = Scorer(settings, backend)
    return scorer.compare(Scene.of(truth, estimate, parameters))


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
    """The trajectory GOSPA between certain trajectories. The keywords are those of `ptgospa`."""
    check_sides(truth, estimate)
    require_certain(truth, estimate, "tgospa")
    return ptgospa(truth, estimate, c=c, gamma=gamma, p=p, method=method, **options)
