import io
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import ptgospa_cvx as pt
from ptgospa_cvx.evaluation.averages import root_mean
from ptgospa_cvx.examples import integrality_gap
from tests.plots.pictures import legend, new_axes, track, tracks, written

pytestmark = pytest.mark.filterwarnings("error")
KEYWORDS = {"c": 10, "gamma": 2}
CLOCK = 1_735_689_603


def sides(errors, start=1):
    return tracks(track("a", [0] * len(errors), start)), tracks(track(1, errors, start))


def run(errors, start=1, **keywords):
    return pt.ptgospa(*sides(errors, start), **KEYWORDS | keywords)


def test_the_figures_of_two_runs_over_different_steps():
    average = pt.average(run(*each) for each in [([1, 3], 1), ([1, 5], 2)])
    assert (average.value, average.runs, average.status) == (pytest.approx(18**0.5), 2, "optimal")
    assert average.standard_error == pytest.approx(8 / (2 * 18**0.5))
    assert average.totals == pytest.approx((18, 0, 0, 0, 0))
    assert average.totals_error == pytest.approx((8, 0, 0, 0, 0))
    assert average.per_step["localisation"].to_dict() == pytest.approx({1: 0.5, 2: 5, 3: 12.5})
    assert average.per_step["value"].tolist() == pytest.approx(np.sqrt([0.5, 5, 12.5]))
    assert average.per_step_error["localisation"].tolist() == pytest.approx([0.5, 4, 12.5])
    assert "4.24264 over 2 runs, standard error 0.94" in str(average)


@pytest.mark.parametrize(("p", "unit"), [(1, 1), (2, 1), (3, 1e80)])
def test_the_standard_error_is_the_spread_of_repeated_experiments(p, unit):
    powers = (unit * np.random.default_rng(0).rayleigh(size=(200, 2000))) ** p
    roots, errors = root_mean(powers, p)
    assert errors.mean() == pytest.approx(roots.std(), rel=0.05)


def test_one_run_has_no_standard_error_and_empty_runs_average_to_zero():
    assert np.isnan(pt.average([run([1, 2])]).standard_error)
    empty = pt.average([pt.ptgospa(tracks(), tracks(), **KEYWORDS)] * 2)
    assert (empty.value, empty.standard_error, len(empty.per_step)) == (0, 0, 0)


def test_mixtures_steps_and_comparisons():
    truth, estimate = sides([2])
    hypotheses = [pt.Hypothesis(weight=0.5, trajectories=t) for t in (estimate.trajectories, [])]
    mixed = pt.ptgospa(truth, pt.Mixture(hypotheses=hypotheses), **KEYWORDS)
    assert pt.average([mixed, run([3])]).value == pytest.approx(((27 + 9) / 2) ** 0.5)
    for alpha in (1, 2):
        steps = pt.average(pt.gospa(*sides(e), c=10, p=1, alpha=alpha) for e in ([1, 2], [5]))
        assert (steps.value, steps.totals is None) == (pytest.approx(4), alpha == 1)
    truth, estimate, keywords = integrality_gap()
    both = pt.average([pt.compare(truth, each, **keywords) for each in (estimate, truth)])
    assert (both.exact.value, both.relaxed.value, both.gap) == pytest.approx((21.5, 21, 0.5))


def online(errors, window=1, start=1, rows=slice(None)):
    truth, estimate = sides(errors, start)
    return pt.online(truth, dict.fromkeys(truth.steps[rows], estimate), window, **KEYWORDS)


def test_an_online_table_says_nothing_of_the_steps_that_it_lacks():
    average = pt.average([online([1, 7]), online([7])])
    assert average.per_step["value"].tolist() == pytest.approx([5, 7])
    assert average.per_step["runs"].tolist() == [2, 1]
    assert average.value == pytest.approx(((25 + 49) / 2) ** 0.5)


