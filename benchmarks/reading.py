"""The time to read a pair of 100,000 rows each, with every check and probe.

It is given as a multiple of a bare `pandas.read_csv` on the same two files.
"""

import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import ptgospa_cvx as pt

TARGET = 6.0


def run(rows: int = 100_000, repeats: int = 7) -> pd.DataFrame:
    """A row for each kind of file, with the best of several times and their ratio."""
    records = []
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder) / name for name in ("truth.txt", "estimate.txt")]
        for (name, truth, dialect), (_, estimate, _) in zip(
            _files(rows, 0), _files(rows, 1), strict=True
        ):
            for frame, path in zip((truth, estimate), paths, strict=True):
                frame.to_csv(path, index=False, **dialect)
            header = 0 if dialect.get("header", True) else None
            bare = partial(_read_both, paths, **{**dialect, "header": header})
            ours = partial(pt.read_pair, *paths, strict=True)
            best = np.min([[_seconds(bare), _seconds(ours)] for _ in range(repeats)], axis=0)
            records.append((name, *(1000 * best), best[1] / best[0]))
    return pd.DataFrame(records, columns=["file", "read_csv_ms", "read_ms", "ratio"])


def _read_both(paths: list[Path], **dialect: Any) -> list[pd.DataFrame]:
    return [pd.read_csv(path, **dialect) for path in paths]


def _seconds(action: Callable[[], object]) -> float:
    start = time.process_time()
    action()
    return time.process_time() - start


def _files(rows: int, noise: float) -> Iterator[tuple[str, pd.DataFrame, dict[str, Any]]]:
    random = np.random.default_rng(0)

    def table(length: int, *columns: str, digits: int = 2) -> pd.DataFrame:
        """Tracks of one length, fifty at a time, in order of frame, moving in straight lines."""
        id, age = np.divmod(np.arange(rows), length)
        numbers = {}
        for name in columns:
            start, speed = random.uniform((300, -1), (1000, 1), (rows // length, 2))[id].T
            numbers[name] = (start + speed * age + noise * random.normal(size=rows)).round(digits)
        frame = pd.DataFrame({"time": id // 50 * length + age + 1, "id": id, **numbers})
        return frame.sort_values("time", kind="stable")

    for length in (200, 10):
        mot = table(length, "left", "top", "width", "height")
        mot = mot.assign(score=(random.uniform(0.1, 1, rows) ** noise).round(2), x=-1, y=-1, z=-1)
        yield f"MOTChallenge, tracks of {length} frames", mot, {"header": False}

    kitti = table(200, *"abcdefghijklmno", digits=6)
    kitti.insert(2, "class", "Car")
    yield "KITTI", kitti.assign(f=kitti.d + 50, g=kitti.e + 50), {"header": False, "sep": " "}

    points = table(200, "x", "y")
    yield "table of points", points, {}
    yield "table with decimal commas", points, {"sep": ";", "decimal": ","}
    yield (
        "table with names",
        points.assign(id="car " + points.id.astype(str), type="car", note="ok"),
        {},
    )
    yield "table in seconds", points.assign(time=points.time * 0.1), {}
    dates = pd.to_datetime(points.time, unit="s", origin="2024-01-01")
    yield "table with dates", points.assign(time=dates), {}

    gaussians = table(200, "x", "y", "cov_x_x", "cov_y_y", digits=6)
    yield "table of Gaussians", gaussians.assign(cov_x_y=0.5, existence=0.9), {}


if __name__ == "__main__":
    print(run().to_string(index=False, float_format="{:.1f}".format))
    print(f"Target: a ratio of at most {TARGET:g}")
