"""Cutting two sets down while they keep a gap, by delta debugging."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from time import monotonic
from typing import Any, NamedTuple, Unpack

import numpy as np

from ptgospa_cvx.errors import InputError, SolverError, warn
from ptgospa_cvx.gaps.witness import Witness, verdict_of
from ptgospa_cvx.metrics.arguments import Options, check_sides
from ptgospa_cvx.metrics.trajectory_metrics import compare
from ptgospa_cvx.models import Trajectory, TrajectorySet
from ptgospa_cvx.models.collection import joint_steps
from ptgospa_cvx.support.arrays import Ints, stretches
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.keywords import METRIC, TWO_SETS

_progress = logging.getLogger("ptgospa_cvx.progress")


@documented(TWO_SETS, METRIC)
def shrink(
    truth: TrajectorySet,
    estimate: TrajectorySet,
    *,
    c: float,
    gamma: float,
    p: float = 2,
    **options: Unpack[Options],
) -> Witness:
    """Cut two sets that have a gap down to a small part that still has one, to see its cause.

    The part loses its gap if any one trajectory or step is taken away. It need not be the smallest
    such part, nor the only gap of the two sets. Two sets with no gap are an `InputError`.

    Args:
        time_limit: Seconds for the whole call; by default there is no limit. Past it, you get the
            smallest part so far, and a warning.
        **options: More keywords, which `help` lists with all the other arguments.

    Returns:
        A `Witness`, whose `truth` and `estimate` are the part. Ids and step numbers are kept: a
        dropped step is a hole in every trajectory, and `steps` lists the others.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, estimate, parameters = pt.examples.integrality_gap()
        >>> part = pt.gaps.shrink(truth, estimate, **parameters)
        >>> len(part.truth), len(part.estimate), part.steps
        (2, 3, [1, 2, 3, 4])
    """
    check_sides(truth, estimate, mixtures=False)
    started = monotonic()
    both = compare(truth, estimate, c=c, gamma=gamma, p=p, **options)
    if verdict_of(both) == "unproved":
        raise SolverError(
            "the values are not proved optimal, so it is not known whether there is a gap to "
            "shrink; allow more time, or cut the sets to a window first"
        )
    if verdict_of(both) == "no gap":
        raise InputError(
            f"there is no gap to shrink: exact and relaxed are both {both.exact.value:.8g} at "
            f"c = {c:g}, p = {p:g}, gamma = {gamma:g}; a survey shows which parameters have one"
        )
    deadline = started + (both.exact.settings.time_limit or np.inf)
    shrinker = _Shrinker(Witness(truth, estimate, both), dict(options), deadline)
    try:
        shrinker.run()
    except _OutOfTime:
        warn("the time limit was reached, so the witness may shrink further", about_input=False)
        return replace(shrinker.best, finished=False)
    return shrinker.best


class _OutOfTime(Exception):
    pass


class _Part(NamedTuple):
    """Some trajectories of each side, by their position in it, and some steps."""

    truths: Ints
    estimates: Ints
    steps: Ints


class _Shrinker:
    """Holds the smallest part so far that is proved to have a gap."""

    def __init__(self, original: Witness, options: dict[str, Any], deadline: float) -> None:
        self.best, self.deadline = original, deadline
        self.keywords = {**options, "c": original.c, "p": original.p, "gamma": original.gamma}
        self.span = joint_steps(original.truth, original.estimate)
        parameters = original.comparison.exact.parameters
        weighted = original.parameters.keys() & {"time_weights", "switch_weights", "forgetting"}
        self.weights = parameters.weights(self.span) if weighted else None

    @property
    def part(self) -> _Part:
        """All of the best witness."""
        x, y = self.best.truth.trajectories, self.best.estimate.trajectories
        return _Part(np.arange(len(x)), np.arange(len(y)), np.array(self.best.steps))

    def run(self) -> None:
        """Close in on a fractional stretch, then drop ever smaller blocks until none can go."""
        part = self.part
        any(self._attempt(part._replace(steps=steps)) for steps in self._windows(part.steps))
        block = max(map(len, self.part))
        while True:
            block = (block + 1) // 2
            dropped = [self._drop(axis, block) for axis in _Part._fields]
            if block == 1 and not any(dropped):
                return

    def _windows(self, steps: Ints) -> Iterator[Ints]:
        """The steps around each stretch where the relaxation is fractional, with more and more."""
        fractional = stretches(self.best.comparison.relaxed.fractional_steps)
        margin = 4
        while margin < len(self.span) / 2:
            for each in sorted(fractional, key=len):
                yield steps[(steps >= each[0] - margin) & (steps <= each[-1] + margin)]
            margin *= 4

    def _drop(self, axis: str, block: int) -> bool:
        """Try to drop each block of truths, estimates or steps, from the last."""
        before, part = self.best, self.part
        for start in reversed(range(0, len(getattr(part, axis)), block)):
            kept = np.delete(getattr(part, axis), slice(start, start + block))
            if len(kept) < len(getattr(part, axis)) and self._attempt(
                part._replace(**{axis: kept})
            ):
                part = self.part
        return self.best is not before

    def _attempt(self, part: _Part) -> bool:
        """Whether this part of the best witness has a gap; if so, it becomes the best."""
        if min(map(len, part)) < 2:
            return False  # Proved to have no gap.
        truth = _cut(self.best.truth, part.truths, part.steps)
        estimate = _cut(self.best.estimate, part.estimates, part.steps)
        if not (truth.trajectories and estimate.trajectories):
            return False
        if (left := self.deadline - monotonic()) <= 0:
            raise _OutOfTime
        keywords = {**self.keywords, "time_limit": left if left < np.inf else None}
        if self.weights is not None:
            # Each step keeps its weight, though weights count from a pair's first or last step.
            span = joint_steps(truth, estimate)
            first, last = span[0] - self.span[0], span[-1] - self.span[0]
            keywords["time_weights"] = self.weights[0][first : last + 1]
            keywords["switch_weights"] = self.weights[1][first:last]
            keywords["forgetting"] = None
        trial = Witness.of(truth, estimate, **keywords)
        if "time_limit" in (each.status for each in trial.results):
            raise _OutOfTime
        if verdict_of(trial.comparison) != "gap":
            return False
        self.best = trial
        _progress.debug(repr(trial))
        return True


def _cut(side: TrajectorySet, positions: Ints, steps: Ints) -> TrajectorySet:
    """Some trajectories, with holes at all other steps. Those left with no state go."""
    kept = []
    for each in (side.trajectories[n] for n in positions):
        held = each.present & np.isin(np.arange(each.start, each.end + 1), steps)
        if held.any():
            first, last = np.flatnonzero(held)[[0, -1]]
            arrays = {
                name: np.where(held, array.T, np.nan).T[first : last + 1]
                for name, array in each
                if isinstance(array, np.ndarray)
            }
            kept.append(Trajectory(id=each.id, start=each.start + int(first), **arrays))
    return side.model_copy(update={"trajectories": tuple(kept)})
