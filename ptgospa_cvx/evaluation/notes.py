"""The notes and warnings of many pairs, wherever they were scored, each said once at home."""

import logging
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from ptgospa_cvx.errors import warn
from ptgospa_cvx.evaluation.dataset import Pair, label
from ptgospa_cvx.support.logs import Note

logger = logging.getLogger(__name__)

_NUMBER = re.compile(r"(?<![\w'])-?\d[\d,.]*")
_NAMED = 6


def pass_on(notes: Mapping[Pair, list[Note]]) -> list[Note]:
    """Say equal notes once, with a count, and list them all, each with its file or sequence.

    Warnings are equal if they differ only in their files. Other notes may differ in numbers too.
    """
    groups: dict[tuple[bool, str], dict[str, tuple[Note, Pair]]] = defaultdict(dict)
    for pair, own in notes.items():
        for note in own:
            placed = _placed(note, pair)
            groups[note.is_warning, _gist(note, pair)].setdefault(placed.text, (placed, pair))
    for (is_warning, _), group in sorted(groups.items(), key=lambda each: each[0][0]):
        (first, _), *others = group.values()
        more = f"likewise {len(others)} more"
        if is_warning:
            names = list(dict.fromkeys(pair.sequence for _, pair in others))
            listed = ", ".join(names[:_NAMED] + ["..."] * (len(names) > _NAMED))
            text = f"{first.text} ({more}, in {listed})" if others else first.text
            # A strict run has made errors of those that are about the input.
            warn(text, about_input=False, finding=first.finding)
        else:
            text = f"{first.text} ({more})" if others else first.text
            logger.info(text, extra={"finding": first.finding})
    return [note for group in groups.values() for note, _ in group.values()]


def _gist(note: Note, pair: Pair) -> str:
    marks = ("TRUTH", "ESTIMATE") if note.is_warning else ("FILE", "FILE")
    text = note.text.replace(label(pair.truth), marks[0]).replace(label(pair.estimate), marks[1])
    return text if note.is_warning else _NUMBER.sub("N", text)


def _placed(note: Note, pair: Pair) -> Note:
    """The note under its pair's name, unless it names a file."""
    if pair.problem or label(pair.truth) in note.text or label(pair.estimate) in note.text:
        return note
    where = f"{pair.tracker}, {pair.sequence}"
    finding = note.finding and replace(note.finding, where=where, cause=note.finding.message)
    return Note(f"{where}: {note.text}", note.is_warning, finding)
