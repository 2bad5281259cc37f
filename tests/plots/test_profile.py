from pathlib import Path

import pandas as pd
import pytest
from matplotlib.figure import Figure

import ptgospa_cvx as pt
from ptgospa_cvx.benchmarking.table import COLUMNS
from ptgospa_cvx.plots.profile import performance_profile


def curves(runs, **keywords):
    """For each legend entry, the corners of its line, without the one at the right edge."""
    ax = performance_profile(runs, Figure().subplots(), **keywords)
    labels = [text.get_text() for text in ax.get_legend().get_texts()] if ax.lines else []
    return {
        label: line.get_xydata()[:-1].tolist() for label, line in zip(labels, ax.lines, strict=True)
    }


def table(*rows):
    frame = pd.DataFrame(rows, columns=["instance", "solver", "status", "time"])
    return frame.assign(method="exact", formulation="reduced", plain=False, disagree=False)


def test_a_profile_worked_out_on_paper():
    runs = table(
        *[(1, "A", "optimal", 1), (1, "B", "optimal", 3)],
        *[(2, "A", "optimal", 8), (2, "B", "optimal", 4)],
        *[(3, "A", "optimal", 5), (3, "B", "time_limit", 1)],
        *[(4, "A", "killed", 9), (4, "B", "crashed", None)],
        *[(5, "A", "optimal", 1), (5, "B", "not_run", None)],
    )
    assert curves(runs) == {
        "A, exact": [[1, 0], [1, 0.25], [1, 0.5], [2, 0.75]],
        "B, exact": [[1, 0], [1, 0.25], [3, 0.5]],
    }


def test_repeats_count_by_their_median():
    runs = table((1, "A", "optimal", 1), *[(1, "B", "optimal", time) for time in (2, 3, 90)])
    assert curves(runs)["B, exact"][-1] == [3, 1]


def test_a_disputed_run_is_not_proved():
    runs = table((1, "A", "optimal", 1), (1, "B", "optimal", 2)).assign(disagree=[True, False])
    assert curves(runs) == {"A, exact": [[1, 0]], "B, exact": [[1, 0], [1, 1]]}


def test_a_relaxed_run_is_not_the_best_of_the_exact_ones():
    runs = table((1, "A", "optimal", 8), (1, "B", "optimal", 16), (1, "A", "optimal", 1))
    drawn = curves(runs.assign(method=["exact", "exact", "relaxed"]))
    assert {way: line[-1] for way, line in drawn.items()} == {
        "A, exact": [1, 1],
        "A, relaxed": [1, 1],
        "B, exact": [2, 1],
    }


def test_other_options_are_another_line():
    runs = table((1, "A", "optimal", 1), (1, "A", "optimal", 3))
    drawn = curves(runs.assign(solver_options=["{}", '{"cuts": 0}']))
    assert drawn["A, exact, no options"][-1] == [1, 1]
    assert drawn['A, exact, {"cuts": 0}'][-1] == [3, 1]


def test_each_seed_and_each_gamma_is_a_case_of_its_own():
    runs = table(
        *[(1, solver, "optimal", time) for solver, time in zip("ABAB", (1, 2, 9, 3), strict=True)]
    )
    for cases in ({"seed": [0, 0, 1, 1]}, {"gamma": [30, 30, 60, 60]}):
        assert curves(runs.assign(**cases))["A, exact"] == [[1, 0], [1, 0.5], [3, 1]]


def test_nothing_to_draw():
    assert curves(table((1, "A", "not_run", None))) == {}
    assert curves(table((1, "A", "killed", None))) == {"A, exact": [[1, 0]]}


def test_the_stored_sample():
    runs = pd.read_csv(Path(__file__).parents[1] / "benchmarking" / "samples" / "runs-1.csv")
    assert set(runs.format) == {"ptgospa-bench/1"}
    assert set(runs) <= set(COLUMNS)
    drawn = curves(runs, measure="peak_memory_mb")
    assert list(drawn) == ["HIGHS, exact", "HIGHS, relaxed", "HIGHS, exact, plain"]


def test_bad_input():
    with pytest.raises(pt.InputError, match="measure must be one of"):
        curves(table(), measure="nodes")
    with pytest.raises(pt.InputError, match="the column 'status'"):
        curves(table().drop(columns="status"))
