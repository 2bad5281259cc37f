"""A tracker's confidence as an existence probability."""

import logging

import numpy as np

from ptgospa_cvx.errors import warn
from ptgospa_cvx.io.load.sheet import Sheet
from ptgospa_cvx.io.options import Scores
from ptgospa_cvx.support.arrays import Floats

logger = logging.getLogger(__name__)


def existence(sheet: Sheet, column: int | None, mode: Scores) -> Floats | None:
    """The existence probabilities that a column of scores gives, or None for 1 throughout."""
    if not len(sheet):
        return None
    if column is None:
        if mode != "ignore":
            warn(f"{sheet.name}: there are no scores for --scores {mode}, so existence is 1")
        return None
    if mode == "ignore":
        _note_unused(sheet, column)
        return None
    scores = sheet.numbers(column)
    outside = (scores < 0) | (scores > 1)
    if mode == "probability" and outside.any():
        raise sheet.fault(
            int(outside.argmax()),
            f"the scores run from {np.nanmin(scores):g} to {np.nanmax(scores):g}, but --scores "
            "probability needs them in [0, 1]; use --scores clip or --scores ignore",
        )
    if not (scores > 0).any():
        warn(
            f"{sheet.name}: no score is above 0, so with --scores {mode} no estimate exists; "
            "--scores ignore counts them all"
        )
    return scores.clip(0, 1)


def _note_unused(sheet: Sheet, column: int) -> None:
    scores = sheet.glance(column)
    low, high = np.fmin.reduce(scores), np.fmax.reduce(scores)
    if low < high or 0 < low < 1:
        mode = "probability" if low >= 0 and high <= 1 else "clip"
        logger.info(
            f"{sheet.name}: the scores ({low:g} to {high:g}) are ignored, so existence is 1; "
            f"--scores {mode} uses them"
        )
