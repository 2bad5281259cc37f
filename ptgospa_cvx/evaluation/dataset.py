"""A benchmark's sequences, with each tracker's source for them."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeAlias

import pandas as pd

from ptgospa_cvx.errors import InputError, holding, report, spelt
from ptgospa_cvx.evaluation import layouts
from ptgospa_cvx.findings import Finding, warning
from ptgospa_cvx.support.atomic import PathLike

if TYPE_CHECKING:
    from ptgospa_cvx.io.reading import Sources

Given: TypeAlias = PathLike | pd.DataFrame
Estimates: TypeAlias = Given | Sequence[Given] | Mapping[str, Given]
Source: TypeAlias = Path | pd.DataFrame

NO_TRUTH = warning(
    "no-truth",
    "not scored, for want of a truth: {names}",
    "A tracker has files or sequences that the truth lacks. They are not scored.",
)
NO_ROWS = warning(
    "sequence-without-rows",
    "there are no rows for {names}, so all there is missed",
    "The estimate has no rows for one of the truth's sequences, so everything there counts as "
    "missed.",
)


@dataclass(frozen=True, eq=False)
class Pair:
    """One tracker's source against the truth's. `problem` says why it cannot be scored, if so.

    In a folder, `sequence` names the file. A source given alone has `alone`, and the sequences
    inside it, or the `chosen` ones, keep their own names.
    """

    tracker: str
    sequence: str
    truth: Source
    estimate: Source
    problem: str | None = None
    alone: bool = False
    chosen: list[str] | None = None

    def parts(self, opened: Sources) -> dict[tuple[str | None, str | None], str]:
        """Each sequence and class inside the sources, with the name of its sequence in a table."""
        names = self._sequences(opened)
        return {(scene, cls): names[scene] for scene, cls in opened.parts(names)}

    def _sequences(self, opened: Sources) -> dict[str | None, str]:
        """The truth says which there are."""
        known = opened.truth_sequences or opened.sequences
        if self.chosen is not None:
            check_chosen(self.chosen, known or [self.sequence], self.truth)
        if not known:
            return {None: self.sequence}
        kept = [name for name in known if self.chosen is None or name in self.chosen]
        estimate = label(self.estimate)
        if self.chosen is None and (spare := [n for n in opened.sequences if n not in known]):
            report(NO_TRUTH(estimate, names=", ".join(spare)))
        offered = opened.estimate_sequences
        if offered and (empty := [name for name in kept if name not in offered]):
            report(NO_ROWS(estimate, names=", ".join(empty)))
        if self.alone:
            return {name: name for name in kept}
        return {name: self.sequence + f"/{name}" * (len(kept) > 1) for name in kept}


@dataclass(frozen=True)
class Dataset:
    """A pair for each tracker and each of the truth's files, or of the `chosen` ones."""

    truth: Source
    trackers: dict[str, Source]
    chosen: list[str] | None
    pairs: list[Pair]
    truth_file: str | None = None
    findings: Sequence[Finding] = ()
    """What was reported of the folders."""

    @classmethod
    def find(
        cls,
        truth: Given,
        estimates: Estimates,
        chosen: Iterable[str] | None,
        truth_file: str | None = None,
    ) -> Self:
        """What the folders hold. Files or tables in their place may hold sequences themselves."""
        source, trackers = _source(truth), _name_trackers(estimates)
        only = None if chosen is None else [chosen] if isinstance(chosen, str) else list(chosen)
        only = only and [str(name) for name in only]
        if not trackers:
            raise InputError("give at least one estimate folder")
        found: list[Finding] = []
        if are_folders(source, trackers.values()):
            with holding() as found:
                pairs = _find_pairs(Path(source), trackers, only, truth_file)
            report(*found)
        elif truth_file is not None:
            raise InputError(f"{spelt('truth_file')} applies to folders, not to files")
        else:
            name = layouts.stem(source) if isinstance(source, Path) else "truth"
            pairs = [
                Pair(tracker, name, source, own, alone=True, chosen=only)
                for tracker, own in trackers.items()
            ]
        return cls(source, trackers, only, pairs, truth_file, found)

    def describe(self) -> dict[str, Any]:
        """The folders, for a saved result."""
        estimates = {tracker: label(source) for tracker, source in self.trackers.items()}
        found = {"truth": label(self.truth), "estimates": estimates, "sequences": self.chosen}
        return found if self.truth_file is None else {**found, "truth_file": self.truth_file}


