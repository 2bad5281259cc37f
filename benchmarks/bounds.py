"""How far apart the bounds are at `time_limit=10`, and the wall-clock time to return."""

import time
import warnings
from itertools import product

import pandas as pd

import ptgospa_cvx as pt
from benchmarks.common import sequences

SETTINGS = ((150, 400), (250, 20), (250, 150), (250, 400))
_LIMIT = 10


def run() -> pd.DataFrame:
    """A row for each MOT17 sequence and setting."""
    rows = []
    for each, (c, gamma) in product(sequences("mot17"), SETTINGS):
        started = time.perf_counter()
        with warnings.catch_warnings(action="ignore", category=pt.PtgospaWarning):
            result = pt.ptgospa(each.truth, each.estimate, c=c, gamma=gamma, time_limit=_LIMIT)
        seconds = time.perf_counter() - started
        apart = 100 * (1 - result.lower_bound / result.upper_bound)
        rows.append((each.name, c, gamma, result.status, apart, seconds))
    return pd.DataFrame(rows, columns=["sequence", "c", "gamma", "status", "apart (%)", "time (s)"])
