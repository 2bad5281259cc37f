"""Two checked readings, and the pair of sets that each sequence and class of them gives."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from ptgospa_cvx.errors import InputError, warn
from ptgospa_cvx.io import selection
from ptgospa_cvx.io.checks import pair as checks
from ptgospa_cvx.io.checks.tracks import check_placeholders
from ptgospa_cvx.io.columns import evidence
from ptgospa_cvx.io.columns.description import describe
from ptgospa_cvx.io.columns.model import Reading
from ptgospa_cvx.io.options import ReadOptions
from ptgospa_cvx.io.pairing import spaces, steps
from ptgospa_cvx.io.pairing.coordinates import Space, match
from ptgospa_cvx.io.pairing.distractors import KITTI_CLASSES, without_distractors
from ptgospa_cvx.io.pairing.timeline import on_one_grid
from ptgospa_cvx.io.rows import Rows, Tracks
from ptgospa_cvx.io.selection import Label, Scenes, listed
from ptgospa_cvx.io.side import attentive, naming_the_layout
from ptgospa_cvx.io.states import states
from ptgospa_cvx.models.base import unchecked_copy
from ptgospa_cvx.probes import probe_pair


class OpenedPair:
    """A truth and an estimate that have been read. `base` and `periodic` are the metric's.

    `sequences` names the scenes of either side, and is empty unless a side has several.
    """

    def __init__(
        self, readings: Sequence[Reading], options: ReadOptions, base: Any, periodic: Any
    ) -> None:
        self.options, self.periodic = options, periodic
        self.by_boxes = isinstance(base, str) and base.lower() == "iou"
        known = "iou" if self.by_boxes else base
        if not (options.of("truth", "dims") or options.of("estimate", "dims")):
            readings = spaces.with_one_height(spaces.by_boxes(readings, known), options.geodetic)
        else:
            readings = [spaces.by_boxes([each], known)[0] for each in readings]
        self.readings = list(readings)
        self.scenes = selection.scenes(readings)
        self.index = match(Space.of(readings[0]), Space.of(readings[1]), options)
        several = any(len(each.names) > 1 for each in self.scenes)
        self.truth_sequences, self.estimate_sequences = (s.names * several for s in self.scenes)
        self.sequences = list(dict.fromkeys([*self.truth_sequences, *self.estimate_sequences]))
        self._check_scenes()
        self._check_states()
        self._wanted = [options.of(each.side, "class") for each in readings]
        if "each" not in self._wanted:
            self._check_classes()

    @cached_property
    def classes(self) -> list[str]:
        """The classes of the rows that count, on either side."""
        if self.options.distractors == "kitti":
            return list(KITTI_CLASSES)
        truth, estimate = self._counted(self.readings)
        first = selection.classes(truth)
        second = selection.classes(estimate, first)
        found = list({selection.spelling(each): each for each in [*second, *first]}.values())
        if self.options.distractors.startswith("mot"):
            return ["1"]
        bare = [each.name for each in self.readings if not each.all("class") and not each.is_empty]
        if self.options.cls == "each" and bare and len(found) != 1:
            raise InputError(
                f"{bare[0]} has no column of classes for --class each; "
                "--columns class=NAME names one"
            )
        return sorted(
            found, key=lambda each: (not each.isdecimal(), len(each) * each.isdecimal(), each)
        )

    def parts(self, sequences: Iterable[str | None]) -> list[tuple[str | None, str | None]]:
        """The arguments of `sets` for these sequences and, under `cls="each"`, every class."""
        classes: list[str | None] = [*self.classes] if self.options.cls == "each" else []
        return list(product([*sequences] or [None], classes or [None]))

    def describe(self) -> dict[str, Any]:
        """Both readings as plain JSON values."""
        sides = zip(self.readings, self.index, self.scenes, strict=True)
        return {str(each.side): describe(each, index, own.names) for each, index, own in sides}

    def sets(self, sequence: str | None = None, cls: Label | None = None) -> tuple[Tracks, Tracks]:
        """The two sets of one sequence and one class. A side without such rows is an empty set."""
        options = self.options
        with attentive(options.strict), naming_the_layout(self.readings):
            readings = self._of_sequence(sequence)
            wanted = self._wanted if cls is None else [cls, cls]
            if "each" in wanted and cls is None:
                raise several_classes(self.readings[0].name, self.classes)
            moments = [
                evidence.moments(each) if each.tracks is None else np.zeros(0)
                for each in (readings if options.steps or options.interpolate else ())
            ]
            if options.distractors != "keep":
                rule = options.distractors, wanted[0], options.shift or 0
                readings = list(without_distractors(readings[0], readings[1], *rule))
            readings = self._of_class(self._counted(readings), wanted)
            truth, estimate = self._on_one_grid(readings, moments)
            if sequence is None and cls is None:
                checks.check_truth(readings[0], truth)
            return self._probed(truth, estimate)

    def _check_scenes(self) -> None:
        (truth, estimate), (first, second) = self.readings, self.scenes
        for reading, own, other in zip(self.readings, self.scenes, (estimate, truth), strict=True):
            if len(own.names) > 1 and not other.all("sequence") and not other.is_empty:
                raise InputError(
                    f"{reading.name} holds the sequences {listed(own.names)} in {own.where}, but "
                    f"{other.name} does not say which its rows belong to; --columns sequence=NAME "
                    "names that column, and unused=NAME reads all rows as one scene"
                )
        if first.names and second.names and not {*first.names} & {*second.names}:
            message = (
                f"{truth.name} has the sequences {listed(first.names)} in {first.where}, but "
                f"{estimate.name} has {listed(second.names)}"
            )
            if self.sequences:
                raise InputError(f"{message}; name them alike")
            warn(f"{message}; if that is one scene, --columns unused=NAME confirms it")
        if not self.sequences and truth.sheet.header and estimate.sheet.header:
            checks.check_scenes(truth, estimate)

    def _check_states(self) -> None:
        options, readings = self.options, self.readings
        checks.check_box_points(readings)
        if self.by_boxes:
            return
        for reading in (each for each in readings if each.tracks is None):
            check_placeholders(reading)
        dims = [Space.of(each).named(i) or () for each, i in zip(readings, self.index, strict=True)]
        if not options.geodetic:
            checks.check_kinds(readings, dims, bool(options.truth_dims and options.estimate_dims))
            checks.check_degrees(readings, dims[0] or dims[1])
        if not (options.of("truth", "dims") or options.of("estimate", "dims")):
            checks.check_unnamed(readings, dims, max(map(len, self.index)))
        if not (options.geodetic or options.of("truth", "dims") or self.periodic):
            checks.check_flat(readings, dims)
            checks.check_polar(readings[0], dims[0])

    def _check_classes(self) -> None:
        if self._wanted == [None, None]:
            return
        truth, estimate = self.readings
        own = selection.classes(estimate) if estimate.sheet.width == 10 else []
        asked = selection.spelling(self._wanted[1] or 0)
        unsure = own in (["0"], ["1"]) and own != [asked] and not estimate.sheet.header
        # A tracker of one class may write 0 or 1 where MOTChallenge has -1.
        if (
            unsure
            and self.options.estimate_class is None
            and own[0] not in selection.classes(truth)
        ):
            estimate.release(estimate.all("class")[0], "padding")
            warn(
                f"{estimate.name}: column 8 is {own[0]} throughout, a class that the truth lacks, "
                f"so all rows count as class {asked}; --estimate-class {own[0]} confirms that"
            )
        selection.check_classes(self._counted(self.readings), self._wanted)

    def _of_sequence(self, sequence: str | None) -> list[Reading]:
        sides = list(zip(self.readings, self.scenes, strict=True))
        if sequence is None and self.sequences:
            raise several_sequences(*max(sides, key=lambda side: len(side[1].names)))
        if sequence is None:
            return self.readings
        if sequence not in self.sequences:
            there = listed(self.sequences) or "none"
            raise InputError(f"there is no sequence {sequence!r}; there are {there}")
        return [reading.take(own.rows(sequence)) for reading, own in sides]

    @staticmethod
    def _counted(readings: Sequence[Reading]) -> list[Reading]:
        return [each.take(selection.counted(each)) for each in readings]

    @staticmethod
    def _of_class(readings: list[Reading], wanted: Sequence[Label | None]) -> list[Reading]:
        picked = [
            cls is not None and bool(r.all("class"))
            for r, cls in zip(readings, wanted, strict=True)
        ]
        found = list(readings)
        for at, (reading, cls) in enumerate(zip(readings, wanted, strict=True)):
            if picked[at] and cls is not None:
                kept = selection.of_class(reading, cls)
                if not picked[1 - at]:
                    checks.check_filter(reading, kept, readings[1 - at])
                found[at] = reading.take(kept)
        return found

    def _on_one_grid(self, readings: list[Reading], moments: list[Any]) -> list[Tracks]:
        options, shift = self.options, self.options.shift or 0
        sides = [states(r, i, options.scores) for r, i in zip(readings, self.index, strict=True)]
        if options.geodetic:
            sides = list(map(spaces.in_metres, readings, sides))
        if options.interpolate:
            if not isinstance(sides[1], Rows) or not len(moments[1]):
                raise InputError(f"{readings[1].name} has no times to interpolate the truth at")
            both, shift = steps.interpolated(sides[0], sides[1], moments[1], options.dt, shift), 0
        else:
            both = on_one_grid(
                [(r.name, s) for r, s in zip(readings, sides, strict=True)], options.dt
            )
            both[1] = both[1].shift(shift) if shift else both[1]
        if options.steps in ("truth", "estimate"):
            at = int(options.steps == "estimate")
            picked = len(readings[at].sheet) < len(moments[at]) and not options.interpolate
            own = moments[at] + shift * at if picked else np.zeros(0)
            both[1 - at] = steps.at_steps(both[1 - at], steps.labelled(both[at], own))
        return both

    def _probed(self, truth: Tracks, estimate: Tracks) -> tuple[Tracks, Tracks]:
        options = self.options
        if truth.dims and estimate.dims and truth.dims != estimate.dims:
            estimate = unchecked_copy(estimate, dims=truth.dims)
        # An option that the user gave, even at its default, settles the doubt that names it.
        settled = ["--steps"] * (options.steps is not None)
        if options.format == "mot" or any(each.has_corners for each in self.readings):
            settled.append("box_right")
        if options.shift is not None or checks.check_first_frame(self.readings, truth, estimate):
            settled.append("--shift")
        for message in probe_pair(truth, estimate, self.periodic):
            if not any(option in message for option in settled):
                warn(message)
        return truth, estimate


def several_sequences(reading: Reading, scenes: Scenes) -> InputError:
    """The refusal of a table with several scenes, where one set is asked for."""
    return InputError(
        f"{reading.name} holds {len(scenes.names):,} sequences in {scenes.where} "
        f"({listed(scenes.names)}), and a set is one scene. `ptgospa score` and score_folders "
        "score each apart; --columns unused=NAME reads all rows as one scene"
    )


def several_classes(name: str, classes: Sequence[str]) -> InputError:
    """The refusal of `--class each`, where one set is asked for."""
    return InputError(
        f"{name}: --class each gives a set for each of the classes {listed(classes)}; pick one, "
        "or let `ptgospa score` or score_folders score them all"
    )
