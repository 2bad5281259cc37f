"""The files that a command is to write, and the check of them before it starts."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.findings import flag
from ptgospa_cvx.support.atomic import check_target
from ptgospa_cvx.support.inputs import protect_inputs

TRACKS = (".csv", ".tsv", ".json")
RESULTS = (".json", ".csv", ".tex", ".html")
PICTURES = (".png", ".pdf", ".svg")


@dataclass(frozen=True)
class OutputFile:
    """Marks an option as a file to write. A path without such a mark counts as an input."""

    suffixes: Sequence[str]
    resumable: bool = False


@dataclass(frozen=True)
class OutputFolder:
    """Marks an option as a folder to write in. `files` lists what may be written there.

    Unless that list is `certain`, it is for the writer to refuse a file that exists.
    """

    files: Callable[[Path], Iterable[Path]]
    certain: bool = False


def check_targets(marks: Mapping[str, OutputFile | OutputFolder], values: dict[str, Any]) -> None:
    """Each output among a command's values must be no input, and be free and writable."""
    paths = {name: values[name] for name in marks if values[name] is not None}
    overwrite, resume = values.get("overwrite", False), values.get("resume", False)
    if overwrite and not paths:
        raise InputError("--overwrite does not apply, since no file is to be written")
    inputs = [value for name, value in values.items() if name not in marks]
    if module := (values.get("base") or "").rpartition(":")[0]:
        inputs.append(module.removesuffix(".py").replace(".", os.sep) + ".py")
    taken: set[Path] = set()
    for name, path in paths.items():
        mark = marks[name]
        files = _files(mark, name, path)
        protect_inputs(files, inputs)
        if isinstance(mark, OutputFile):
            _check_free(path, taken, overwrite or (resume and mark.resumable))
        elif mark.certain:
            for each in files if path.expanduser().exists() else [path]:
                _check_free(each, taken, overwrite)


def _files(mark: OutputFile | OutputFolder, name: str, path: Path) -> list[Path]:
    if isinstance(mark, OutputFile):
        if path.suffix.lower() not in mark.suffixes:
            raise InputError(f"{path}: the name must end in {' or '.join(mark.suffixes)}")
        return [path]
    folder = path.expanduser()
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{path} is a file, and {flag(name)} names a folder")
    return list(mark.files(folder))


def _check_free(path: Path, taken: set[Path], overwrite: bool) -> None:
    if check_target(path, overwrite=True) in taken:
        raise InputError(f"{path} is named twice: it is also another output")
    target = check_target(path, overwrite=overwrite)
    if not os.access(target.parent, os.W_OK):
        raise InputError(f"{path}: cannot write in the folder {target.parent}")
    taken.add(target)
