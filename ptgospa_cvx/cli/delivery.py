"""Saving and printing what a command has found."""

import json
import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ptgospa_cvx.cli.options import OutputOptions
from ptgospa_cvx.support.atomic import atomic_path

logger = logging.getLogger(__name__)

Writer = Callable[..., object]
"""A function that writes a file, given its path and the keyword `overwrite`."""


def deliver(
    output: OutputOptions, write: Writer, record: Callable[[], Any], show: Callable[[], None]
) -> None:
    """Save first, since a pipe may hold up the printing; and print even if saving fails."""
    try:
        save(write, output.out, output.overwrite)
    finally:
        if output.as_json:
            print(json.dumps(record()))
        else:
            show()


def save(write: Writer, path: Path | None, overwrite: bool) -> None:
    """Write a file, if it is asked for, and say so."""
    if path:
        write(path, overwrite=overwrite)
        logger.info(f"wrote {path}")


def write_picture(draw: Callable[[], Any], path: Path, *, overwrite: bool) -> None:
    """Write the figure that `draw` makes, with no display."""
    import matplotlib

    matplotlib.use("Agg")
    from matplotlib import pyplot

    from ptgospa_cvx.cli.terminal.spinner import spinner

    with spinner("drawing"), atomic_path(path, overwrite=overwrite) as draft:
        figure = draw()
        figure.savefig(draft, dpi=150)
    pyplot.close(figure)
