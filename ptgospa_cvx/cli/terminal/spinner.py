"""A spinner for long work."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn


@contextmanager
def spinner(title: str) -> Iterator[None]:
    """On a terminal, show the time spent, and the bounds or else what the solver is doing."""
    console = Console(stderr=True)
    if not console.is_terminal:
        yield
        return
    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    progress = Progress(*columns, console=console, transient=True, redirect_stdout=False)
    task = progress.add_task(title, total=None)

    class Update(logging.Handler):
        has_bounds = False

        def emit(self, record: logging.LogRecord) -> None:
            if hasattr(record, "bounds") or not self.has_bounds:
                self.has_bounds = hasattr(record, "bounds")
                progress.update(task, description=f"{title}: {record.getMessage()}")

    logger, handler = logging.getLogger("ptgospa_cvx.progress"), Update()
    logger.setLevel(logging.DEBUG)
    logger.addHandler(handler)
    try:
        with progress:
            yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(logging.NOTSET)
