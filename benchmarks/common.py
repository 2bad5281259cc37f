"""The clock and the sequences that the benchmarks share."""

import csv
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import ptgospa_cvx as pt
from ptgospa_cvx.benchmarking.families import FAMILIES
from ptgospa_cvx.benchmarking.instance import Instance

SHARED = Path(__file__).resolve().parents[2] / "shared"

Output = TypeVar("Output")


def fastest(
    work: Callable[[], Output], repeats: int = 5, budget: float = 4
) -> tuple[float, Output]:
    """The least processor time of a few runs; other work on the machine disturbs it least."""
    times: list[float] = []
    while len(times) < repeats and sum(times) < budget:
        started = time.process_time()
        output = work()
        times.append(time.process_time() - started)
    return min(times), output


def evaluate(instance: Instance, **changes: Any) -> pt.Result:
    """From sets in memory to a full result, the assignments' table included."""
    result = pt.ptgospa(instance.truth, instance.estimate, **instance.keywords | changes)
    if result.status != "optimal" or result.assignments.empty:
        raise RuntimeError(f"{instance.name} gave {result!r}")
    return result


def files(name: str) -> tuple[Path, Path]:
    """The truth of a real sequence, and ByteTrack's estimate."""
    for path in (SHARED / "data").glob(f"*/bytetrack/{name}.txt"):
        if path.parents[1].name != "mot17-half":
            return path.parents[1] / "gt" / name / "gt/gt.txt", path
    raise SystemExit(f"this benchmark needs {name} under {SHARED / 'data'}")


def sequences(*benchmarks: str) -> list[Instance]:
    """The real sequences at c=50, p=2, gamma=50; generated ones where those are absent."""
    real = [
        Instance(
            path.stem,
            *pt.read_pair(path.parents[1] / "gt" / path.stem / "gt/gt.txt", path),
            c=50,
            gamma=50,
        )
        for benchmark in benchmarks
        for path in sorted((SHARED / "data" / benchmark).glob("*/*.txt"))
        if path.parent.name != "sort"
    ]
    return real or generated()


def generated() -> list[Instance]:
    """One instance of each family, at its default size."""
    return [family() for family in FAMILIES.values()]


def reference_rows() -> Iterator[Instance]:
    """Each real sequence with each set of parameters that has a reference value."""
    table = SHARED / "reference" / "real.csv"
    for row in csv.DictReader(table.read_text().splitlines() if table.exists() else []):
        files = (SHARED / "data" / row[side] for side in ("truth", "estimate"))
        sets = pt.read_pair(*files, cls=row["class"] or None, scores=row["scores"])
        words = [Path(row["estimate"]).stem, row["class"], row["base"], row["scores"], row["c"]]
        numbers = {name: float(row[name]) for name in ("c", "p", "gamma")}
        yield Instance(
            " ".join(filter(None, words)), *sets, **numbers, options={"base": row["base"]}
        )
