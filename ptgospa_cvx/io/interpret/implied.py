"""Roles for the columns that JSON's structure implies: keys, and places in a list.

Such a column is what the records themselves lack: their step, or their id.
"""

import re

from ptgospa_cvx.errors import report
from ptgospa_cvx.findings import Hint, Remedy, error, note, warning
from ptgospa_cvx.io import names
from ptgospa_cvx.io.interpret.grouping import count_groups, holds_labels
from ptgospa_cvx.io.interpret.reading import Reading

_TIME = re.compile(r"\d{4}-\d\d-\d\d.*|\d+:\d\d.*")
_MEANINGS = {
    "key": "the keys",
    "number": "the numbers in the frames' names or ids",
    "order": "the places in the list, from 0",
    "place": "the places in each track's list, from its first step if it gives one, or else from 0",
}

KEYS = note(
    "implied-role",
    "the records have no {role}, so that is {title}: {meaning}",
    "JSON may give a record's step or id by its key, or its id by the list that it stands in.",
)
GUESSED_STEP = warning(
    "implied-step",
    "the records have no step or time, so the step is {title}: {meaning}",
    "JSON frames have no step or time. The step is taken from their order, or from numbers in "
    "their names or ids.",
    Remedy("confirms that", columns="step={column}"),
)
WHICH_KEY = error(
    "which-key",
    "the records stand under two keys, and only you can tell which is the step and which the id",
    "JSON records are nested under two numeric keys. Say in `columns` which is the step and which "
    "the id.",
    Hint("takes the outer for the step", columns="step={outer},id={inner}"),
    Hint("the inner", columns="step={inner},id={outer}"),
)
GUESSED_SCENES = warning(
    "implied-sequences",
    "the records stand in {count:,} groups, by {title}, and each is read as a sequence",
    "JSON records that have a time and an id are also grouped by keys or lists. Each group is "
    "read as a sequence.",
    Remedy("confirms that", columns="sequence={column}"),
)


def claim_implied(reading: Reading) -> None:
    """Give every implied column a role, once the named step, time and id have theirs."""
    sheet, header = reading.sheet, reading.sheet.header or []
    free = [index for index in reading.free() if header[index] in sheet.implied]
    # A key that only repeats its records' id or step says nothing.
    known = [*reading.clock, *reading.indices("id")]
    spare = [index for index in free if not any(_agree(reading, index, own) for own in known)]
    if not reading.clock:
        _claim_clock(reading, spare)
    if reading.clock and not reading.all("id"):
        _claim_id(reading, [index for index in spare if index not in reading.clock])
    for index in (each for each in free if each in reading.free()):
        taken = [*reading.clock, *reading.indices("id", "sequence")]
        count = count_groups(sheet, [index])
        is_group = index in spare and 1 < count < len(sheet) and _kind(reading, index) != "place"
        if is_group and reading.clock and not any(_agree(reading, index, own) for own in taken):
            reading.claim(index, "sequence", "guess")
            report(GUESSED_SCENES(reading.name, count=count, **reading.about(index)))
        else:
            reading.claim(index, "(the file's structure)", "guess")


def _agree(reading: Reading, *columns: int) -> bool:
    """Whether two columns make the same groups, and more than one."""
    counts = {count_groups(reading.sheet, each) for each in (columns[:1], columns[1:], columns)}
    return len(counts) == 1 and counts != {1}


def _kind(reading: Reading, index: int) -> str:
    return reading.sheet.implied[(reading.sheet.header or [])[index]]


def _claim_clock(reading: Reading, spare: list[int]) -> None:
    sheet, header = reading.sheet, reading.sheet.header or []
    found = [
        index
        for index in spare
        if sheet.is_numeric(index) or all(_TIME.fullmatch(str(c)) for c in sheet.first(index))
    ]
    if not reading.all("id"):
        # One of them must be the id, so only a name or a key of text can tell which.
        entries = {index: header[index].partition(".")[0] for index in found}
        named = [index for index in found if names.is_clock(entries[index])]
        others = [index for index in found if not names.means(entries[index], "id", "object id")]
        if not named and len(others) == len(spare) == 2:
            outer, inner = (reading.about(index)["column"] for index in others)
            report(WHICH_KEY(reading.name, outer=outer, inner=inner))
        found = named or (others if len(others) == 1 < len(spare) else [])
    if not found:
        return
    # The innermost is the frame, within any video. Its number says more than its place.
    index = found[-1]
    role = "step" if sheet.is_numeric(index) and _are_whole(reading, index) else "time"
    reading.claim(index, role, "guess")
    kind = _kind(reading, index)
    found_as = KEYS if kind == "key" else GUESSED_STEP
    report(found_as(reading.name, role=role, meaning=_MEANINGS[kind], **reading.about(index)))


def _are_whole(reading: Reading, index: int) -> bool:
    """Whether numbers count frames, unlike fractions or the readings of a clock."""
    values = reading.sheet.glance(index)
    return bool(((values % 1 == 0) & (abs(values) < 1e8)).all())


def _claim_id(reading: Reading, spare: list[int]) -> None:
    sheet = reading.sheet
    for index in reversed(spare):
        is_label = _kind(reading, index) != "number" and holds_labels(sheet, index)
        is_linking = count_groups(sheet, [index]) < len(sheet) or len(sheet) == 1
        if is_label and is_linking and not _agree(reading, index, *reading.clock):
            reading.claim(index, "id", "guess")
            meaning = _MEANINGS[_kind(reading, index)]
            report(KEYS(reading.name, role="id", meaning=meaning, **reading.about(index)))
            return
