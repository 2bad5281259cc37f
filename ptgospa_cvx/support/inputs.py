"""The check that no result takes the place of an input."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.support.atomic import PathLike

_RESULT = re.compile(rb"ptgospa-(result|bench|survey|landscape|mps)/\d")
_REPORT = re.compile(rb"ptgospa-cvx")
_HEAD = 1 << 24
"""The bytes in which a result says what it is. A report does so after its pictures."""


def protect_inputs(targets: Iterable[PathLike], given: object) -> None:
    """Refuse to write to a file that was given as an input, or that lies in a folder of inputs.

    `given` holds a call's other arguments, in any lists and mappings. Each `Path` there is an
    input, and so is each text that names a file. Files are told apart as the system does it, so
    no link or spelling hides one. A folder may get a new file, and an earlier result is no input.
    """
    for target in targets:
        place = os.path.expanduser(target)
        if not os.path.isfile(place):
            continue
        for source in _sources(given):
            if os.path.samefile(source, place):
                cause = f"is named twice: it is also an input, as {source}"
            elif source.is_dir() and not _is_result(place) and _holds(source, place):
                cause = f"lies in {source}, a folder of inputs"
            else:
                continue
            raise InputError(f"{target} {cause}; choose another name for the output")


def _sources(given: object) -> Iterator[Path]:
    if isinstance(given, Mapping | list | tuple):
        for each in given.values() if isinstance(given, Mapping) else given:
            yield from _sources(each)
    elif isinstance(given, str | os.PathLike):
        path = Path(os.path.expanduser(given))
        if isinstance(given, os.PathLike) and os.path.isdir(path):
            yield path
        # A path may run on through an archive.
        yield from filter(os.path.isfile, (path, *path.parents))


def _is_result(path: str) -> bool:
    mark = _REPORT if path.lower().endswith((".html", ".tex")) else _RESULT
    with suppress(OSError), open(path, "rb") as file:
        return bool(mark.search(file.read(_HEAD)))
    return False


def _holds(folder: Path, path: str) -> bool:
    """Whether a folder has this file at any depth, also by a link to it or to its folder."""
    wanted, seen = os.stat(path), set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        if (real := os.path.realpath(parent)) in seen:
            folders.clear()
            continue
        seen.add(real)
        for name in names:
            with suppress(OSError):  # A link that leads nowhere.
                if os.path.samestat(os.stat(os.path.join(parent, name)), wanted):
                    return True
    return False
