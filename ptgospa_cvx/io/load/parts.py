"""A file may hold several tables or sets: worksheets, structs or lists. `variable` names one."""

from collections.abc import Collection

from ptgospa_cvx import findings
from ptgospa_cvx.errors import InputError, report
from ptgospa_cvx.findings import Hint, Remedy
from ptgospa_cvx.support.words import listed

PASSED_OVER = findings.warning(
    "part-passed-over",
    "the {part} {chosen!r} is read, {reason} {others}",
    "Of a file's worksheets, MATLAB structs or JSON lists, the likeliest one is read.",
    Remedy("confirms that", variable="{chosen}"),
)
WHICH_PART = findings.error(
    "which-part",
    "{cause}; choose among {names}",
    "Several of a file's worksheets, MATLAB structs or JSON lists may hold the tracks, or none "
    "has the name that was given.",
    Hint("names one", variable="NAME"),
)


def pass_over(name: str, part: str, chosen: str, reason: str, others: Collection[str]) -> None:
    """Warn that one `part` is read and the `others` are not, if there are any."""
    if others:
        names = listed([*map(repr, others)])
        report(PASSED_OVER(name, part=part, chosen=chosen, reason=reason, others=names))


def undecided(name: str, part: str, asked: str | None, names: Collection[str]) -> InputError:
    """The refusal of a file that has several of some `part`, or none of the name `asked` for."""
    cause = f"there are several {part}s" if asked is None else f"there is no {part} {asked!r}"
    return InputError(WHICH_PART(name, cause=cause, names=listed([*map(repr, names)])))


def refuse_variable(name: str, asked: str | None) -> None:
    """Refuse to name a part of a source that has none."""
    if asked is not None:
        raise InputError(
            f"{name} is one table or set, so it has no {asked!r}; a variable is for MATLAB files, "
            "workbooks and JSON records alone"
        )
