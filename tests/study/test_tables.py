"""The summary's arithmetic, on runs made up for it."""

import numpy as np
import pytest
from scipy.stats import binom, ttest_rel

import ptgospa_cvx as pt
from ptgospa_cvx.costs.decomposition import TERMS
from ptgospa_cvx.examples import integrality_gap
from ptgospa_cvx.study import Scenario, Settings, findings, tables
from ptgospa_cvx.study.records import FILTERS, METRICS, Run, Score, Scores
from ptgospa_cvx.study.trial import _scores


def score(missed):
    value = np.sqrt(sum(missed))
    per_step = dict.fromkeys(TERMS, [0] * len(missed)) | {"missed": missed}
    return Score(value=value, mean=value, per_step=per_step)


def run(number, relaxed, exact=None, slack=0):
    low, high = score(relaxed), score(relaxed if exact is None else exact)
    gap = high.value - low.value
    pair = Scores(relaxed=low, exact=high, hypotheses=5, differing=2 * (gap > 0), largest_gap=gap)
    errors = dict.fromkeys(FILTERS, dict.fromkeys(METRICS, pair))
    return Run(number=number, errors=errors, distance=pair, slack=slack)


def test_gaps_totals_and_bounds():
    runs = [run(1, [9, 7], [9, 16], slack=6), run(2, [0, 0]), run(3, [4, 7])]
    assert tables.gaps(runs).iloc[0, 2:].to_dict() == pytest.approx(
        {
            "runs": 3,
            "runs_differing": 1,
            "mean_gap": 1 / 3,
            "largest_gap": 1,
            "largest_relative_gap": 0.2,
            "hypotheses": 15,
            "hypotheses_differing": 2,
            "largest_hypothesis_gap": 1,
        }
    )
    relaxed, exact = tables.totals(tables.averages(runs, [1, 2]), runs).iloc[:2].itertuples()
    assert (relaxed.rms, relaxed.missed, exact.rms) == pytest.approx((3, 3, np.sqrt(12)))
    assert relaxed.rms_error == pytest.approx(np.sqrt(67 / 3) / 6)
    assert tables.distance_bounds(runs) == pytest.approx((np.sqrt(7), np.sqrt(11)))


def test_findings_look_at_the_right_steps():
    def missed(noise):
        costs = np.full(81, 16.0)
        costs[[0, 10, 20]] = 25 + noise  # the births
        costs[[60, 70]] = 4 + noise  # the last steps
        costs[[61, 71]] = 16 + noise
        return costs.tolist()

    table = findings.changes([run(1, missed(-1)), run(2, missed(1))], Scenario())
    table = table.query("metric == 'tgospa' and term == 'missed' and filter == 'tpmb'")
    assert table[["event", "baseline", "rms", "change"]].to_numpy().tolist() == [
        ["birth", 4, 5, "rises"],
        ["last step", 4, 2, "falls"],
        ["after death", 4, 4, "unclear"],
    ]


def test_a_real_gap_is_counted_in_the_hypothesis_that_has_it():
    truth, estimate, parameters = integrality_gap()

    def planar(tracks):
        padding = ((0, 0), (0, 2 - tracks.dimension))
        moved = ((each, np.pad(each.mean, padding, mode="edge")) for each in tracks.trajectories)
        scale = np.sqrt(tracks.dimension / 2)
        return [pt.Trajectory(id=t.id, start=t.start, mean=mean * scale) for t, mean in moved]

    first = pt.TrajectorySet(trajectories=planar(truth), dims=("x", "y"))
    sides = [planar(estimate), planar(truth)]
    hypotheses = [pt.Hypothesis(weight=0.5, trajectories=side) for side in sides]
    settings = Settings(c=parameters["c"], gamma=parameters["gamma"])
    found = _scores(first, pt.Mixture(hypotheses=hypotheses, dims=("x", "y")), settings)
    gap = pt.compare(truth, estimate, **parameters | {"p": 2}).gap
    assert gap > 0.01
    assert (found.hypotheses, found.differing) == (2, 1)
    assert found.largest_gap == pytest.approx(gap)


def test_with_several_truths_the_standard_error_is_taken_over_them():
    runs = [run(1, [0]), run(2, [2]), run(1, [7]), run(2, [7])]
    found = tables.totals(tables.averages(runs, [1], truths=2), runs).iloc[0]
    # The truths' mean squares are 1 and 7: their mean is 4, and its standard error 3.
    assert (found.rms, found.rms_error) == pytest.approx((2, 3 / (2 * 2)))


def test_shares_count_signs_and_significant_changes():
    def born(change):
        costs = np.full(81, 16.0)
        costs[[0, 10, 20]] += change
        return run(1, costs.tolist())

    truths = [(5, 6, 7), (9, -8, 2), (-5, -6, -7), (1e-13,) * 3, (1, 1, 1)]
    table = findings.shares([born(x) for each in truths for x in each], Scenario(), 5)
    table = table.query("filter == 'tpmbm'").set_index(["event", "metric", "term"])
    row = table.loc["birth", "tgospa", "missed"]
    assert list(row[["claim", "appears", "share", "clear", "contrary"]]) == ["rises", 3, 0.6, 2, 1]
    # Each end of the interval leaves 2.5% of the binomial tail.
    tails = binom.sf(2, 5, row["low"]), binom.cdf(3, 5, row["high"])
    assert tails == pytest.approx((0.025, 0.025))
    assert table.loc[("last step", "ptgospa", "missed"), "claim"] == "falls"
    assert table.loc[("order", "tgospa", "total"), "appears"] == 0


def test_the_order_of_the_filters_is_paired():
    def both(first, second):
        errors = {"tpmbm": run(1, [first]).errors["tpmbm"], "tpmb": run(1, [second]).errors["tpmb"]}
        return Run(number=1, errors=errors)

    first, second = [1, 100, 7, 36], [8, 110, 12, 66]
    runs = list(map(both, first, second))
    row = findings.order(runs).iloc[0]
    low, high = ttest_rel(first, second).confidence_interval()
    assert list(row[1:]) == pytest.approx([6 - 7, low / 13, high / 13])
    scenario = Scenario(lifetimes=[(1, 1)], meeting=1)
    assert list(findings.shares(runs, scenario, 2).query("event == 'order'")["appears"]) == [2, 2]
