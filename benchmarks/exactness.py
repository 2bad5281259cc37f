"""What the exact value costs over the relaxed one."""

import pandas as pd

from benchmarks.common import evaluate, fastest, generated, reference_rows
from ptgospa_cvx.benchmarking.instance import Instance
from ptgospa_cvx.support.memory import megabytes, peak, reset_peak


def _measure(instance: Instance) -> dict[str, object]:
    baseline = reset_peak()
    exact, _ = fastest(lambda: evaluate(instance), budget=2)
    memory = megabytes(peak(), baseline)
    relaxed, result = fastest(lambda: evaluate(instance, method="relaxed"), budget=2)
    times = {"exact (s)": exact, "relaxed (s)": relaxed, "ratio": exact / relaxed}
    return {"instance": instance.name, "fractional": result.fractional, **times, "MB": memory}


def run() -> pd.DataFrame:
    """A row for each reference value of a real sequence, or for each family."""
    rows = [_measure(instance) for instance in reference_rows()]
    return pd.DataFrame(rows or [_measure(instance) for instance in generated()])
