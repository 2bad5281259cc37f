"""Searching for large gaps: a population of scenes, improved by ascent and by mutation."""

import logging
import time
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from ptgospa_cvx.errors import SolverError, warn
from ptgospa_cvx.examples import twisted_ring
from ptgospa_cvx.gaps.ascent import ascend
from ptgospa_cvx.gaps.matchings import Matchings, count_matchings
from ptgospa_cvx.gaps.population import Population, Size
from ptgospa_cvx.gaps.witness import Witness, verdict_of
from ptgospa_cvx.limits import MAX_COLUMNS
from ptgospa_cvx.metrics.arguments import parse
from ptgospa_cvx.models import TrajectorySet
from ptgospa_cvx.support.arrays import Floats, Ints
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.integers import checked_integer

_progress = logging.getLogger("ptgospa_cvx.progress")

# Large ratios need a high p, at which a distance is free or prohibitive. Where none turns up, the
# best come from balanced costs, which are easier to find at a lower p.
_FREE_ORDERS, _LARGE_RATIO = (16.0, 4.0), 1.5
_PARENTS, _CHILDREN, _NEWCOMERS = 8, 32, 16
_MOST_MATCHINGS = count_matchings(5, 5)
_MOST_TRAJECTORIES = _MOST_STEPS = 12
_LARGEST_RING = 101


@documented()
def search(
    truths: int = 3,
    estimates: int = 3,
    steps: int = 5,
    *,
    seed: int = 0,
    p: float | None = None,
    dimension: int | None = None,
    generations: int = 30,
    time_limit: float | None = 45,
) -> Witness:
    """Search for two small sets of points whose exact value is far above the relaxed one.

    It seeks a large ratio `(exact / relaxed) ** p`. The ratio is proved for the sets returned; that
    no larger one exists is not.

    It draws assignments with weights of 0, 1/2 and 1, moves the points by gradient ascent until
    each beats every integral assignment by most, and mutates the best. That covers up to 5 by 5
    trajectories and 12 steps. Past that size it tries `examples.twisted_ring`.

    Args:
        truths: The most trajectories that the truth may have.
        estimates: The most that the estimate may have.
        steps: The most steps.
        seed: The same seed gives the same sets, unless the time limit ends the search.
        p: The order; by default 16, and also 4 if that gives no large ratio. `c` and `gamma`
            are chosen by the search.
        dimension: The number of coordinates; by default enough for any distances between points.
        generations: How many rounds of mutation to make.
        time_limit: Seconds after which the best so far is proved and returned.

    Returns:
        A `Witness`, with the `truth`, the `estimate`, their `parameters` and their `ratio`.

    Example:
        >>> import ptgospa_cvx as pt
        >>> found = pt.gaps.search(truths=3, estimates=3, steps=2, generations=1)
        >>> pt.compare(found.truth, found.estimate, **found.parameters).gap > 0
        True
    """
    named = {"truths": truths, "estimates": estimates, "steps": steps}
    asked = tuple(checked_integer(name, value, least=1) for name, value in named.items())
    rng = np.random.default_rng(checked_integer("seed", seed, least=0))
    generations = checked_integer("generations", generations, least=1)
    parameters, settings, _ = parse(c=2, gamma=1, p=1 if p is None else p, time_limit=time_limit)
    orders = _FREE_ORDERS if p is None else (parameters.p,)
    deadline = time.monotonic() + (settings.time_limit or np.inf)
    size = _enumerable(*asked)
    dimension = size[0] + size[1] - 1 if dimension is None else dimension
    dimension = checked_integer("dimension", dimension, least=1, most=MAX_COLUMNS)
    if min(asked) == 1 or max(asked[:2]) == 2:
        warn("at this size the relaxation is proved exact, so the ratio is 1", about_input=False)
        generations = 1

    found: list[Witness] = []
    for order in orders:
        scenes = _evolve(rng, size, dimension, order, generations, deadline)
        finished = time.monotonic() <= deadline
        found += [
            Witness.of(*scenes.sets(n, size[0]), c=round(float(c), 6), p=order, gamma=1)
            for n, c in enumerate(scenes.c)
        ]
        if not finished or max(each.ratio for each in found) > _LARGE_RATIO:
            break
    if size != asked:
        found += _beyond(size, min(asked[:2]), orders[0], dimension)
    proved = [each for each in found if verdict_of(each.comparison) != "unproved"]
    if not proved:
        raise SolverError(f"no scene could be proved optimal at p = {orders[0]:g}; try a lower p")
    return replace(max(proved, key=lambda each: each.ratio), finished=finished)


def _evolve(
    rng: Generator, size: Size, dimension: int, p: float, generations: int, deadline: float
) -> Population:
    """The best scene, and each of the last parents after a finer ascent."""
    matchings = Matchings(*size[:2])
    parents, ratios = Population.draw(rng, 0, size, dimension, p), np.zeros(0)
    for generation in range(generations):
        children = parents[rng.integers(len(ratios), size=_CHILDREN) if generation else []]
        children.mutate(rng)
        newcomers = _NEWCOMERS + _CHILDREN - len(children)
        children = children.join(Population.draw(rng, newcomers, size, dimension, p))
        ratios = np.append(ratios, ascend(children, matchings, p, 60, 0.2, deadline))
        best = _best_distinct(ratios)
        parents, ratios = parents.join(children)[best], ratios[best]
        _progress.debug(f"p = {p:g}, generation {generation + 1}, ratio {ratios[0]:.4f}")
        if time.monotonic() > deadline:
            break
    polished = parents[np.arange(len(ratios))]
    ascend(polished, matchings, p, 400, 0.05, deadline)
    return parents[[0]].join(polished)


def _best_distinct(ratios: Floats) -> Ints:
    """The best scenes, no two of about one ratio, lest copies of one crowd out the rest."""
    order = np.argsort(-ratios, kind="stable")
    _, first = np.unique(-ratios[order].round(2), return_index=True)
    return order[first[:_PARENTS]]


def _enumerable(truths: int, estimates: int, steps: int) -> Size:
    """The size, lowered until a step's matchings can be listed."""
    sides = [min(truths, _MOST_TRAJECTORIES), min(estimates, _MOST_TRAJECTORIES)]
    while count_matchings(*sides) > _MOST_MATCHINGS:
        sides[sides.index(max(sides))] -= 1
    return sides[0], sides[1], min(steps, _MOST_STEPS)


def _beyond(size: Size, side: int, p: float, dimension: int) -> list[Witness]:
    """Say that the search was smaller than asked, and offer the largest ring that fits."""
    told = "the search covered only {} truths, {} estimates and {} steps".format(*size)
    ring = min(side - 1 + side % 2, _LARGEST_RING)
    fits = ring > min(size[:2]) and min(dimension, size[2]) > 1
    warn(told + f"; twisted_ring({ring}) was tried as well" * fits, about_input=False)
    if not fits:
        return []
    truth, estimate, parameters = twisted_ring(ring, p)
    more = [(0, 0), (0, 0), (0, dimension - 2)]
    paths = (np.pad([t.mean for t in side.trajectories], more) for side in (truth, estimate))
    return [Witness.of(*map(TrajectorySet.from_dense, paths), **parameters)]
