"""The user's word: `columns`."""

from difflib import get_close_matches

from ptgospa_cvx.errors import InputError, report
from ptgospa_cvx.findings import Hint, Remedy, error, warning
from ptgospa_cvx.io import names
from ptgospa_cvx.io.interpret.reading import BOX_PARTS, CUBOID_PARTS, PLAIN_ROLES, Reading
from ptgospa_cvx.io.load.sheet import Sheet
from ptgospa_cvx.read_options import Columns

_ROLES = (*PLAIN_ROLES, "ignore", *(f"box_{part}" for part in BOX_PARTS))
_ROLES += tuple(f"cuboid_{part}" for part in CUBOID_PARTS)
_SPELLINGS = {
    **{names.key(role): role for role in _ROLES},
    **{prefix + part: f"box_{part}" for part in BOX_PARTS for prefix in ("", "bb", "bbox")},
    **{"frame": "step", "t": "time", "timestamp": "time", "trackid": "id", "track": "id"},
    **{"video": "sequence", "camera": "sequence", "scene": "sequence", "cls": "class"},
    **{"conf": "score", "confidence": "score", "w": "box_width", "h": "box_height"},
}
REPEATABLE = ("unused", "sequence", "id")

MISSPELT_ROLE = warning(
    "misspelt-role",
    "the role {word!r} is read as a coordinate; is it meant to be {role!r}?",
    "A word in `columns` looks like a misspelt role. Like any unknown word there, it is taken as "
    "a coordinate's name.",
)
FIRST_ENTRY = warning(
    "first-entry",
    "{column!r:.40} holds a vector, and only its first entry is read as {role}",
    "`columns` names a column of vectors, so only the first entry is read. Name an entry, such as "
    "`size_0`.",
    Remedy("confirms that, and can name another", columns="{role}={entry}"),
)
NO_SUCH_COLUMN = error(
    "no-such-column",
    "columns names no single column by {column!r:.40}; {there}",
    "`columns` names a column that the source lacks, or has twice.",
    Hint("is for one side", truth_columns="ROLE=NAME"),
)


def claim_given(reading: Reading, given: Columns) -> None:
    """Give each column the role that the user names. Any word that is no role is a coordinate."""
    words = [names.key(word) for word, _ in given]
    roles = [_SPELLINGS.get(names.key(word), names.tidy(word)) for word, _ in given]
    if names.geodetic(roles) and "height" in words:
        roles[words.index("height")] = "alt"
    for role, (word, column) in zip(roles, given, strict=True):
        if roles.count(role) > 1 and role not in REPEATABLE:
            raise InputError(f"columns gives two columns the role {role!r}")
        if (index := locate(reading.sheet, column)) is None:
            raise _absence(reading.sheet, word, column)
        if role not in _ROLES and (close := get_close_matches(role, _ROLES, 1, 0.85)):
            report(MISSPELT_ROLE(word=word, role=close[0]))
        entry, named = f"{names.key(str(column))}_", [each for _, each in given]
        is_part = (reading.sheet.header or [""])[index:][:2] == [f"{entry}0", f"{entry}1"]
        if is_part and role not in ("cov", "unused") and f"{entry}1" not in named:
            report(FIRST_ENTRY(reading.name, column=column, role=role, entry=f"{entry}0"))
        reading.claim(index, role, "user")


def locate(sheet: Sheet, column: int | str) -> int | None:
    """The sheet's column that has a name, or a position in the source from 1."""
    if isinstance(column, str):
        for spelling in (names.tidy, names.key):
            spelt = [spelling(name) for name in sheet.header or []]
            if spelling(column) and spelt.count(spelling(column)) == 1:
                return spelt.index(spelling(column))
        # The first entry of a vector stands for it, once each has a column.
        if (first := f"{names.key(column)}_0") in (sheet.header or []):
            return (sheet.header or []).index(first)
        if not (column.isdecimal() and len(column) < 10):
            return None
    return sheet.positions.index(int(column)) if int(column) in sheet.positions else None


def _absence(sheet: Sheet, word: str, column: int | str) -> InputError:
    there = f"its positions run from {sheet.positions[0]} to {sheet.positions[-1]}"
    if sheet.header:
        there = f"it has {sheet.listed()}, and {there}"
    if sheet.header and names.key(word) in sheet.keys:
        there += f". The role comes first, as in {column}={word}"
    return InputError(NO_SUCH_COLUMN(sheet.name, column=column, there=there))
