"""Finding a text table's separator, header, first row and decimal mark."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

from ptgospa_cvx.files.cells import is_number
from ptgospa_cvx.io import names

SPACES = " "
"""The separator that stands for any run of spaces and tabs."""

_AXES = ("x", "y", "lat", "lon", "latitude", "longitude")
_SAMPLE_LINES = 60
_SAMPLE_LINE_LENGTH = 100_000
_DATE = re.compile(r"\d{1,4}[-/.:]\d\d?[-/.:]\d.*")
_BRACKETED = re.compile(r"\((.*)\)|\[(.*)\]")
_UNIT = re.compile(
    r"([kcmun\xb5\u03bc]?[ms]|sec|seconds|min|h|ft|kts?|px|pixels?|microns?|met(re|er)s|deg|degrees"
    r"|rad|\xb0|frames?|utc|[-%#])(/\w+)?\^?[23\xb2\xb3]?"
)


@dataclass(frozen=True)
class Layout:
    """How a table lies in its text. `start` is the offset of the first row of data."""

    separator: str
    header: list[str] | None
    start: int
    sample: list[list[str]]
    below: tuple[list[str], ...] = ()
    """The lines of other names and of units, between the header and the data."""

    @property
    def units(self) -> dict[str, str]:
        """For each tidied name, the unit in brackets after it or on a line below it."""
        header = self.header or []
        stated = (
            (name, cell.strip("()[] ").lower())
            for line in filter(_is_units, self.below)
            for name, cell in zip(header, line, strict=False)
        )
        return {names.tidy(n): unit for n, unit in stated if unit.strip("-")} | names.units(header)

    @property
    def width(self) -> int:
        """The most cells in the header or in one of the first rows."""
        return max(map(len, [self.header or [], *self.sample]))


def split(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    """The cells of each record, as the parser of the whole table will see them."""
    if separator == SPACES:
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def sniff(text: str) -> Layout:
    """The layout under which the first lines make the most sense."""
    matches = islice(_lines(text), _SAMPLE_LINES)
    lines = [(start, line[:_SAMPLE_LINE_LENGTH]) for start, line in matches]
    marks = set("".join(line for _, line in lines))
    separators = [mark for mark in ",;\t|" if mark in marks] + [SPACES] * bool(marks & {*" \t"})
    layouts = [_layout(lines, separator, len(text)) for separator in separators or ","]
    return max(layouts, key=_merit)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that hold more than separators, each with its offset."""
    position = 0
    while filled := re.compile(r'[^\s,;|"]').search(text, position):
        start = text.rfind("\n", 0, filled.start()) + 1
        end = text.find("\n", filled.start())
        position = len(text) if end < 0 else end
        yield start, text[start:position]


def _layout(lines: list[tuple[int, str]], separator: str, end: int) -> Layout:
    rows = [[cell.strip() for cell in next(split([line], separator))] for _, line in lines]
    header: list[str] | None = None
    below: tuple[list[str], ...] = ()
    has_known_header = any(map(_is_header, rows))
    for index, cells in enumerate(rows):
        headed = _is_header(header) or (not has_known_header and _may_head(header, cells))
        if _is_numbering(cells) and header is None:
            header = cells
        elif separator != SPACES and _continues(header, cells):
            below += (cells,)
        elif _is_data(cells, after_header=headed) or _is_stray_row(cells):
            sample = [row for row in rows[index:] if not is_comment(row)]
            return Layout(separator, _fitting(header, cells), lines[index][0], sample, below)
        elif _is_header(cells) or not _is_header(header):
            header = cells[1:] if cells[0] in ("#", "%") and separator == SPACES else cells
            below = ()
        elif not is_comment(cells):
            return Layout(separator, header, lines[index][0], rows[index:], below)
    # Without a row of data, only a header or comments make an empty table.
    if _is_header(header) or all(map(is_comment, rows)):
        return Layout(separator, header if _is_header(header) else None, end, [], below)
    return Layout(separator, None, lines[0][0], rows)


