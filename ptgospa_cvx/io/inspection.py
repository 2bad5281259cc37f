"""How one or two sources are read, at a glance and with no solve."""

from dataclasses import dataclass
from typing import Any

from ptgospa_cvx.errors import InputError, watching
from ptgospa_cvx.io import selection
from ptgospa_cvx.io.columns.description import describe
from ptgospa_cvx.io.columns.model import Reading
from ptgospa_cvx.io.load.source import Readable
from ptgospa_cvx.io.opened import OpenedPair
from ptgospa_cvx.io.options import ReadOptions, Role
from ptgospa_cvx.io.pairing.coordinates import Space
from ptgospa_cvx.io.pairing.grids import describe as describe_grid
from ptgospa_cvx.io.reading import tracks_of
from ptgospa_cvx.io.rows import Tracks
from ptgospa_cvx.io.side import attentive, checked, interpreted, open_reading
from ptgospa_cvx.probes import probe_wraps
from ptgospa_cvx.support.card import Card
from ptgospa_cvx.support.words import count, label, span

_GROUNDS = {"user": "your word", "format": "the format", "name": "its name", "guess": "a guess"}


@dataclass(frozen=True)
class Inspection:
    """The `readings` of the sources by name, the `warnings`, and the `error` of a refusal."""

    readings: dict[str, dict[str, Any]]
    warnings: list[str]
    error: str | None = None

    def to_dict(self) -> dict[str, Any]:
        """All of it as plain JSON values."""
        return {"readings": self.readings, "warnings": self.warnings, "error": self.error}

    def tables(self) -> str:
        """A table for each source, as text."""
        return "\n\n".join(card.text() for card in map(_card, self.readings.values()))

    def _verdict(self) -> Card:
        notes = [f"warning: {label(each, 2000)}" for each in self.warnings]
        notes += [f"error: {label(self.error, 2000)}"] if self.error else []
        found = count(len(self.warnings), "warning") if self.warnings else "No warnings"
        return Card("Refused" if self.error else found, notes=notes)

    def __repr__(self) -> str:
        return f"{self.tables()}\n\n{self._verdict().text()}".lstrip()

    def _repr_html_(self) -> str:
        return "".join(c.html() for c in [*map(_card, self.readings.values()), self._verdict()])


def inspect(
    truth: Readable,
    estimate: Readable | None = None,
    options: ReadOptions | None = None,
    *,
    role: Role | None = None,
    variable: str | None = None,
    base: Any = None,
    periodic: Any = None,
    **changes: Any,
) -> Inspection:
    """How one source or a pair is read, with every warning that reading it would give.

    Each is a path, a DataFrame or a set. The keywords are those of `read_pair`; `role` and
    `variable` are for a single source. A refusal is shown beside what could be read. With
    `strict`, it is raised instead, and so is the first warning.
    """
    options = (options or ReadOptions()).updated(**changes)
    if role not in (None, "truth", "estimate") or (estimate is not None and (role or variable)):
        raise InputError("role is 'truth' or 'estimate'; it and variable are for a single source")
    sources: list[tuple[Readable, Role | None, str | None]] = [(truth, role, variable)]
    if estimate is not None:
        sources = [
            (truth, "truth", options.truth_variable),
            (estimate, "estimate", options.estimate_variable),
        ]
    readings: list[Reading] = []
    found: list[dict[str, Any]] = []
    lenient, error = options.updated(strict=False), None
    with watching(quiet=True) as messages, attentive(False):
        try:
            _read(sources, lenient, readings)
            found = (
                _pair(readings, lenient, base, periodic, messages)
                if estimate is not None
                else _one(readings[0], lenient)
            )
        except InputError as refusal:
            error = str(refusal)
    found = found or [describe(each) for each in readings]
    warnings = list(dict.fromkeys(messages))
    if options.strict and (error or warnings):
        raise InputError(error or f"{warnings[0]} (an error under --strict)")
    names = [each["source"] for each in found]
    if len(set(names)) < len(names):
        names = [
            f"{name} ({side})" for name, side in zip(names, ("truth", "estimate"), strict=True)
        ]
    for own, reading in zip(found, readings, strict=True):
        own["side"] = reading.side
    return Inspection(dict(zip(names, found, strict=True)), warnings, error)


