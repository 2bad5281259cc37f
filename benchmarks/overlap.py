"""Seconds for PTGOSPA by the overlap of cuboids, beside that of image boxes, on KITTI."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import ptgospa_cvx as pt
from benchmarks.common import SHARED, fastest

BASES = ("iou", "iou-bev", "iou-3d")


def _read(path: Path, noise: float) -> pt.TrajectorySet:
    """Each object's cuboid, with its image box as the state. `noise` is in metres and radians."""
    rows, log = pd.read_csv(path, sep=r"\s+", header=None), pt.Recorder()
    random = np.random.default_rng(0)
    for frame, own in rows[rows[2] != "DontCare"].groupby(0):
        left, top, right, bottom, height, width, length, x, y, z, turn = own.loc[:, 6:16].T.values
        box = np.column_stack([left, top, right - left, bottom - top])
        cuboid = np.column_stack([x, z, height / 2 - y, length, width, height, -turn])
        box[:, :2] += random.normal(0, 10 * noise, (len(own), 2))
        cuboid[:, [0, 1, 2, 6]] += random.normal(0, noise, (len(own), 4))
        log.add(frame, own[1], box, cuboid=cuboid)
    return log.to_set()


def run() -> pd.DataFrame:
    """A row for each sequence, at c=0.75, p=1, gamma=1, and one for all.

    The estimate is the labels with noise, so that every state has an overlap to compute.
    """
    folder, rows = SHARED / "data/kitti", {}
    if not folder.is_dir():
        raise SystemExit(f"this benchmark needs {folder}")
    for path in sorted(folder.glob("label_02/*.txt")):
        sets = _read(path, 0), _read(path, 0.1)
        score = partial(pt.ptgospa, *sets, c=0.75, p=1, gamma=1)
        rows[path.stem] = [fastest(partial(score, base=base))[0] for base in BASES]
    table = pd.DataFrame(rows.values(), pd.Index(rows, name="sequence"), BASES)
    table.loc["all"] = table.sum()
    return table.assign(ratio=table["iou-3d"] / table["iou"]).reset_index()
