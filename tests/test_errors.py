import warnings

import pytest

from ptgospa_cvx.errors import InputError, PtgospaWarning, warn, watching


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
        with pytest.raises(InputError, match="a guess.*--strict"):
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
