"""A spinner for long work."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn


@contextmanager
def spinner(title: str) -> Iterator[None]:
    """On a terminal, show the time spent, what the solver is doing, and the bounds so far."""
    console = Console(stderr=True)
    if not console.is_terminal:
        yield
        return
    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    progress = Progress(*columns, console=console, transient=True, redirect_stdout=False)
    task = progress.add_task(title, total=None)

    class Update(logging.Handler):
        doing, bounds = title, ""

        def emit(self, record: logging.LogRecord) -> None:
            if not hasattr(record, "bounds"):
                self.doing = f"{title}: {record.getMessage()}"
            else:
                self.doing = self.doing if self.bounds else title
                self.bounds = f"\n{record.getMessage()}"
            progress.update(task, description=self.doing + self.bounds)

    logger, handler = logging.getLogger("ptgospa_cvx.progress"), Update()
    logger.setLevel(logging.DEBUG)
    logger.addHandler(handler)
    try:
        with progress:
            yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(logging.NOTSET)
