"""A filter's error at each step, on all that it then believes about the past."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from numbers import Integral
from typing import Any, Unpack

import numpy as np
import pandas as pd

from ptgospa_cvx.costs.decomposition import TERMS
from ptgospa_cvx.errors import InputError, as_input_error, warn, watching
from ptgospa_cvx.metrics.arguments import Options, allowing, check_sides, parse
from ptgospa_cvx.metrics.trajectory_metrics import ptgospa
from ptgospa_cvx.models.collection import joint_steps
from ptgospa_cvx.models.mixture import Side
from ptgospa_cvx.models.settings import Method
from ptgospa_cvx.results.scores import Score
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.integers import checked_integer
from ptgospa_cvx.support.keywords import METRIC
from ptgospa_cvx.support.words import count, span

_COLUMNS = ["value", *TERMS, "status", "lower_bound", "upper_bound", "steps"]


@documented(METRIC, without=["time_weights", "switch_weights"])
@allowing
def online(
    truth: Side | Mapping[int, Side] | Iterable[tuple[int, Side]],
    estimates: Mapping[int, Side] | Iterable[tuple[int, Side]],
    window: int | None = None,
    *,
    c: float,
    gamma: float,
    p: float = 2,
    method: Method = "exact",
    start: int | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """A filter's error as it runs: at each step k, PTGOSPA of all that it then says up to k.

    States after k are cut off, and keys that seem to be off by one get a warning. So does an
    estimate that moves `start` back. A warning about the input is passed on once, and only if most
    windows draw one.

    Args:
        truth: A set or a mixture, or one for each step in the form of `estimates`, such as the
            posteriors of a better filter. Pairs must come in the order of the estimates.
        estimates: A dictionary from each step k to the set or mixture that the filter gave at k.
            Pairs `(k, estimate)` will do too; they are taken one at a time and not kept.
        window: How many steps to score, k being the last; by default all from the truth's first.
        start: The scene's first step, before which no window reaches. By default it is the
            truth's first or, with a `window`, the estimate's if that is earlier.
        forgetting: A factor above 0 and at most 1. Step k weighs 1, the one before it
            `forgetting`, and so on. By default all steps weigh 1.
        time_limit: Seconds for each window; by default there is no limit.
        **options: More keywords, which `help` lists with all the other arguments.

    Returns:
        A DataFrame with a row for each k: `value`, the five terms, `status`, the bounds, and the
        number of `steps` in the window. Costs are divided by that number, so that windows of
        different lengths can be compared. A row's five terms add up to its `value ** p`.

    Example:
        A filter that is 3 off at first, and corrects its past at the next step:

        >>> import ptgospa_cvx as pt
        >>> truth = pt.TrajectorySet.from_dense([[[0], [10]]], start=1)
        >>> estimates = {
        ...     1: pt.TrajectorySet.from_dense([[[3]]], start=1),
        ...     2: pt.TrajectorySet.from_dense([[[1], [11]]], start=1),
        ... }
        >>> pt.online(truth, estimates, c=5, gamma=2, p=1)[["value", "steps"]]
              value  steps
        step
        1       3.0      1
        2       1.0      2
    """
    parameters = parse(c=c, gamma=gamma, p=p, method=method, **options)[0]
    if parameters.time_weights is not None or parameters.switch_weights is not None:
        raise InputError("one list of weights cannot fit every window; give forgetting instead")
    if window is not None:
        checked_integer("window", window, least=1)
    if start is not None and not _is_step(start):
        raise InputError(f"start must be a step, an integer; got {start!r:.60}")
    keywords = {"c": c, "gamma": gamma, "p": p, "method": method, **options}
    rows: dict[int, list[Any]] = {}
    alarms: dict[tuple[int, int], list[str]] = {}
    overhangs: dict[str, list[int]] = {"estimate": [], "reference": []}
    early, reference_at = 0, _references(truth)
    for k, estimate in _pairs(estimates, "estimate"):
        if k in rows:
            raise InputError(f"there are two estimates for step {k}")
        reference = reference_at(k)
        with as_input_error(f"at step {k}", InputError):
            check_sides(reference, estimate)
            first = _first_step(reference, estimate, k, window, start)
            sides = reference.window(first, k), estimate.window(first, k)
            result, messages = _score(*sides, k, keywords)
        rows[k] = _row(result, k - first + 1)
        early += bool(start is None and reference.steps and first < min(reference.steps.start, k))
        for name, side in (("estimate", estimate), ("reference", reference)):
            if side.steps and (name == "estimate" or side is not truth):
                overhangs[name].append(side.steps[-1] - k)
        if all(side.steps for side in sides):
            alarms[first, k] = messages
    if not rows:
        raise InputError("there is no estimate to score; an iterator can be used only once")
    table = pd.DataFrame(rows.values(), pd.Index(rows, name="step"), _COLUMNS).sort_index()
    table.attrs["online"] = {
        **parameters.model_dump(mode="json"),
        "method": method,
        "window": window and int(window),
    }
    for name, own in overhangs.items():
        _check_keys(own, name)
    _warn(table, alarms)
    if early:
        warn(
            f"the estimate starts before the truth, which lengthens {count(early, 'window')} and "
            "can lower the value; give start= to hold every tracker to the same steps",
            about_input=False,
        )
    return table


def _is_step(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def _references(truth: Any) -> Callable[[int], Any]:
    """The truth for a step. Pairs are read up to that step, and not kept."""
    is_array = hasattr(truth, "shape")
    if isinstance(truth, Side | str) or is_array or not isinstance(truth, Iterable):
        return lambda _: truth  # If it is no side, check_sides says how to make one.
    pairs = _pairs(truth, "reference")

    def at(k: int) -> Any:
        if isinstance(truth, Mapping) and k in truth:
            return truth[k]
        for step, reference in pairs:
            if step == k:
                return reference
        order = "" if isinstance(truth, Mapping) else "; pairs must come in the estimates' order"
        raise InputError(f"there is no reference for step {k}{order}")

    return at


def _pairs(given: Any, name: str) -> Iterator[tuple[int, Side]]:
    expected = f"{name}s must be a mapping from step to {name}, or pairs (step, {name})"
    if isinstance(given, Side) or not isinstance(given, Iterable):
        raise InputError(f"{expected}; got {type(given).__name__}")
    for pair in given.items() if isinstance(given, Mapping) else given:
        if not (isinstance(pair, tuple | list) and len(pair) == 2 and _is_step(pair[0])):
            raise InputError(f"{expected}, each step an integer; got {pair!r:.80}")
        yield int(pair[0]), pair[1]


def _first_step(truth: Side, estimate: Side, k: int, window: int | None, start: int | None) -> int:
    if start is None:
        sides = [truth] if window is None and truth.steps else [truth, estimate]
        start = min([k, *(side.steps.start for side in sides if side.steps)])
    elif k < start:
        raise InputError(f"the step lies before start = {start}")
    return int(start if window is None else max(start, k - window + 1))


def _score(
    truth: Side, estimate: Side, k: int, keywords: dict[str, Any]
) -> tuple[Score, list[str]]:
    """One window's result, and the warnings about its input, which are held back."""
    steps = joint_steps(truth, estimate)
    if steps and (factor := keywords.get("forgetting")):
        # The metric would count back from the last state, which may lie before k.
        weights = np.maximum(float(factor) ** (k - np.array(steps)), np.finfo(float).tiny)
        given = {"forgetting": None, "time_weights": weights, "switch_weights": weights[1:]}
        keywords = {**keywords, **given}
    with watching(quiet=True) as messages:
        return ptgospa(truth, estimate, **keywords), messages


