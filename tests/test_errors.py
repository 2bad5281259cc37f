import pickle
import warnings

import pytest

from ptgospa_cvx.errors import (
    InputError,
    PtgospaWarning,
    holding,
    report,
    warn,
    watching,
    worded_for,
)
from ptgospa_cvx.findings import Caller, Hint, Kind, Remedy

ADVICE = (
    Remedy("undoes that", shift="{steps}"),
    Remedy("drops it", columns="unused={column}", geodetic=True),
    Hint("names another", columns="time=NAME"),
)
LATE = Kind("warning", "late", "it is {steps} late", "", ADVICE)


def test_nested_blocks_each_list_the_warnings_about_the_input():
    with pytest.warns(PtgospaWarning) as caught, watching() as outer:  # noqa: PT031
        warn("first")
        with watching() as inner:
            warn("second")
            warn("slow", about_input=False)
    assert (outer, inner, len(caught)) == (["first", "second"], ["second"], 3)


def test_strict_refuses_only_what_is_about_the_input():
    with watching(strict=True):
        with pytest.warns(PtgospaWarning, match="slow"):
            warn("slow", about_input=False)
        with pytest.raises(InputError, match="a guess.*strict=True"):
            warn("a guess")


def test_nothing_leaves_a_quiet_block():
    with (
        warnings.catch_warnings(action="error"),
        watching(strict=True),
        watching(quiet=True) as own,
    ):
        warn("a guess")
        warn("slow", about_input=False)
    assert own == ["a guess"]


@pytest.mark.parametrize(
    ("caller", "advice"),
    [
        (None, ""),
        (Caller(["shift"]), "; shift=2 undoes that"),
        (Caller(["columns"]), "; columns='time=NAME' names another"),
        (
            Caller(["columns", "geodetic"], flags=True),
            "; --columns 'unused=a b' --geodetic drops it; --columns time=NAME names another",
        ),
    ],
)
def test_a_caller_is_offered_its_own_options_alone(caller, advice):
    finding = LATE("a.csv", steps=2, column="a b")
    with worded_for(caller), pytest.warns(PtgospaWarning) as caught:
        report(finding)
    assert str(caught[0].message) == f"a.csv: it is 2 late{advice} [late]"
    assert caught[0].message.finding is finding


def test_a_hint_is_no_remedy_and_nor_is_one_without_its_value():
    assert LATE(steps=2, column=None).remedies == [{"shift": 2}]


def test_an_error_keeps_its_finding_and_its_words_in_another_process():
    finding = LATE(steps=2, column=None)
    with worded_for(Caller(["shift"], flags=True)):
        error = InputError(finding)
    copy = pickle.loads(pickle.dumps(error))
    assert (str(copy), copy.finding) == (str(error), finding)
    assert InputError("no file").finding.code == "unusable"


def test_what_is_allowed_passes_and_what_is_held_is_not_issued():
    finding = LATE(steps=2, column=None)
    with warnings.catch_warnings(action="error"), watching(strict=True):
        with watching(allow=["late"]):
            report(finding)
        with holding() as held:
            report(finding)
    assert held == [finding]
