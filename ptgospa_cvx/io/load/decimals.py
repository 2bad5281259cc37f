"""Finding a text table's decimal mark. Only cells of numbers, in columns of numbers, speak."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, zip_longest

from ptgospa_cvx.files.cells import MISSING
from ptgospa_cvx.io import names
from ptgospa_cvx.io.load.sniff import Layout, split

_ROWS = 1000
_MEASURED = ("time", "loose time", "reading", "size", "quality", "existence", "box left", "box top")
_NUMBER = re.compile(r"[+\-\u2212]?[.,]?\d[\d.,'\u2019\xa0\u202f ]*(?:[eE][+-]?\d+ *)?")
_WHOLE = re.compile(r"-?\d+(?:[.,]0+)? *")
# A 912 beside a 1,234 hints at thousands.
_HUNDREDS = re.compile(r"(?m)^-?\d{3} *$")
_QUOTED_COMMA = re.compile(r'" *[^\s",]{0,40}(?: [\d ]{1,40})?\d,\d[^"\n]{0,60}"')


def decimal_mark(body: str, layout: Layout) -> str | None:
    """The decimal mark, or None if every marked number could be one like 1,234 or 1.234."""
    separator = layout.separator
    # Between commas, a number with a comma of its own must be in quotes.
    has_commas = "," in body and (separator != "," or _QUOTED_COMMA.search(body))
    if not has_commas and separator != ";":
        return "."
    header = [*map(names.tidy, layout.header or [])]
    measured = {at for at, name in enumerate(header) if names.means(name, *_MEASURED)}
    measured |= {header.index(name) for name in names.positions(header)}
    mark, own = _proved(body, layout, measured)
    if mark:
        return mark
    mark, others = _proved(body, layout, {*range(layout.width)} - measured)
    if mark:
        # Lanes 1,2 or an id 7.0 only look like measurements, and make no thousands of real ones.
        is_contrary = "." in own if mark == "," else "," in own and separator == ";"
        return None if is_contrary and not _HUNDREDS.search(own) else mark
    numbers = f"{own}\n{others}"
    if separator != ";":
        return None if "," in numbers else "."
    # Semicolons go with decimal commas.
    if "," in numbers:
        return None if _HUNDREDS.search(numbers) else ","
    return None if "." in numbers else "."


def _proved(body: str, layout: Layout, columns: set[int]) -> tuple[str | None, str]:
    """The mark that some columns prove, or else None with all their numbers."""
    # A point wins over a comma, so the first proof of a comma is final only without any point.
    likely, parts = "." if "." in body else ",", []
    for part in _numbers(body, layout, columns) if columns else ():
        if _proves(part, likely):
            return likely, ""
        parts.append(part)
    numbers = "\n".join(parts)
    return "," if _proves(numbers, ",") else None, numbers


def _numbers(body: str, layout: Layout, columns: set[int]) -> Iterator[str]:
    """The cells that speak, a line for each, for some rows at a time."""
    header, rows = layout.header or [], split(io.StringIO(body), layout.separator)
    # An id of 1.2 is a name, but one of 7.0 was written as a number.
    texts = {at for at, n in enumerate(header) if names.is_label(n) or names.means(n, "remark")}
    with suppress(csv.Error):  # The parser names the line.
        while some := list(islice(rows, _ROWS)):
            found: list[str] = []
            for at, cells in enumerate(zip_longest(*some, fillvalue="")):
                pattern = _WHOLE if at in texts else _NUMBER
                own = [*filter(pattern.fullmatch, cells)] if at in columns else []
                found += own if 2 * len(own) > len(cells) - sum(map(cells.count, MISSING)) else []
            yield "\n".join(found)


def _proves(numbers: str, mark: str) -> bool:
    """Whether some number has `mark` where no thousands separator could be."""
    own, other = re.escape(mark), re.escape("." if mark == "," else ",")
    thousands = rf"[1-9]\d{{0,2}}{own}\d{{3}} *$"
    number = rf"(?:\d{{1,3}}(?:[{other} \xa0\u202f]\d{{3}})+|\d*){own}\d+(?:[eE][+-]?\d+)?"
    return bool(re.search(rf"(?m)^[+-]?(?!{thousands}){number} *$", numbers))
