"""The exact value at a wide c or a high gamma, against HiGHS alone on the reduced program.

Each call has a new process, so ours includes loading Numba and its cached code.
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from benchmarks.common import files
from ptgospa_cvx.optimisation.lagrangian.compiler import load

HERE = Path(__file__).parents[1]
CASES = (
    ("MOT17-02", 100, 100),
    ("MOT17-04", 160, 350),
    ("MOT17-10", 160, 350),
    ("dancetrack0081", 160, 350),
)
_LIMIT = 25


class Timed(NamedTuple):
    """Processor seconds, and the bounds on the value, which are equal once it is proved."""

    seconds: float
    lower: float
    upper: float


def timed(checkout: Path, case: tuple, limit: float, how: str = "default") -> Timed:
    """One solve of a (sequence, c, gamma). `how` is "alone" for the solver alone."""
    worker = Path(__file__).with_name("hard_worker.py")
    arguments = worker, checkout.resolve(), *files(case[0]), *case[1:], limit, how
    return Timed(*json.loads(subprocess.check_output([sys.executable, *map(str, arguments)])))


def beside(case: tuple, ours: Timed, theirs: Timed | None) -> dict[str, object]:
    """A row of a table. The two solves must allow the same value."""
    row = dict(zip(("sequence", "c", "gamma"), case, strict=True))
    row |= {"value": f"{ours.upper:.4f}", "apart (%)": 100 * (1 - ours.lower / ours.upper)}
    row |= {"ours (s)": ours.seconds}
    if theirs is None:
        return row
    if max(ours.lower, theirs.lower) > min(ours.upper, theirs.upper) * (1 + 1e-9):
        raise RuntimeError(f"{case} gave {ours} and {theirs}")
    other = {"theirs (s)": theirs.seconds, "theirs proved": theirs.lower == theirs.upper}
    return row | other | {"ratio": theirs.seconds / ours.seconds}


def run() -> pd.DataFrame:
    """A row for each case. The solver alone is stopped after 25 s."""
    load(None)
    return pd.DataFrame(
        beside(case, timed(HERE, case, _LIMIT), timed(HERE, case, _LIMIT, "alone"))
        for case in CASES
    )