def label(source: Source) -> str:
    """A source's path, or what it is."""
    return os.fspath(source) if isinstance(source, str | os.PathLike) else "a DataFrame"


def are_folders(truth: Source, estimates: Iterable[Source]) -> bool:
    """Whether the sources are all folders or archives. Otherwise they must all be files."""
    sources = [truth, *estimates]
    for path in sources:
        if isinstance(path, Path) and not (path.exists() or any(map(Path.is_file, path.parents))):
            raise InputError(f"{path}: there is no such folder or file")
    folder = next((s for s in sources if isinstance(s, Path) and layouts.is_folder(s)), None)
    if folder is None:
        return False
    for source in sources:
        if not (isinstance(source, Path) and layouts.can_be_folder(source)):
            raise InputError(
                f"{folder} is {'a folder' if folder.is_dir() else 'an archive of several files'} "
                f"and {label(source)} is a file; give two files, or folders alone"
            )
    return True


def check_chosen(only: Sequence[str], known: Sequence[str], source: Source) -> None:
    """Refuse a choice of sequences that the truth does not have."""
    unknown = [name for name in only if name not in known]
    if unknown or not only:
        asked = f"no sequence {unknown[0]!r}" if unknown else "no sequence is chosen"
        raise InputError(f"{label(source)}: {asked}; there are {', '.join(known)}")


def _source(given: Given) -> Source:
    return given if isinstance(given, pd.DataFrame) else Path(given).expanduser()


def _name_trackers(estimates: Estimates) -> dict[str, Source]:
    """Each folder or file under its own name, or under its path where names repeat."""
    if isinstance(estimates, Mapping):
        return {str(name): _source(each) for name, each in estimates.items()}
    if isinstance(estimates, pd.DataFrame):
        return {"estimate": estimates}
    listed = [estimates] if isinstance(estimates, str | os.PathLike) else estimates
    if any(isinstance(each, pd.DataFrame) for each in listed):
        raise InputError("DataFrames have no names; give the trackers as {name: table}")
    paths = [Path(each).expanduser() for each in listed]
    if twice := [path for path, n in Counter(map(Path.resolve, paths)).items() if n > 1]:
        raise InputError(f"the estimate {twice[0]} is given twice")
    names = [_tracker_name(Path(os.path.abspath(path))) for path in paths]
    return {
        name if names.count(name) == 1 else str(path): path
        for name, path in zip(names, paths, strict=True)
    }


def _tracker_name(path: Path) -> str:
    if path.is_file():
        return layouts.stem(path)
    return path.parent.name if path.name == "data" else path.name


def _find_pairs(
    truth: Path, trackers: Mapping[str, Source], only: list[str] | None, truth_file: str | None
) -> list[Pair]:
    offers = {name: layouts.estimate_files(Path(folder)) for name, folder in trackers.items()}
    offered = {name for files in offers.values() for name, _ in files}
    truths = layouts.truth_files(truth, offered, truth_file)
    if only is not None:
        check_chosen(only, list(truths), truth)
        truths = {name: path for name, path in truths.items() if name in only}
    pairs = []
    for tracker, files in offers.items():
        own = [_pair(tracker, Path(trackers[tracker]), files, *each) for each in truths.items()]
        used = {pair.estimate for pair in own}
        spare = [
            path.name if layouts.stem(path) == name else name
            for name, path in files
            if path not in used and layouts.is_data(path)
        ]
        if spare and only is None:
            report(NO_TRUTH(trackers[tracker], names=", ".join(spare)))
        pairs += own
    return pairs


def _pair(
    tracker: str, folder: Path, files: list[tuple[str, Path]], sequence: str, truth: Path
) -> Pair:
    found = [path for name, path in files if sequence in (name, path.name)]
    found = [path for path in found if path.name == truth.name] or layouts.preferred(found)
    if len(found) == 1:
        return Pair(tracker, sequence, truth, found[0])
    problem = f"{folder} has no file for the sequence {sequence}"
    if found:
        names = " and ".join(path.name for path in found)
        problem = f"{folder} has both {names} for the sequence {sequence}; keep one"
    return Pair(tracker, sequence, truth, folder, problem)
