import pytest

import ptgospa_cvx as pt
from tests.marks import slow
from tests.metrics.cases import CASES, FORMULATIONS, METHODS, SOLVERS, load

# In the quick run `compare` gets every case, and the other ways to a value get one of each kind.
QUICK = [
    "empty truth",
    "two tracks swap",
    "posterior against posterior",
    "small integrality gap",
    "integrality gap 1, lengths times 1e-06",
    "cut-off far above every distance",
    "time weights 1",
    "unequal missed and false costs 1",
]
SOME_QUICK = [*QUICK, *slow(*(name for name in CASES if name not in QUICK))]
GAPS = ["small integrality gap", *slow(*(name for name in CASES if name.startswith("integrality")))]


def check(result, expected):
    assert result.status == "optimal"
    found = [result.lower_bound, result.value, result.upper_bound]
    assert found == pytest.approx([expected["value"]] * 3, rel=1e-7, abs=0)
    power = expected["value"] ** result.parameters.p
    for term, total in expected.get("totals", {}).items():
        assert getattr(result.totals, term) == pytest.approx(total, abs=1e-6 * power)


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("name", SOME_QUICK)
def test_every_case_holds(name, solver, formulation, capfd):
    truth, estimate, parameters = load(name)
    for method in METHODS:
        how = {"method": method, "solver": solver, "formulation": formulation}
        check(pt.ptgospa(truth, estimate, **parameters, **how), CASES[name][method])
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("name", CASES)
def test_compare_and_the_plain_binary_program_agree(name):
    truth, estimate, parameters = load(name)
    both = pt.compare(truth, estimate, **parameters)
    check(both.exact, CASES[name]["exact"])
    check(both.relaxed, CASES[name]["relaxed"])
    assert (both.exact.method, both.relaxed.method) == ("exact", "relaxed")
    assert not both.exact.fractional
    assert both.relaxed.fractional == ("gap" in name and "integrality" in name) == (both.gap > 0)
    check(pt.ptgospa(truth, estimate, **parameters, lp_first=False), CASES[name]["exact"])


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("name", GAPS)
def test_the_bounds_of_an_unproved_value_hold_the_reference(name, formulation):
    """An optimal result's bounds are its value, so only a solve without proof tests them."""
    truth, estimate, parameters = load(name)
    loose = {"formulation": formulation, "solver_options": {"mip_feasibility_tolerance": 1e-4}}
    with pytest.warns(pt.PtgospaWarning, match="not proved optimal"):
        result = pt.ptgospa(truth, estimate, **parameters, **loose)
    exact, relaxed = (CASES[name][method]["value"] for method in ("exact", "relaxed"))
    assert relaxed * (1 - 1e-7) <= result.lower_bound < exact <= result.upper_bound * (1 + 1e-7)


@pytest.mark.slow
@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", SOME_QUICK)
def test_the_stated_problem_has_the_value(name, method, formulation):
    truth, estimate, parameters = load(name)
    model = pt.formulate(truth, estimate, **parameters, method=method, formulation=formulation)
    model.problem.solve(solver="HIGHS", mip_rel_gap=0)
    expected = CASES[name][method]
    power = expected["value"] ** parameters["p"]
    assert model.problem.value * model.scale == pytest.approx(
        power, rel=1e-7, abs=1e-9 * (not power)
    )
    check(model.result(), expected)
