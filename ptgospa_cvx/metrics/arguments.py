"""The arguments of the metric functions, and their checks."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import wraps
from numbers import Real
from typing import Any, ParamSpec, TypedDict, TypeVar

from numpy.typing import ArrayLike

from ptgospa_cvx.errors import InputError, as_input_error, watching
from ptgospa_cvx.findings import parse_codes
from ptgospa_cvx.limits import MAX_HYPOTHESIS_PAIRS
from ptgospa_cvx.models import Mixture, Parameters
from ptgospa_cvx.models.collection import in_place_of_a_set
from ptgospa_cvx.models.mixture import Side
from ptgospa_cvx.models.parameters import Base, Periods
from ptgospa_cvx.models.settings import Formulation, Settings
from ptgospa_cvx.solvers.backend import Backend
from ptgospa_cvx.solvers.registry import find_solver

Arguments = ParamSpec("Arguments")
Output = TypeVar("Output")


class StepOptions(TypedDict, total=False):
    """The keywords that every metric takes."""

    rho: float
    base: Base
    norm: float | None
    dims: Sequence[int | str] | None
    dim_scales: ArrayLike | None
    periodic: Periods | None
    allow: str | Sequence[str]


class MetricOptions(StepOptions, total=False):
    """The keywords that decide a trajectory metric's value, besides `c`, `p` and `gamma`."""

    time_weights: ArrayLike | None
    switch_weights: ArrayLike | None
    forgetting: float | None


class Options(MetricOptions, total=False):
    """Those, and the keywords that say how to solve."""

    solver: str | Backend
    formulation: Formulation
    time_limit: float | None
    solver_options: Mapping[str, Any] | None
    lp_first: bool


def pop_allowed(keywords: dict[str, Any]) -> tuple[str, ...]:
    """Take `allow` out of a call's keywords, as checked codes."""
    with as_input_error(of=ValueError):
        return parse_codes(keywords.pop("allow", ()))


def allowing(function: Callable[Arguments, Output]) -> Callable[Arguments, Output]:
    """Give a function the keyword `allow`, which holds for every warning within its call."""

    @wraps(function)
    def call(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Output:
        with watching(allow=pop_allowed(keywords)):
            return function(*arguments, **keywords)

    return call


def split(
    keywords: Mapping[str, Any], names: Collection[str]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The keywords of these names, and the others."""
    own = {name: value for name, value in keywords.items() if name in names}
    return own, {name: value for name, value in keywords.items() if name not in names}


def to_models(keywords: Mapping[str, Any]) -> tuple[Parameters, Settings]:
    """Sort the keywords into their models, with a one-line error for any that is wrong."""
    how, what = split(keywords, Settings.model_fields)
    with as_input_error():
        return Parameters(**what), Settings(**how)


def parse(**keywords: Any) -> tuple[Parameters, Settings, Backend]:
    """As `to_models`, with the solver that they name."""
    known = [*Parameters.model_fields, *Settings.model_fields]
    if unknown := sorted(keywords.keys() - known):
        raise TypeError(f"unexpected keyword {unknown[0]!r}; the keywords are {', '.join(known)}")
    solver = keywords.pop("solver", "HIGHS")
    parameters, settings = to_models(keywords)
    backend = find_solver(solver)
    return parameters, settings.model_copy(update={"solver": backend.name}), backend


def check_alpha(alpha: Any) -> None:
    """Refuse an alpha for which GOSPA is no metric."""
    if not (isinstance(alpha, Real) and 0 < float(alpha) <= 2):
        raise InputError(f"alpha must be above 0 and at most 2, got {alpha!r}")


def check_sides(truth: object, estimate: object, *, mixtures: bool = True) -> None:
    """Refuse anything but sets and mixtures, and two mixtures that are too large."""
    for name, side in (("truth", truth), ("estimate", estimate)):
        if not isinstance(side, Side):
            raise InputError(
                f"the {name} must be a TrajectorySet, {in_place_of_a_set(side)}; "
                "read() opens files and DataFrames, TrajectorySet.from_dense() takes arrays, and "
                "a Recorder has to_set()"
            )
        if isinstance(side, Mixture) and not mixtures:
            raise InputError(
                f"the {name} is a mixture, which only ptgospa, tgospa and compare take; "
                "hypothesis(index) gives one of its sets"
            )
    if isinstance(truth, Mixture) and isinstance(estimate, Mixture):
        rows, columns = len(truth.hypotheses), len(estimate.hypotheses)
        if rows * columns > MAX_HYPOTHESIS_PAIRS:
            raise InputError(
                f"mixtures of {rows:,} and {columns:,} hypotheses make {rows * columns:,} pairs, "
                f"past the limit of {MAX_HYPOTHESIS_PAIRS:,}; keep only the heaviest hypotheses"
            )


def require_certain(truth: Side, estimate: Side, metric: str) -> None:
    """Refuse states with a covariance, or with an existence other than 0 and 1."""
    for name, side in (("truth", truth), ("estimate", estimate)):
        for each in side.distinct:
            spread = each.cov is not None and each.cov[each.present].any()
            if spread or (each.existence is not None and (each.probability % 1).any()):
                raise InputError(
                    f"{metric} takes certain states, and trajectory {each.id!r} of the {name} has "
                    f"{'covariances' if spread else 'existence probabilities'}; use p{metric}, "
                    "or make it certain with a threshold, as point_estimate() does"
                )
