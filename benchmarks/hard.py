"""`compare` at a wide c or a high gamma, against another checkout of this package.

Each call has a new process, so ours includes loading Numba and its cached code.
"""

import json
import signal
import subprocess
import sys
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import files
from ptgospa_cvx.optimisation.lagrangian.compiler import load

SEQUENCES = ("MOT17-02", "MOT17-04", "MOT17-10", "MOT17-13", "dancetrack0081")
SETTINGS = ((70, 200), (100, 100), (160, 350))
_HARD, _LIMIT = 2, 150


def _compare(checkout: Path, name: str, c: float, gamma: float) -> list[float]:
    """The seconds and both values; the values are NaN if the limit came first."""
    arguments = [Path(__file__).with_name("hard_worker.py"), checkout, *files(name), c, gamma]
    command = [sys.executable, *map(str, arguments), str(_LIMIT)]
    done = subprocess.run(command, stdout=subprocess.PIPE, check=False)
    if done.returncode == -signal.SIGPROF:
        return [_LIMIT, np.nan, np.nan]
    done.check_returncode()
    return json.loads(done.stdout)


def run(baseline: Path) -> pd.DataFrame:
    """A row for each setting. The mean is over those that take the baseline more than 2 s."""
    load(None)
    rows = []
    for name, (c, gamma) in product(SEQUENCES, SETTINGS):
        before, *theirs = _compare(baseline.resolve(), name, c, gamma)
        now, exact, relaxed = _compare(Path(__file__).parents[1], name, c, gamma)
        differs = np.abs(np.divide(theirs, [exact, relaxed]) - 1).max()
        rows.append((name, c, gamma, before, now, before / now, exact / relaxed - 1, differs))
    columns = ["sequence", "c", "gamma", "baseline (s)", "now (s)", "ratio", "gap", "values differ"]
    table = pd.DataFrame(rows, columns=columns)
    mean = np.exp(np.log(table["ratio"][table["baseline (s)"] > _HARD]).mean())
    return pd.concat([table, pd.DataFrame([{"sequence": "geometric mean", "ratio": mean}])])
