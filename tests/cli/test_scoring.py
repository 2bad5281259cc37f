import sys
from dataclasses import fields
from pathlib import Path

import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.cli import options, read_options
from ptgospa_cvx.cli.terminal.tables import number, stretches
from ptgospa_cvx.examples import figure_one, integrality_gap
from ptgospa_cvx.io import ReadOptions
from ptgospa_cvx.metrics.arguments import Options
from tests.metrics.cases import line, mixture_of

GAP = "truth.json estimate.json -c 10 -p 1 --gamma 8"
UNSURE = "one.json unsure.json -c 5"


def test_compare_shows_both_methods_term_by_term(run):
    shown = run(f"compare {GAP}")
    assert shown.status == 0
    assert shown.row("value") == ["43", "42"]
    assert shown.row("missed") == ["25", "22.5"]
    assert shown.row("switch") == ["8", "12"]
    assert "fractional at steps" in shown.out
    assert "lower bound" not in shown.out


def test_json_is_one_object_and_notes_go_elsewhere(run):
    both, one = run(f"compare {GAP} --json"), run(f"score {GAP} --method Relaxed --json")
    assert (both.json["exact"]["value"], both.json["gap"]) == pytest.approx((43, 1))
    assert both.err.startswith("note: truth.json")
    assert [one.json[key] for key in ("value", "lower_bound", "upper_bound")] == [42] * 3
    assert one.json["status"] == "optimal"
    assert sum(one.json["totals"].values()) == 42


def test_the_real_gap(run, data):
    truth = data / "dancetrack/gt/dancetrack0014/gt/gt.txt"
    shown = run(
        "compare -c 100 -p 2 --gamma 50", truth, data / "dancetrack/bytetrack/dancetrack0014.txt"
    )
    assert shown.row("value") == ["2102.2681", "2102.1740"]


def test_every_keyword_has_an_option():
    assert {f.name for f in fields(read_options.PairOptions)} == ReadOptions.model_fields.keys()
    groups = options.MetricOptions, options.SolverOptions, read_options.PairOptions
    offered = {f.name for group in groups for f in fields(group)}
    assert Options.__annotations__.keys() - offered == {"solver_options", "lp_first"}
    assert {"solver_option", "no_lp_first"} <= offered


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("--rho 0.2", {"rho": 0.2}),
        ("--forgetting 0.5", {"forgetting": 0.5}),
        ("--time-weights 1,2,3,4", {"time_weights": [1, 2, 3, 4]}),
        ("--switch-weights weights.txt", {"switch_weights": [3, 0.25, 1]}),
        ("--dim-scales 0.5", {"dim_scales": [0.5]}),
        ("--base minkowski --norm 3", {"base": "minkowski", "norm": 3}),
        ("--formulation FULL --no-lp-first", {"formulation": "full", "lp_first": False}),
        ("--time-limit 60", {"time_limit": 60}),
        (
            "--solver-option threads=0 --solver-option presolve=off",
            {"solver_options": {"threads": 0, "presolve": "off"}},
        ),
    ],
)
def test_options_mean_what_the_keywords_mean(run, flags, keywords):
    Path("weights.txt").write_text("\ufeffweight\r\n3\r\n0.25\r\n\r\n1\r\n", encoding="utf-8")
    truth, estimate, parameters = integrality_gap()
    expected = pt.ptgospa(truth, estimate, **parameters, **keywords).to_dict()
    found = run(f"score {GAP} --json {flags}").json
    for key in expected.keys() - {"build_time", "solve_time"}:
        assert found[key] == expected[key]


@pytest.mark.parametrize(
    ("flags", "power"),
    [
        ("--gamma 2", 12.1),
        ("--metric pgospa", 12.1),
        ("--metric GOSPA --threshold 0.5", 1 + 1 + 2.25),
        ("--metric gospa --threshold 0.75 --alpha 1", 1 + 1 + 25),
        ("--metric tgospa --threshold 0.75 --gamma 2", 1 + 1 + 12.5),
        ("--metric gospa --threshold 0.5 --shift 3", 6 * 12.5),
    ],
)
def test_each_metric(run, flags, power):
    assert run(f"score {UNSURE} {flags} --json").json["value"] ** 2 == pytest.approx(power)
    assert run(f"score {UNSURE} {flags} --per-step").row("value") == [number(power**0.5)]


def test_a_threshold_that_can_remove_nothing_is_pointed_out(run):
    assert "removes nothing" in run(f"score {GAP} --threshold 0.5").err
    assert "removes nothing" not in run(f"score {UNSURE} --gamma 2 --threshold 0.5").err


