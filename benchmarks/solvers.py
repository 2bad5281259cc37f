"""HiGHS, GLPK_MI and SCIP on the same instances: seconds to the proved exact value.

"default" is what `ptgospa` does, the LP first. "plain" hands the solver the binary program.
HiGHS has the settings that `ptgospa` gives it.
"""

from typing import Any

import numpy as np
import pandas as pd

from benchmarks.common import generated, sequences
from ptgospa_cvx.benchmarking import Instance, bench
from ptgospa_cvx.benchmarking.families import dense

LIMIT = 10.0
SOLVERS = ("HIGHS", "GLPK_MI", "SCIP")
REAL = ("MOT17-09", "MOT17-04", "dancetrack0026", "dancetrack0014")


def instances() -> list[Instance]:
    """Each family, a dense one that takes branching, and those real sequences that are present."""
    real = [each for each in sequences("mot17", "dancetrack") if each.name.startswith(REAL)]
    return [*generated(), dense(8, 40, seed=1), *real]


def condense(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each instance and a column for each solver and path, then three summary rows."""
    runs = runs.assign(
        column=runs["solver"] + np.where(runs["plain"], " plain", " default"),
        proved=runs["status"] == "optimal",
    )
    # An unproved run counts as the limit, so its solver's mean is a lower bound.
    runs["seconds"] = runs["time"].where(runs["proved"], LIMIT)
    runs["text"] = [_cell(run) for run in runs.itertuples()]
    text, seconds, proved, memory = (
        runs.pivot(index="instance", columns="column", values=name).loc[
            runs["instance"].unique(), runs["column"].unique()
        ]
        for name in ("text", "seconds", "proved", "peak_memory_mb")
    )
    mean = np.exp(np.log(seconds).mean())
    text.loc["geometric mean"] = [f"{'>' * (not proved[n].all())}{mean[n]:.2g}" for n in text]
    text.loc["proved"] = [f"{count} of {len(proved)}" for count in proved.sum()]
    text.loc["most memory (MB)"] = [f"{most:.0f}" for most in memory.max()]
    return text.rename_axis(columns=None).reset_index()


def _cell(run: Any) -> str:
    if run.proved:
        return f"{run.time:#.2g}".removesuffix(".")
    return f">{LIMIT:g}" if run.status in ("time_limit", "killed") else str(run.status)


def run() -> pd.DataFrame:
    """The table for the solvers that are installed. A disagreement is an error."""
    from ptgospa_cvx import available_solvers

    solvers = [name for name in SOLVERS if name in available_solvers()]
    how: dict[str, Any] = {"methods": "exact", "plain": True, "tuned": True, "time_limit": LIMIT}
    runs = bench(instances(), solvers=solvers, **how)
    if (runs["status"] == "not_run").any():
        raise KeyboardInterrupt
    if runs["disagree"].any():
        raise RuntimeError(f"solvers disagree:\n{runs[runs['disagree']].iloc[:, :10]}")
    return condense(runs[runs["tuned"] | (runs["solver"] != "HIGHS")])


if __name__ == "__main__":
    print(run().to_string(index=False))
