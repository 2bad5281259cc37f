"""Stating and solving the sparse model, each case in a process of its own."""

import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pandas as pd

import ptgospa_cvx as pt
from benchmarks.common import SHARED, fastest, files
from ptgospa_cvx.examples import integrality_gap
from ptgospa_cvx.support.memory import megabytes, peak, reset_peak

_METRIC = {"c": 50, "gamma": 50}
_LIFETIME, _AT_ONCE = 100, 20


def _warm_up() -> None:
    *sets, parameters = integrality_gap()
    pt.formulate(*sets, **parameters, formulation="sparse").solve()


def _solve(name: str, method: str, formulation: str = "sparse", cap: bool = False) -> dict:
    """From sets in memory to a proved solution. Memory is the whole process's peak."""
    sets = pt.read_pair(*files(name))
    _warm_up()
    started = time.perf_counter()
    model = pt.formulate(*sets, **_METRIC, method=method, formulation=formulation)
    if cap:
        model.constraints["one switch each"] = model.sum(model.switches, by="truth") <= 1
    solution = model.solve()
    seconds = time.perf_counter() - started
    if solution.status != "optimal":
        raise RuntimeError(f"{name} gave {solution!r}")
    outside = 1 - solution.solve_time / seconds
    return {"time (s)": seconds, "outside the solver": outside, "MB": megabytes(peak(), 0)}


def _coming_and_going(steps: int) -> list[pt.TrajectorySet]:
    """Random walks in one square, each alive for a while, and noisy copies of them."""
    rng, count = np.random.default_rng(0), _AT_ONCE * steps // _LIFETIME
    paths = rng.uniform(0, 400, (count, 1, 2)) + rng.normal(0, 3, (count, _LIFETIME, 2)).cumsum(1)
    starts = np.arange(count) * _LIFETIME // _AT_ONCE
    return [
        pt.TrajectorySet(
            trajectories=[pt.Trajectory(id=n, start=starts[n], mean=side[n]) for n in range(count)]
        )
        for side in (paths, rng.normal(paths, 5))
    ]


def _build(steps: int) -> dict:
    """Stating the model and compiling it. Memory is the peak above the imports and the sets."""
    sets = _coming_and_going(steps)
    _warm_up()

    def build() -> object:
        return pt.formulate(*sets, **_METRIC, method="relaxed", formulation="sparse").size

    baseline = reset_peak()
    build()
    used = megabytes(peak(), baseline)
    return {"time (s)": fastest(build, repeats=3)[0], "MB": used}


def run() -> pd.DataFrame:
    """A row for each case. A ratio is to the row above."""
    real = (SHARED / "data" / each / "bytetrack" for each in ("mot17", "dancetrack"))
    cases = {
        f"{path.stem}, {method}": (_solve, path.stem, method)
        for folder in real
        for path in sorted(folder.glob("*.txt"))
        for method in ("relaxed", "exact")
    }
    for name in ("sparse", "full"):
        cases[f"one switch each, {name}"] = _solve, "dancetrack0004", "relaxed", name, True
    cases |= {f"building {steps:,} steps": (_build, steps) for steps in (1000, 10_000)}
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        table = pd.DataFrame([pool.submit(*case).result() for case in cases.values()], list(cases))
    ratios = (table / table.shift())[["time (s)", "MB"]].iloc[1::2]
    return table.join(ratios.set_axis(["time ratio", "MB ratio"], axis=1)).reset_index(names="case")
