"""Seconds for PTGOSPA by the overlap of cuboids, beside that of image boxes, on KITTI."""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import ptgospa_cvx as pt
from benchmarks.common import SHARED, fastest
from ptgospa_cvx.errors import watching

BASES = ("iou", "iou-bev", "iou-3d")


def _disturbed(labels: Path, folder: str) -> Path:
    """The labels with noise of 1 pixel, 0.1 m and 0.1 rad, so that every state has an overlap."""
    rows, random = pd.read_csv(labels, sep=" ", header=None), np.random.default_rng(0)
    rows = rows[rows[2] != "DontCare"]
    rows[[6, 7, 8, 9]] += np.tile(random.normal(0, 1, (len(rows), 2)), 2)
    rows[[13, 14, 15, 16]] += random.normal(0, 0.1, (len(rows), 4))
    rows.to_csv(path := Path(folder, labels.name), sep=" ", header=False, index=False)
    return path


def _seconds(truth: Path, estimate: Path, base: str) -> float:
    with watching(allow=("guessed-heading", "far-apart")):
        sets = pt.read_pair(truth, estimate, base=base)
        return fastest(partial(pt.ptgospa, *sets, base=base, c=0.75, p=1, gamma=1))[0]


def run() -> pd.DataFrame:
    """The four sequences' sum for each of two estimates, at c=0.75, p=1, gamma=1, once read."""
    folder = SHARED / "data/kitti"
    if not folder.is_dir():
        raise SystemExit(f"this benchmark needs {folder}")
    labels = sorted(folder.glob("label_02/*.txt"))
    with TemporaryDirectory() as scratch:
        estimates = {
            "CIWT": [folder / "ciwt" / each.name for each in labels],
            "labels with noise": [_disturbed(each, scratch) for each in labels],
        }
        rows = [
            [sum(map(partial(_seconds, base=base), labels, paths)) for base in BASES]
            for paths in estimates.values()
        ]
    table = pd.DataFrame(rows, pd.Index(estimates, name="estimate"), BASES)
    return table.assign(ratio=table["iou-3d"] / table["iou"]).reset_index()
