"""A file may hold several tables or sets: worksheets, structs or lists. `variable` names one."""

from collections.abc import Collection

from ptgospa_cvx import findings
from ptgospa_cvx.errors import InputError
from ptgospa_cvx.findings import Hint, Remedy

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


def undecided(name: str, part: str, asked: str | None, names: Collection[str]) -> InputError:
    """The refusal of a file that has several of some `part`, or none of the name `asked` for."""
    cause = f"there are several {part}s" if asked is None else f"there is no {part} {asked!r}"
    return InputError(WHICH_PART(name, cause=cause, names=listed(names)))


def listed(names: Collection[str]) -> str:
    """The first of some parts' names."""
    return ", ".join([*(f"{each!r:.60}" for each in [*names][:20]), *["..."] * (len(names) > 20)])
