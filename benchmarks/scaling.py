"""Time and memory as the steps and the objects grow, at one density."""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import pandas as pd

from benchmarks.common import evaluate, fastest
from ptgospa_cvx.benchmarking.families import FAMILIES
from ptgospa_cvx.optimisation.lagrangian.compiler import load
from ptgospa_cvx.support.memory import megabytes, peak, reset_peak

SIZES = [
    ("fragmented", 50, 500, False),
    ("fragmented", 50, 5000, False),
    ("fragmented", 500, 500, False),
    ("fragmented", 1000, 1000, True),
    ("crowded", 30, 400, False),
    ("crowded", 30, 4000, False),
]
# At these the crowded family needs the method of multipliers.
_HARD = {"c": 100, "gamma": 100}


def _measure(family: str, objects: int, steps: int, gaussian: bool) -> dict[str, object]:
    evaluate(FAMILIES[family](5, 50))  # Imports and first calls are no part of the figures.
    load(None)
    imports = reset_peak()
    instance = FAMILIES[family](objects, steps, gaussian=gaussian)
    instance = replace(instance, **_HARD if family == "crowded" else {})
    reset_peak()
    evaluate(instance)
    highest = peak()
    seconds, result = fastest(lambda: evaluate(instance), repeats=9, budget=10)
    return {
        "instance": instance.name,
        "variables": result.size.variables,
        "time (s)": seconds,
        "above imports (MB)": megabytes(highest, imports),
        "process (MB)": megabytes(highest, 0),
    }


def run() -> pd.DataFrame:
    """A row for each size, each in a new process. Memory includes the sets themselves."""
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        table = pd.DataFrame(pool.map(_measure, *zip(*SIZES, strict=True)))
    families = [size[0] for size in SIZES]
    for ratio, column in (("time ratio", "time (s)"), ("memory ratio", "above imports (MB)")):
        table[ratio] = table[column] / table[column].groupby(families).transform("first")
    return table
