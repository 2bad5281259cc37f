"""The finished sets of one sequence and class, held against their sources and each other."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.files.archives import read_bytes
from ptgospa_cvx.findings import Finding, Remedy, warning
from ptgospa_cvx.io.checks.boxes import corners
from ptgospa_cvx.io.filters.masks import FILTERS
from ptgospa_cvx.io.load.source import Tracks
from ptgospa_cvx.io.normalise.classes import OTHER_CLASS
from ptgospa_cvx.io.normalise.row_counts import ZERO_EXISTENCE
from ptgospa_cvx.io.normalise.states import States
from ptgospa_cvx.io.pair.steps import moments_of
from ptgospa_cvx.models.cuboids import CUBOID
from ptgospa_cvx.probes import coverage, probe_pair, space, timing, tracks
from ptgospa_cvx.read_options import ReadOptions
from ptgospa_cvx.support.words import count

EMPTY_SIDE = warning(
    "empty-side",
    "the {side} has no rows, so {effect}",
    "One side has no rows. Check that the run or the export did not fail.",
)
NOTHING_LEFT = warning(
    "nothing-left",
    "no state is left, as every row is counted as {codes}",
    "Every row of one side was removed, for example by a protocol or a flag.",
)
PAST_THE_END = warning(
    "past-sequence-length",
    "it goes on for {steps} after the seqLength of {length} in {info}, and those states are scored",
    "MOTChallenge's `seqinfo.ini` gives a sequence's length, and a side goes on after that.",
    Remedy("scores the truth's steps alone", steps="{truth}"),
)
FIRST_FRAME = warning(
    "first-frame",
    "it {cause}, so the estimate is likely one frame {how}",
    "One side seems to count its frames from 0, and the other from 1.",
    Remedy("undoes that", shift="{shift}"),
    Remedy("keeps it as it is", shift=0),
)

_EFFECTS = {"truth": "every estimate counts as false", "estimate": "every truth counts as missed"}


@dataclass(frozen=True)
class Part:
    """One sequence and class: the `whole` sides, what the masks `left`, and the `sets` of that."""

    whole: Sequence[States]
    left: Sequence[States]
    sets: Sequence[Tracks]
    emptied_by: Sequence[Sequence[str]]
    """For a side that had rows and has no state, the codes that took them."""
    options: ReadOptions
    periodic: Any
    needs_ids: bool


def empty(part: Part) -> Iterator[Finding]:
    """A side without a state. A stored set may be empty, and so may a truth of KITTI's."""
    for whole, codes in zip(part.whole, part.emptied_by, strict=True):
        # A filter, an absent class and scores that are all 0 have warnings of their own.
        told = {*FILTERS, OTHER_CLASS.code, *[ZERO_EXISTENCE.code] * (not whole.has("existence"))}
        may_be_empty = whole.reading.is_stored or whole.reading.format.name == "kitti"
        if whole.is_empty and not whole.removed and whole.side and not may_be_empty:
            yield EMPTY_SIDE(whole.name, side=whole.side, effect=_EFFECTS[whole.side])
        elif codes and not {*codes} & told and part.options.cls != "each":
            yield NOTHING_LEFT(whole.name, codes=" or ".join(codes))


def sequence_length(part: Part) -> Iterator[Finding]:
    """Steps after the last that the truth's folder says there is."""
    truth = part.whole[0]
    path = Path(truth.name)
    is_framed = truth.side == "truth" and truth.stored is None and not part.sets[0].grid
    if not (is_framed and path.suffix) or len(truth.scenes.names) > 1:
        return
    for folder in (path.parent, *[path.parent.parent] * (path.parent.name == "gt")):
        text = b""
        with suppress(InputError):
            text = read_bytes(folder / "seqinfo.ini")
        if stated := re.search(rb"(?im)^[^\S\n]*seqLength\s*[=:]\s*(\d{1,9})", text):
            length, ends = (
                int(stated[1]),
                [each.steps[-1] if each.steps else 0 for each in part.sets],
            )
            for side, end in zip(part.whole, ends, strict=True):
                if end > length:
                    fields = {"length": length, "info": folder / "seqinfo.ini"}
                    fix = "truth" if ends[0] <= length else None
                    steps = count(end - length, "step")
                    yield PAST_THE_END(side.name, steps=steps, truth=fix, **fields)
            return


def probes(part: Part) -> Iterator[Finding]:
    """What the probes find, but for doubts that are told already, or that an option has settled."""
    if len(part.sets) < 2:
        return
    options, settled = part.options, set()
    if options.steps is not None:
        settled |= {coverage.SPARSE_TRUTH.code, coverage.PARTIAL_TRUTH.code}
    if _filters_explain_gaps(part):
        settled |= {coverage.SPARSE_TRUTH.code, coverage.PARTIAL_TRUTH.code}
        settled |= {coverage.SPARSE_ESTIMATE.code, coverage.PARTIAL_ESTIMATE.code}
    told = [] if options.shift is not None else list(_first_frame(part))
    if told or options.shift is not None:
        settled |= {timing.SHIFTED.code, timing.RENUMBERED.code}
    yield from told
    labels = [each.dims or [*map(str, each.chosen)] for each in part.left]
    sizes = [*map(_size_columns, part.left)] if part.left[0].needs_cuboids else None
    known: dict[str, Any] = {"identities": part.needs_ids, "allow": options.allow}
    found = probe_pair(part.sets[0], part.sets[1], part.periodic, labels, sizes, **known)
    is_mot = "mot" in (options.format, options.truth_format, options.estimate_format)
    if found and (is_mot or any(any(corners(each.reading, options)) for each in part.whole)):
        settled |= {tracks.MOVING_SIZES.code, space.FAR_CORNER.code}
    yield from (each for each in found if each.code not in settled)


def _size_columns(side: States) -> list[str]:
    """The columns of a table's length, width and any height."""
    found = filter(None, (side.reading.one("cuboid", part) for part in CUBOID[3:6]))
    return [side.reading.about(each)["column"] for each in found if not side.reading.is_stored]


def _filters_explain_gaps(part: Part) -> bool:
    """Whether the sides had rows at nearly the same steps until filters took some."""
    if not any(code in FILTERS for each in part.left for code, _ in each.removed):
        return False
    truth, estimate = map(moments_of, part.whole)
    return len(np.intersect1d(truth, estimate)) > 0.9 * len(np.union1d(truth, estimate))


def _first_frame(part: Part) -> Iterator[Finding]:
    (truth, estimate), name = part.sets, part.whole[1].name
    if truth.grid or all(each.start for side in (truth, estimate) for each in side.distinct):
        return
    first, second = truth.steps, estimate.steps
    if not first or not second:
        return
    starts = [each.reading.format.first_frame for each in part.whole]
    starts = [
        1 if s is None and w.reading.centred else s for s, w in zip(starts, part.whole, strict=True)
    ]
    one_early = second == range(first.start - 1, first.stop - 1)
    one_late = first == range(second.start - 1, second.stop - 1)
    if second[0] == 0 < first[0] and starts[0] != 0 and (1 in starts or one_early):
        cause = "starts at frame 0, but the truth counts from 1"
        yield FIRST_FRAME(name, cause=cause, how="early", shift=1)
    elif first[0] == 0 and one_late and starts[1] != 0:
        cause = "starts and ends a frame after a truth that counts from 0"
        yield FIRST_FRAME(name, cause=cause, how="late", shift=-1)
