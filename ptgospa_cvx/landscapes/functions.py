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
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.keywords import GAMMA_RANGE, METRIC, RANGE


@documented(RANGE, METRIC)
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
    """Proved bounds on PTGOSPA at every `c` and `gamma` of a range, from few solves.

    After Ctrl-C, past the time limit, or if a solve is not proved, the bounds are still true,
    and a warning and the result's `width` say how wide they are. Of a mixture they bound `value`.

    Args:
        **options: More keywords, which `help` lists with all the other arguments.

    Returns:
        A `Landscape`. Its `bounds(c, gamma)` gives a lower and an upper bound at any point of the
        range without a solve, and `status` is "proved" if they are within the tolerance.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, unbroken, broken, _ = pt.examples.figure_one()
        >>> found = pt.landscape(truth, broken, c=(2, 10), gamma=(1, 4))
        >>> found.status
        'proved'
        >>> lower, upper = found.bounds(c=5, gamma=2)
        >>> print(lower <= pt.ptgospa(truth, broken, c=5, gamma=2).value <= upper <= 1.01 * lower)
        True
    """
    result: Landscape = _answer(truth, estimate, c, gamma, tolerance, p=p, method=method, **options)
    return result


@documented(METRIC, GAMMA_RANGE)
def paths(
    truth: Side, estimate: Side, *, c: float, gamma: Ends, p: float = 2, **options: Unpack[Options]
) -> Paths:
    """The exact and the relaxed value at every `gamma` of a range.

    Each `value ** p` consists of straight pieces, as a function of `gamma ** p`. This finds them
    all, with about two solves for each piece.

    Args:
        **options: More keywords, which `help` lists with all the other arguments.

    Returns:
        `Paths`. Its tables `exact` and `relaxed` have a row for each piece, on which `value ** p`
        is `fixed + switches * gamma ** p`. `intervals` lists the stretches that have a gap.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, estimate, parameters = pt.examples.integrality_gap()
        >>> pt.gaps.paths(truth, estimate, c=10, gamma=(1, 20), p=1).exact.round(2)
           gamma_from  gamma_to  switches  fixed
        0        1.00      6.67       2.5   25.0
        1        6.67     10.00       1.0   35.0
        2       10.00     20.00       0.0   45.0
    """
    result: Paths = _answer(truth, estimate, c, gamma, gaps=True, p=p, **options)
    return result


@documented(METRIC, GAMMA_RANGE)
def intervals(
    truth: Side, estimate: Side, *, c: float, gamma: Ends, p: float = 2, **options: Unpack[Options]
) -> list[tuple[float, float]]:
    """The stretches of a range of `gamma` in which the exact value is above the relaxed one.

    These are the `intervals` of `paths`. If those are not proved, it raises a `SolverError`.

    Args:
        **options: More keywords, which `help` lists with all the other arguments.

    Returns:
        A list with the two ends of each stretch. It is empty if the range has no gap.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, estimate, parameters = pt.examples.integrality_gap()
        >>> pt.gaps.intervals(truth, estimate, c=10, gamma=(1, 20), p=1)
        [(5.0, 10.0)]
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
