"""What one cell of a table means: a number in any locale, a label, or text kept as text."""

import re
import unicodedata
from decimal import Decimal

MISSING = ("", "nan", "NaN", "NAN", "-nan", "NA", "N/A", "n/a", "#N/A", "null", "NULL", "None")

_PLAIN = re.compile(r"[+-]?((\d++\.?\d*|\.\d+)(e[+-]?\d+)?|inf(inity)?)", re.I | re.A)
_NUMBER = re.compile(r"[+\-\u2212]?(\d+([.,'\u2019\xa0\u202f]\d+)*\.?|[.,]\d+)([eE][+-]?\d+)?")
_INTEGER = re.compile(r"-?(0|[1-9]\d{0,99})([.,]0+)?|-?\d[.,]\d+[eE]\+\d\d?", re.A)
_SPACED = re.compile(r"[+-]?[1-9]\d{0,2}([ '\u2019\xa0\u202f]\d{3})+([.,]\d+)?")
_GROUPED = {
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
_FORMULA = ("=", "+", "-", "@", "\t", "\r", "\n")


def is_number(cell: str) -> bool:
    """Whether a cell is a number in some locale."""
    return _NUMBER.fullmatch(cell) is not None


def to_number(cell: str, decimal: str | None) -> float:
    """A cell's value, given the file's decimal mark if that is known. NaN where it is empty."""
    text = cell.strip().replace("\u2212", "-")
    if text in MISSING:
        return float("nan")
    if _SPACED.fullmatch(text):
        text = re.sub(r"[^\d.,+-]", "", text).replace(",", ".")
    elif mark := _thousands_mark(text, decimal):
        text = text.replace(mark, "")
    text = text.replace(",", ".")
    if not _PLAIN.fullmatch(text):
        raise ValueError(f"{cell!r:.60} is not a number")
    return float(text)


def _thousands_mark(text: str, decimal: str | None) -> str | None:
    mark = next((mark for mark, grouped in _GROUPED.items() if grouped.fullmatch(text)), None)
    if mark is None or text.count(",") + text.count(".") > 1:
        return mark
    if decimal is None:
        raise ValueError(
            f"in {text!r}, {mark!r} may mark decimals or thousands; "
            "save the file with decimal points and no thousands separators"
        )
    return None if mark == decimal else mark


def to_label(cell: str) -> int | str:
    """An id as a cell holds it: `7`, `7.0` and `7.000e+00` are the integer, and `007` is text."""
    text = unicodedata.normalize("NFC", cell.strip())
    if (bare := unguard(text)) != text:
        return bare
    if _INTEGER.fullmatch(text):
        value = Decimal(text.replace(",", "."))
        if value == int(value):
            return int(value)
    return text


def is_rounded(cell: str) -> bool:
    """Whether a cell has fewer digits than the integer it stands for, as in `1.23457E+17`."""
    match = re.fullmatch(r"-?\d[.,](\d+)[eE]\+(\d\d?)", cell.strip())
    return match is not None and len(match[1]) < int(match[2])


def guard(text: str) -> str:
    """Text with an apostrophe in front if it would be taken for a formula or a number."""
    return f"'{text}" if _needs_guard(text) else text


def unguard(cell: str) -> str:
    """The text that `guard` was given."""
    return cell[1:] if cell.startswith("'") and _needs_guard(cell) else cell


def _needs_guard(text: str) -> bool:
    bare = text.lstrip("'")
    return not bare or bare.lstrip(" ").startswith(_FORMULA) or is_number(bare)