def test_a_users_base_function(run, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("my_bases.py").write_text(
        "def flat(x, y, x_cov, y_cov):\n    return 0 * x[:, 0] + 2\n"
        "def broken(x, y):\n    return 1 / 0\n"
    )
    found = run(f"score {UNSURE} --gamma 2 --base my_bases:flat --json").json
    assert found["totals"]["localisation"] == pytest.approx(4 * (0.9 + 0.8 + 0.7))
    assert found["parameters"]["base"] == "my_bases:flat"
    failed = run(f"score {GAP} --base my_bases:broken")
    assert failed.status == 2
    assert "ZeroDivisionError" in failed.err


def test_blame_and_switches(run):
    found = run(f"compare {GAP} --blame --switches --assignments --json").json["exact"]
    assert [(row["truth"], row["total"]) for row in found["per_truth"]] == [("a", 18), ("b", 15)]
    assert sum(row["false"] for row in found["per_estimate"]) == found["totals"]["false"]
    assert [(r["truth"], r["before"], r["after"]) for r in found["switches"]] == [("a", 1, 3)]
    assert run(f"score {GAP} --blame").row("a") == ["0", "0", "10", "8", "18"]


def test_a_mixture_shows_its_mean(run):
    one = figure_one()
    sets = [(0.25, one.truth), (0.75, one.unbroken)]
    hypotheses = [{"weight": weight, "trajectories": s.trajectories} for weight, s in sets]
    pt.write(pt.Mixture(hypotheses=hypotheses), "mixture.json")
    line = "compare one.json mixture.json -c 5 --gamma 2"
    assert run(line).row("mean") == [number(0.75 * 12.1**0.5)] * 2
    assert "does not apply to a mixture" in run(f"{line} --blame").err


@pytest.mark.parametrize("suffix", ["json", "csv"])
def test_two_mixtures_are_saved_with_their_coupling(run, suffix):
    sides = mixture_of(line([0]), line([4])), mixture_of(line([5]), line([1]), weights=[0.3, 0.7])
    for name, side in zip("ab", sides, strict=True):
        pt.write(side, f"{name}.json")
    shown = run(f"compare a.json b.json -c 10 --gamma 2 --out both.{suffix}")
    assert (shown.row("mean"), shown.row("coupled pairs")) == (["1.4"] * 2, ["3"] * 2)
    result, both = pt.ptgospa(*sides, c=10, gamma=2), pt.load_result(f"both.{suffix}")
    pt.save_result(result, f"exact.{suffix}")
    one = pt.load_result(f"exact.{suffix}")
    assert all(map(result.coupling.equals, (one.coupling, both.coupling, both.relaxed_coupling)))
    assert (one.table["mean"][0], one.relaxed_coupling) == (result.mean, None)
    assert "both files hold mixtures" in run("view a.json b.json -c 9 --gamma 2 --hypothesis 0").err


def test_a_time_limit_shows_bounds_and_claims_no_gap(run):
    shown = run(f"compare {GAP} --time-limit 1e-9")
    assert shown.row("status") == ["time_limit"] * 2
    assert float(shown.row("lower bound")[0]) <= 43 <= float(shown.row("upper bound")[0])
    assert "true gap is not known" in shown.out
    assert "warning: the exact value is not proved" in shown.err


def test_ids_and_names_stay_text(run):
    ids = ["[red]", "[/b]:smile:", "\x1b[2J"]
    tracks = [pt.Trajectory(id=id, start=1, mean=[[0.0]]) for id in ids]
    pt.write(pt.TrajectorySet(trajectories=tracks), "[bold].json")
    shown = run("score [bold].json estimate.json -c 5 --gamma 1 --blame")
    assert all(text in shown.out for text in ("[red]", "[/b]:smile:", r"\x1b[2J", "[bold].json"))
    assert "\x1b" not in shown.out


def test_a_narrow_terminal_splits_a_table_and_cuts_nothing(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "20")
    monkeypatch.setenv("FORCE_COLOR", "1")
    lines = run(f"compare {UNSURE} --gamma 2").out.splitlines()
    assert [line.split() for line in lines if line.startswith("value")] == [
        ["value", "3.4785054"]
    ] * 2


@pytest.mark.parametrize(
    ("value", "text"),
    [(2102.17395213, "2102.1740"), (0.1 + 0.2, "0.3"), (12345678.3, "12345678"), (0.0, "0")],
)
def test_numbers_have_eight_digits(value, text):
    assert number(value) == text


def test_steps_are_told_as_stretches():
    assert stretches([1, 2, 3, 7, 9, 10]) == "1 to 3, 7, 9 to 10"
    assert stretches([1, 3, 5, 7], most=2) == "1, 3 and 2 more stretches"


def test_demo(run):
    shown, found = run("demo"), run("demo --json").json
    assert shown.row("truth to A")[:4] == ["3.4785054", "3.4785054", "4.6", "7.5"]
    assert shown.row("value") == ["43", "42"]
    assert max(map(len, shown.out.splitlines())) <= 80
    assert found["figure_one"]["truth_to_b"]["exact"]["totals"]["switch"] == 4
    assert found["integrality_gap"]["gap"] == pytest.approx(1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "name", "start"),
    [
        (f"compare {GAP}", "a.png", b"\x89PNG"),
        (f"score {UNSURE} --metric pgospa", "a.pdf", b"%PDF"),
        ("demo", "a.svg", b"<?xml"),
    ],
)
def test_plot(run, line, name, start):
    assert run(f"{line} --json --plot {name}").json
    assert Path(name).read_bytes().startswith(start)
