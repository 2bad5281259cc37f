"""Scoring one pair of files wherever it is sent, and bringing its notes home."""

import logging
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from ptgospa_cvx.errors import InputError, SolverError
from ptgospa_cvx.evaluation.dataset import Pair
from ptgospa_cvx.evaluation.request import Request
from ptgospa_cvx.io.saving.results import to_row

Note = tuple[int, str]

# Warning filters and log handlers belong to the process, so a Dask worker's threads take turns.
_turn = threading.Lock()


@dataclass(frozen=True)
class Report:
    """A row of figures, or of `status` and `error`; and each note with its logging level."""

    row: dict[str, Any]
    notes: list[Note] = field(default_factory=list)


def failure(status: str, error: object) -> dict[str, Any]:
    """The row of a pair that has no value."""
    return {"status": status, "error": str(error)}


def score_pair(request: Request, pair: Pair) -> Report:
    """The pair's row. Whatever goes wrong is reported in it, so that other pairs go on."""
    with _turn, _collected() as notes:
        try:
            row = to_row(request.measure(*request.read(pair.truth, pair.estimate)).to_dict())
        except (InputError, OSError) as error:
            row = failure("bad_input", error)
        except SolverError as error:
            row = failure("failed", error)
        except Exception as error:
            row = failure("failed", f"{type(error).__name__}: {error}")
    return Report(row, notes)


class _Collector(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.INFO)
        self.notes: list[Note] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.notes.append((logging.INFO, record.getMessage()))

    def show_warning(self, message: Warning | str, *details: Any, **more: Any) -> None:
        self.notes.append((logging.WARNING, str(message)))


@contextmanager
def _collected() -> Iterator[list[Note]]:
    logger, collector = logging.getLogger("ptgospa_cvx"), _Collector()
    handlers, level, propagate = logger.handlers, logger.level, logger.propagate
    logger.handlers, logger.propagate = [collector], False
    logger.setLevel(logging.INFO)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = collector.show_warning
            yield collector.notes
    finally:
        logger.handlers, logger.propagate = handlers, propagate
        logger.setLevel(level)
