"""Finding a benchmark's sequences, and each tracker's file for them."""

import logging
import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from ptgospa_cvx.errors import InputError, warn
from ptgospa_cvx.support.atomic import PathLike

logger = logging.getLogger(__name__)

Folders = PathLike | Sequence[PathLike] | Mapping[str, PathLike]

_SUFFIXES = (".txt", ".csv", ".tsv", ".json", ".mat")
_NOTES = ("readme", "license", "licence")
_NESTED = ("gt/gt.txt", "gt.txt")


@dataclass(frozen=True)
class Pair:
    """One tracker on one sequence. `problem` says why it cannot be scored, if so."""

    tracker: str
    sequence: str
    truth: Path
    estimate: Path
    problem: str | None = None


@dataclass(frozen=True)
class Dataset:
    """A pair for each tracker and each of the truth's sequences, or of the `chosen` ones."""

    truth: Path
    trackers: dict[str, Path]
    chosen: list[str] | None
    pairs: list[Pair]

    @classmethod
    def find(cls, truth: PathLike, estimates: Folders, chosen: Iterable[str] | None) -> Self:
        """What the folders hold."""
        folder, trackers = Path(truth).expanduser(), _name_trackers(estimates)
        only = None if chosen is None else [chosen] if isinstance(chosen, str) else list(chosen)
        return cls(folder, trackers, only, _find_pairs(folder, trackers, only))

    def describe(self) -> dict[str, Any]:
        """The folders, for a saved result."""
        return {"truth": self.truth, "estimates": self.trackers, "sequences": self.chosen}


def _name_trackers(estimates: Folders) -> dict[str, Path]:
    """Each folder under its own name, or under its path where names repeat."""
    if isinstance(estimates, Mapping):
        return {str(name): Path(folder).expanduser() for name, folder in estimates.items()}
    listed = [estimates] if isinstance(estimates, str | os.PathLike) else estimates
    folders = [Path(folder).expanduser() for folder in listed]
    real = [folder.resolve() for folder in folders]
    if twice := [folder for folder, count in Counter(real).items() if count > 1]:
        raise InputError(f"the estimate folder {twice[0]} is given twice")
    whole = [Path(os.path.abspath(folder)) for folder in folders]
    names = [path.parent.name if path.name == "data" else path.name for path in whole]
    return {
        name if names.count(name) == 1 else str(folder): folder
        for name, folder in zip(names, folders, strict=True)
    }


def _find_pairs(truth: Path, trackers: Mapping[str, Path], only: list[str] | None) -> list[Pair]:
    if not trackers:
        raise InputError("give at least one estimate folder")
    offers = {name: _files(_data_folder(folder)) for name, folder in trackers.items()}
    truths = _truths(truth, [each for files in offers.values() for each in files])
    if only is not None:
        truths = _chosen(truths, only, truth)
    pairs = []
    for tracker, files in offers.items():
        own = [_pair(tracker, trackers[tracker], files, *each) for each in truths.items()]
        used = {pair.estimate for pair in own}
        spare = [
            path.name if path.stem == name else name
            for name, path in files
            if path not in used and _is_data(path)
        ]
        if spare and only is None:
            warn(f"{trackers[tracker]}: not scored, for want of a truth: {', '.join(spare)}")
        pairs += own
    return pairs


def _entries(folder: Path) -> list[Path]:
    if not folder.is_dir():
        raise InputError(f"{folder}: there is no such folder")
    return sorted(path for path in folder.iterdir() if not path.name.startswith("."))


def _data_folder(folder: Path) -> Path:
    """TrackEval keeps a tracker's files in `data`, and its own reports beside that."""
    return folder / "data" if (folder / "data").is_dir() else folder


def _is_data(path: Path) -> bool:
    return path.suffix.lower() in _SUFFIXES and path.stem.lower() not in _NOTES


def _nested(folder: Path) -> Path | None:
    return next((folder / name for name in _NESTED if (folder / name).exists()), None)


def _files(folder: Path) -> list[tuple[str, Path]]:
    """The files of a folder, each with the name of the sequence that it would stand for."""
    found = []
    for path in _entries(folder):
        if not path.is_dir():
            found.append((path.stem if _is_data(path) else path.name, path))
        elif nested := _nested(path):
            found.append((path.name, nested))
    return found


def _truths(folder: Path, offered: list[tuple[str, Path]]) -> dict[str, Path]:
    """A truth's sequences: its subfolders if it has the MOTChallenge layout, or else its files."""
    entries, wanted = _entries(folder), {name for name, _ in offered}
    if (own := folder / _NESTED[0]).is_file():
        return {folder.resolve().name: own}  # The folder of a single sequence.
    folders = {path: _nested(path) for path in entries if path.is_dir()}
    if any(folders.values()):
        # A sequence that has lost its labels is to be reported, not passed over.
        kept = [p for p in folders if folders[p] or p.name in wanted or (p / "gt").is_dir()]
        truths = {path.name: folders[path] or path / _NESTED[0] for path in kept}
    else:
        kept = [p for p in entries if p not in folders and (_is_data(p) or p.name in wanted)]
        stems = Counter(path.stem for path in kept)
        truths = {p.stem if _is_data(p) and stems[p.stem] == 1 else p.name: p for p in kept}
    if not truths:
        raise InputError(
            f"{folder}: no sequences here; expected SEQUENCE/gt/gt.txt, "
            f"or files that end in {', '.join(_SUFFIXES)}"
        )
    if others := [path.name for path in entries if path not in kept]:
        logger.info(f"{folder}: not taken for sequences: {', '.join(others)}")
    return truths


def _chosen(truths: dict[str, Path], only: list[str], folder: PathLike) -> dict[str, Path]:
    unknown = [name for name in only if name not in truths]
    if unknown or not only:
        asked = f"no sequence {unknown[0]!r}" if unknown else "no sequence is chosen"
        raise InputError(f"{folder}: {asked}; there are {', '.join(truths)}")
    return {name: path for name, path in truths.items() if name in only}


def _pair(
    tracker: str, folder: Path, files: list[tuple[str, Path]], sequence: str, truth: Path
) -> Pair:
    found = [path for name, path in files if sequence in (name, path.name)]
    found = [path for path in found if path.name == truth.name] or found
    if len(found) == 1:
        return Pair(tracker, sequence, truth, found[0])
    problem = f"{folder} has no file for the sequence {sequence}"
    if found:
        names = " and ".join(path.name for path in found)
        problem = f"{folder} has both {names} for the sequence {sequence}; keep one"
    return Pair(tracker, sequence, truth, folder, problem)