def is_comment(cells: list[str]) -> bool:
    """Whether a line is a remark. A row whose first cell is the id `#1` is not."""
    first = cells[0].strip()
    if not first.startswith(("#", "%", "//")):
        return first.startswith("```")
    return first.lstrip("#%/")[:1] in ("", " ") or not any(is_number(c.strip()) for c in cells)


def _values(cells: list[str]) -> int:
    return sum(map(_is_value, cells))


@lru_cache(maxsize=1024)
def _is_value(cell: str) -> bool:
    return is_number(cell) or _DATE.fullmatch(cell) is not None


def _filled(cells: list[str]) -> int:
    return sum(map(bool, cells))


def _is_data(cells: list[str], after_header: bool) -> bool:
    values = 0 if is_comment(cells) else _values(cells)
    return values > 0 if after_header else values >= 2 and 2 * values > _filled(cells)


def _is_stray_row(cells: list[str]) -> bool:
    """Whether a line is data under another separator, and so must not pass for a title."""
    parts = re.split(r"[\s,;|]+", " ".join(cells))
    return not is_comment(cells) and _values(parts) >= max(5, 0.8 * len(parts))


def _is_header(cells: list[str] | None) -> bool:
    """Whether a line names a column of steps or times, among others."""
    if cells is None or _filled(cells) < 2 or _values(cells):
        return False
    return any(map(names.is_clock, cells))


def _may_head(header: list[str] | None, row: list[str]) -> bool:
    """Whether a line of any words has one above each cell of a row with some numbers."""
    if header is None or _values(header) or len(header) != len(row) or is_comment(header):
        return False
    return _filled(header) >= _filled(row) and _values(row) >= 2


def _continues(header: list[str] | None, cells: list[str]) -> bool:
    """Whether a line gives the header's units, or names its columns again as TrackMate does."""
    if header is None or len(header) != len(cells) or _values(cells) or is_comment(header):
        return False
    if _is_units(cells):
        return _filled(header) >= max(_filled(cells), 2) and not _values(header)
    is_whole = _is_header(header) and any(map(names.is_label, header))
    return is_whole and _is_header(cells) and _filled(header) == _filled(cells)


def _is_units(cells: list[str]) -> bool:
    if sum(_BRACKETED.fullmatch(c) is not None for c in cells) > max(2, 0.7 * _filled(cells)):
        return True  # A column that was added later may be filled from the top.
    return all(_BRACKETED.fullmatch(c) or _UNIT.fullmatch(c.lower()) for c in cells if c)


def _is_numbering(cells: list[str]) -> bool:
    """Whether a line is the header that pandas writes for columns without names."""
    filled = [cell for cell in cells if cell]
    return len(filled) >= 6 and filled == [str(index) for index in range(len(filled))]


def _fitting(header: list[str] | None, row: list[str]) -> list[str] | None:
    """The line above the data, unless it is a title."""
    if header is None or _is_numbering(header):
        return header
    known = sum(names.is_clock(c) or names.key(c) in (*names.NAMES["id"], *_AXES) for c in header)
    fits = _filled(header) == _filled(row) and not _values(header)
    if _is_header(header) and len(header) == len(row):
        # pandas leaves its index without a name. A padded title leaves many cells so.
        fits = fits or all(header[1:]) or any(map(names.is_label, header))
    return header if known >= 2 or fits or _may_head(header, row) else None


def _merit(layout: Layout) -> tuple[bool, int, bool]:
    """A header of the right width counts most, then cells that parse, then even rows."""
    widths = {len(row) for row in layout.sample}
    headed = _is_header(layout.header) and (not widths or len(layout.header or []) in widths)
    values = sum(map(_values, layout.sample))
    # Spaces also split a text id such as "car 1", so with a header they come last.
    return headed, -1 if headed and layout.separator == SPACES else values, len(widths) <= 1
