"""Sending the package's log and warnings to a function, for the length of one block."""

import logging
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from ptgospa_cvx.findings import Finding


class Note(NamedTuple):
    """What was logged, warned of or raised, in the caller's words."""

    text: str
    is_warning: bool
    finding: Finding | None = None


@contextmanager
def logging_to(
    listener: Callable[[logging.LogRecord], None],
    level: int,
    name: str = "ptgospa_cvx",
    *,
    alone: bool = False,
) -> Iterator[None]:
    """Call `listener` with each record of at least this level. If `alone`, no other hears it."""

    class Handler(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            listener(record)

    logger = logging.getLogger(name)
    handlers, propagate, before = logger.handlers, logger.propagate, logger.level
    logger.handlers = [Handler(level)] if alone else [*handlers, Handler(level)]
    logger.propagate = propagate and not alone
    logger.setLevel(level)
    try:
        yield
    finally:
        logger.handlers, logger.propagate = handlers, propagate
        logger.setLevel(before)


@contextmanager
def noting(
    listener: Callable[[Note], None], category: type[Warning], *, alone: bool = False
) -> Iterator[None]:
    """Call `listener` with each note and warning. No outer filter hides those of `category`."""

    def logged(record: logging.LogRecord) -> None:
        listener(Note(record.getMessage(), False, getattr(record, "finding", None)))

    def warned(message: Warning | str, *details: Any, **more: Any) -> None:
        listener(Note(str(message), True, getattr(message, "finding", None)))

    with logging_to(logged, logging.INFO, alone=alone), warnings.catch_warnings():
        warnings.simplefilter("default", category)
        warnings.showwarning = warned
        yield
