"""Seconds for `compare` over c and gamma, and for one `sweep` of the same grid.

The single calls are the baseline's, if one is given. Both sides have loaded Numba.
"""

import json
import subprocess
import sys
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

import ptgospa_cvx as pt
from benchmarks.common import fastest, files
from ptgospa_cvx.optimisation.lagrangian.compiler import load

USUAL, WIDE, GAMMA = (10, 20, 35, 60, 100), (25, 50, 100, 150, 250), (25, 50, 100, 200, 400)
CASES = {"MOT17-05": USUAL, "MOT17-09": USUAL, "MOT17-10": WIDE, "MOT17-02": WIDE}


def one_by_one(baseline: Path | None, function: str, name: str, points: list) -> np.ndarray:
    """The seconds, and the exact values, of a call at each point."""
    checkout = (baseline or Path(__file__).parents[1]).resolve()
    worker = Path(__file__).with_name("points_worker.py")
    command = [sys.executable, worker, checkout, function, *files(name)]
    output = subprocess.check_output(command, input=json.dumps(points), text=True)
    return np.transpose(json.loads(output))


def _measure(name: str, c: tuple, baseline: Path | None) -> pd.DataFrame:
    sets = pt.read_pair(*files(name))
    pt.compare(*sets, c=5, gamma=5)
    times, values = one_by_one(baseline, "compare", name, list(product(c, GAMMA)))
    together, swept = fastest(partial(pt.sweep, *sets, c=c, gamma=GAMMA), 1)
    np.testing.assert_allclose(swept["exact"], values, rtol=1e-8)
    table = pd.DataFrame(times.reshape(len(c), -1), columns=[f"gamma={gamma}" for gamma in GAMMA])
    table.insert(0, "c", c)
    table.insert(0, "sequence", name)
    table.loc[0, ["calls", "sweep", "ratio"]] = times.sum(), together, times.sum() / together
    return table


def run(baseline: Path | None = None) -> pd.DataFrame:
    """A map for each sequence, with the totals in its first row."""
    load(None)
    return pd.concat(_measure(name, c, baseline) for name, c in CASES.items())
