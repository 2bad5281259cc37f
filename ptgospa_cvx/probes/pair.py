"""All the probes of a truth and an estimate, in order."""

import weakref
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from ptgospa_cvx.findings import Finding
from ptgospa_cvx.models.mixture import Side
from ptgospa_cvx.models.parameters import Periods
from ptgospa_cvx.probes import coverage, space, timing, tracks
from ptgospa_cvx.probes.agreement import Agreement, agreement, sample
from ptgospa_cvx.probes.changes import Change, best_change, describe
from ptgospa_cvx.probes.cuboids import exchanged_sizes
from ptgospa_cvx.probes.scene import Scene, scene_of
from ptgospa_cvx.probes.wraps import with_named_angles, wraps
from ptgospa_cvx.support.arrays import Ints

# Fitting a change is slow past this many pairs in the sample.
_MOST_PAIRS = 100_000


class Probed(NamedTuple):
    """What `probe_pair` found for two sides, and the codes that their reader was to `allow`."""

    findings: list[Finding]
    allow: Collection[str]
    identities: bool
    """Whether ids were probed too."""


# By the identities of the two sides, for as long as both live.
_probed: dict[tuple[int, int], tuple[Probed, list[weakref.ref[Side]]]] = {}


def probe_pair(
    truth: Side,
    estimate: Side,
    periodic: Periods | None = None,
    labels: Sequence[Sequence[str]] = (),
    sizes: Sequence[Sequence[str]] | None = None,
    *,
    identities: bool = True,
    allow: Collection[str] = (),
) -> list[Finding]:
    """A finding for each sign that the two sides do not line up. The caller issues them.

    `labels` are what each side's source calls its coordinates, and `sizes` its cuboids' sizes if
    those are to be compared. A metric that is then called on the same two objects does not repeat
    the findings, and lets those pass that it is to `allow`.
    """
    scene, findings = scene_of(truth, estimate, periodic=periodic), []
    if scene is not None:
        findings += probe_scene(replace(scene, labels=labels), identities=identities)
        findings += exchanged_sizes(truth, estimate, sizes) if sizes else ()
    _remember((truth, estimate), Probed(list(findings), allow, identities))
    return findings


def inherit(old: tuple[Side, Side], new: tuple[Side, Side]) -> None:
    """Let two sides that were derived from a probed pair count as probed."""
    if (probed := probed_before(*old)) is not None:
        _remember(new, probed)


def _remember(sides: tuple[Side, Side], probed: Probed) -> None:
    key, forget = (id(sides[0]), id(sides[1])), _probed.pop
    _probed[key] = probed, [weakref.ref(side, lambda _: forget(key, None)) for side in sides]


def probed_before(truth: Side, estimate: Side) -> Probed | None:
    """What is known of these two objects, or None if `probe_pair` has not seen them."""
    return _probed.get((id(truth), id(estimate)), (None,))[0]


def probe_wraps(truth: Side, estimate: Side, periodic: Periods | None = None) -> list[Finding]:
    """A finding for each coordinate that seems to wrap, and is not in `periodic`."""
    scene = scene_of(truth, estimate, periodic=periodic)
    return [] if scene is None else list(wraps(scene))


def probe_scene(scene: Scene, c: float | None = None, *, identities: bool = True) -> list[Finding]:
    """The findings for a scene. `c` is the cut-off, if it is known and is a length."""
    findings = [*tracks.corners_as_sizes(scene.truth), *tracks.corners_as_sizes(scene.estimate)]
    change, agree = None, False
    if scene.comparable and not findings:
        scene = with_named_angles(scene)
        side, rows = sample(scene)
        before = agreement(scene, side, rows)
        agree = len(before.rows) > 0 and before.error <= max(before.spacing / 2, (c or 0) / 2)
        if len(rows) >= 3 and before.error > 0:
            with np.errstate(over="ignore"):
                change = best_change(before, _changes(before, rows, c), c)
        if change:
            findings.append(describe(before, change))
    findings += coverage.unlabelled_steps(scene)
    if agree and not change:
        findings += coverage.partial_span(scene)
    if identities:
        findings += tracks.single_steps(scene, agree=agree)
        findings += chain(tracks.respelt_ids(scene.truth), tracks.respelt_ids(scene.estimate))
    return findings


def _changes(before: Agreement, rows: Ints, c: float | None) -> Iterator[Change]:
    """The candidates, simplest first. The costly ones are tried only where agreement is poor."""
    poor = before.error >= min(0.2 * before.spacing, c or before.spacing)
    # Earth-centred axes were computed, so no slip in a file can swap or scale them.
    given = before.scene.names != ("ecef_x", "ecef_y", "ecef_z")
    if len(before.rows) and given:
        yield from space.box_points(before)
        yield from space.axes(before, poor=poor)
        yield from space.units(before)
    yield from timing.shifts(before, rows, poor=poor)
    yield from timing.rates(before, rows)
    if poor and len(before.rows) >= 3 and len(before.i) <= _MOST_PAIRS:
        yield from space.origin(before)
        yield from space.mirrors_and_factors(before) if given else ()
