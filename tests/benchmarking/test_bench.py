"""The table of runs, and the choice of instances."""

import json

import numpy as np
import pandas as pd
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.benchmarking import Instance, bench
from ptgospa_cvx.benchmarking.families import FAMILIES, dense, fully_named
from ptgospa_cvx.benchmarking.plan import setups
from ptgospa_cvx.benchmarking.selection import select
from ptgospa_cvx.benchmarking.table import describe_setup, tabulate
from ptgospa_cvx.examples import integrality_gap
from ptgospa_cvx.solvers.backends.catalogue import CATALOGUE
from tests.benchmarking.mocks import run_here

TRUTH, ESTIMATE, PARAMETERS = integrality_gap()


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("bench") / "runs.csv"


@pytest.fixture(scope="module")
def runs(path):
    pairs = {"=gap": (TRUTH, ESTIMATE)}
    return bench(pairs, **PARAMETERS, formulations=["reduced", "full"], plain=True, out=path)


def test_every_solver_takes_every_path(runs):
    ways = runs.groupby("solver")[["method", "formulation", "plain"]]
    assert set(ways.groups) == {"HIGHS", "GLPK_MI", "SCIP"}
    for _, own in ways:
        assert sorted(own.itertuples(index=False, name=None)) == [
            ("exact", "full", True),
            ("exact", "reduced", False),
            ("exact", "reduced", True),
            ("relaxed", "full", False),
            ("relaxed", "reduced", False),
        ]


def test_the_known_values_and_their_gap(runs):
    assert set(runs.status) == {"optimal"}
    assert list(runs.value) == pytest.approx(np.where(runs.method == "exact", 43, 42))
    assert list(runs.integrality_gap) == pytest.approx([1] * 15)
    assert not runs.gap.any()
    assert not runs.disagree.any()


def test_the_objective_is_the_solvers_own(runs):
    assert set(runs.route) == {"metric"}
    assert list(runs.objective) == list(runs.bound) == pytest.approx(list(runs.value))  # p is 1.


@pytest.mark.slow
@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize("formulation", ["reduced", "sparse"])
def test_our_fallback_is_not_credited_to_a_solver(formulation, plain):
    row = run_here(dense(4, 10), formulation=formulation, plain=plain, time_limit=1e-6)
    assert row["status"] == "time_limit"
    assert 0 < row["lower_bound"] < row["value"] == row["upper_bound"]
    assert (row["objective"], row["bound"]) == (None, None)


def test_a_solver_that_stops_early_is_credited_with_what_it_had():
    instance, stop = dense(4, 10), {"limits/solutions": 1}
    row = run_here(instance, "SCIP", plain=True, solver_options=stop)
    least = pt.ptgospa(instance.truth, instance.estimate, **instance.keywords).value ** 2
    assert row["status"] == "feasible"
    assert (row["bound"] or 0) <= least < row["value"] ** 2 <= row["objective"] * (1 + 1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["HIGHS", "GLPK_MI", "SCIP", "SCIPY"])
@pytest.mark.parametrize("method", ["exact", "relaxed"])
def test_a_seed_and_one_thread_leave_the_metric_proved(solver, method):
    gap = Instance("gap", TRUTH, ESTIMATE, **PARAMETERS)
    row = run_here(gap, solver=solver, method=method, seed=5)
    assert (row["status"], row["bound"]) == ("optimal", pytest.approx(42 + (method == "exact")))


@pytest.mark.parametrize("name", [name for name, each in CATALOGUE.items() if each.seed])
def test_no_solver_is_doubted_for_its_threads_or_seed(name):
    traits = CATALOGUE[name]
    assert traits.harmless.covers(traits.threads, 1)
    assert traits.harmless.covers(traits.seed, 7)


def test_times_sizes_and_nodes(runs):
    assert list(runs.build_time + runs.solve_time) == pytest.approx(list(runs.time))
    assert (runs[["build_time", "solve_time", "cpu_time", "variables", "nonzeros"]] > 0).all(
        axis=None
    )
    assert runs.peak_memory_mb.notna().all()
    told = (runs.method == "exact") & (runs.solver != "GLPK_MI")
    assert runs.nodes[told & runs.plain].notna().all()
    assert runs.nodes[~told].isna().all()
    assert list(runs.iterations.isna()) == list(runs.solver == "GLPK_MI")