def test_stored_tables_need_their_order(tmp_path):
    online([1, 7]).to_csv(tmp_path / "online.csv")
    stored = pd.read_csv(tmp_path / "online.csv", index_col="step")
    assert pt.average([stored], p=2).value == pytest.approx(5)
    plain = pt.average([run([1, 3]).per_step, run([1, 5], 2).per_step], p=2)
    assert (plain.value, plain.status) == (pytest.approx(18**0.5), None)
    with pytest.raises(pt.InputError, match="give p="):
        pt.average([stored])
    with pytest.raises(pt.InputError, match="has p = 2, not 1"):
        pt.average([run([1])], p=1)


def stored(table):
    """As it comes back from a file, and with its rows out of order."""
    return pd.read_csv(io.StringIO(table[::-1].to_csv()), index_col="step")


@pytest.mark.parametrize(
    "make",
    [
        run,
        lambda *given: pt.gospa(*sides(*given), c=10),
        lambda *given: pt.compare(*sides(*given), **KEYWORDS),
        lambda *given: stored(run(*given).per_step),
        lambda errors, start: online(errors, start=start),
        lambda errors, start: stored(online(errors, start=start)),
    ],
    ids=["result", "steps", "comparison", "stored", "online", "stored online"],
)
def test_runs_that_share_no_step_get_a_warning_until_they_are_aligned(make):
    runs = [make([1, 7], -5), make([7, 1], CLOCK), make([5, 5], CLOCK)]
    with pytest.warns(pt.PtgospaWarning, match="share no step.*run 1 has -5 to -4.*align") as seen:
        apart = pt.average(runs, p=2)
    assert len(seen) == 1
    aligned = pt.average(runs, p=2, align=True)
    for side in ("exact", "relaxed"):
        before, after = (getattr(each, side, each) for each in (apart, aligned))
        assert after.per_step["value"].to_dict() == pytest.approx({0: 5, 1: 5})
        assert (after.value, len(before.per_step)) == (before.value, 4)


@pytest.mark.parametrize("window", [None, 3])
def test_an_online_run_counts_from_its_first_window_not_its_first_row(window):
    early, late = online([1, 2, 3], window), online([1, 2, 3], window, 70, slice(1, None))
    average = pt.average([early, late], align=True)
    assert average.per_step["runs"].to_dict() == {0: 1, 1: 2, 2: 2}
    assert average.per_step["value"].tolist() == pytest.approx(early["value"].tolist())


def test_rows_that_interleave_share_no_step_even_if_aligned():
    runs = [online([1] * 4, None, rows=slice(first, None, 2)) for first in (0, 1)]
    with pytest.warns(pt.PtgospaWarning, match="share no step.*has 1 to 3$"):
        pt.average(runs, align=True)


def test_clock_times_that_overlap_get_a_warning_unless_they_are_meant():
    runs = [run([3] * 5, CLOCK + late) for late in (0, 2)]
    with pytest.warns(pt.PtgospaWarning, match="different clock times"):
        pt.average(runs)
    assert len(pt.average(runs, align=False).per_step) == 7
    with pytest.raises(pt.InputError, match="align must be"):
        pt.average(runs, align="first")


@pytest.mark.parametrize("align", [None, True])
def test_a_run_without_a_step_fits_any_other(align):
    runs = [pt.ptgospa(tracks(), tracks(), **KEYWORDS), run([2], CLOCK)]
    assert pt.average(runs, align=align).per_step["localisation"].tolist() == [2]


@pytest.mark.slow
def test_ten_stone_soup_runs_on_their_own_clocks():
    state, path = (pytest.importorskip(f"stonesoup.types.{name}") for name in ("state", "track"))

    def scored(start):
        times = [start + timedelta(seconds=k) for k in range(20)]
        truth, estimate = (
            pt.from_stonesoup({path.Track([state.State([k, y], t) for k, t in enumerate(times)])})
            for y in (0, 3)
        )
        return pt.ptgospa(truth, estimate, **KEYWORDS)

    runs = [scored(datetime(2025, 1, 1, hour, microsecond=1234 * hour)) for hour in range(10)]
    with pytest.warns(pt.PtgospaWarning, match="share no step"):
        assert pt.average(runs).per_step["value"].tolist() == pytest.approx([0.9**0.5] * 200)
    assert pt.average(runs, align=True).per_step["value"].tolist() == pytest.approx([3] * 20)


