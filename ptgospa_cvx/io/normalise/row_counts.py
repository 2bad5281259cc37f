"""Nothing vanishes: each row of a source is kept, or counted under the code of what removed it."""

from collections import Counter
from collections.abc import Hashable, Mapping

import numpy as np

from ptgospa_cvx.findings import note
from ptgospa_cvx.io.load.source import Tracks
from ptgospa_cvx.io.normalise.classes import OTHER_CLASS
from ptgospa_cvx.io.normalise.masks import NO_POSITION
from ptgospa_cvx.io.normalise.states import States
from ptgospa_cvx.models import Mixture
from ptgospa_cvx.models.arrays import holes
from ptgospa_cvx.support.arrays import Ints

NOT_SCORED = note(
    "not-scored", "", "Counts rows of a sequence that was not taken, or of a refused source."
)
ZERO_EXISTENCE = note("zero-existence", "", "Counts rows whose probability of existence is 0.")

Fates = list[tuple[str, Ints]]


class RowCounts:
    """What became of a source's rows, in the sequences and classes that have been taken from it."""

    def __init__(self, whole: States) -> None:
        self._whole = whole
        self._parts: dict[Hashable, tuple[Fates, Mapping[str, int]]] = {}

    def add(self, part: Hashable, states: States, later: Mapping[str, int]) -> list[str]:
        """Record what the masks left of one part, and what pairing took `later`.

        If that leaves nothing, give the codes that took the rows.
        """
        fates, kept = list(states.removed), states.rows
        if len(states) and (absent := ~states.present).any():
            empty = holes(states.mean)
            fates += [(NO_POSITION.code, kept[empty]), (ZERO_EXISTENCE.code, kept[absent & ~empty])]
            kept = kept[~absent]
        self._parts[part] = [*fates, ("kept", kept)], later
        codes = [code for code, rows in fates if len(rows)] + [*+Counter(later)]
        left = size(stored) if (stored := self._whole.stored) is not None and later else len(kept)
        return [] if left > sum(later.values()) else list(dict.fromkeys(codes))

    def counts(self) -> dict[str, int]:
        """The rows that were "read", those "kept", and the others by code. A set's are states."""
        whole = self._whole
        if whole.stored is not None:
            read = size(whole.stored)
            counts = Counter({"kept" if self._parts else NOT_SCORED.code: read})
        else:
            counts = self._by_fate() + Counter(whole.reading.sheet.skipped)
            read = len(whole) + sum(len(rows) for _, rows in whole.removed)
            read += sum(whole.reading.sheet.skipped.values())
        for _, later in self._parts.values():
            counts.update({**later, "kept": -sum(later.values())})
        return {"read": read, "kept": 0, **+counts}

    def _by_fate(self) -> Counter[str]:
        """A row that several parts have met counts as kept if any of them kept it."""
        fates = [(NOT_SCORED.code, self._whole.rows), *self._whole.removed]
        fates += [fate for own, _ in self._parts.values() for fate in own]
        rank = {NOT_SCORED.code: 0, OTHER_CLASS.code: 1, "kept": 3}
        fates.sort(key=lambda fate: rank.get(fate[0], 2))
        last = np.full(max(rows.max(initial=-1) for _, rows in fates) + 1, len(fates))
        for at, (_, rows) in enumerate(fates):
            last[rows] = at
        counts: Counter[str] = Counter()
        for (code, _), number in zip(fates, np.bincount(last).tolist(), strict=False):
            counts[code] += number
        return counts


def size(tracks: Tracks) -> int:
    """The number of states in a set, or in all the hypotheses of a mixture."""
    sizes = np.array([each.present.sum() for each in tracks.distinct], np.int64)
    if isinstance(tracks, Mixture):
        return sum(int(sizes[members].sum()) for members in tracks.members())
    return int(sizes.sum())
