"""What the plots accept, and the errors for what they do not."""

from numbers import Integral

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.results.average import Average
from ptgospa_cvx.results.scores import Comparison, MixtureResult, Result, StepResult

Single = Result | MixtureResult | StepResult
Scored = Single | Comparison
Steps = tuple[int, int] | range | None


def single(result: Scored) -> Single:
    """A result itself, or the exact side of a comparison."""
    if not isinstance(result, Scored):
        raise InputError(f"expected a result or a comparison to plot, got {type(result).__name__}")
    return result.exact if isinstance(result, Comparison) else result


def assigned(result: Scored) -> Result | StepResult:
    """As `single`, for the plots that need to know who is assigned to whom."""
    result = single(result)
    if isinstance(result, MixtureResult):
        raise InputError(
            "a mixture has an assignment for each hypothesis; "
            "score mixture.hypothesis(index) and plot that result"
        )
    return result


def steps_of(result: Single) -> range:
    """The steps that a result covers."""
    index = (result.values if isinstance(result, StepResult) else result.per_step).index
    return range(index[0], index[-1] + 1) if len(index) else range(0)


def window(steps: Steps, whole: range) -> range:
    """The part of `whole` that a range or a (first, last) pair asks for."""
    match steps:
        case None:
            return whole
        case range(step=1):
            start, stop = steps.start, steps.stop
        case (Integral() as first, Integral() as last) if not isinstance(steps, range):
            start, stop = int(first), int(last) + 1
        case _:
            raise InputError(f"steps must be two integers, (first, last); got {steps!r:.60}")
    part = range(max(start, whole.start), min(stop, whole.stop))
    if whole and not part:
        raise InputError(f"steps={steps!r} holds none of the steps {whole[0]} to {whole[-1]}")
    return part


def caveat(result: Single | Average) -> str | None:
    """What a reader must be told of a value that is not the metric's proved one."""
    proved = isinstance(result, StepResult) or result.status == "optimal"
    return None if proved else "not proved optimal"
