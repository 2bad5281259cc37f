"""The summary, against figures worked out on paper."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import ptgospa_cvx as pt
from ptgospa_cvx.benchmarking import summary

SAMPLES = Path(__file__).parent / "samples"


def table(solver, *times, **columns):
    """A run on each of the instances 0, 1, ...; one with no time has crashed."""
    status = ["crashed" if time is None else "optimal" for time in times]
    rows = {"instance": range(len(times)), "solver": solver, "status": status, "time": times}
    return pd.DataFrame(rows | {"method": "exact", "time_limit": 15} | columns)


def ratios(*tables):
    return summary(pd.concat(tables)).set_index("way").ratio.to_dict()


def test_the_shifted_mean_counts_an_unsolved_run_at_the_limit():
    found = summary(pd.concat([table("A", 3, None), table("B", 1, 7)]))
    assert list(found.solver) == ["B", "A"]
    assert list(found.solved) == [2, 1]
    assert list(found.mean_time) == approx([3, 7])  # The roots of 2 * 8 and of 4 * 16, less 1.
    assert list(found.ratio) == approx([1, 7 / 3])
    assert summary(table("B", 1, 9), shift=0).mean_time[0] == approx(3)


def test_with_no_limit_an_unsolved_run_never_ends():
    runs = pd.concat([table("A", 3, None), table("B", 1, 7)]).assign(time_limit=np.nan)
    assert list(summary(runs).ratio) == [1, np.inf]


def test_only_what_the_solver_proved_is_solved():
    runs = table("A", 1, 1, 1, 1, disagree=[True, False, False, False], bound=[2, 2, 2, None])
    runs["objective"] = [2, None, 2, None]
    runs.loc[3, ["status", "route"]] = "infeasible", "program"
    assert summary(runs).solved.sum() == 2


def test_the_interval_resamples_instances_with_all_their_seeds():
    seeds = [table("A", 1, 1, seed=n) for n in range(20)] + [
        table("B", 2, 8, seed=n) for n in range(20)
    ]
    found = summary(pd.concat(seeds), shift=0)
    assert found[["ratio_low", "ratio", "ratio_high"]].to_numpy() == approx(
        np.array([[1, 1, 1], [2, 4, 8]])
    )
    assert (list(found.instances), list(found.runs)) == ([2, 2], [40, 40])
    assert summary(table("A", 1)).ratio_low.isna().all()


@pytest.mark.parametrize(
    "other",
    [
        table("B", 1, 1, method="relaxed"),
        table("B", 1),
        table("B", 1, 1, gamma=60),
        table("B", 1, 1, fingerprint="other"),
        table("B", 1, 1, seed=1),
        table("B", 1, 1, time_limit=5),
        table("B", 1, 1, route="program"),
    ],
)
def test_unlike_runs_are_not_compared(other):
    found = summary(pd.concat([table("A", 9, 9), other]))
    assert (list(found.group), list(found.ratio)) == ([0, 1], [1, 1])


def test_ways_that_differ_in_any_setting_are_kept_apart():
    found = ratios(
        table("A", 1, 1),
        table("A", 2, 2, tuned=True),
        table("A", 3, 3, solver_options='{"cuts": 0}'),
        table("A", 4, 4, plain=True),
    )
    assert found == approx(
        {
            "A, exact, no options": 1,
            "A, exact, tuned": 2,
            'A, exact, {"cuts": 0}': 3,
            "A, exact, plain": 4,
        }
    )


def test_an_instance_with_a_run_to_come_is_left_out():
    stopped = table("B", 2, None, status=["optimal", "not_run"])
    assert ratios(table("A", 1, 9), stopped) == approx({"A, exact": 1, "B, exact": 2})
    assert summary(stopped[1:]).empty


def test_the_stored_samples():
    first, second = (pd.read_csv(SAMPLES / f"runs-{n}.csv") for n in (1, 2))
    assert ratios(first) == approx(
        {"HIGHS, exact": 1, "HIGHS, exact, plain": 0.96470436 / 0.27505105, "HIGHS, relaxed": 1}
    )
    assert set(second.format) == {"ptgospa-bench/2"}
    assert summary(second).solved.sum() == len(second)
    assert summary(pd.concat([first, second])).solved.sum() == len(first) + len(second)


def test_bad_input():
    for shift in (-1, np.nan, "1"):
        with pytest.raises(pt.InputError, match="shift must be"):
            summary(table("A", 1), shift=shift)
    with pytest.raises(pt.InputError, match="a table from bench"):
        summary("runs.csv")
