"""An angle that wraps, such as a bearing of 179 degrees against one of -179."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ptgospa_cvx.findings import Finding, Remedy, warning
from ptgospa_cvx.probes.agreement import agreement, sample
from ptgospa_cvx.probes.scene import Scene
from ptgospa_cvx.support.arrays import Floats
from ptgospa_cvx.support.words import label

_ANGLE = re.compile(
    r"bearing|azimuth|heading|course|angle|yaw|theta|rotation|orientation|phase|longitude"
    r"|(?<![a-z])(az|phi|psi|cog|hdg|lon|lng|roll|deg|degrees|rad|radians)(?![a-z])",
    re.IGNORECASE,
)
_RATE = re.compile(r"rate|speed|vel|dot|(per|/|_)_?s(ec)?$|^v_?[ayhtp]", re.IGNORECASE)

WRAPS = warning(
    "wrapping-angle",
    "coordinate {name} seems to be an angle that wraps, yet {values[0]:.4g} and {values[1]:.4g} "
    "count as far apart",
    "A coordinate seems to be an angle that wraps, so values such as 359 and 1 degrees count as "
    "far apart.",
    Remedy("says that it wraps", periodic="{periodic}"),
)


def is_angle(name: str | None) -> bool:
    """Whether a coordinate is named as an angle."""
    return bool(name and _ANGLE.search(name) and not _RATE.search(name))


def periods_to_try(name: str | None, x: Floats, y: Floats) -> list[float]:
    """The periods that one coordinate's values allow. Without a name they must fill the turn."""
    low, high = min(x.min(), y.min()), max(x.max(), y.max())
    if name and is_angle(name):
        degrees = "deg" in name.lower() or ("rad" not in name.lower() and high - low > 60)
        period = 360 if degrees else math.tau
        return [period] if high - low > period / 2 else []
    return [
        period
        for period in (360, math.tau)
        for start in (0, -period / 2)
        if start - 0.01 * period <= low < start + 0.04 * period
        and start + 0.96 * period < high <= start + 1.01 * period
    ]


def with_named_angles(scene: Scene) -> Scene:
    """The scene with periods for its angles, so that a wrap is not taken for another fault."""
    periods = np.zeros(scene.dimension) if scene.periods is None else scene.periods.copy()
    for axis, name in enumerate(scene.names or ()):
        if is_angle(name) and not periods[axis]:
            x, y = scene.truth.position[:, axis], scene.estimate.position[:, axis]
            periods[axis] = max(periods_to_try(name, x, y), default=0)
    return replace(scene, periods=periods) if periods.any() else scene


def wraps(scene: Scene) -> Iterator[Finding]:
    """The coordinates in which states would find far nearer neighbours across the wrap."""
    known = np.zeros(scene.dimension) if scene.periods is None else scene.periods
    for axis in np.flatnonzero(known == 0).tolist() if scene.comparable else ():
        name = scene.names[axis] if scene.names else None
        x, y = scene.truth.position[:, axis], scene.estimate.position[:, axis]
        for period in periods_to_try(name, x, y):
            periods = np.where(np.arange(len(known)) == axis, period, known)
            if example := _across(scene, periods, axis, named=is_angle(name)):
                keys = zip(scene.names or range(len(known)), periods, strict=True)
                periodic = ",".join(f"{key}={each:.16g}" for key, each in keys if each)
                yield WRAPS(name=label(name or axis), values=example, periodic=periodic)


def _across(scene: Scene, periods: Floats, axis: int, *, named: bool) -> tuple[float, float] | None:
    """Two values that the wrap would bring together, if there is reason to think it real."""
    side, rows = sample(scene)
    angle, period = side.position[:, axis], periods[axis]
    # Few states may lie at the wrap, so the extreme ones join the sample.
    order = np.argsort(angle)
    rows = np.unique(np.concatenate([rows, order[:40], order[-40:]]))
    before = agreement(scene, side, rows)
    after = replace(before, scene=replace(scene, periods=periods))
    closer = (3 * after.nearest < before.nearest) & (after.nearest <= 5 * after.error + period / 50)
    if not closer.any():
        return None
    jumps = any(
        ((np.abs(np.diff(each.position[:, axis])) > 0.9 * period) & (np.diff(each.step) == 1))[
            np.diff(each.owner) == 0
        ].any()
        for each in (scene.truth, scene.estimate)
    )
    many = period == 360 and closer.sum() >= max(3, len(closer) / 4)
    if not (named or ((jumps or many) and after.error < period / 50)):
        return None
    pair = after.matches[closer.argmax()]
    return float(after.x[pair, axis]), float(after.y[pair, axis])
