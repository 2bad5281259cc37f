"""What is found about an input, as data. `errors` turns it into a note, a warning or an error.

A `Kind` is declared beside the check that finds it, and calling it makes a `Finding`::

    GUESSED_ID = warning(
        "guessed-id",
        "no column is named id, so {title} is read as one",
        "A column such as `name` links the rows into tracks, but its name does not say so.",
        Remedy("confirms that", columns="id={column}"),
    )

    report(GUESSED_ID(path, title="column 'name'", column="name"))
"""

import re
import shlex
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from importlib.resources import files
from typing import Any, Literal, Self

Severity = Literal["note", "warning", "error"]

KINDS: dict[str, "Kind"] = {}
"""The kinds that the modules loaded so far declare, by their codes."""

CODES = files(__package__).joinpath("codes.txt").read_text().split()
"""Those of all kinds, loaded or not, as `docs/scripts/list_findings.py` writes them."""

_FIELD = re.compile(r"\{(\w+)\}")


def parse_codes(value: Any) -> tuple[str, ...]:
    """Accept one code, several, or `a,b`. A misspelt one would allow nothing, and is refused."""
    given = sorted(value) if isinstance(value, set | frozenset) else value or ()
    given = given if isinstance(given, list | tuple) else [given]
    codes = tuple(code.strip() for each in given for code in str(each).split(","))
    for code in codes:
        if code not in CODES:
            close = "".join(f"; is it {each!r}?" for each in get_close_matches(code, CODES, 1))
            raise ValueError(f"allow: no finding has the code {code!r:.60}{close}")
    return codes


def flag(keyword: str) -> str:
    """The command line's option for a keyword."""
    return "--class" if keyword == "cls" else "--" + keyword.replace("_", "-")


@dataclass(frozen=True)
class Caller:
    """The options that whoever called has, and whether they are typed as `flags`.

    A caller that wants `one_scene` has no use for advice that splits a table into several.
    """

    options: Collection[str]
    flags: bool = False
    one_scene: bool = False

    def spell(self, option: str, value: Any = None) -> str:
        """An option, with any value, as this caller would write it."""
        if not self.flags:
            return option if value is None else f"{option}={value!r}"
        is_bare = value is None or value is True
        return flag(option) if is_bare else f"{flag(option)} {shlex.quote(str(value))}"


class Remedy:
    """Options that make a finding go, and in words the `effect` that they have.

    Both may hold fields of the finding's template. One whose field is None does not apply.
    """

    def __init__(self, effect: str, **options: Any) -> None:
        self.effect, self.options = effect, options

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(self.effect)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.effect!r}, **{self.options})"

    def filled(self, values: Mapping[str, Any]) -> Self | None:
        """The remedy for one finding, if it applies there."""
        if any(values[name] is None for name in _FIELD.findall(f"{self.effect} {self.options}")):
            return None

        def fill(value: Any) -> Any:
            if not isinstance(value, str):
                return value
            return (
                values[whole[1]] if (whole := _FIELD.fullmatch(value)) else value.format(**values)
            )

        options = {name: fill(value) for name, value in self.options.items()}
        return type(self)(self.effect.format(**values), **options)


class Hint(Remedy):
    """An option that is worth naming, but whose value only the user can know. It is no remedy."""


@dataclass(frozen=True)
class Finding:
    """One thing that was found about the input.

    Attributes:
        code: The stable name of its kind, which `allow` takes.
        severity: "note", "warning" or "error".
        where: The file, and perhaps the line, that it is about; empty if it is about a pair.
        cause: The `message` without that.
    """

    code: str
    severity: Severity
    where: str
    cause: str
    advice: tuple[Remedy, ...] = field(default=(), repr=False)

    @property
    def message(self) -> str:
        """What was found, and where. It names no option."""
        return f"{self.where}: {self.cause}" if self.where else self.cause

    @property
    def remedies(self) -> list[dict[str, Any]]:
        """Keywords for `read_pair`. Any one of these dictionaries makes the finding go."""
        return [dict(each.options) for each in self.advice if not isinstance(each, Hint)]

    def to_dict(self) -> dict[str, Any]:
        """Its code, severity, message and remedies as plain JSON values."""
        return {name: getattr(self, name) for name in ("code", "severity", "message", "remedies")}

    def _text(self, caller: Caller) -> str:
        """The message with the advice that a caller can take, and the code of a warning."""
        ways = [
            " ".join([*(caller.spell(*option) for option in each.options.items()), each.effect])
            for each in self.advice
            if all(option in caller.options for option in each.options)
        ]
        text = "; ".join([self.message, *ways]).replace("?; ", "? ")
        return f"{text} [{self.code}]" if self.severity == "warning" and self.code else text


@dataclass(frozen=True)
class Kind:
    """A kind of finding. The `explanation` is for the manual's list of codes."""

    severity: Severity
    code: str
    template: str
    explanation: str
    advice: tuple[Remedy, ...]

    def __call__(self, where: object = "", /, **values: Any) -> Finding:
        """The finding about a file or a line, with the fields of the template and the remedies."""
        advice = tuple(filter(None, (each.filled(values) for each in self.advice)))
        cause = self.template.format(**values)
        return Finding(self.code, self.severity, str(where), cause, advice)


def note(code: str, template: str, explanation: str, *advice: Remedy) -> Kind:
    """Declare something that is worth knowing, and casts no doubt on the value."""
    return _declare(Kind("note", code, template, explanation, advice))


def warning(code: str, template: str, explanation: str, *advice: Remedy) -> Kind:
    """Declare a reason to look twice at the value."""
    return _declare(Kind("warning", code, template, explanation, advice))


def error(code: str, template: str, explanation: str, *advice: Remedy) -> Kind:
    """Declare a reason to refuse the input."""
    return _declare(Kind("error", code, template, explanation, advice))


def _declare(kind: Kind) -> Kind:
    if KINDS.setdefault(kind.code, kind) != kind:
        raise ValueError(f"two kinds of finding have the code {kind.code!r}")
    return kind


UNUSABLE = error(
    "unusable",
    "{cause}",
    "A file, a cell or an option cannot be used, and no option mends that. The message says why.",
)
