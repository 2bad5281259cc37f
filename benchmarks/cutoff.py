"""The exact value at a c above the distances, against the baseline's if one is given.

Each call has a new process, so it includes loading Numba and its cached code.
"""

from pathlib import Path

import pandas as pd

from benchmarks.hard import HERE, beside, timed
from ptgospa_cvx.optimisation.lagrangian.compiler import load

CASES = (("MOT17-09", 1e6, 50), ("dancetrack0014", 1e6, 100), ("MOT17-02", 1000, 100))


def run(baseline: Path | None = None) -> pd.DataFrame:
    """A row for each case. We are stopped after 24 s, and the baseline after five times that."""
    load(None)
    return pd.DataFrame(
        beside(case, timed(HERE, case, 24), baseline and timed(baseline, case, 120))
        for case in CASES
    )
