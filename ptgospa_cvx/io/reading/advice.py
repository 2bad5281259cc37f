"""Fitting a finding's remedies to the call: to the side it is about, and to the options given."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from ptgospa_cvx.errors import InputError, current_caller, holding, report, watching, worded_for
from ptgospa_cvx.findings import Caller, Finding, Hint, Remedy
from ptgospa_cvx.io.interpret.given import REPEATABLE
from ptgospa_cvx.read_options import KEYWORDS, Columns, ReadOptions, Role
from ptgospa_cvx.read_options.parsing import parse_columns

_SIDED = ("format", "columns", "dims", "variable")
_OF_ONE = ("format", "columns", "scores", "cls", "dims", "dt", "geodetic", "role", "variable")
_FILTERS = ("where", "inside", "outside")

CALLERS = {1: Caller((*_OF_ONE, *_FILTERS)), 2: Caller((*KEYWORDS, "base", "periodic", "metric"))}
"""In Python, the options of whoever reads one source, or two."""

Item = TypeVar("Item")
Output = TypeVar("Output")


class Adviser:
    """For sources of these `names`, by side. A single source has no options for its side alone."""

    def __init__(self, names: Mapping[Role | None, str], options: ReadOptions) -> None:
        self.names, self.options = names, options
        self.columns = {side: options.of(side, "columns") for side in names}
        """The user's roles that apply to each side."""
        self._refusals: list[Finding] = []

    @contextmanager
    def reading(self) -> Iterator[None]:
        """A block whose findings are issued at its end, with remedies that can be applied.

        A number that overflows on the way is refused later, with its line.
        """
        refusal, self._refusals = None, []
        options, caller = self.options, CALLERS[len(self.names)]
        with worded_for(caller), watching(strict=options.strict, allow=options.allow):
            with holding() as held, np.errstate(all="ignore"):
                try:
                    yield
                except InputError as error:
                    refusal = error
            every = [*held, *self._refusals]
            report(*dict.fromkeys(self._fitted(each, every) for each in held))
            if refusal and refusal.finding.advice:
                raise InputError(self._fitted(refusal.finding, every)) from None
        if refusal:
            raise refusal

    def each(self, work: Callable[[Item], Output], items: Iterable[Item]) -> list[Output]:
        """Take every side as far as it goes, and then raise the first refusal."""
        done, refusals = [], []
        for item in items:
            try:
                done.append(work(item))
            except InputError as error:
                refusals.append(error)
        self._refusals += [each.finding for each in refusals]
        if refusals:
            raise refusals[0]
        return done

    def _fitted(self, finding: Finding, every: list[Finding]) -> Finding:
        """One remedy mends both sides where they have the same trouble."""
        alike = [f for f in every if (f.code, f.advice) == (finding.code, finding.advice)]
        places = [f"{each.where}," for each in (finding, *alike)]
        about = [
            s for s, name in self.names.items() if any(p.startswith(f"{name},") for p in places)
        ]
        # A refusal of the truth that came before the estimate's turn may hold for that too.
        is_early = finding.severity == "error" and about == ["truth"] and not self._refusals
        advice = []
        for each in finding.advice:
            is_hint = isinstance(each, Hint)
            if is_hint and any(name.startswith(("truth_", "estimate_")) for name in each.options):
                advice.append(each)
            else:
                sides = [*self.names] if not about or (is_hint and is_early) else about
                advice.append(self._for_sides(each, sides))
        return replace(finding, advice=tuple(advice))

    def _for_sides(self, remedy: Remedy, sides: list[Role | None]) -> Remedy:
        """Advice that makes sequences is only a hint where the call would then be refused."""
        options, caller = self._options(remedy, sides), current_caller()
        if not re.search("(sequence|recording)=", str(remedy.options)):
            return type(remedy)(remedy.effect, **options)
        if caller and caller.one_scene:
            scorer = "`ptgospa score`" if caller.flags else "score_folders"
            return Hint(f"{remedy.effect} in {scorer}, which takes several scenes", **options)
        # Sequences on one side alone are refused, unless the other has some as well.
        is_half = len(sides) < len(self.names) and "sequence=" in str(remedy.options)
        return (Hint if is_half else type(remedy))(remedy.effect, **options)

    def _options(self, remedy: Remedy, sides: list[Role | None]) -> dict[str, Any]:
        """A remedy's options for some sides, under the shared keyword where that does the same."""
        found = {k: v for k, v in remedy.options.items() if k.rpartition("_")[2] not in _SIDED}
        for option in _SIDED:
            shared = dict.fromkeys(sides, remedy.options.get(option))
            values = {
                s: remedy.options.get(f"{s or 'truth'}_{option}", shared.get(s)) for s in self.names
            }
            values = {side: value for side, value in values.items() if value is not None}
            if option == "columns" and not isinstance(remedy, Hint):
                values = {
                    side: _merged(self.columns[side], str(text)) for side, text in values.items()
                }
            own = any(getattr(self.options, f"{side}_{option}", None) for side in self.names)
            is_shared = len(values) == 2 and len({*values.values()}) == 1 and not own
            if (values and len(self.names) == 1) or (is_shared and option != "variable"):
                found[option] = next(iter(values.values()))
            else:
                found |= {f"{side}_{option}": value for side, value in values.items()}
        return found


def _merged(given: Columns | None, text: str) -> str:
    """The user's roles with some more, which win over any for the same role or column."""
    new = parse_columns(text)
    roles = {role for role, _ in new if role not in REPEATABLE or role == "id"}
    columns = {str(column).lower() for _, column in new}
    kept = [(r, c) for r, c in given or () if r not in roles and str(c).lower() not in columns]
    return ",".join(f"{role}={column}" for role, column in (*kept, *new))
