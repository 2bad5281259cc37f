"""A record without its author's absolute paths, for pages that are to be shared."""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

_INPUTS = ("truth", "estimate", "estimates")
_OPTIONS = ("read_options", "solver_options", "truth_file", "readings")


def with_relative_paths(record: Mapping[str, Any]) -> dict[str, Any]:
    """A copy in which every path, in a message too, is relative to the inputs' common folder.

    If an input was given as a relative path, that folder is the working one, so that it can stay
    as typed. Files that share no folder below the root, or below the home folder, have one each.
    """
    inputs = [Path(text) for key in _INPUTS for text in _texts(record.get(key))]
    # An option names a file only if its folder exists: a column may be called /odom/x.
    named = [Path(text) for key in _OPTIONS for text in _texts(record.get(key))]
    files = [path for path in inputs if path.is_absolute()]
    files += [path for path in named if path.is_absolute() and os.path.isdir(path.parent)]
    typed = any(not path.is_absolute() and os.path.exists(path) for path in inputs)
    shown = _folders(files, typed)
    if not shown:
        return dict(record)
    longest_first = "|".join(map(re.escape, sorted(shown, key=len, reverse=True)))
    folder = re.compile(rf"(?<![\w./\\])(?:{longest_first})")
    return dict(_changed(record, lambda text: folder.sub(lambda found: shown[found[0]], text)))


def _folders(files: list[Path], typed: bool) -> dict[str, str]:
    """What stands for each folder above these files. Both end in a separator."""
    home, groups = Path(os.path.expanduser("~")), dict[Path, list[Path]]()
    for folder in [Path.cwd()] * typed + [file.parent for file in files]:
        top = home if home.name and folder.is_relative_to(home) else Path(*folder.parts[:2])
        groups.setdefault(top, []).append(folder)
    shown: dict[str, str] = {}
    for number, folders in enumerate(groups.values()):
        common = os.path.commonpath([os.path.normpath(folder) for folder in folders])
        base = folders[0] if typed and not number else common
        start = f"[folder {number + 1}]{os.sep}" if number else ""
        for above in {
            each for folder in folders for each in (folder, *folder.parents) if each.name
        }:
            relative = os.path.relpath(above, base)
            shown.setdefault(f"{above}{os.sep}", start + (relative + os.sep) * (relative != "."))
    return shown


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list | tuple):
        for each in value.values() if isinstance(value, Mapping) else value:
            yield from _texts(each)


def _changed(value: Any, change: Callable[[str], str]) -> Any:
    if isinstance(value, Mapping):
        return {_changed(key, change): _changed(each, change) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_changed(each, change) for each in value]
    return change(value) if isinstance(value, str) else value
