"""A benchmark's rule in `protocols`, as a mask on both sides of one sequence."""

from dataclasses import replace

import numpy as np

from ptgospa_cvx.errors import InputError, report
from ptgospa_cvx.findings import Remedy, error, note, warning
from ptgospa_cvx.io.normalise.identities import Label
from ptgospa_cvx.io.normalise.placeholders import padded_boxes
from ptgospa_cvx.io.normalise.states import States
from ptgospa_cvx.io.pair import protocols
from ptgospa_cvx.support.arrays import Floats, Ints
from ptgospa_cvx.support.words import count

KITTI_CLASSES = ("Car", "Pedestrian")

_KEEP = Remedy("applies no rule", distractors="keep")

PROTOCOL = note(
    "protocol",
    "the rule of {benchmark} removes boxes from both sides",
    "`distractors` names a benchmark, whose own evaluation leaves these rows out.",
)
NO_PROTOCOL = error(
    "protocol-unfit",
    "the rule of {benchmark} needs {need}",
    "`distractors` names a benchmark whose rule cannot be applied to these sources.",
    _KEEP,
)
PADDED_BOXES = warning(
    "padded-boxes",
    "the rule of {benchmark} cannot judge {rows} with a placeholder for the box, and keeps them",
    "Some of the estimate's boxes are placeholders, as a 3-D tracker may write. The protocol "
    "cannot judge those rows, and keeps them.",
    _KEEP,
)


def without_distractors(
    truth: States, estimate: States, benchmark: str, cls: Label | None, shift: int
) -> list[States]:
    """The rows that the benchmark's own evaluation keeps."""
    if need := _need(truth, estimate, benchmark):
        report(NO_PROTOCOL(benchmark=benchmark, need=need))
    first, second = _boxes(truth, 0, benchmark), _boxes(estimate, shift, benchmark)
    padded = padded_boxes(second.box) | _is_dummy(second.box, second.step)
    # Away from every other box, and too large to be excused, such a row goes by its class alone.
    second = replace(second, box=np.where(padded[:, None], (-1e7, -1e7, 1e3, 1e3), second.box))
    if benchmark == "kitti":
        if second.cls is None and cls is not None:
            second = replace(second, cls=np.full(len(second.step), cls))
        levels = (_level(truth, what) for what in ("truncation", "occlusion"))
        keep_truth, keep_estimate = protocols.kitti(first, second, cls, *levels)
    elif benchmark == "visdrone":
        keep_truth, keep_estimate = protocols.visdrone(first, second)
    else:
        keep_truth, keep_estimate = protocols.mot(first, second, benchmark)
        if not keep_truth.any():
            need = f"pedestrians, but no row of {truth.name} has class 1"
            report(NO_PROTOCOL(benchmark=benchmark, need=need))
    if (unjudged := padded & keep_estimate).any():
        where, rows = estimate.reading.at(int(unjudged.argmax())), count(int(unjudged.sum()), "row")
        report(PADDED_BOXES(where, benchmark=benchmark, rows=rows))
    report(PROTOCOL(benchmark=benchmark))
    return [truth.without(PROTOCOL, ~keep_truth), estimate.without(PROTOCOL, ~keep_estimate)]


def _need(truth: States, estimate: States, benchmark: str) -> str | None:
    """What the rule needs, and does not get."""
    if benchmark == "kitti" and truth.reading.format.name != "kitti":
        return f"KITTI's labels, and {truth.name} is not them"
    if not truth.has("class"):
        return f"classes in column 8 of the truth, and {truth.name} has none"
    for side in (each for each in (truth, estimate) if not each.is_empty):
        if side.box is None:
            return f"tables of boxes, and {side.name} is not one"
        if padded_boxes(side.box).all() or (side is truth and _is_dummy(side.box, side.frames)):
            return f"boxes, but every box of {side.name} is padding, a placeholder"
    return None


def _is_dummy(box: Floats, frames: Ints) -> bool:
    """A stand-in may be any box, if all have it, and several objects share a frame."""
    return bool(len(box) > len(np.unique(frames)) > 1 and (box == box[0]).all())


def _boxes(side: States, shift: int, benchmark: str) -> protocols.Boxes:
    if side.box is None:
        return protocols.Boxes(np.zeros(0, np.int64), np.zeros((0, 4)))
    if benchmark == "kitti":
        return protocols.Boxes(
            side.frames + shift, side.box, side.class_names, side.attribute("id")
        )
    classes = side.attribute("class", required=side.side == "truth")
    return protocols.Boxes(side.frames + shift, side.box, classes)


def _level(truth: States, what: str) -> Floats:
    if (levels := truth.attribute(what, required=True)) is None:
        need = f"the column of {what}"
        raise InputError(NO_PROTOCOL(truth.name, benchmark="kitti", need=need))
    return levels
