"""Excel workbooks, through openpyxl.

A worksheet is written out as text with every digit, so that titles, headers and blank rows are
found as in any CSV file.
"""

import csv
import io
import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import timedelta
from functools import partial
from typing import Any

from ptgospa_cvx import findings
from ptgospa_cvx.errors import InputError, report
from ptgospa_cvx.files.archives import check_zip
from ptgospa_cvx.files.cells import is_number
from ptgospa_cvx.files.sizes import check_table_size
from ptgospa_cvx.io.load import parts
from ptgospa_cvx.io.load.parsing import parse_sheet
from ptgospa_cvx.io.load.sheet import Sheet
from ptgospa_cvx.limits import MAX_FILE_BYTES, MAX_VALUES

_MOST_ROWS = 2**20  # Excel's own limit.
_FRACTION = re.compile(r"\s*[+-]?\d*[.,]\d+\s*")

UNCALCULATED = findings.warning(
    "uncalculated-formulas",
    "every formula has the value 0; if none was calculated, save it from Excel",
    "Every formula in the workbook has the value 0, as some libraries leave them. Save it from "
    "Excel to calculate them.",
)
TEXT_AMONG_NUMBERS = findings.warning(
    "text-among-numbers",
    "{cell!r:.40} is text in a column of numbers; if the workbook was made from a text file, "
    "Excel may have misread its decimal marks",
    "A workbook has text in a column of numbers. Under the wrong locale, Excel leaves 1,5 as text "
    "but turns 1,500 into 1500.",
)


def load(content: bytes, name: str, title: str | None) -> Sheet:
    """The table on a worksheet, which needs no title if it is the only one with numbers."""
    if "xl/workbook.xml" not in check_zip(content, name):
        raise InputError(f"{name}: this document is no .xlsx workbook; save it as one, or as CSV")
    # openpyxl warns of the styles and extensions that it leaves out.
    with warnings.catch_warnings(action="ignore"):
        book = _open(content, data_only=False)
        chosen, others = _choose(book, name, title)
        name = name if title is None else f"{name}, sheet {title!r}"
        rows, formulas = _values(chosen, name)
        if formulas:
            _fill_in(_open(content, data_only=True)[chosen.title], name, rows, formulas)
    parts.pass_over(name, "sheet", chosen.title, "as there are no numbers on", others)
    if formulas and all(rows[row][column] == 0 for row, column in formulas):
        report(UNCALCULATED(name))
    _check_locale(rows, name)
    sheet = parse_sheet(_as_text(rows, name), name)
    return replace(sheet, locate=partial(_locate, sheet.locate))


def _locate(in_text: Callable[[int], tuple[str, int]], row: int) -> tuple[str, int]:
    line, count = in_text(row)
    return line.replace("line", "row"), count


def _open(content: bytes, data_only: bool) -> Any:
    from openpyxl import load_workbook

    return load_workbook(io.BytesIO(content), read_only=True, data_only=data_only, keep_links=False)


def _choose(book: Any, name: str, title: str | None) -> tuple[Any, list[str]]:
    """A worksheet, and the titles of any with words that were passed over unasked."""
    sheets = {each.title: each for each in book.worksheets}
    if title in sheets:
        return sheets[title], []
    filled = [each for each in sheets if any(_rows(sheets[each], name))]
    if title is None and len(filled) < 2:
        return sheets[(filled or [*sheets])[0]], []
    tables = [each for each in filled if any(map(_has_number, _rows(sheets[each], name)))]
    if title is None and len(tables) == 1:
        return sheets[tables[0]], [each for each in filled if each != tables[0]]
    raise parts.undecided(name, "sheet", title, filled)


def _has_number(cells: tuple[Any, ...]) -> bool:
    return any(cell.data_type == "f" or is_number(str(cell.value)) for cell in cells)


def _rows(worksheet: Any, name: str) -> Iterator[tuple[Any, ...]]:
    """Each row's cells, up to the last that holds something."""
    worksheet.reset_dimensions()  # Some writers state too few rows, and the rest would be lost.
    width = seen = 0
    for count, cells in enumerate(worksheet.iter_rows(), 1):
        end, seen = len(cells), seen + len(cells)
        if count > _MOST_ROWS or seen > MAX_VALUES:
            raise InputError(
                f"{name}: the sheet, with its empty cells, is past the limit of {_MOST_ROWS:,} "
                f"rows or {MAX_VALUES:,} cells"
            )
        while end and cells[end - 1].value is None and cells[end - 1].data_type != "str":
            end -= 1
        width = max(width, end)
        check_table_size(name, count, width)
        yield cells[:end]


def _values(worksheet: Any, name: str) -> tuple[list[list[Any]], list[tuple[int, int]]]:
    """The rows, and the row and column of each formula."""
    rows, formulas = [], []
    for row, cells in enumerate(_rows(worksheet, name)):
        rows.append([cell.value for cell in cells])
        formulas += [(row, column) for column, cell in enumerate(cells) if cell.data_type == "f"]
    return rows, formulas


def _fill_in(cached: Any, name: str, rows: list[list[Any]], at: list[tuple[int, int]]) -> None:
    """Put in each formula's place the value that was saved with it."""
    from openpyxl.utils import get_column_letter

    lines, cells = enumerate(_rows(cached, name)), ()
    line = -1
    for row, column in at:
        while line < row:
            line, cells = next(lines)  # type: ignore[assignment]
        cell: Any = cells[column] if column < len(cells) else None
        # A formula that gave empty text has the type "str", and no value.
        if cell is None or (cell.value is None and cell.data_type != "str"):
            raise InputError(
                f"{name}, cell {get_column_letter(column + 1)}{row + 1}: the formula has no saved "
                "value; open the workbook in a spreadsheet program and save it again"
            )
        rows[row][column] = cell.value


def _check_locale(rows: list[list[Any]], name: str) -> None:
    numeric = {i for row in rows for i, cell in enumerate(row) if type(cell) in (int, float)}
    for count, row in enumerate(rows, 1):
        for column, cell in enumerate(row):
            if isinstance(cell, str) and column in numeric and _FRACTION.fullmatch(cell):
                report(TEXT_AMONG_NUMBERS(f"{name}, row {count}", cell=cell))
                return


def _as_text(rows: list[list[Any]], name: str) -> str:
    width, text = max(map(len, rows), default=0), io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for row in rows:
        cells = [_spell(value) for value in row] + [""] * (width - len(row))
        if width == 1:  # A text file that was opened with the wrong separator.
            text.write(f"{cells[0]}\n")
        else:
            writer.writerow(cells)
        # A text is stored once, however many cells show it.
        if text.tell() > MAX_FILE_BYTES:
            raise InputError(f"{name}: the cells are past the limit of {MAX_FILE_BYTES:,} bytes")
    return text.getvalue()


def _spell(value: Any) -> str:
    if isinstance(value, str):
        return " ".join(value.splitlines())
    if isinstance(value, timedelta):
        return str(value).replace(",", "")
    return "" if value is None else str(value)