def test_the_csv_holds_the_table_and_keeps_names_as_text(runs, path):
    stored = pd.read_csv(path)
    assert list(stored) == list(runs)
    assert list(stored.time) == pytest.approx(list(runs.time), rel=1e-12)
    assert set(stored.instance) == {"'=gap"}
    assert set(stored.format) == {"ptgospa-bench/2"}
    assert json.loads(stored.environment[0])["ptgospa-cvx"] == pt.__version__
    assert json.loads(stored.environment[0])["processor"]
    assert set(stored.threads) == {1}
    with pytest.raises(pt.InputError, match="exists already"):
        bench("dense", out=path)


@pytest.mark.slow
def test_a_row_says_how_to_repeat_it():
    options = {"highs": {"presolve": "on"}, "SCIP": {"no/such": 1}}
    how = {"solvers": ["HIGHS", "SCIP"], "solver_options": options, "methods": "relaxed"}
    runs = bench("dense", steps=6, seed=3, gaussian=True, rho=0.3, p=1, repeats=2, **how)
    assert list(runs.status) == ["optimal", "refused"] * 2
    assert list(runs["repeat"]) == [0, 0, 1, 1]
    row = runs.iloc[0]
    source = json.loads(row.source)
    again = FAMILIES[source.pop("family")](**source)
    keywords = {**row[["c", "p", "gamma", "method", "solver"]], **json.loads(row.options)}
    assert pt.ptgospa(again.truth, again.estimate, **keywords).value == pytest.approx(row.value)
    assert json.loads(row.solver_options) == {"presolve": "on"}


@pytest.mark.slow
def test_bounds_at_a_time_limit_hold_the_value():
    instance = dense(10, 40)
    runs = bench(instance, methods="exact", plain=True, time_limit=0.5)
    relaxed = pt.ptgospa(instance.truth, instance.estimate, **instance.keywords, method="relaxed")
    stopped = runs[runs.status == "time_limit"]
    assert len(stopped)
    assert (stopped.gap > 0).all()
    assert (stopped.upper_bound >= relaxed.value).all()
    assert not runs.disagree.any()


def table(*rows):
    names = ["instance", "method", "lower_bound", "upper_bound"]
    common = {"plain": False, "tuned": False, "seed": 0, "repeat": 0}
    return tabulate(
        [
            dict(zip(names, row, strict=True), **common, value=row[3], status=status)
            for row in rows
            for status in ["optimal" if row[2] == row[3] else "time_limit"]
        ]
    )


@pytest.mark.parametrize(
    ("rows", "flags"),
    [
        ([("exact", 5, 5), ("exact", 5 + 1e-7, 5 + 1e-7)], [0, 0]),
        ([("exact", 5, 5), ("exact", 5.0001, 5.0001)], [1, 1]),
        ([("exact", 5e-9, 5e-9), ("exact", 6e-9, 6e-9)], [1, 1]),
        ([("exact", 5, 5), ("exact", 4, 7)], [0, 0]),
        ([("exact", 5, 5), ("exact", 6, 7), ("exact", 1, 9)], [1, 1, 0]),
        ([("exact", 5, 5), ("relaxed", 4, 4)], [0, 0]),
        ([("exact", 5, 5), ("relaxed", 6, 6)], [1, 1]),
        ([("exact", 5, 5), ("relaxed", 3, 3), ("relaxed", 4, 4)], [0, 1, 1]),
        ([("exact", 0, 0), ("exact", 0, 0), ("exact", np.nan, np.nan)], [0, 0, 0]),
    ],
)
def test_which_runs_disagree(rows, flags):
    frame = table(*(("a", *row) for row in rows), ("b", "exact", 99, 99))
    assert list(frame.disagree) == [*flags, 0]


def test_gaps_need_proof():
    frame = table(
        ("open", "exact", 3, 4),
        ("open", "relaxed", 2, 2),
        ("zero", "exact", 0, 0),
        ("zero", "relaxed", 0, 0),
    )
    assert list(frame.gap) == [0.25, 0, 0, 0]
    assert list(frame.integrality_gap) == pytest.approx([np.nan, np.nan, 0, 0], nan_ok=True)


def names(*arguments, **keywords):
    return [each.name for each in select(*arguments, **keywords)]


def test_the_ways_to_name_instances():
    pair = TRUTH, ESTIMATE
    assert [name.split("-")[0] for name in names(None, steps=2)] == list(FAMILIES)
    assert names(("dense", "crowded"), objects=2, steps=3) == ["dense-2x3-0", "crowded-2x3-0"]
    assert names("dense", seed=4, count=2) == ["dense-6x40-4", "dense-6x40-5"]
    assert names(pair, **PARAMETERS) == ["sets"]
    taken = Instance("sets-1", *pair, **PARAMETERS)
    assert names([pair, pair, taken], **PARAMETERS) == ["sets-2", "sets-3", "sets-1"]


