"""How one or two sources are read, at a glance and with no solve."""

from dataclasses import dataclass, field, replace
from typing import Any

from ptgospa_cvx.errors import InputError, holding, report, strictly, watching, worded, worded_for
from ptgospa_cvx.findings import Finding
from ptgospa_cvx.io.interpret.reading import Reading
from ptgospa_cvx.io.load.source import Readable, Tracks
from ptgospa_cvx.io.normalise.row_counts import RowCounts
from ptgospa_cvx.io.normalise.states import States
from ptgospa_cvx.io.pair.grids import describe as describe_grid
from ptgospa_cvx.io.reading.advice import CALLERS
from ptgospa_cvx.io.reading.description import describe
from ptgospa_cvx.io.reading.functions import open_one, open_pair
from ptgospa_cvx.io.reading.sources import Sources
from ptgospa_cvx.probes import probe_wraps
from ptgospa_cvx.read_options import ReadOptions, Role
from ptgospa_cvx.support.card import Card
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.keywords import READ_FOR, READING_PAIR
from ptgospa_cvx.support.words import count, label, listed, span

_GROUNDS = {"user": "your word", "format": "the format", "name": "its name", "guess": "a guess"}


@dataclass(frozen=True)
class Inspection:
    """How one source or a pair is read.

    Attributes:
        readings: By the name of each source, its format, its state and its columns' roles.
        warnings: The warnings that reading gives, in words.
        error: The message of a refusal, or None.
        findings: Every note, warning and error, each with its `code`, `severity`, `message` and
            `remedies`. A remedy is a dictionary of keywords that makes the finding go.
    """

    readings: dict[str, dict[str, Any]]
    warnings: list[str]
    error: str | None = None
    findings: list[Finding] = field(default_factory=list)

    @property
    def rows(self) -> dict[str, dict[str, int]]:
        """By side, the rows "read", those "kept", and the rest by the code of what removed them.

        One source without a role is under "source".
        """
        counted = (each for each in self.readings.values() if "counts" in each)
        return {each["side"] or "source": each["counts"] for each in counted}

    def to_dict(self) -> dict[str, Any]:
        """All of it as plain JSON values."""
        findings = [each.to_dict() for each in self.findings]
        return {**vars(self), "findings": findings, "rows": self.rows}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle of an earlier release has no findings.
        vars(self).update(state, findings=state.get("findings", []))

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


@documented(READ_FOR, READING_PAIR)
def inspect(
    truth: Readable,
    estimate: Readable | None = None,
    options: ReadOptions | None = None,
    *,
    role: Role | None = None,
    variable: str | None = None,
    base: Any = None,
    periodic: Any = None,
    metric: str = "ptgospa",
    **changes: Any,
) -> Inspection:
    """Show how one source or a pair is read, with every warning that reading it would give.

    A refusal is not raised, but shown beside what could be read.

    Args:
        truth: The path of a file, a DataFrame or a set.
        estimate: A second source, to be read with the first as `read_pair` would. By default the
            first is read alone.
        role: For a single source, "truth" or "estimate". It is needed only for a file that flags
            rows to ignore, which a truth leaves out.
        variable: For a single source, the MATLAB struct or the worksheet to read.
        strict: Whether to raise a refusal, or else the first warning, as an `InputError`.
        **changes: More keywords, which `help` lists with all the other arguments.

    Returns:
        An `Inspection`. Print it to see what each column was taken for. It has the `warnings`, any
        `error`, and all `findings` with their codes and remedies. `rows` counts what was kept.

    Example:
        >>> import pandas as pd
        >>> import ptgospa_cvx as pt
        >>> rows = pd.DataFrame({"frame": [1, 2, 3], "id": 1, "x": [0, 10, 99], "y": 0})
        >>> found = pt.inspect(rows, role="truth", where="x<50")
        >>> found.rows
        {'truth': {'read': 3, 'kept': 2, 'where': 1}}
        >>> found.warnings, found.error
        ([], None)
    """
    options = (options or ReadOptions()).updated(**changes)
    if role not in (None, "truth", "estimate") or (estimate is not None and (role or variable)):
        raise InputError("role is 'truth' or 'estimate'; it and variable are for a single source")
    readings: list[Reading] = []
    lenient, described = options.updated(strict=False), []
    with worded_for(CALLERS[1 if estimate is None else 2]):
        with watching(quiet=True, allow=options.allow), holding() as found:
            try:
                if estimate is None:
                    whole = lenient.updated(cls=None) if options.cls == "each" else lenient
                    sources = open_one(truth, role, whole, variable, readings)
                else:
                    known = {"base": base, "periodic": periodic, "metric": metric}
                    sources = open_pair(truth, estimate, lenient, readings=readings, **known)
                described = _take_all(sources, found)
            except InputError as refusal:
                found.append(refusal.finding)
        findings = list(dict.fromkeys(found))
        report(*(each for each in findings if each.severity == "note"))
        doubts = [each for each in findings if each.severity == "warning"]
        warnings = list(dict.fromkeys(map(worded, doubts)))
        errors = [each for each in findings if each.severity == "error"]
        if options.strict and (errors or doubts):
            raise InputError(errors[0]) if errors else strictly(doubts[0], warnings[0])
        error = worded(errors[0]) if errors else None
    described = described or [
        describe(r) | {"counts": RowCounts(States(r)).counts()} for r in readings
    ]
    names = [each["source"] for each in described]
    for at, reading in enumerate(readings):
        described[at]["side"] = reading.side
        names[at] += f" ({reading.side})" * (len({each.name for each in readings}) < len(readings))
    return Inspection(dict(zip(names, described, strict=True)), warnings, error, findings)


def _take_all(sources: Sources, found: list[Finding]) -> list[dict[str, Any]]:
    """Make the sets of every sequence and class, and say in each warning which it is about."""
    sets = []
    for sequence, cls in sources.parts(sources.sequences):
        before = len(found)
        sets.append(sources.sets(sequence, cls))
        if len(sources.sides) == 2:
            report(*probe_wraps(sets[-1][0], sets[-1][1], sources.periodic))
        if part := ", ".join(filter(None, (sequence, cls))):
            found[before:] = [
                f if f.severity == "note" else replace(f, where=f"{part}: {f.where}".strip(": "))
                for f in found[before:]
            ]
    described = zip(sources.describe().values(), sources.sides, strict=True)
    return [
        own | _sizes(side.reading, [each[at] for each in sets])
        for at, (own, side) in enumerate(described)
    ]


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
            notes.append(f"{what}: {label(listed(reading[what]), 300)}")
    if reading.get("steps"):
        sizes = count(reading["trajectories"], "trajectory", "trajectories")
        notes.append(
            f"{sizes}, {count(reading['states'], 'state')}, steps {span(*reading['steps'])}"
        )
    if len(counts := reading.get("counts", {})) > 2:
        notes.append(f"rows: {', '.join(f'{number:,} {code}' for code, number in counts.items())}")
    if reading.get("grid"):
        notes.append(f"times: {reading['grid']}")
    side = f"{reading['side']} " if reading["side"] and "of the " not in title else ""
    table = [["column", "role", "as", "ground"], *rows]
    # A card aligns numbers to the right, and these are words.
    widths = [max(map(len, cells)) for cells in zip(*table, strict=True)]
    header, *rows = ([*map(str.ljust, cells, widths)] for cells in table)
    return Card(side + title, header, rows, notes)
