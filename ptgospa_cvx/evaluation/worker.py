"""Scoring one pair of sources wherever it is sent, and bringing its notes home."""

from __future__ import annotations

import logging
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from ptgospa_cvx.errors import InputError, SolverError, warn, watching
from ptgospa_cvx.evaluation.dataset import Pair, Source, check_chosen, label
from ptgospa_cvx.evaluation.request import Request
from ptgospa_cvx.io.reading import OpenedPair
from ptgospa_cvx.io.saving.results import to_row

INTERRUPTED = "interrupted", "stopped before it was scored"
"""The status and the error of a row until it has its figures."""

Note = tuple[int, str]

# Warning filters and log handlers belong to the process, so a Dask worker's threads take turns.
_turn = threading.Lock()


@dataclass
class Report:
    """A pair's rows, each of figures or of `status` and `error`; and how they came about.

    `notes` have their logging levels, and `readings` say how each source was read.
    """

    rows: list[dict[str, Any]] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    readings: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def failure(cls, pair: Pair, status: str, error: object) -> Self:
        """The report of a pair that has no value."""
        return cls([{"sequence": pair.sequence, "status": status, "error": str(error)}])


def score_pair(
    request: Request,
    home: Path,
    pair: Pair,
    report: Report | None = None,
    opened: OpenedPair | None = None,
    measure: Callable[..., Any] | None = None,
) -> Report:
    """A row for each sequence and class of the pair. A fault is reported, so that others go on.

    Relative paths start at `home`, whatever this process's own folder is. The rows go into
    `report` as they are finished. `measure` stands in for the request's own; either gives a
    result, or the row's own cells.
    """
    report = report or Report.failure(pair, *INTERRUPTED)
    with _turn, _collected(report.notes), _reported(report.rows[0]):
        opened = opened or request.open(_from(home, pair.truth), _from(home, pair.estimate))
        report.readings = opened.describe()
        with watching(strict=request.read_options.strict):
            scenes = _scenes(pair, opened)
            parts = opened.parts(scenes)
        status, error = INTERRUPTED
        report.rows[:] = [
            {"sequence": scenes[scene], "class": cls, "status": status, "error": error}
            for scene, cls in parts
        ]
        for (scene, cls), row in zip(parts, report.rows, strict=True):
            with _reported(row):
                sides = request.sets(opened, label(pair.estimate), scene, cls)
                tally = request.tally(*sides)
                answer = (measure or request.measure)(*sides)
                figures = answer if isinstance(answer, dict) else to_row(answer.to_dict())
                del row["error"]
                row |= figures | ({**tally.figures, "tally": tally} if tally else {})
    return report


def _from(home: Path, source: Source) -> Source:
    """The source by a path that leads to it from here; as it was given, if that does."""
    with suppress(OSError):  # This process's folder may be gone.
        if not isinstance(source, Path) or Path.cwd() == home:
            return source
    return home / source


def _scenes(pair: Pair, opened: OpenedPair) -> dict[str | None, str]:
    """The sequences inside the sources, with their rows' names. The truth says which there are."""
    known = opened.truth_sequences or opened.sequences
    if pair.chosen is not None:
        check_chosen(pair.chosen, known or [pair.sequence], pair.truth)
    if not known:
        return {None: pair.sequence}
    kept = [name for name in known if pair.chosen is None or name in pair.chosen]
    estimate = label(pair.estimate)
    if pair.chosen is None and (spare := [n for n in opened.sequences if n not in known]):
        warn(f"{estimate}: not scored, for want of a truth: {', '.join(spare)}")
    offered = opened.estimate_sequences
    if offered and (empty := [name for name in kept if name not in offered]):
        warn(f"{estimate} has no rows for {', '.join(empty)}, so all there is missed")
    if pair.alone:
        return {name: name for name in kept}
    return {name: pair.sequence + f"/{name}" * (len(kept) > 1) for name in kept}


@contextmanager
def _reported(row: dict[str, Any]) -> Iterator[None]:
    try:
        yield
    except (InputError, OSError) as error:
        row |= {"status": "bad_input", "error": str(error)}
    except SolverError as error:
        row |= {"status": "failed", "error": str(error)}
    except Exception as error:
        row |= {"status": "failed", "error": f"{type(error).__name__}: {error}"}


class _Collector(logging.Handler):
    def __init__(self, notes: list[Note]) -> None:
        super().__init__(logging.INFO)
        self.notes = notes

    def emit(self, record: logging.LogRecord) -> None:
        self.notes.append((logging.INFO, record.getMessage()))

    def show_warning(self, message: Warning | str, *details: Any, **more: Any) -> None:
        self.notes.append((logging.WARNING, str(message)))


@contextmanager
def _collected(notes: list[Note]) -> Iterator[None]:
    logger, collector = logging.getLogger("ptgospa_cvx"), _Collector(notes)
    handlers, level, propagate = logger.handlers, logger.level, logger.propagate
    logger.handlers, logger.propagate = [collector], False
    logger.setLevel(logging.INFO)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = collector.show_warning
            yield
    finally:
        logger.handlers, logger.propagate = handlers, propagate
        logger.setLevel(level)
