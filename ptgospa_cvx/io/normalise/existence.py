"""Probabilities of existence: stated ones, or a tracker's confidence as `scores` says."""

import numpy as np

from ptgospa_cvx.errors import report
from ptgospa_cvx.findings import Remedy, error, note, warning
from ptgospa_cvx.io.interpret.reading import Reading
from ptgospa_cvx.models.arrays import holes
from ptgospa_cvx.models.checks import without_round_off
from ptgospa_cvx.read_options import Scores
from ptgospa_cvx.support.arrays import Floats

_CONFIRM = Remedy("confirms that", scores="ignore")

IGNORED_SCORES = note(
    "ignored-scores",
    "the scores are ignored, so existence is 1",
    "A tracker's confidence need not be a probability, so by default it is not used as one.",
    Remedy("uses them", scores="{mode}"),
)
NO_SCORES = warning(
    "no-scores",
    "there are no scores to use, so existence is 1",
    "`scores` asks for a confidence that the estimate lacks.",
    _CONFIRM,
)
UNUSED_SCORES = warning(
    "unused-scores",
    "{title} gives existence, so the scores are unused",
    "`scores` is given, but the table also has an existence column, which is used instead.",
    _CONFIRM,
)
ZERO_SCORES = warning(
    "zero-scores",
    "no score is above 0, so no estimate exists",
    "No score is above 0, so no estimate exists. The scores are probably placeholders.",
    Remedy("counts them all", scores="ignore"),
)
NO_PROBABILITIES = error(
    "no-probabilities",
    "the scores run from {low:g} to {high:g}, but probabilities lie in [0, 1]",
    '`scores="probability"` is given, but some scores lie outside 0 to 1.',
    Remedy("cuts them to that", scores="clip"),
    Remedy("leaves them out", scores="ignore"),
)


def read_existence(reading: Reading, mode: Scores, mean: Floats) -> Floats | None:
    """Each row's probability of existence, or None for 1 throughout."""
    sheet, stated, score = reading.sheet, reading.one("existence"), reading.one("score")
    is_asked = mode != "ignore" and reading.side != "truth"
    if stated is not None:
        if score is not None and is_asked:
            report(UNUSED_SCORES(sheet.name, **reading.about(stated)))
        return without_round_off(sheet.numbers(stated.index))
    if reading.side == "truth" or not len(sheet):
        return None
    if score is None:
        report(*[NO_SCORES(sheet.name)] * is_asked)
        return None
    scores = without_round_off((sheet.numbers if is_asked else sheet.glance)(score.index))
    low, high = np.fmin.reduce(scores), np.fmax.reduce(scores)
    outside = (scores < 0) | (scores > 1)
    if not is_asked:
        if low < high or 0 < low < 1:
            report(IGNORED_SCORES(sheet.name, mode="clip" if outside.any() else "probability"))
        return None
    if mode == "probability" and outside.any():
        report(NO_PROBABILITIES(reading.at(int(outside.argmax())), low=low, high=high))
    if not high > 0:
        report(ZERO_SCORES(sheet.name))
    return np.where(holes(mean), np.nan, scores.clip(0, 1))
