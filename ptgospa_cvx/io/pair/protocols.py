"""The rules by which benchmarks leave boxes out before scoring.

Each takes every row of one sequence, and gives the rows to keep of the truth and of the estimate.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.limits import MAX_CLOSE_PAIRS
from ptgospa_cvx.models.boxes import intersection_over_union
from ptgospa_cvx.support.arrays import Floats, Ints, Mask

_EPSILON = np.finfo(float).eps

_MOT_PEDESTRIAN = 1
# A person on a vehicle, a static person, a distractor, a reflection; a non-motorised vehicle.
_MOT_DISTRACTORS = {"mot17": (2, 7, 8, 12), "mot20": (2, 7, 8, 12, 6)}

_KITTI_DISTRACTORS = {"car": ("van",), "pedestrian": ("person", "person_sitting")}
_KITTI_MOST_OCCLUSION = 2
_KITTI_LEAST_HEIGHT = 25

_VISDRONE_REGIONS = (0, 11)  # "Ignored regions" and "others".


@dataclass(frozen=True)
class Boxes:
    """For each row its step, its box as left, top, width and height, and its class."""

    step: Ints
    box: Floats
    cls: NDArray[Any] | None = None
    id: Floats | None = None
    """KITTI alone uses this, to leave out rows with a negative id."""


def mot(truth: Boxes, estimate: Boxes, benchmark: str) -> tuple[Mask, Mask]:
    """The rule of "mot17" or "mot20": pedestrians, less the boxes that match distractors."""
    classes = _classes(truth, "MOTChallenge", "truth")
    distractor = np.isin(classes, _MOT_DISTRACTORS[benchmark])
    doubtful = np.isin(estimate.step, truth.step[distractor])
    partner = _match(truth, np.ones_like(distractor), estimate, doubtful)
    return classes == _MOT_PEDESTRIAN, ~np.append(distractor, False)[partner]


def kitti(
    truth: Boxes, estimate: Boxes, cls: int | str | None, truncation: Floats, occlusion: Floats
) -> tuple[Mask, Mask]:
    """The rule for "Car" or "Pedestrian"; without a class, for each in turn.

    A van, a sitting person and any truncated or heavily occluded object is a distractor, and
    goes with the box that matches it. A box that matches nothing goes if it is at most 25 pixels
    high, or lies more than half in one DontCare region.
    """
    chosen = list(_KITTI_DISTRACTORS) if cls is None else [str(cls).lower()]
    if chosen[0] not in _KITTI_DISTRACTORS:
        raise InputError(f"the protocol of KITTI has rules for Car and Pedestrian, not for {cls!r}")
    labels, guesses = _kitti_classes(truth, "truth"), _kitti_classes(estimate, "estimate")
    # The benchmark takes both as whole levels, so a truncation of 0.5 is none.
    visible = (np.trunc(truncation) <= 0) & (np.trunc(occlusion) <= _KITTI_MOST_OCCLUSION)
    excused = estimate.box[:, 3] <= _KITTI_LEAST_HEIGHT
    for regions, rows in _by_step(truth, labels == "dontcare", estimate, ~excused):
        share = _share_in_each(estimate.box[rows], truth.box[regions])
        excused[rows] = (share > 0.5 + _EPSILON).any(axis=1)
    keep_truth, keep_estimate = np.zeros(len(labels), bool), np.zeros(len(guesses), bool)
    for name in chosen:
        scored, own = (labels == name) & visible, guesses == name
        partner = _match(truth, np.isin(labels, [name, *_KITTI_DISTRACTORS[name]]), estimate, own)
        keep_truth |= scored
        keep_estimate |= own & np.where(partner < 0, ~excused, np.append(scored, False)[partner])
    return keep_truth, keep_estimate


def visdrone(truth: Boxes, estimate: Boxes) -> tuple[Mask, Mask]:
    """The rule of VisDrone's toolkit for multi-object tracking, version 1.0.2.

    Classes 0 and 11 mark regions. On both sides, a box goes if the truth's regions together cover
    half of its pixels or more. The estimate ends at the last step that the truth has left.
    """
    is_region = np.isin(_classes(truth, "VisDrone", "truth"), _VISDRONE_REGIONS)
    # The toolkit paints a region with both of its edges, which makes it a pixel larger.
    painted = _pixels(truth.box) + np.array([-1, -1, 1, 1])

    def outside(side: Boxes) -> Mask:
        keep = np.ones(len(side.step), bool)
        if side.cls is not None:
            keep = ~np.isin(side.cls, _VISDRONE_REGIONS)
        for regions, rows in _by_step(truth, is_region, side, keep):
            keep[rows] = ~(_share_in_union(_pixels(side.box[rows]), painted[regions]) >= 0.5)
        return keep

    keep_truth, keep_estimate = outside(truth), outside(estimate)
    if keep_truth.any():
        keep_estimate &= estimate.step <= truth.step[keep_truth].max()
    return keep_truth, keep_estimate


def _classes(side: Boxes, benchmark: str, role: str) -> NDArray[Any]:
    if side.cls is None and len(side.step):
        raise InputError(f"{benchmark}'s rule needs the {role}'s classes")
    return np.zeros(0) if side.cls is None else np.asarray(side.cls)


def _kitti_classes(side: Boxes, role: str) -> NDArray[np.str_]:
    """The classes in lower case, and none for a row that is no part of a track."""
    names = np.char.lower(_classes(side, "KITTI", role).astype(str))
    return names if side.id is None else np.where((side.id < 0) & (names != "dontcare"), "", names)


def _match(truth: Boxes, labels: Mask, estimate: Boxes, guesses: Mask) -> Ints:
    """For each row of the estimate, the truth's row or -1.

    At each step the total IoU is made greatest, over pairs with an IoU of a half or more.
    """
    from scipy.optimize import linear_sum_assignment

    partner = np.full(len(estimate.step), -1)
    for rows, columns in _by_step(truth, labels, estimate, guesses):
        with np.errstate(all="ignore"):  # Bad boxes are refused later, each with its line.
            overlap = intersection_over_union(truth.box[rows, None], estimate.box[columns])
        overlap = np.where((overlap >= 0.5 - _EPSILON) & np.isfinite(overlap), overlap, 0)
        i, j = linear_sum_assignment(overlap, maximize=True)
        partner[columns[j]] = np.where(overlap[i, j] > 0, rows[i], -1)
    return partner


def _by_step(a: Boxes, of_a: Mask, b: Boxes, of_b: Mask) -> Iterator[tuple[Ints, Ints]]:
    """Of the given rows of two sides, those at each step where both have some."""
    rows, others = np.flatnonzero(of_a), np.flatnonzero(of_b)
    first, second = (pd.Series(at).groupby(at).indices for at in (a.step[rows], b.step[others]))
    for step in sorted(first.keys() & second.keys()):
        _check_pairs(len(first[step]) * len(second[step]), f"frame {step}")
        yield rows[first[step]], others[second[step]]


def _check_pairs(count: int, where: str) -> None:
    if count > MAX_CLOSE_PAIRS:
        raise InputError(
            f"for a protocol, {where} has {count:,} pairs of boxes, "
            f"which is past the limit of {MAX_CLOSE_PAIRS:,}"
        )


def _pixels(box: Floats) -> Floats:
    return np.maximum(np.floor(box + 0.5), 1)


def _overlap(boxes: Floats, axis: int, starts: Floats, ends: Floats) -> Floats:
    """The length that each box shares with each interval, along one axis."""
    low, size = boxes[:, axis, None], boxes[:, axis + 2, None]
    return np.maximum(np.minimum(low + size, ends) - np.maximum(low, starts), 0)


@np.errstate(all="ignore")
def _share_in_each(boxes: Floats, regions: Floats) -> Floats:
    starts, ends = regions[:, :2].T, (regions[:, :2] + regions[:, 2:]).T
    across, down = (_overlap(boxes, axis, starts[axis], ends[axis]) for axis in (0, 1))
    return across * down / boxes[:, 2:].prod(axis=1, keepdims=True)


@np.errstate(all="ignore")
def _share_in_union(boxes: Floats, regions: Floats) -> Floats:
    """The regions' edges cut the image into cells, each of them covered whole or not at all."""
    _check_pairs(len(regions) ** 2, "a frame")
    shared, inside = [], []
    for axis in (0, 1):
        edges = np.unique([regions[:, axis], regions[:, axis] + regions[:, axis + 2]])
        shared.append(_overlap(boxes, axis, edges[:-1], edges[1:]))
        inside.append(_overlap(regions, axis, edges[:-1], edges[1:]))
    covered = inside[0].T @ inside[1] > 0
    return np.asarray(((shared[0] @ covered) * shared[1]).sum(axis=1) / boxes[:, 2:].prod(axis=1))