def _row(result: Score, steps: int) -> list[Any]:
    scale = steps ** (1 / result.parameters.p)
    bounds = result.lower_bound / scale, result.upper_bound / scale
    terms = (term / steps for term in result.totals)
    return [result.value / scale, *terms, result.status, *bounds, steps]


def _check_keys(overhangs: list[int], name: str) -> None:
    """Keys that count from 0 beside steps from 1, or the reverse, score the wrong estimate."""
    most = max(overhangs, default=0)
    agreeing = overhangs.count(most)
    if abs(most) == 1 and agreeing >= 3 and 2 * agreeing > len(overhangs):
        lacking = "is missed" if name == "estimate" else "is lacking"
        side, effect = ("after", "is cut off") if most > 0 else ("before", lacking)
        warn(
            f"{agreeing} of {len(overhangs)} {name}s end one step {side} their key, so the "
            f"newest step {effect}; a key is the step at which its {name} was made"
        )


def _warn(table: pd.DataFrame, alarms: dict[tuple[int, int], list[str]]) -> None:
    # A few windows can look wrong by chance; wrong units or columns show in most of them.
    raised = [window for window, messages in alarms.items() if messages]
    if 2 * len(raised) > len(alarms):
        first, last = max(raised, key=lambda window: (window[1] - window[0], window[1]))
        for message in alarms[first, last]:
            warn(
                f"{len(raised)} of {count(len(alarms), 'window')} with states on both sides drew "
                f"a warning, such as this for steps {span(first, last)}: {message}"
            )
    if unproved := int((table["status"] != "optimal").sum()):
        warn(
            f"the value is not proved optimal in {unproved} of {count(len(table), 'window')}; "
            "see the columns status, lower_bound and upper_bound",
            about_input=False,
        )
