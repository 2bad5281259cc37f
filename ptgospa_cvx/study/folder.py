"""A study's folder: its settings and truth, and a file for each finished run."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Literal, TypeVar

from pydantic import ValidationError

from ptgospa_cvx.costs.decomposition import TERMS
from ptgospa_cvx.errors import InputError, explain
from ptgospa_cvx.files.decoding import read_text
from ptgospa_cvx.files.json_text import parse_json
from ptgospa_cvx.models import TrajectorySet
from ptgospa_cvx.models.base import Frozen
from ptgospa_cvx.study.records import FILTERS, METHODS, METRICS, Run
from ptgospa_cvx.study.settings import Settings
from ptgospa_cvx.study.simulation import simulate_truth
from ptgospa_cvx.support.atomic import PathLike, make_folder, write_text

Stored = TypeVar("Stored", bound=Frozen)


class Manifest(Frozen):
    """What all the runs in a folder share."""

    format: Literal["ptgospa-study/1"] = "ptgospa-study/1"
    settings: Settings
    truth: TrajectorySet


class Folder:
    """A new or empty folder, or one that holds a study with the same settings."""

    def __init__(self, path: PathLike, settings: Settings) -> None:
        # Absolute, so that a change of directory during a study cannot split its files.
        self.path, self.settings = Path(path).expanduser().absolute(), settings
        manifest = self._manifest = self.path / "study.json"
        if not manifest.is_file():
            try:
                self._make_empty()
                new = Manifest(settings=settings, truth=simulate_truth(settings))
                write_text(manifest, new.model_dump_json() + "\n")
            except InputError:
                if not manifest.is_file():  # Or another study has begun here in the meantime.
                    raise
        stored = _load(manifest, Manifest, "choose another folder")
        for name, old, asked in _differences(stored.settings, settings):
            raise InputError(
                f"{path} holds a study with other settings: {name} is {old!r:.60} there and "
                f"{asked!r:.60} here; choose another folder"
            )
        self.truth = stored.truth

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep other studies out, which would replace runs that have parts theirs lack.

        The system lifts the lock however the process ends. Where it has no locks, there is none.
        """
        with self._manifest.open("rb+") as file:  # Over NFS, only a writer can lock.
            if sys.platform != "win32":
                import fcntl

                with suppress(OSError):
                    try:
                        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    except BlockingIOError:
                        raise InputError(
                            f"another study is running in {self.path}; "
                            "wait for it to end, or choose another folder"
                        ) from None
            yield

    def for_truth(self, index: int) -> "Folder":
        """The study of the truth that is `index` seeds on: this one, or one in a folder of it."""
        settings = self.settings.model_copy(update={"seed": self.settings.seed + index})
        return Folder(self.path / f"seed{settings.seed}", settings) if index else self

    def load(self, number: int) -> Run | None:
        """A run, if it has been saved."""
        path, way_out = self._file(number), "delete the file to do that run again"
        if not path.exists():
            return None
        run = _load(path, Run, way_out)
        if run.number != number or not self._is_whole(run):
            raise InputError(f"{path}: this is not run {number} of this study; {way_out}")
        return run

    def save(self, run: Run, usage: object) -> None:
        """Keep a run. What it took goes to a log, since that alone differs between machines."""
        make_folder(self._file(run.number).parent)
        write_text(self._file(run.number), run.model_dump_json() + "\n", overwrite=True)
        with (self.path / "usage.log").open("a", encoding="utf-8") as log:
            print(f"run {run.number}: {usage}", file=log)

    def _file(self, number: int) -> Path:
        return self.path / "runs" / f"run{number:03}.json"

    def _is_whole(self, run: Run) -> bool:
        cases = [(name, metric) for name in FILTERS for metric in METRICS]
        pairs = [run.errors.get(name, {}).get(metric) for name, metric in cases]
        tables = [
            (getattr(pair, method).per_step if pair else {}, len(self.settings.scenario.steps))
            for pair in ([*pairs, run.distance] if run.distance else pairs)
            for method in METHODS
        ]
        if online := run.online:
            tables += [(online.errors.get(n, {}).get(m, {}), len(online.steps)) for n, m in cases]
        return all(len(table.get(term, ())) == steps for table, steps in tables for term in TERMS)

    def _make_empty(self) -> None:
        make_folder(self.path)
        # Hidden files include the draft that a study killed in its first moment leaves.
        if any(not entry.name.startswith(".") for entry in self.path.iterdir()):
            raise InputError(f"{self.path} holds other files and no study; choose an empty folder")


def _load(path: Path, kind: type[Stored], way_out: str) -> Stored:
    try:
        return kind.model_validate(parse_json(read_text(path), str(path)))
    except ValidationError as error:
        raise InputError(f"{path}: {explain(error)}; {way_out}") from None
    except InputError as error:
        raise InputError(f"{error}; {way_out}") from None


def _differences(old: Any, new: Any, name: str = "") -> Iterator[tuple[str, Any, Any]]:
    if isinstance(old, Frozen):
        for field, value in old:
            yield from _differences(value, getattr(new, field), f"{name}.{field}".lstrip("."))
    elif old != new:
        yield name, old, new
