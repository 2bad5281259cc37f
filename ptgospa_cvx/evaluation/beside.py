"""HOTA, MOTA and IDF1, computed by TrackEval on the states that the metric scores."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ptgospa_cvx.costs.build import build_costs
from ptgospa_cvx.costs.states import States
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.errors import InputError, spelt, warn, watching
from ptgospa_cvx.limits import MAX_VALUES
from ptgospa_cvx.models import Mixture, Parameters
from ptgospa_cvx.models.mixture import Side
from ptgospa_cvx.results.saving import BESIDE
from ptgospa_cvx.support.arrays import Floats, Ints, distinct, spans

_OVERLAPS = {
    "iou": "the IoU of the boxes",
    "iou-bev": "the IoU of the cuboids from above",
    "iou-3d": "the IoU of the cuboids",
}


@dataclass(frozen=True, eq=False)
class TrackEvalScores:
    """TrackEval's whole result for each metric, which combining needs, and what it rests on.

    `similarity` is None where a side is empty, as any would then give the same.
    """

    results: dict[str, Any]
    similarity: str | None

    @property
    def figures(self) -> dict[str, float]:
        """The three as fractions. HOTA is a mean over its thresholds."""
        return {name: float(np.mean(self.results[name][name])) for name in BESIDE}


def trackeval_metrics() -> dict[str, Any]:
    """The TrackEval metric that gives each of the three, at its default settings."""
    try:
        from trackeval.metrics import CLEAR, HOTA, Identity
    except ImportError as error:
        raise InputError(
            f"{spelt('beside')} needs TrackEval: pip install 'ptgospa-cvx[trackeval]' ({error})"
        ) from None
    quiet = {"PRINT_CONFIG": False}
    return {"HOTA": HOTA(), "MOTA": CLEAR(dict(quiet)), "IDF1": Identity(dict(quiet))}


def trackeval_scores(truth: Side, estimate: Side, parameters: Parameters) -> TrackEvalScores:
    """Sets with boxes are matched by IoU, whatever the base; any others by 1 - d / c."""
    if isinstance(truth, Mixture) or isinstance(estimate, Mixture):
        raise InputError(f"{spelt('beside')} takes no mixture: HOTA, MOTA and IDF1 score one set")
    base, tracks = parameters.base, [*truth.distinct, *estimate.distinct]
    if base in _OVERLAPS:
        parameters = parameters.model_copy(update={"c": 1})
    elif all(each.box is not None for each in tracks if each.present.any()):
        base, parameters = "iou", Parameters(c=1, gamma=1, base="iou")
        if any(each.cov is not None for each in tracks):
            truth, estimate = truth.point_estimate(0), estimate.point_estimate(0)
    with watching(quiet=True):  # The metric gives these warnings.
        costs = build_costs(truth, estimate, parameters)
    data = _sequence(costs)
    results = {name: metric.eval_sequence(data) for name, metric in trackeval_metrics().items()}
    both = len(costs.truth) and len(costs.estimate)
    return TrackEvalScores(results, _OVERLAPS.get(str(base), "1 - d / c") if both else None)


def combine(scores: Iterable[TrackEvalScores]) -> TrackEvalScores:
    """Sequences or classes as one, by TrackEval's own rule."""
    listed = list(scores)
    results = {
        name: metric.combine_sequences(dict(enumerate(each.results[name] for each in listed)))
        for name, metric in trackeval_metrics().items()
    }
    return TrackEvalScores(results, None)


def describe(scores: Iterable[TrackEvalScores]) -> str:
    """What a table says of its three columns."""
    kinds = sorted({each.similarity for each in scores if each.similarity})
    used = " or ".join(kinds)
    if len(kinds) > 1:
        warn(
            f"HOTA, MOTA and IDF1 cannot be compared between rows: they rest on {used}, "
            "as only some of the files have boxes",
            about_input=False,
        )
    return (
        f"HOTA, MOTA and IDF1 are TrackEval's{f', with {used} as the similarity' * bool(used)}. "
        "They are fractions, higher is better, and they count every state as certain."
    )


def _sequence(costs: Costs) -> dict[str, Any]:
    """What a TrackEval dataset hands its metrics. Steps with no state, which it skips, are cut."""
    steps = distinct(np.concatenate([costs.truth.step, costs.estimate.step]))
    data: dict[str, Any] = {"num_timesteps": len(steps)}
    places = []
    for name, states in (("gt", costs.truth), ("tracker", costs.estimate)):
        used, ids = np.unique(states.owner, return_inverse=True)
        data[f"{name}_ids"], place = _by_step(states, ids, steps)
        data[f"num_{name}_ids"], data[f"num_{name}_dets"] = len(used), len(states)
        places.append(place)
    if (count := data["num_gt_ids"] + data["num_tracker_ids"]) ** 2 > MAX_VALUES:
        raise InputError(
            f"{spelt('beside')}: TrackEval's IDF1 needs a square table of all {count:,} "
            "trajectories, "
            f"which is past the limit of {MAX_VALUES:,} numbers"
        )
    shapes = list(zip(map(len, data["gt_ids"]), map(len, data["tracker_ids"]), strict=True))
    data["similarity_scores"] = _Similarities(costs, places, steps, shapes)
    return data


def _by_step(states: States, ids: Ints, steps: Ints) -> tuple[list[Ints], Ints]:
    """Each step's ids, and each state's place among them."""
    order = np.argsort(states.step, kind="stable")
    step, place = states.step[order], np.empty_like(order)
    place[order] = np.arange(len(order)) - np.searchsorted(step, step)
    return [ids[order[start:stop]] for start, stop in zip(*spans(step, steps), strict=True)], place


class _Similarities:
    """Each step's matrix, made when it is asked for: a crowd's would fill gigabytes."""

    def __init__(
        self, costs: Costs, places: Sequence[Ints], steps: Ints, shapes: list[tuple[int, int]]
    ) -> None:
        order = np.argsort(costs.step)
        self.row, self.column = places[0][costs.x[order]], places[1][costs.y[order]]
        self.similarity = 1 - costs.distance[order] / costs.parameters.c
        self.start, self.stop = spans(costs.step[order], steps)
        self.shapes = shapes

    def __getitem__(self, n: int) -> Floats:
        matrix, cells = np.zeros(self.shapes[n]), slice(self.start[n], self.stop[n])
        matrix[self.row[cells], self.column[cells]] = self.similarity[cells]
        return matrix