def test_an_unproved_run_shows_everywhere():
    truth, estimate, keywords = integrality_gap()
    with pytest.warns(pt.PtgospaWarning):
        cut_short = pt.ptgospa(truth, estimate, time_limit=1e-9, **keywords)
    with pytest.warns(pt.PtgospaWarning, match="1 of 2 runs not proved"):
        average = pt.average([cut_short, pt.ptgospa(truth, estimate, **keywords)])
    assert average.status == "time_limit"
    assert average.lower_bound == pytest.approx((cut_short.lower_bound + 43) / 2)
    assert "<=" in str(average)
    assert legend(pt.plots.averages({"a": average}, ax=new_axes())) == ["a (not proved optimal)"]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: [run([1]), run([1], c=11)], "c is 10.0 in run 1 and 11.0 in run 2"),
        (lambda: [run([1]), run([1], forgetting=0.5)], "forgetting is None"),
        (lambda: [run([1]), run([1], method="relaxed")], "method is 'exact'"),
        (lambda: [online([1]), online([1], 2)], "window is 1"),
        (lambda: [run([1]), online([1])], "run 2 is a table from online"),
        (lambda: [run([1]), pt.gospa(*sides([1]), c=10)], "run 2 is a result of steps"),
        (lambda: [run([1]), pt.compare(*sides([1]), **KEYWORDS)], "run 2 is a comparison"),
        (lambda: [], "no result"),
        (lambda: [1.0], "got float"),
        (lambda: run([1]), "expected a list"),
    ],
)
def test_unlike_results_are_refused(make, cause):
    with pytest.raises(pt.InputError, match=cause):
        pt.average(make())


def test_the_plot_has_a_curve_and_students_band_for_each_tracker():
    averages = {name: pt.average(run([e, e]) for e in (3, 4, 5)) for name in ("$a$", "_b")}
    for term in ("value", "localisation"):
        ax = pt.plots.averages(averages, term, level=0.5, ax=new_axes())
        assert legend(ax) == ["$a$", "_b"]
        assert ax.lines[0].get_ydata() == pytest.approx((50 / 3) ** 0.5)
        half = 0.81650 * np.std([9, 16, 25], ddof=1) / 3**0.5
        edges = np.unique(ax.collections[0].get_paths()[0].vertices[:, 1])
        assert edges**2 == pytest.approx([50 / 3 - half, 50 / 3 + half], rel=1e-4)
    with pytest.raises(pt.InputError, match="term must be"):
        pt.plots.averages(averages, "runs")


def test_an_average_of_comparisons_is_drawn_as_two_curves():
    truth, estimate, keywords = integrality_gap()
    average = pt.average([pt.compare(truth, estimate, **keywords)] * 2)
    ax = pt.plots.averages({"mine": average}, ax=new_axes())
    assert legend(ax) == ["mine, exact", "mine, relaxed"]
    assert [line.get_ydata().sum() for line in ax.lines] == pytest.approx([43, 42])


@pytest.mark.slow
def test_the_papers_figure_has_each_term_of_each_tracker_and_one_legend():
    averages = {"$a$": pt.average([run([3, 4])] * 2), "_b": pt.average([run([1, 20])] * 2)}
    figure = pt.plots.average_terms(averages, figure=Figure(layout="constrained"))
    squares = {
        ax.get_title("left"): [(line.get_ydata() ** 2).round(9).tolist() for line in ax.lines]
        for ax in figure.axes
    }
    nothing, lost = [[0, 0], [0, 0]], [[0, 0], [0, 50]]
    assert squares == {
        "total": [[9, 16], [1, 100]],
        "localisation": [[9, 16], [1, 0]],
        "existence": nothing,
        "missed": lost,
        "false": lost,
        "switch": nothing,
    }
    texts = written(figure)
    assert [texts.count(each) for each in ("$a$", "_b", "95% bands")] == [1, 1, 1]
    whole = pt.average([pt.gospa(*sides([1]), c=10, alpha=1)])
    with pytest.raises(pt.InputError, match="no terms"):
        pt.plots.average_terms(whole)
