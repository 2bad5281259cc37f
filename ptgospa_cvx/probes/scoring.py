"""The probes within a metric's call, where the table of costs tells whether they are needed."""

from dataclasses import replace

import numpy as np

from ptgospa_cvx.costs.bases import BaseMetric
from ptgospa_cvx.costs.build import costs_and_base
from ptgospa_cvx.costs.coordinates import corresponding
from ptgospa_cvx.costs.states import States
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.errors import report
from ptgospa_cvx.findings import Finding, warning
from ptgospa_cvx.models import Parameters
from ptgospa_cvx.models.mixture import Side
from ptgospa_cvx.probes.agreement import lengths, quantile
from ptgospa_cvx.probes.cuboids import EXCHANGED_SIZES, exchanged_sizes
from ptgospa_cvx.probes.pair import probe_scene, probed_before
from ptgospa_cvx.probes.scene import scene_of
from ptgospa_cvx.probes.switch import enabled
from ptgospa_cvx.probes.tracks import spellings
from ptgospa_cvx.probes.wraps import periods_to_try, wraps
from ptgospa_cvx.support.arrays import expand, spans
from ptgospa_cvx.support.words import count

# A share of close states that two unrelated sets could have.
_CHANCE = 0.02
_SAMPLE = 200

FAR_APART = warning(
    "far-apart",
    "{apart}. Check {what}",
    "Hardly any two states come within the cut-off, and no simple change would mend that.",
)


def probed_costs(
    truth: Side, estimate: Side, parameters: Parameters, *, identities: bool = True
) -> Costs:
    """`build_costs`, with a warning for each sign that the sides do not line up.

    A metric that ignores ids passes `identities=False`.
    """
    costs, base = costs_and_base(truth, estimate, parameters)
    if base is None or not enabled.get():
        return costs
    told, allow, with_ids = probed_before(truth, estimate) or (None, (), True)
    told = told if with_ids or not identities else None
    apart = _apart(costs, base)
    if base.pairs is not None:  # The states of a Distances have no positions to probe.
        if apart:
            report(
                FAR_APART(apart=apart, what="that the matrices hold distances, in the unit of c")
            )
        return costs
    error = _usual_error(costs)
    # A pair that was probed without a cut-off is probed again only if that might tell more.
    if told is None:
        probe = error > parameters.c / 4 or _lags(costs, base) or _is_odd(costs, truth, estimate)
    else:
        probe = not told and error >= parameters.c
    angles = _may_wrap(truth, estimate, parameters, base)
    found: list[Finding] = []
    if probe or angles:
        boxes = parameters.base == "iou"
        scene = scene_of(truth, estimate, parameters.dims, parameters.periodic, boxes=boxes)
        plain = parameters.base in ("wasserstein", "minkowski") and not parameters.dim_scales
        if scene and angles:
            found += wraps(scene)
        if scene and probe and not found:
            found += probe_scene(scene, parameters.c if plain else None, identities=identities)
    if apart and found:
        cause = found[0].cause
        found[0] = replace(found[0], cause=f"{apart}. {cause[0].upper()}{cause[1:]}")
    elif apart:
        found = [FAR_APART(apart=apart, what="the units and the meaning of the columns")]
    if parameters.base in ("iou-bev", "iou-3d") and all(
        f.code != EXCHANGED_SIZES.code for f in told or ()
    ):
        found += exchanged_sizes(truth, estimate)
    report(*(each for each in found if each.code not in allow))
    return costs


def _usual_error(costs: Costs) -> float:
    """The median distance from the smaller side's states to their neighbours, at most `c`."""
    smaller = len(costs.truth) <= len(costs.estimate)
    states, cells = (costs.truth, costs.x) if smaller else (costs.estimate, costs.y)
    nearest = np.full(len(states), costs.parameters.c)
    np.minimum.at(nearest, cells, costs.distance)
    return quantile(nearest[:: len(nearest) // _SAMPLE + 1])


def _lags(costs: Costs, base: BaseMetric) -> bool:
    """Whether close estimates are nearer to the truth's state before, or to the one after."""
    cells = np.arange(0, len(costs.x), len(costs.x) // _SAMPLE + 1)
    i, y = costs.x[cells], base.y.take(costs.y[cells], 0)
    early, now, late = (lengths(base.x.take(i + k, 0, mode="clip") - y) for k in (-1, 0, 1))
    # Where `c` takes in many pairs for each state, only the closest are true ones.
    share = min(0.5, 0.5 * min(len(costs.truth), len(costs.estimate)) / len(costs.x))
    return min(quantile(early, share), quantile(late, share)) < 0.9 * quantile(now, share)


def _is_odd(costs: Costs, truth: Side, estimate: Side) -> bool:
    """Whether the sides' steps, ids or boxes are worth a closer look."""
    x, y = (
        np.bincount(side.step, minlength=len(costs.steps)) > 0
        for side in (costs.truth, costs.estimate)
    )
    boxes = (side.distinct[0].box for side in (truth, estimate))
    return bool(
        x[-1] != y[-1]
        or np.count_nonzero(x != y) >= max(3, 0.15 * np.count_nonzero(x | y))
        or any(3 <= len(s) <= len(s.ids) or spellings(s.ids) for s in (costs.truth, costs.estimate))
        or any(box is not None and box.size and (box[0, 2:] > box[0, :2]).all() for box in boxes)
    )


def _may_wrap(truth: Side, estimate: Side, parameters: Parameters, base: BaseMetric) -> bool:
    if parameters.base not in ("wasserstein", "minkowski"):
        return False
    x_index, y_index = corresponding(truth, estimate, parameters.dims)
    names, index = (truth.dims, x_index) if truth.dims else (estimate.dims, y_index)
    scales = parameters.dim_scales or (1,) * len(index)
    return any(
        periods_to_try(names[n] if names else None, x / scale, y / scale)
        for n, x, y, scale in zip(index, base.x.T, base.y.T, scales, strict=True)
    )


def _apart(costs: Costs, base: BaseMetric) -> str | None:
    """What to say of sets that have hardly a close pair."""
    x, y, c = costs.truth, costs.estimate, costs.parameters.c
    if len(costs.x) >= _CHANCE * min(len(x), len(y)):
        return None
    if len(costs.x):
        return (
            f"the sets have {len(x):,} and {len(y):,} states, yet only "
            f"{count(len(costs.x), 'pair')} within c = {c:g}"
        )
    if not np.isin(x.step, y.step).any():
        return "the sets have no step in common, so every state is missed or false"
    nearest = _nearest(x, y, base)
    return f"no pair of states comes within c = {c:g}; the nearest distance is {nearest:.4g}"


def _nearest(x: States, y: States, base: BaseMetric) -> float:
    if base.pairs is not None:
        return float(base.pairs[2].min(initial=np.inf))
    shared, order = np.flatnonzero(np.isin(x.step, y.step)), np.argsort(y.step)
    start, stop = spans(y.step[order], x.step[shared])
    if (stop - start).sum() <= 1_000_000:
        which, member = expand(start, stop)
        i, j = shared[which], order[member]
    else:
        from scipy.spatial import KDTree  # It loads slowly, and few pairs need it.

        # Too many to try all: each truth state's Euclidean neighbour stands in.
        apart = 2 * np.linalg.norm(np.ptp(np.concatenate([base.x, base.y]), axis=0)) + 1
        tree = KDTree(np.column_stack([y.step * apart, base.y]))
        i, j = shared, tree.query(np.column_stack([x.step * apart, base.x])[shared], eps=0.01)[1]
    return float(base.distance(i, j).min())