def _read(
    sources: list[tuple[Readable, Role | None, str | None]],
    options: ReadOptions,
    readings: list[Reading],
) -> None:
    """Take every source as far as it goes, and then raise the first refusal."""
    errors: list[InputError] = []
    for source, side, variable in sources:
        try:
            readings.append(open_reading(source, side, options.of(side, "format"), variable))
        except InputError as error:
            errors.append(error)
    for at, reading in enumerate(readings):
        try:
            readings[at] = interpreted(reading, options, readings)
            readings[at] = checked(readings[at], options)
        except InputError as error:
            errors.append(error)
    if errors:
        raise errors[0]


def _one(reading: Reading, options: ReadOptions) -> list[dict[str, Any]]:
    (scenes,) = selection.scenes([reading])
    parts = [reading.take(scenes.rows(name)) for name in scenes.names] or [reading]
    whole = options.updated(cls=None) if options.cls == "each" else options
    sets = [tracks_of(part, whole) for part in parts]
    index = Space.of(reading).choose(options.dims)
    return [describe(reading, index, scenes.names) | _sizes(reading, sets)]


def _pair(
    readings: list[Reading], options: ReadOptions, base: Any, periodic: Any, messages: list[str]
) -> list[dict[str, Any]]:
    pair, sets = OpenedPair(readings, options, base, periodic), []
    for sequence, cls in pair.parts(pair.sequences):
        before = len(messages)
        sets.append(pair.sets(sequence, cls))
        messages += probe_wraps(*sets[-1], periodic)
        if part := ", ".join(filter(None, (sequence, cls))):
            messages[before:] = [f"{part}: {message}" for message in messages[before:]]
    described = zip(pair.describe().values(), pair.readings, strict=True)
    return [own | _sizes(r, [both[at] for both in sets]) for at, (own, r) in enumerate(described)]


def _sizes(reading: Reading, sets: list[Tracks]) -> dict[str, Any]:
    spans = [each.steps for each in sets if each.steps]
    grid = next((each.grid for each in sets if each.grid), None)
    kinds = reading.indices("class")[:1]
    return {
        "trajectories": sum(len(each.distinct) for each in sets),
        "states": sum(int(one.present.sum()) for each in sets for one in each.distinct),
        "steps": [min(s[0] for s in spans), max(s[-1] for s in spans)] if spans else None,
        "grid": grid and describe_grid(grid),
        "classes": sorted(str(c) for index in kinds for c in reading.sheet.distinct(index)[1]),
    }


def _card(reading: dict[str, Any]) -> Card:
    title = f"{label(reading['source'], 200)}: {reading['title']}"
    title += f", {count(reading['rows'], 'row')}" if reading["rows"] is not None else ""
    rows = [
        [
            f"{column['position']} {label(column['name'] or '')}".strip(),
            column["role"],
            label(column["detail"]),
            ""
            if column["role"] == "unused" and column["ground"] != "user"
            else _GROUNDS[column["ground"]],
        ]
        for column in reading["columns"]
    ]
    notes = []
    if reading["state"]:
        meaning = f" ({reading['meaning']})" if reading["meaning"] else ""
        notes.append(f"state: {', '.join(map(label, reading['state']))}{meaning}")
    for what in ("sequences", "classes"):
        if reading.get(what):
            notes.append(f"{what}: {label(selection.listed(reading[what]), 300)}")
    if reading.get("steps"):
        sizes = count(reading["trajectories"], "trajectory", "trajectories")
        notes.append(
            f"{sizes}, {count(reading['states'], 'state')}, steps {span(*reading['steps'])}"
        )
    if reading.get("grid"):
        notes.append(f"times: {reading['grid']}")
    side = f"{reading['side']} " if reading["side"] and "of the " not in title else ""
    table = [["column", "role", "as", "ground"], *rows]
    # A card aligns numbers to the right, and these are words.
    widths = [max(map(len, cells)) for cells in zip(*table, strict=True)]
    header, *rows = ([*map(str.ljust, cells, widths)] for cells in table)
    return Card(side + title, header, rows, notes)
