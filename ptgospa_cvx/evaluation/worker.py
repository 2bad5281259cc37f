"""Scoring one pair of sources wherever it is sent, and bringing its notes home."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from ptgospa_cvx.errors import InputError, SolverError, explain_memory
from ptgospa_cvx.evaluation.dataset import Pair, Source, label
from ptgospa_cvx.evaluation.request import Request
from ptgospa_cvx.results.saving import to_row
from ptgospa_cvx.support.logs import Note, noting

if TYPE_CHECKING:
    from ptgospa_cvx.io.reading import Sources

INTERRUPTED = "interrupted", "stopped before it was scored"
"""The status and the error of a row until it has its figures."""

# Warning filters and log handlers belong to the process, so a Dask worker's threads take turns.
_turn = threading.Lock()


@dataclass
class Report:
    """A pair's rows, each of figures or of `status` and `error`; and how they came about.

    `notes` are what was logged, warned of or raised. `readings` say how each source was read.
    """

    rows: list[dict[str, Any]] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    readings: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def failure(cls, pair: Pair, status: str, error: object) -> Self:
        """The report of a pair that has no value."""
        notes = [] if status == INTERRUPTED[0] else [Note(str(error), True)]
        return cls([{"sequence": pair.sequence, "status": status, "error": str(error)}], notes)


def score_pair(
    request: Request,
    home: Path,
    pair: Pair,
    report: Report | None = None,
    opened: Sources | None = None,
    measure: Callable[..., Any] | None = None,
) -> Report:
    """A row for each sequence and class of the pair. A fault is reported, so that others go on.

    Relative paths start at `home`, whatever this process's own folder is. The rows go into
    `report` as they are finished. `measure` stands in for the request's own; either gives a
    result, or the row's own cells.
    """
    report = report or Report.failure(pair, *INTERRUPTED)
    collected = noting(report.notes.append, UserWarning, alone=True)
    with _turn, collected, _reported(report.rows[0], report):
        opened = opened or request.open(_from(home, pair.truth), _from(home, pair.estimate))
        report.readings = opened.describe()
        with request.watched():
            parts = pair.parts(opened)
        status, error = INTERRUPTED
        report.rows[:] = [
            {"sequence": name, "class": cls, "status": status, "error": error}
            for (_, cls), name in parts.items()
        ]
        for (scene, cls), row in zip(parts, report.rows, strict=True):
            with _reported(row, report):
                sides = request.sets(opened, label(pair.estimate), scene, cls)
                others = request.trackeval_scores(*sides)
                answer = (measure or request.measure)(*sides)
                figures = answer if isinstance(answer, dict) else to_row(answer.to_dict())
                del row["error"]
                row |= figures | ({**others.figures, "trackeval": others} if others else {})
        report.readings = opened.describe()  # Now with the rows that were kept.
    return report


def _from(home: Path, source: Source) -> Source:
    """The source by a path that leads to it from here; as it was given, if that does."""
    with suppress(OSError):  # This process's folder may be gone.
        if not isinstance(source, Path) or Path.cwd() == home:
            return source
    return home / source


@contextmanager
def _reported(row: dict[str, Any], report: Report) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        is_input = isinstance(error, InputError | OSError)
        is_known = is_input or isinstance(error, SolverError)
        text = str(error) if is_known else f"{type(error).__name__}: {error}"
        if isinstance(error, MemoryError):
            text = explain_memory(error)
        row |= {"status": "bad_input" if is_input else "failed", "error": text}
        report.notes.append(Note(text, True, getattr(error, "finding", None)))
