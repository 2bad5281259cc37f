"""Changes of the estimate's steps: a shift, or another frame rate."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache

import numpy as np

from ptgospa_cvx.findings import Finding, Hint, Remedy, warning
from ptgospa_cvx.probes.agreement import Agreement, agreement, lengths
from ptgospa_cvx.probes.changes import Change
from ptgospa_cvx.probes.scene import Points, Scene
from ptgospa_cvx.support.arrays import Ints
from ptgospa_cvx.support.words import count, span

SHIFTED = warning(
    "shifted",
    "the estimate seems {steps} {how}",
    "The estimate seems to be some steps early or late. In Python, a set also has a `shift` "
    "method.",
    Remedy("undoes that", shift="{shift}"),
)
RENUMBERED = warning(
    "renumbered",
    "the estimate seems to be steps {part} of the truth's {whole}, renumbered",
    "The tracker seems to have run on part of a sequence, and numbered its frames from the start "
    "of that part.",
    Hint("names the truth of that part", truth_file="gt_val_half.txt"),
    Remedy("lines the steps up, but leaves the rest of the truth missed", shift="{shift}"),
)
FRAME_RATES = warning(
    "frame-rates",
    "the frame rates seem to differ, with {rate:.4g} steps of the truth to one of the estimate. "
    "Give both sides a column of times",
    "The two sides seem to have different frame rates. Give both a column of times.",
    Hint("then reads the truth at the estimate's", interpolate=True),
)


def shifts(before: Agreement, rows: Ints, *, poor: bool) -> Iterator[Change]:
    """The best shift near 0, and near each that aligns the two sides' ends or states."""
    scene, side = before.scene, before.sampled
    truth, estimate = scene.truth, scene.estimate

    @cache
    def shifted(shift: int) -> Agreement:
        return agreement(scene, side, rows, shift) if shift else before

    def error(shift: int) -> float:
        return shifted(shift).error if 2 * len(shifted(shift).rows) >= len(before.rows) else np.inf

    starts = [0, -2, 2, truth.first - estimate.first, truth.last - estimate.last]
    starts += _revisits(scene, side, rows[:5]) if poor else []
    found = set()
    for shift in sorted(set(starts), key=error)[: 3 if poor else 1]:
        for _ in range(12):
            shift, previous = min((shift, shift - 1, shift + 1), key=error), shift
            if shift == previous:
                break
        found.add(shift)
    if ends := _shift_of_the_ends(scene):
        yield Change(_shifted(scene, ends), shifted(ends), backed=True, likely=True)
    for shift in sorted(found - {0}, key=abs):
        backed = _overlap(scene, shift) >= _overlap(scene, 0)
        yield Change(_shifted(scene, shift), shifted(shift), int(not backed), backed)


def rates(before: Agreement, rows: Ints) -> Iterator[Change]:
    """The frame rates at which both sides would last about as long."""
    scene = before.scene
    truth, estimate = scene.truth, scene.estimate
    long, short = sorted((side.last - side.first for side in (truth, estimate)), reverse=True)
    if short < 2 or long < 1.03 * short:
        return
    ratios = Fraction(long, short), Fraction(long + 1, short + 1)
    plain = (ratio.limit_denominator(most) for most in (1, 2, 5, 25) for ratio in ratios)
    for ratio in dict.fromkeys(float(each) for each in plain if each > 1):
        rate = ratio if truth.last - truth.first == long else 1 / ratio
        origins = {0, 1 - rate, truth.first - rate * estimate.first}
        tried = (agreement(scene, before.sampled, rows, shift, rate) for shift in sorted(origins))
        yield Change(FRAME_RATES(rate=rate), min(tried, key=lambda each: each.error))


def _shift_of_the_ends(scene: Scene) -> int:
    """The shift by which a scene that ends abruptly on both sides would end, and start, as one.

    A tracker may take a few steps to confirm its first tracks. It is 0 if there is no such shift.
    """
    truth, estimate = scene.truth, scene.estimate
    shift = truth.last - estimate.last
    abrupt = all(side.count_at(side.occupied[-1:])[0] >= 3 for side in (truth, estimate))
    return shift if abrupt and 0 <= estimate.first + shift - truth.first <= 3 else 0


def _revisits(scene: Scene, side: Points, rows: Ints) -> list[int]:
    """The shifts that take some states to the nearest place that the other side ever visits."""
    sign, other = (1, scene.estimate) if side is scene.truth else (-1, scene.truth)
    nearest = [lengths(other.position - side.position[row]).argmin() for row in rows]
    return list((sign * (side.step[rows] - other.step[nearest])).tolist())


def _overlap(scene: Scene, shift: int) -> int:
    truth, estimate = scene.truth, scene.estimate
    return min(truth.last, estimate.last + shift) - max(truth.first, estimate.first + shift) + 1


def _shifted(scene: Scene, shift: int) -> Finding:
    truth, estimate = scene.truth, scene.estimate
    if abs(shift) > 2 and _overlap(scene, shift) < 0.75 * (truth.last - truth.first + 1):
        part = span(estimate.first + shift, estimate.last + shift)
        return RENUMBERED(part=part, whole=span(truth.first, truth.last), shift=shift)
    how = "early" if shift > 0 else "late"
    return SHIFTED(steps=count(abs(shift), "step"), how=how, shift=shift)
