"""Whether a simple change would make two sides agree far better, and not by chance."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from ptgospa_cvx.findings import Finding
from ptgospa_cvx.probes.agreement import Agreement, lengths, quantile

# Dozens of changes are tried on every pair, so each must be a coincidence of one in thousands.
_EVIDENCE = 9


@dataclass(frozen=True)
class Change:
    """What may be wrong, and the agreement once it is put right.

    `fitted` counts the numbers that were chosen to suit the sample. A `backed` change has other
    grounds too, such as the size of a box. A `likely` one has grounds so good that
    a small gain settles it.
    """

    finding: Finding
    after: Agreement
    fitted: int = 0
    backed: bool = False
    likely: bool = False


def best_change(before: Agreement, changes: Iterable[Change], c: float | None) -> Change | None:
    """The convincing change that agrees best. Of two that do about as well, the first counts."""
    best = None
    for change in changes:
        rival = before.error / 1.2 if best is None else best.after.error / 2
        if change.after.error < rival and _convinces(before, change, c):
            best = change
    return best


def describe(before: Agreement, change: Change) -> Finding:
    """The warning for a change."""
    was = f", not {before.error:.3g}" if len(before.rows) else ""
    # What is left of an exact fit is rounding.
    error = change.after.error if change.after.error > 1e-9 * change.after.spacing else 0
    cause, stop, way_out = change.finding.cause.partition(". ")
    gain = f"neighbours would then be {error:.3g} apart{was}"
    return replace(change.finding, cause=f"{cause}: {gain}{stop}{way_out}")


def _convinces(before: Agreement, change: Change, c: float | None) -> bool:
    after = change.after
    if after.places < (3 if after.scene.dimension > 1 else 6) or 2 * len(after.rows) < len(
        before.rows
    ):
        return False
    if change.likely and after.places >= 30 and after.error * 2.5 < after.spacing:
        return True
    # A shift leaves some states out, which may be the worst ones.
    _, old, new = np.intersect1d(before.rows, after.rows, return_indices=True)
    was = quantile(before.nearest[old]) if len(old) else before.error
    # The smaller the sample, the more of it must agree, and the more closely.
    gain = 1.5 * (1 + 12 / after.places + 1 / after.tracks)
    small = after.tracks < 6 or after.places < 30
    # On a line, a near neighbour is much likelier by chance than in a plane.
    share, margin = (0.9, 5) if after.scene.dimension == 1 else (0.8, 2.5)
    error = quantile(after.nearest, share) if small else after.error
    if not (error * gain < was and error * max(gain, margin) < after.spacing):
        return False
    # A real tracker's errors lean one way for long, so a modest gain must be felt throughout.
    if error * 3 > was and (after.nearest[new] > before.nearest[old]).mean() > 0.15:
        return False
    if _evidence(after, error, min(was, after.spacing), change.fitted) < _EVIDENCE:
        return False
    return change.backed or not _is_bias(before, after) or _is_gross(before, after, c)


def _evidence(after: Agreement, error: float, chance: float, fitted: int) -> float:
    """Roughly, minus the logarithm of the odds that chance would agree so well.

    A track's states are far from independent. Each of its coordinates counts three times: for
    where it lies, how it moves and how it turns. A fitted number makes some of that free.
    """
    if error == 0:
        return math.inf
    count, free = after.tracks * after.scene.dimension, min(fitted, 1)
    place, move, turn = (math.log(max(each / error, 1)) for each in (chance, *after.motion))
    return max(count - fitted, 0) * place + (count - free) * move + count * turn - 2 * free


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
    return scatter <= 2 * after.error + 0.003 * before.error


def _is_gross(before: Agreement, after: Agreement, c: float | None) -> bool:
    """Whether a common offset is more than a tracker's bias, or a worked example's error."""
    if c is not None and before.error >= c:
        return True
    return after.tracks >= 3 and before.error > (0.35 if after.tracks < 8 else 0.2) * after.spacing
