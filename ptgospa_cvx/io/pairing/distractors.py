"""A benchmark's rule in `protocols`, applied to two readings of one sequence."""

import logging

import numpy as np

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.io.columns.model import Reading
from ptgospa_cvx.io.pairing import protocols
from ptgospa_cvx.io.selection import Label
from ptgospa_cvx.support.arrays import Floats

logger = logging.getLogger(__name__)

KITTI_CLASSES = ("Car", "Pedestrian")


def without_distractors(
    truth: Reading, estimate: Reading, benchmark: str, cls: Label | None, shift: int
) -> tuple[Reading, Reading]:
    """The rows that the benchmark's own evaluation keeps."""
    is_kitti = benchmark == "kitti"
    _check(truth, estimate, benchmark)
    first, second = _boxes(truth, 0, is_kitti), _boxes(estimate, shift, is_kitti)
    if is_kitti:
        if second.cls is None and cls is not None:
            second = protocols.Boxes(second.step, second.box, np.full(len(second.step), cls))
        levels = (_held(truth, what) for what in ("truncation", "occlusion"))
        keep_truth, keep_estimate = protocols.kitti(first, second, cls, *levels)
    elif benchmark == "visdrone":
        keep_truth, keep_estimate = protocols.visdrone(first, second)
    else:
        keep_truth, keep_estimate = protocols.mot(first, second, benchmark)
        if not keep_truth.any():
            raise InputError(
                f"{truth.name}: --distractors scores pedestrians, but no row has class 1"
            )
    removed = f"{(~keep_estimate).sum():,} boxes are removed"
    logger.info(f"{estimate.name}: {removed} by --distractors {benchmark}")
    return truth.take(keep_truth), estimate.take(keep_estimate)


def _check(truth: Reading, estimate: Reading, benchmark: str) -> None:
    if benchmark == "kitti" and truth.format.name != "kitti":
        raise InputError(f"--distractors kitti needs KITTI's labels, and {truth.name} is not them")
    if not truth.all("class"):
        raise InputError(
            f"--distractors {benchmark} needs classes in column 8 of the truth, "
            f"and {truth.name} has none"
        )
    for reading in (truth, estimate):
        if not reading.is_empty and not (reading.all("box") and reading.all("step", "time")):
            raise InputError(f"--distractors needs tables of boxes, and {reading.name} is not one")


def _boxes(reading: Reading, shift: int, is_kitti: bool) -> protocols.Boxes:
    sheet, kind, box = reading.sheet, reading.one("class"), reading.boxes()
    if box is None:
        return protocols.Boxes(np.zeros(0, np.int64), np.zeros((0, 4)))
    step = sheet.steps((reading.indices("step") or reading.indices("time"))[0]) + shift
    if not is_kitti:
        required = reading.side == "truth"
        cls = sheet.glance(kind.index) if kind else None
        if kind and required:
            cls = sheet.numbers(kind.index, required=True)
        return protocols.Boxes(step, box, cls)
    names = None
    if kind and not sheet.is_numeric(kind.index):
        codes, labels = sheet.labels(kind.index)
        names = np.array(labels, str)[codes]
    return protocols.Boxes(step, box, names, sheet.glance(reading.indices("id")[0]))


def _held(truth: Reading, what: str) -> Floats:
    if (column := truth.one("unused", what)) is None:
        raise InputError(f"{truth.name}: --distractors kitti needs the column of {what}")
    return truth.sheet.numbers(column.index, required=True)
