from dataclasses import replace

import numpy as np
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx import examples, plots
from ptgospa_cvx.benchmarking import families
from ptgospa_cvx.plots.drawing import style
from tests.plots.pictures import is_colour, labelled, legend, new_axes, painter, written


@pytest.fixture(scope="module")
def long():
    scene = families.crossing(objects=2, steps=601, gaussian=True)
    return pt.ptgospa(scene.truth, scene.estimate, **scene.keywords)


@pytest.fixture(scope="module")
def gap():
    truth, estimate, parameters = examples.integrality_gap()
    return pt.compare(truth, estimate, **parameters)


def area(stairs):
    values, edges, baseline = stairs.get_data()
    return np.diff(edges) @ (values - (0 if baseline is None else baseline))


@pytest.mark.parametrize("average", [None, 1, 7, 10**6])
def test_each_term_keeps_its_area_however_steps_are_averaged(long, average):
    ax = plots.terms(long, average=average, ax=new_axes())
    areas = [area(*labelled(ax, term)) for term in pt.Terms._fields]
    assert areas == pytest.approx(list(long.totals))
    assert ("mean of" in ax.get_ylabel()) == (average != 1)


def test_a_window_holds_both_its_ends(long):
    ax = plots.terms(long, steps=(100, 199), ax=new_axes())
    assert area(*labelled(ax, "existence")) == pytest.approx(
        long.per_step["existence"][99:199].sum()
    )
    assert ax.get_xlim() == (99.5, 199.5)


def test_terms_are_stacked_in_their_colours():
    truth, _, broken, parameters = examples.figure_one()
    ax = plots.terms(pt.ptgospa(truth, broken, **parameters), ax=new_axes())
    colour_at = painter(ax)
    # Step 2 costs 0.8 * 0.5 in localisation, 0.2 * 25 / 2 in existence and 4 for the switch.
    for height, term in [
        (0.2, "localisation"),
        (2.7, "existence"),
        (3.1, "switch"),
        (6.7, "switch"),
    ]:
        assert is_colour(colour_at(2, height), style.TERM_COLOURS[term])
    assert is_colour(colour_at(2, 7.1), "white")
    assert legend(ax)[0] == "switch 38.8%"


def test_a_comparison_draws_both_values_and_shades_the_fractional_steps():
    scene = families.dense(objects=6, steps=40, seed=0)
    both = pt.compare(scene.truth, scene.estimate, **scene.keywords)
    ax = plots.comparison(both, ax=new_axes())
    assert both.gap > 0
    assert area(*labelled(ax, "exact")) == pytest.approx(both.exact.value**2, rel=1e-12)
    assert area(*labelled(ax, "relaxed")) == pytest.approx(both.relaxed.value**2, rel=1e-12)
    colour_at, top = painter(ax), 0.97 * ax.get_ylim()[1]
    shaded = [k for k in scene.truth.steps if not is_colour(colour_at(k, top), "white")]
    assert shaded == both.relaxed.fractional_steps.tolist()


def test_an_unproved_value_is_never_shown_as_proved(gap):
    exact = replace(gap.exact, status="time_limit", lower_bound=42.0)
    for plot in (plots.terms, plots.assignments):
        assert "not proved optimal" in written(plot(exact, ax=new_axes()).figure)
    ax = plots.comparison(replace(gap, exact=exact), ax=new_axes())
    assert {"gap unknown, at most 1", "exact ≤ 43"} <= set(written(ax.figure))


@pytest.fixture(scope="module")
def table():
    truth, estimate, _ = examples.integrality_gap()
    return pt.sweep(truth, estimate, c=[10, 12], p=1, gamma=[8, 2, 14])


def test_a_sweep_draws_values_and_gap_in_order(table):
    ax = plots.sweep(table.query("c == 10"), ax=new_axes())
    assert labelled(ax, "exact")[0].get_xydata().tolist() == [[2, 30], [8, 43], [14, 45]]
    assert labelled(ax, "relaxed")[0].get_ydata().tolist() == [30, 42, 45]
    assert labelled(ax.figure.axes[1], "gap")[0].get_ydata().tolist() == [0, 1, 0]


def test_a_grid_has_curves_for_each_other_value(table):
    assert legend(plots.sweep(table, ax=new_axes()))[:2] == ["c = 10", "c = 12"]
    assert len(labelled(plots.sweep(table, over="c", ax=new_axes()), "exact")) == 3


def test_a_sweep_hides_rounding_and_flags_unproved_rows(table):
    ax = plots.sweep(table[:1].assign(gap=1e-14, status="time_limit"), ax=new_axes())
    assert labelled(ax.figure.axes[1], "gap")[0].get_ydata().tolist() == [0]
    assert "not proved optimal" in legend(ax)


def test_bad_arguments_are_named(gap, table):
    for plot, given, keywords, cause in [
        (plots.terms, table, {}, "got DataFrame"),
        (plots.terms, gap, {"average": 0}, "average must be"),
        (plots.comparison, gap.exact, {}, "compare"),
        (plots.sweep, gap, {}, "sweep"),
        (plots.sweep, table[:0], {}, "one or more rows"),
        (plots.sweep, table, {"over": "rho"}, "gamma, c or p"),
    ]:
        with pytest.raises(pt.InputError, match=cause):
            plot(given, **keywords, ax=new_axes())
