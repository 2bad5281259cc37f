"""Whether one side's cuboids have their sizes in another order."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import permutations

import numpy as np

from ptgospa_cvx.costs.states import flatten
from ptgospa_cvx.findings import Finding, Remedy, warning
from ptgospa_cvx.models.cuboids import CUBOID, diagonal
from ptgospa_cvx.models.mixture import Side
from ptgospa_cvx.probes.agreement import agreement, sample
from ptgospa_cvx.probes.scene import heaviest, scene_of
from ptgospa_cvx.support.arrays import Floats

_SIZES = CUBOID[3:6]
# Sizes differ plainly from a factor of 1.3, and chance does not exchange them in five states.
_PLAIN, _FEWEST = np.log(1.3), 5
# Heights are measured better than that, and a car is only a little wider than high.
_PLAIN_HEIGHT = np.log(1.15)

EXCHANGED_SIZES = warning(
    "exchanged-sizes",
    "the sizes fit better exchanged, with the {side}'s {given} read as its {meant}",
    "Cuboids in the same place have the same sizes in another order. A heading that is a quarter "
    "turn off looks the same.",
    Remedy("reads them so", truth_columns="{truth}"),
    Remedy("reads them so", estimate_columns="{estimate}"),
)


def exchanged_sizes(
    truth: Side, estimate: Side, columns: Sequence[Sequence[str]] = ((), ())
) -> Iterator[Finding]:
    """`columns` are those that each side's length, width and any height were read from."""
    x, y = _matched(truth, estimate)
    count = 3 if (x[:, 5] > 0).all() and (y[:, 5] > 0).all() else 2
    # With a quarter turn as well, exchanged sizes describe the same cuboid.
    turned = np.abs(np.sin(x[:, 6] - y[:, 6])) > 0.5**0.5
    own, other = np.log(x[:, 3 : 3 + count]), np.log(y[:, 3 : 3 + count])
    own = np.where(turned[:, None], own[:, [1, 0, 2][:count]], own)
    misfit = {o: np.abs(own - other[:, o]).max(axis=1) for o in permutations(range(count))}
    now, order = misfit[tuple(range(count))], min(misfit, key=lambda o: misfit[o].sum())
    plain = _PLAIN_HEIGHT if order[2:] not in ((), (2,)) else _PLAIN
    telling = np.abs(own - own[:, order]).max(axis=1) > plain
    if telling.sum() < _FEWEST or (3 * misfit[order] < now)[telling].mean() < 0.8:
        return
    # Most things are longer than wide, which tells the side whose length and width are exchanged.
    of_truth = order[:2] == (1, 0) and np.median(x[telling, 3] / x[telling, 4]) < 1
    side, names = ("truth", columns[0]) if of_truth else ("estimate", columns[1])
    moved = [(at, source) for at, source in enumerate(order) if at != source]
    roles = (f"cuboid_{_SIZES[at]}={names[source]}" for at, source in moved)
    remedy = {"truth": None, "estimate": None, side: ",".join(roles) if names else None}
    meant, given = (" and ".join(_SIZES[at] for at in each) for each in zip(*moved, strict=True))
    yield EXCHANGED_SIZES(side=side, given=given, meant=meant, **remedy)


def _matched(truth: Side, estimate: Side) -> tuple[Floats, Floats]:
    """A sample of each side's cuboids, paired with those in the same place."""
    x, y = (flatten(heaviest(s).distinct, 0, cuboids=True)[1].cuboid for s in (truth, estimate))
    scene = scene_of(truth, estimate)
    if x is None or y is None or scene is None:
        return np.zeros((0, 7)), np.zeros((0, 7))
    ground = replace(scene.truth, position=x[:, :2]), replace(scene.estimate, position=y[:, :2])
    scene = replace(scene, truth=ground[0], estimate=ground[1], periods=None)
    pairs = agreement(scene, *sample(scene))
    x, y = x[pairs.i[pairs.matches]], y[pairs.j[pairs.matches]]
    kept = (pairs.nearest < diagonal(x) / 2) & (np.minimum(x, y)[:, 3:5] > 0).all(axis=1)
    return x[kept], y[kept]
