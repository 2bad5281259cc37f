"""One source or two that have been read, and the sets that each sequence and class gives."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from ptgospa_cvx.errors import InputError, report
from ptgospa_cvx.io import checks
from ptgospa_cvx.io.checks.boxes import layout_explained
from ptgospa_cvx.io.checks.classes import SEVERAL_CLASSES, one_sided
from ptgospa_cvx.io.checks.scenes import SEVERAL_SEQUENCES, about
from ptgospa_cvx.io.checks.sets import Part
from ptgospa_cvx.io.filters.masks import by_step, filtered
from ptgospa_cvx.io.interpret.reading import Reading
from ptgospa_cvx.io.load.source import Tracks, name_of
from ptgospa_cvx.io.normalise.classes import OTHER_CLASS, of_class
from ptgospa_cvx.io.normalise.cuboids import require_cuboids
from ptgospa_cvx.io.normalise.geodesy import in_metres
from ptgospa_cvx.io.normalise.identities import Label
from ptgospa_cvx.io.normalise.masks import UNSCORED, masked
from ptgospa_cvx.io.normalise.mixtures import with_hypotheses
from ptgospa_cvx.io.normalise.row_counts import RowCounts
from ptgospa_cvx.io.normalise.states import States
from ptgospa_cvx.io.pair.classes import every_class, without_padded_class
from ptgospa_cvx.io.pair.coordinates import in_one_space
from ptgospa_cvx.io.pair.cuboids import with_cuboids
from ptgospa_cvx.io.pair.distractors import without_distractors
from ptgospa_cvx.io.pair.steps import grid_of, moments_of, to_sets
from ptgospa_cvx.io.reading.advice import Adviser
from ptgospa_cvx.io.reading.description import describe
from ptgospa_cvx.io.reading.stages import Given, to_states
from ptgospa_cvx.models.base import unchecked_copy
from ptgospa_cvx.read_options import ReadOptions
from ptgospa_cvx.support.words import listed


class Sources:
    """A truth and an estimate, or one source, read once. `base` and `periodic` are the metric's.

    `sequences` names the scenes of either side, and is empty unless a side has several. Even if
    the sources are refused, a list that is passed as `readings` gets what could be read.
    """

    def __init__(
        self,
        given: Given,
        options: ReadOptions,
        base: Any = None,
        periodic: Any = None,
        readings: list[Reading] | None = None,
        needs_ids: bool = True,
    ) -> None:
        self.options, self.periodic, self.needs_ids = options, periodic, needs_ids
        base = base.lower() if isinstance(base, str) else base
        names = {side: name_of(source, side) for side, (source, _) in given.items()}
        self._adviser = Adviser(names, options)
        with self._adviser.reading():
            readings = [] if readings is None else readings
            sides = to_states(given, self._adviser, readings, needs_ids=needs_ids)
            sides = with_cuboids(in_one_space(sides, options, base), base)
            # Both sides at once, so that one remedy can mend both.
            tables = (each.reading for each in sides if each.needs_cuboids and len(each))
            self._adviser.each(require_cuboids, tables)
            self.sides = without_padded_class(sides, options)
            checks.run(checks.OF_SIDES, self.sides, options)
            checks.run(
                checks.OF_BOXES if base == "iou" else checks.OF_POSITIONS, self.sides, options
            )
            if base != "iou" and not periodic:
                checks.run(checks.OF_LENGTHS, self.sides, options)
        self._row_counts = [RowCounts(each) for each in self.sides]
        own = [each.scenes.names for each in self.sides]
        own = own if max(map(len, own)) > 1 else [[], []]
        self.truth_sequences, self.estimate_sequences = own[0], own[-1]
        self.sequences = list(dict.fromkeys([*own[0], *own[-1]]))

    @cached_property
    def classes(self) -> list[str]:
        """The classes of the rows that count, on either side."""
        with self._adviser.reading():
            return every_class(self.sides, self.options)

    @property
    def rows(self) -> dict[str, dict[str, int]]:
        """By side, the rows that were read and what became of them, in the sets taken so far."""
        sides = zip(self.sides, self._row_counts, strict=True)
        return {side.side or "source": rows.counts() for side, rows in sides}

    def parts(self, sequences: Iterable[str | None]) -> list[tuple[str | None, str | None]]:
        """The arguments of `sets` for these sequences and, under `cls="each"`, every class."""
        classes: list[str | None] = [*self.classes] if self.options.cls == "each" else []
        return list(product([*sequences] or [None], classes or [None]))

    def describe(self) -> dict[str, Any]:
        """By side, its reading and its `counts` of rows as plain JSON values."""
        return {
            name: describe(side.reading, side.chosen, side.scenes.names) | {"counts": counts}
            for side, (name, counts) in zip(self.sides, self.rows.items(), strict=True)
        }

    def sets(self, sequence: str | None = None, cls: Label | None = None) -> tuple[Tracks, ...]:
        """A set for each side, of one sequence and one class. A side without such rows is empty."""
        options = self.options
        with self._adviser.reading(), ExitStack() as blocks:
            for side in self.sides:
                blocks.enter_context(layout_explained(side.reading))
            whole = self._of_sequence(sequence)
            scored = self._masked(whole, cls)
            chosen, lost = zip(*(filtered(each, options, whole) for each in scored), strict=True)
            needs_moments = options.steps or options.interpolate
            moments = [moments_of(each) if needs_moments else np.zeros(0) for each in whole]
            left = [*map(with_hypotheses, chosen, scored)]
            checks.run(checks.OF_STATES, left, options)
            states = [*map(in_metres, left)] if options.geodetic else left
            is_thinned = [*map(len, chosen)] != [*map(len, scored)]
            grid = grid_of(scored, options) if is_thinned else None
            sets, unpaired = to_sets(states, moments, options, grid)
            for at, side in enumerate(states):
                sets[at], by_steps = by_step(sets[at], side, options)
                lost[at].update(by_steps + Counter(unpaired[at]))
            if sets[0].dims and sets[-1].dims and sets[0].dims != sets[-1].dims:
                sets[-1] = unchecked_copy(sets[-1], dims=sets[0].dims)
            sides = zip(self._row_counts, states, lost, strict=True)
            emptied = [rows.add((sequence, cls), own, later) for rows, own, later in sides]
            part = Part(self.sides, left, sets, emptied, options, self.periodic, self.needs_ids)
            checks.run(checks.OF_SETS, part)
            return tuple(sets)

    def _of_sequence(self, sequence: str | None) -> list[States]:
        if sequence is None and self.sequences:
            most = max(self.sides, key=lambda side: len(side.scenes.names))
            report(SEVERAL_SEQUENCES(most.name, number=len(most.scenes.names), **about(most)))
        if sequence is not None and sequence not in self.sequences:
            there = listed(self.sequences) or "none"
            raise InputError(f"there is no sequence {sequence!r}; there are {there}")
        return [each if sequence is None else each.in_sequence(sequence) for each in self.sides]

    def _masked(self, sides: Sequence[States], cls: Label | None) -> list[States]:
        """What the protocol, each side's own masks and the class leave."""
        options = self.options
        wanted = [options.of(each.side, "class") if cls is None else cls for each in sides]
        if "each" in wanted and cls is None:
            report(SEVERAL_CLASSES(sides[0].name, classes=listed(self.classes)))
        if options.distractors != "keep":
            rule = options.distractors, wanted[0], options.shift or 0
            sides = without_distractors(sides[0], sides[1], *rule)
        sides = [masked(each, UNSCORED, options) for each in sides]
        kept = [of_class(side.reading, own) for side, own in zip(sides, wanted, strict=True)]
        picked = [at for at, s in enumerate(sides) if wanted[at] is not None and s.has("class")]
        if len(sides) == 2 and len(picked) == 1:
            report(*one_sided(sides[picked[0]], kept[picked[0]], sides[1 - picked[0]]))
        return [side.without(OTHER_CLASS, ~own) for side, own in zip(sides, kept, strict=True)]