def test_dims_reach_the_columns_of_a_file(tmp_path):
    for name, speed in (("truth", 0), ("tracker", 3)):
        (tmp_path / f"{name}.csv").write_text(f"step,id,x,vx\n1,a,0,{speed}\n")
    pair = tmp_path / "truth.csv", str(tmp_path / "tracker.csv")
    (each,) = select(pair, c=10, gamma=1, dims=["x", "vx"])
    assert pt.ptgospa(each.truth, each.estimate, **each.keywords).value == pytest.approx(3)
    assert (each.name, each.source["dims"]) == ("tracker", ["x", "vx"])


def test_options_are_recorded_wherever_they_were_given():
    own = pt.CvxpyBackend("own", "HIGHS", {"threads": 2, "presolve": "off"})
    options = {"GLPK": {"mir_cuts": "GLP_ON"}, "own": {"presolve": "on"}}
    ways = setups(["GLPK", own, "HIGHS"], "relaxed", "reduced", False, options, tuned=True)
    rows = pd.DataFrame(describe_setup(way, 3, ["linear"]) for way in ways)
    given = [{"mir_cuts": "GLP_ON"}, {"threads": 2, "presolve": "on"}, {}, {}]
    assert list(map(json.loads, rows.solver_options)) == given
    assert list(rows.threads) == [1, 2, 1, 1]
    assert list(rows.tuned) == [False, False, False, True]
    _, mine, default, tuned = (json.loads(each)["linear"] for each in rows.settings)
    assert (mine["threads"], default["threads"], default["random_seed"]) == (2, 1, 3)
    assert ("presolve" in default, tuned["presolve"]) == (False, "off")


def test_a_family_at_another_gamma_has_another_name():
    found = (select("dense", steps=2, **own)[0] for own in ({}, {"gamma": 30}, {"gamma": 60}))
    names = [fully_named(each).name for each in found]
    assert names == ["dense-6x2-0", "dense-6x2-0", "dense-6x2-0-gamma=60"]
    assert fully_named(select({"mine": "dense"}, gamma=60)[0]).name == "mine"


def test_the_full_exact_program_is_not_run_twice():
    assert len(setups("HIGHS", "exact", "full", True, None)) == 1


@pytest.mark.parametrize(
    ("instances", "keywords", "cause"),
    [
        ("sparse", {}, "unknown family 'sparse'"),
        ([], {}, "no instances"),
        ([TRUTH, ESTIMATE], PARAMETERS, r"a \(truth, estimate\) tuple"),
        ((TRUTH, ESTIMATE), {"c": 1}, "needs gamma"),
        ((TRUTH, ESTIMATE), {**PARAMETERS, "steps": 5}, "steps applies to families"),
        ("dense", {"reading": {"cls": 1}}, "reading applies to"),
        ("dense", {"c": -1}, "greater than 0"),
        ("dense", {"count": 0}, "count must be"),
        ("dense", {"solvers": "nonesuch"}, "unknown solver"),
        ("dense", {"solvers": []}, "no solvers"),
        ("dense", {"solvers": ["HIGHS", pt.CvxpyBackend("highs")]}, "two of the solvers"),
        ("dense", {"methods": ["quick"]}, "a method is exact or relaxed"),
        ("dense", {"time_limit": 0}, "time_limit"),
        ("dense", {"repeats": 0}, "repeats must be"),
        ("dense", {"repeats": 10**12}, "repeats must be"),
        ("dense", {"seeds": 10**12}, "seeds must be"),
        ("dense", {"count": 10**12}, "count must be"),
        ("fragmented", {"count": 10**4}, "count of 10,000: 80,000,000 states"),
        ("dense", {"seeds": 10**3, "repeats": 10**3}, "6,000,000 runs is past the limit"),
        ("dense", {"solvers": "SCIP", "tuned": True}, "tuned applies to HIGHS"),
        ("dense", {"resume": True}, "needs out"),
        ("dense", {"solver_options": {"GLPK": {"it_lim": 1}, "glpk_mi": {}}}, "GLPK_MI twice"),
        ("hard", {"gamma": 1}, "a model has its own"),
        ("hard", {"formulations": "full"}, "a model has its own"),
        ("hard", {"count": 2}, "fixed sizes and seeds"),
        ("dense", {"solver_options": {"presolve": "on"}}, "maps the name of a solver"),
    ],
)
def test_bad_requests(instances, keywords, cause):
    with pytest.raises(pt.InputError, match=cause):
        bench(instances, **keywords)


def test_an_unknown_keyword():
    with pytest.raises(TypeError, match="unexpected keyword 'solver'; did you mean 'solvers'"):
        bench("dense", solver="HIGHS")
