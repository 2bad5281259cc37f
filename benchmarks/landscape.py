"""A landscape within 1%, against its points solved one by one; and four trackers' winner.

The single calls are the baseline's, if one is given. Both sides have loaded Numba.
"""

from functools import partial
from pathlib import Path

import pandas as pd

import ptgospa_cvx as pt
from benchmarks.common import SHARED, fastest, files
from benchmarks.sweep import one_by_one
from ptgospa_cvx.optimisation.lagrangian.compiler import load

RANGE = {"c": (10, 100), "gamma": (10, 200)}
SEQUENCES = ("MOT17-02", "MOT17-09", "MOT17-10")
TRACKERS = ("CenterTrack", "FairMOT", "SiamMOT", "TransTrack")


def _sequence(name: str, baseline: Path | None) -> dict:
    sets = pt.read_pair(*files(name))
    pt.landscape(*sets, c=5, gamma=5)
    seconds, land = fastest(partial(pt.landscape, *sets, **RANGE), 1)
    points = land.solves[["c", "gamma"]].to_numpy()
    times, values = one_by_one(baseline, "ptgospa", name, points.tolist())
    lower, upper = land.bounds(*points.T)
    if not ((lower <= values) & (values <= upper)).all():
        raise RuntimeError(f"{name}: a direct solve lies outside the bounds")
    found = {"scene": name, "solves": len(points), "width": land.width, "seconds": seconds}
    return found | {"one by one": times.sum(), "ratio": times.sum() / seconds}


def _board() -> dict:
    folder = SHARED / "data" / "mot17-half"
    options = {**RANGE, "distractors": "mot17", "jobs": 1, "progress": False}
    trackers = [folder / name for name in TRACKERS]
    seconds, board = fastest(partial(pt.landscape_folders, folder / "gt", trackers, **options), 1)
    solves = sum(len(each.solves) for each in board.landscapes.values())
    shares = {"proved": 1 - board.undecided, **board.shares[board.shares > 0]}
    return {"scene": "four trackers", "solves": solves, "seconds": seconds, **shares}


def run(baseline: Path | None = None) -> pd.DataFrame:
    """A row for each sequence, and one for the board, whose points each take seven sequences."""
    load(None)
    return pd.DataFrame([*(_sequence(name, baseline) for name in SEQUENCES), _board()])
