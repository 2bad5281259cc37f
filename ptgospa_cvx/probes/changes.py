"""Whether a simple change would make two sides agree far better, and not by chance."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ptgospa_cvx.probes.agreement import Agreement, lengths, quantile


@dataclass(frozen=True)
class Change:
    """What may be wrong, the way out, and the agreement once it is put right.

    A `fitted` change has numbers that were chosen to suit the sample. A `backed` one has other
    grounds too, such as a shift that also brings the first and last steps into line.
    """

    cause: str
    remedy: str
    after: Agreement
    fitted: bool = False
    backed: bool = False


def best_change(before: Agreement, changes: Iterable[Change], c: float | None) -> Change | None:
    """The convincing change that agrees best. Of two that do about as well, the first counts."""
    best = None
    for change in changes:
        rival = before.error / 1.5 if best is None else best.after.error / 2
        if change.after.error < rival and _convinces(before, change, c):
            best = change
    return best


def describe(before: Agreement, change: Change) -> str:
    """The warning for a change."""
    was = f", not {before.error:.3g}" if len(before.rows) else ""
    # What is left of an exact fit is rounding.
    error = change.after.error if change.after.error > 1e-9 * change.after.spacing else 0
    return f"{change.cause}: neighbours would then be {error:.3g} apart{was}. {change.remedy}"


def _convinces(before: Agreement, change: Change, c: float | None) -> bool:
    after = change.after
    if after.places < 3 or 2 * len(after.rows) < len(before.rows):
        return False
    # The less evidence there is, the more of it must agree, and the more closely.
    factor = 1.5 * (1 + 12 / after.places + 1 / after.tracks) * (2 if change.fitted else 1)
    few = after.tracks < 6 and (change.fitted or after.places < 12)
    bulk = quantile(after.nearest, 0.75) if few else after.error
    if not (after.error * factor < before.error and bulk * max(factor, 2.5) < after.spacing):
        return False
    # A real tracker's errors lean one way for long, so a modest gain must be felt throughout.
    if after.error * 3 > before.error:
        _, was, now = np.intersect1d(before.rows, after.rows, return_indices=True)
        if after.tracks < 6 or (after.nearest[now] > before.nearest[was]).mean() > 0.15:
            return False
    return change.backed or not _is_bias(before, after) or _is_gross(before, after, c)


def _is_bias(before: Agreement, after: Agreement) -> bool:
    """Whether the change does no more than to move all states alike."""
    scene, i, j = before.scene, after.i[after.matches], after.j[after.matches]
    if (scene.truth.step[i] == scene.estimate.step[j]).all():
        offset = scene.truth.position[i] - scene.estimate.position[j]
    elif len(before.rows):
        offset = before.x[before.matches] - before.y[before.matches]
    else:
        return False
    scatter = quantile(lengths(offset - np.median(offset, axis=0)), 0.75)
    return scatter <= 2 * after.error + 1e-9 * before.error


def _is_gross(before: Agreement, after: Agreement, c: float | None) -> bool:
    """Whether a common offset is more than a tracker's bias, or a worked example's error."""
    if c is not None and before.error >= c:
        return True
    return after.tracks >= 3 and before.error > (0.35 if after.tracks < 8 else 0.2) * after.spacing
