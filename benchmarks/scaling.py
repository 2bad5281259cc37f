"""Time and memory as the steps and the objects grow, at one density."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pandas as pd

from benchmarks.common import evaluate, fastest
from ptgospa_cvx.benchmarking.families import fragmented
from ptgospa_cvx.support.memory import megabytes, peak, reset_peak

SIZES = [(50, 500, False), (50, 5000, False), (500, 500, False), (1000, 1000, True)]


def _measure(objects: int, steps: int, gaussian: bool) -> dict[str, object]:
    evaluate(fragmented(5, 50))  # Imports and first calls are no part of the figures.
    imports = reset_peak()
    instance = fragmented(objects, steps, gaussian=gaussian)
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
    for ratio, column in (("time ratio", "time (s)"), ("memory ratio", "above imports (MB)")):
        table[ratio] = table[column] / table[column][0]
    return table
