"""The files that a command writes: checking them before the long work, and saving them."""

import json
import logging
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ptgospa_cvx.cli.options import OutputOptions
from ptgospa_cvx.errors import InputError
from ptgospa_cvx.support.atomic import atomic_path, check_target

logger = logging.getLogger(__name__)

TRACKS = (".csv", ".tsv", ".json")
RESULTS = (".json", ".csv", ".tex", ".html")
PICTURES = (".png", ".pdf", ".svg")

Writer = Callable[..., object]
"""A function that writes a file, given its path and the keyword `overwrite`."""


def check_targets(
    targets: Sequence[tuple[Path | None, Sequence[str]]], inputs: Sequence[Path], overwrite: bool
) -> None:
    """Each target that is given needs one of its suffixes, and must be free and writable."""
    if overwrite and not any(path for path, _ in targets):
        raise InputError("--overwrite does not apply, since no file is to be written")
    taken = {path.expanduser().resolve() for path in inputs}
    for path, suffixes in targets:
        if path is None:
            continue
        if suffixes and path.suffix.lower() not in suffixes:
            raise InputError(f"{path}: the name must end in {' or '.join(suffixes)}")
        if check_target(path, overwrite=True) in taken:
            raise InputError(f"{path} is named twice: it is also an input or another output")
        target = check_target(path, overwrite=overwrite)
        if not os.access(target.parent, os.W_OK):
            raise InputError(f"{path}: cannot write in the folder {target.parent}")
        taken.add(target)


def deliver(
    output: OutputOptions, write: Writer, record: Callable[[], Any], show: Callable[[], None]
) -> None:
    """Save first, since a reader may close the pipe; and print even if saving fails."""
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
