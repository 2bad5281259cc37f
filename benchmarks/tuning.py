"""HiGHS on the set `hard`, with its own defaults and with our settings for integer programs.

Times are shifted geometric means of processor seconds. Our settings were chosen on every other
instance, from the first. Only the rest show how well they carry over.
"""

import pandas as pd

from ptgospa_cvx.benchmarking import bench, hard, summary

_LIMIT = 60


def _compare(half: str, runs: pd.DataFrame) -> dict[str, object]:
    ways = summary(runs.assign(time=runs["cpu_time"])).set_index("tuned")
    default, ours = ways.loc[False], ways.loc[True]
    return {
        "half": half,
        "runs": ours["runs"],
        "defaults solved": default["solved"],
        "ours solved": ours["solved"],
        "defaults (s)": default["mean_time"],
        "ours (s)": ours["mean_time"],
        "ratio": default["mean_time"] / ours["mean_time"],
    }


def run(seeds: int = 3) -> pd.DataFrame:
    """A row for each half. A run that is not proved counts as the limit of 60 s."""
    models = hard()
    runs = bench(
        models, solvers="HIGHS", methods="exact", tuned=True, seeds=seeds, time_limit=_LIMIT
    )
    if runs["disagree"].any():
        raise RuntimeError(f"{set(runs['instance'][runs['disagree']])} missed the known optimum")
    training = runs["instance"].isin(list(models)[::2])
    return pd.DataFrame(
        [_compare("training", runs[training]), _compare("held out", runs[~training])]
    )
