"""Seconds for `compare` over c and gamma, and for one `sweep` of the same grid."""

from functools import partial

import numpy as np
import pandas as pd

import ptgospa_cvx as pt
from benchmarks.common import fastest, files
from ptgospa_cvx.optimisation.lagrangian.compiler import load

C, GAMMA = (25, 50, 100, 150, 250), (25, 50, 100, 200, 400)


def _measure(name: str) -> pd.DataFrame:
    sets = pt.read_pair(*files(name))
    pt.compare(*sets, c=5, gamma=5)
    calls = [fastest(partial(pt.compare, *sets, c=c, gamma=g), 1) for c in C for g in GAMMA]
    together, swept = fastest(partial(pt.sweep, *sets, c=C, gamma=GAMMA), 1)
    np.testing.assert_allclose(swept["exact"], [both.exact.value for _, both in calls], rtol=1e-8)
    times = np.reshape([seconds for seconds, _ in calls], (len(C), len(GAMMA)))
    table = pd.DataFrame(times, columns=[f"gamma={gamma}" for gamma in GAMMA])
    table.insert(0, "c", C)
    table.insert(0, "sequence", name)
    table.loc[0, ["calls", "sweep", "ratio"]] = times.sum(), together, times.sum() / together
    return table


def run() -> pd.DataFrame:
    """A map for each of two sequences, with the totals in its first row."""
    load(None)
    return pd.concat(map(_measure, ("MOT17-10", "MOT17-02")))
