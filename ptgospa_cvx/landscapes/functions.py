"""The functions that users call on two sets."""

from typing import Any, Unpack

from ptgospa_cvx.errors import SolverError, warn
from ptgospa_cvx.landscapes.domain import Ends
from ptgospa_cvx.landscapes.paths import Paths
from ptgospa_cvx.landscapes.refinement import Refinement
from ptgospa_cvx.landscapes.results import Landscape
from ptgospa_cvx.landscapes.spec import LandscapeSpec
from ptgospa_cvx.metrics.arguments import Options, allowing, check_sides
from ptgospa_cvx.metrics.scoring import Scene
from ptgospa_cvx.models.mixture import Side
from ptgospa_cvx.models.settings import Method


def landscape(
    truth: Side,
    estimate: Side,
    *,
    c: Ends,
    gamma: Ends,
    p: float = 2,
    tolerance: float = 0.01,
    method: Method = "exact",
    **options: Unpack[Options],
) -> Landscape:
    """Proved bounds on `ptgospa` at every `c` and `gamma` of a range, from few solves.

    After Ctrl-C, past the time limit, or if a solve is not proved, the bounds are still true,
    and a warning and the result's `width` say how wide they are. Of a mixture they bound `value`.

    Args:
        c, gamma: Each a number, or a pair of ends.
        tolerance: Everywhere in the range, `upper <= lower * (1 + tolerance)`.
        options: Those of `ptgospa`. A `time_limit` is for the whole call.
    """
    result: Landscape = _answer(truth, estimate, c, gamma, tolerance, p=p, method=method, **options)
    return result


def paths(
    truth: Side, estimate: Side, *, c: float, gamma: Ends, p: float = 2, **options: Unpack[Options]
) -> Paths:
    """The exact and the relaxed value over a range of `gamma`, with every corner of each.

    It takes about two solves for each piece. The keywords are those of `landscape`.
    """
    result: Paths = _answer(truth, estimate, c, gamma, gaps=True, p=p, **options)
    return result


def intervals(
    truth: Side, estimate: Side, *, c: float, gamma: Ends, p: float = 2, **options: Unpack[Options]
) -> list[tuple[float, float]]:
    """The stretches of a range of `gamma` in which the exact value is above the relaxed one.

    These are the `intervals` of `paths`. If those are not proved, it raises a `SolverError`.
    """
    result: Paths = _answer(truth, estimate, c, gamma, gaps=True, p=p, **options)
    if result.status == "interrupted":
        raise KeyboardInterrupt
    if result.status != "proved":
        raise SolverError(f"{result._caveats()[0]}; gaps.paths gives the bounds")
    return result.intervals


@allowing
def _answer(truth: Side, estimate: Side, *asked: Any, **keywords: Any) -> Any:
    check_sides(truth, estimate)
    spec = LandscapeSpec.of(*asked, **keywords)
    scenes = {"estimate": [Scene.of(truth, estimate, spec.widest)]}
    refinement = Refinement(spec, scenes)
    refinement.run()
    parameters = spec.widest.model_dump(mode="json")
    run = {"metric": "ptgospa", "parameters": parameters, **spec.settings.model_dump()}
    result = refinement.result(run)
    for caveat in result._caveats():
        warn(caveat, about_input=False)
    return result
