"""From the text of an option to the value of a keyword."""

import os
import re
import sys
from contextlib import suppress
from importlib import import_module
from typing import Any

from ptgospa_cvx.cli.groups import given
from ptgospa_cvx.cli.scoring_options import Scoring
from ptgospa_cvx.errors import InputError
from ptgospa_cvx.evaluation.request import Request
from ptgospa_cvx.files.decoding import read_text
from ptgospa_cvx.findings import flag


def to_request(scoring: Scoring, method: str | None, *, both: bool) -> Request:
    """What the options ask to compute."""
    keywords = to_keywords(scoring.what, scoring.solving, method=method) | given(scoring.reading)
    metric, threshold = keywords.pop("metric"), keywords.pop("threshold", None)
    return Request.of(metric, keywords, both=both, threshold=threshold, beside=scoring.beside)


def to_keywords(*groups: Any, method: str | None = None) -> dict[str, Any]:
    """The keywords of the library, for the options of the metric and its solver that were given."""
    found = {name: value for group in groups for name, value in given(group).items()}
    if method is not None:
        found["method"] = method
    for name in found.keys() & {"metric", "method", "formulation"}:
        found[name] = found[name].lower()
    for name in found.keys() & {"dim_scales", "time_weights", "switch_weights"}:
        found[name] = _numbers(found[name], flag(name))
    if ":" in found.get("base", ""):
        found["base"] = UserBase(found["base"])
    if pairs := found.pop("solver_option", None):
        found["solver_options"] = solver_options(pairs)
    if found.pop("no_lp_first", False):
        found["lp_first"] = False
    return found


def solver_options(pairs: list[str]) -> dict[str, Any]:
    """Each KEY=VALUE, with the value as an integer, a number, true, false or text."""
    options: dict[str, Any] = {}
    for pair in pairs:
        key, equals, text = (part.strip() for part in pair.partition("="))
        if not (key and equals and text):
            raise InputError(f"--solver-option takes KEY=VALUE, got {pair!r}")
        if key in options:
            raise InputError(f"--solver-option sets {key!r} twice")
        options[key] = _typed(text)
    return options


def _typed(text: str) -> Any:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return {"true": True, "false": False}.get(text.lower(), text)


def _numbers(text: str, flag: str) -> list[float]:
    """A list such as 1,2,3, or the file of that name: one row of numbers, or one to a line."""
    with suppress(ValueError):
        return [float(cell) for cell in _cells(text)]
    if not os.path.exists(os.path.expanduser(text)):
        raise InputError(f"{flag} takes numbers such as 1,2,3 or a file; {text!r:.80} is neither")
    lines = enumerate(read_text(text).split("\n"), 1)
    rows = {number: cells for number, line in lines if (cells := _cells(line))}
    numbers = []
    for number, cells in rows.items():
        place = f"{flag}: {text}, line {number}"
        if len(cells) > 1 and len(rows) > 1:
            raise InputError(f"{place}: expected one number to a line, with a decimal point")
        try:
            numbers += [float(cell) for cell in cells]
        except ValueError:
            if number != min(rows) or len(rows) == 1 or not cells[0][0].isalpha():  # A heading.
                raise InputError(f"{place}: {' '.join(cells)!r:.60} is not a number") from None
    return numbers


def _cells(line: str) -> list[str]:
    bare = line.strip(" \t[]").removesuffix(",")
    return re.split(r"\s*[,;]\s*|\s+", bare) if bare else []


class UserBase:
    """The function named by `module:function`, whose failures count as bad input."""

    def __init__(self, spec: str, folder: str | None = None) -> None:
        module, _, name = spec.rpartition(":")
        self.folder = folder or os.getcwd()  # A worker's own folder may be another.
        if self.folder not in sys.path:
            sys.path.append(self.folder)
        try:
            function = getattr(import_module(module.removesuffix(".py")), name)
        except Exception as error:
            raise InputError(f"--base {spec}: {type(error).__name__}: {error}") from None
        if not callable(function):
            raise InputError(f"--base {spec}: {name} is not a function")
        # The metric reads the signature through `__wrapped__`, to see if it takes covariances.
        self.spec, self.__name__, self.__wrapped__ = spec, name, function

    def __call__(self, *means: Any, **covariances: Any) -> Any:
        try:
            return self.__wrapped__(*means, **covariances)
        except MemoryError:
            raise
        except Exception as error:
            raise InputError(f"--base {self.spec} raised {type(error).__name__}: {error}") from None

    def __reduce__(self) -> tuple[Any, ...]:
        return UserBase, (self.spec, self.folder)
