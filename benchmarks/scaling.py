"""Time and memory as the steps and the objects grow, at one density."""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import pandas as pd

from benchmarks.common import evaluate, fastest
from ptgospa_cvx.benchmarking.families import FAMILIES
from ptgospa_cvx.support.memory import megabytes, peak, reset_peak

# Family, objects, steps, whether the estimates are Gaussian, and seed. A crowded scene's time
# depends on its gaps, so ten short ones stand against the long one.
SIZES = [
    ("fragmented", 50, 500, False, 0),
    ("fragmented", 50, 5000, False, 0),
    ("fragmented", 500, 500, False, 0),
    ("fragmented", 1000, 1000, True, 0),
    *(("crowded", 30, 400, False, seed) for seed in range(10)),
    ("crowded", 30, 4000, False, 0),
]
_PARAMETERS = {"fragmented": {}, "crowded": {"c": 100, "gamma": 100}}


def _measure(family: str, objects: int, steps: int, gaussian: bool, seed: int) -> list[object]:
    make, parameters = FAMILIES[family], _PARAMETERS[family]
    evaluate(replace(make(20, 200), **parameters))  # Imports are no part of the figures.
    imports = reset_peak()
    instance = replace(make(objects, steps, gaussian=gaussian, seed=seed), **parameters)
    reset_peak()
    evaluate(instance)
    highest = peak()
    seconds, _ = fastest(lambda: evaluate(instance), repeats=5, budget=5)
    return [family, objects, steps, seconds, megabytes(highest, imports)]


def run() -> pd.DataFrame:
    """A row for each size, each in a new process. Memory includes the sets themselves."""
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        rows = list(pool.map(_measure, *zip(*SIZES, strict=True)))
    keys = ["family", "objects", "steps"]
    table = pd.DataFrame(rows, columns=[*keys, "time (s)", "above imports (MB)"])
    table = table.groupby(keys, sort=False).mean()
    ratios = table / table.groupby("family").transform("first")
    return table.join(ratios.set_axis(["time ratio", "memory ratio"], axis=1)).reset_index()
