"""A spinner for long work."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from ptgospa_cvx.support.logs import logging_to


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
    doing, bounds = title, ""

    def update(record: logging.LogRecord) -> None:
        nonlocal doing, bounds
        if not hasattr(record, "bounds"):
            doing = f"{title}: {record.getMessage()}"
        else:
            doing = doing if bounds else title
            bounds = f"\n{record.getMessage()}"
        progress.update(task, description=doing + bounds)

    with logging_to(update, logging.DEBUG, "ptgospa_cvx.progress"), progress:
        yield
