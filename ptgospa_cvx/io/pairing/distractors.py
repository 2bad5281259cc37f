"""MOTChallenge's rule that a tracker is not blamed for following what resembles a pedestrian."""

import logging
from dataclasses import replace

import numpy as np

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.io.formats import mot
from ptgospa_cvx.io.options import Distractors
from ptgospa_cvx.io.source import Source
from ptgospa_cvx.io.text.sheet import Sheet
from ptgospa_cvx.limits import MAX_CLOSE_PAIRS
from ptgospa_cvx.models.boxes import intersection_over_union
from ptgospa_cvx.support.arrays import Ints, Mask

logger = logging.getLogger(__name__)

_PEDESTRIAN = 1
# A person on a vehicle, a static person, a distractor, a reflection; a non-motorised vehicle.
_CLASSES = {"mot17": (2, 7, 8, 12), "mot20": (2, 7, 8, 12, 6)}
_LEAST_OVERLAP = 0.5 - np.finfo(float).eps


def without_distractors(
    truth: Source, estimate: Source, benchmark: Distractors, shift: int
) -> tuple[Source, Source]:
    """The truth's pedestrians, and the estimate less its boxes that match distractors.

    In each frame, the boxes are matched to the truth's boxes of every class so that the total
    IoU is greatest, over pairs with an IoU of a half or more.
    """
    found = truth.class_column() if truth.format == "mot" else None
    if found is None or estimate.format not in ("mot", None):
        raise InputError(
            f"--distractors needs two MOTChallenge files, with classes in column 8 of the truth; "
            f"{estimate.name if found else truth.name} is not one"
        )
    labels, classes = found[0], found[0].numbers(found[1], required=True)
    if not (classes == _PEDESTRIAN).any():
        raise InputError(f"{truth.name}: --distractors scores pedestrians, but no row has class 1")
    if isinstance(boxes := estimate.content, Sheet):
        removed = _matching(labels, np.isin(classes, _CLASSES[benchmark]), boxes, shift)
        logger.info(f"{estimate.name}: {len(removed):,} boxes match distractors and are removed")
        estimate = replace(estimate, content=boxes.take(~np.isin(np.arange(len(boxes)), removed)))
    return replace(truth, content=labels.take(classes == _PEDESTRIAN)), estimate


def _matching(truth: Sheet, is_distractor: Mask, estimate: Sheet, shift: int) -> list[int]:
    from scipy.optimize import linear_sum_assignment

    truth_frames, estimate_frames = _frames(truth, 0), _frames(estimate, shift)
    truth_boxes, estimate_boxes = mot.boxes(truth), mot.boxes(estimate)
    removed: list[int] = []
    for frame, rows in truth_frames.items():
        columns = estimate_frames.get(frame)
        if columns is None or not is_distractor[rows].any():
            continue
        if len(rows) * len(columns) > MAX_CLOSE_PAIRS:
            raise InputError(
                f"{estimate.name}: frame {frame} has {len(rows) * len(columns):,} pairs of boxes, "
                f"which is past the limit of {MAX_CLOSE_PAIRS:,}"
            )
        with np.errstate(all="ignore"):  # Bad boxes are refused later, each with its line.
            overlap = intersection_over_union(truth_boxes[rows, None], estimate_boxes[columns])
        overlap = np.where(overlap >= _LEAST_OVERLAP, overlap, 0)
        i, j = linear_sum_assignment(overlap, maximize=True)
        removed += columns[j[(overlap[i, j] > 0) & is_distractor[rows[i]]]].tolist()
    return removed


def _frames(sheet: Sheet, shift: int) -> dict[int, Ints]:
    step = sheet.steps(mot.columns(sheet).frame) + shift
    order = np.argsort(step, kind="stable")
    frames, first = np.unique(step[order], return_index=True)
    return dict(zip(frames.tolist(), np.split(order, first[1:]), strict=False))
