"""From text or a DataFrame to a `Sheet`: the one way in for every tabular format."""

import csv
import io
import math
import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from ptgospa_cvx import findings
from ptgospa_cvx.errors import InputError, report
from ptgospa_cvx.files.cells import MISSING, is_number
from ptgospa_cvx.files.decoding import read_text
from ptgospa_cvx.files.sizes import check_table_size
from ptgospa_cvx.io import names
from ptgospa_cvx.io.load.decimals import decimal_mark
from ptgospa_cvx.io.load.sheet import Sheet
from ptgospa_cvx.io.load.sniff import SPACES, Layout, is_comment, sniff, split
from ptgospa_cvx.limits import MAX_VALUES
from ptgospa_cvx.support.atomic import PathLike

OUTER_INDEX = "outer_index"
"""The column that the first level of a DataFrame's index becomes, if that has no name."""

_INDEX = re.compile(r"|unnamed: \d+(\.\d+)?|index|level_0")
# Before version 3.1, the default parser of pandas may miss a float's last bit.
_OLD_PANDAS = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
_EXACT_FLOATS = {"float_precision": "round_trip"} if _OLD_PANDAS else {}

COMMENTS = findings.note(
    "comment-row",
    "lines among the rows are comments, and are left out",
    "A line that starts with `#` or `%` is a comment, unless it reads as a row with such an id.",
)
REPEATED_HEADER = findings.note(
    "repeated-header",
    "the header stands again among the rows, and is left out there",
    "Files that were appended to one another repeat their header.",
)


def read_sheet(source: PathLike | pd.DataFrame) -> Sheet:
    """The table in a text file or a DataFrame."""
    if isinstance(source, pd.DataFrame):
        return from_frame(source)
    return parse_sheet(read_text(source), str(source))


def parse_sheet(text: str, name: str) -> Sheet:
    """The table in some decoded text. `name` is what messages call it."""
    layout = sniff(text)
    lines = text.count("\n", layout.start)
    check_table_size(name, lines, layout.width)
    if layout.separator != SPACES and len(text) > MAX_VALUES:
        check_table_size(name, lines, math.ceil(text.count(layout.separator) / (lines + 1)))
    body = _Body(name, text, layout)
    decimal = decimal_mark(body.text, layout)
    frame = body.parse(decimal)
    if layout.header is not None:
        body.check_surplus(frame.iloc[:, len(layout.header) :])
    header, frame, indices = _trim(layout.header, frame)
    if layout.separator == SPACES and len(frame):
        body.check_even(frame)
    report(*(kind(name) for kind in (COMMENTS, REPEATED_HEADER) if body.skipped[kind.code]))
    sheet = Sheet(name, header, frame, decimal, indices=indices, locate=body.locate)
    return replace(sheet, units=layout.units, skipped=+body.skipped)


class _Body:
    """The rows of a text table. Lines are only counted when one is to be named."""

    def __init__(self, name: str, text: str, layout: Layout) -> None:
        self.name, self.layout = name, layout
        self.first_line = text.count("\n", 0, layout.start) + 1
        self.skipped: Counter[str] = Counter()
        self.text = self._without_remarks(text[layout.start :], text[: layout.start])

    def _without_remarks(self, body: str, head: str) -> str:
        def blank(line: re.Match[str]) -> str:
            cells = next(split([line[0][:10_000]], self.layout.separator))
            is_remark = is_comment([cells[0].lstrip("\n"), *cells[1:]])
            self.skipped[COMMENTS.code] += is_remark
            return "\n" if is_remark else line[0]

        if "#" in body or "%" in body or "`" in body:
            body = re.sub(r"(?m)^[#%`].*\n?", blank, body)
        # Appending one file to another repeats the header.
        count = bool(self.layout.header) + len(self.layout.below)
        for line in head.rstrip().split("\n")[::-1][:count]:
            if f"\n{line}" in body:
                body, repeats = re.subn(rf"(?<=\n){re.escape(line)}(?=\n|$)", "", body)
                self.skipped[REPEATED_HEADER.code] += repeats
        return body

    def parse(self, decimal: str | None) -> pd.DataFrame:
        """Every record as a row, with a spare column for a separator at the end of a line."""
        layout, labels = self.layout, _label_columns(self.layout)
        columns = range(layout.width + 1)
        if not layout.sample:
            return pd.DataFrame(columns=columns, dtype=float)
        if decimal is None:
            return self._read(".", columns)
        # Labels parse faster unforced, which is safe for words and for small integers.
        labels = [column for column in labels if not _has_words(layout.sample, column)]
        plain = [column for column in labels if _plain_integers(layout.sample, column)]
        frame = self._read_full() if decimal == "." and plain == labels else None
        if frame is None:
            frame = self._read(decimal, [column for column in labels if column not in plain])
        blurred = any(_is_blurred(frame[column]) for column in plain)
        return self._read(decimal, labels) if blurred else frame

    def _read_full(self) -> pd.DataFrame | None:
        """The table, if every cell holds a number. That takes less time and memory to parse."""
        text, mark, width = self.text, self.layout.separator, self.layout.width
        is_full = all(len(row) == width and all(map(is_number, row)) for row in self.layout.sample)
        # Every word for a missing value has an n.
        if not is_full or mark == SPACES or any(each in text for each in ("n", "N", '"', " ")):
            return None
        # In chunks, pandas may overlook a row that is too long, so the cells are counted here.
        content = text.encode()
        codes = np.frombuffer(content, np.uint8)
        is_mark = codes == ord(mark)
        rows = np.count_nonzero(codes == ord("\n")) + (not text.endswith("\n"))
        if np.count_nonzero(is_mark) != rows * (width - 1) or (is_mark[1:] & is_mark[:-1]).any():
            return None
        del is_mark
        with suppress(ValueError, OverflowError), warnings.catch_warnings(action="ignore"):
            frame = pd.read_csv(
                io.BytesIO(content), sep=mark, header=None, na_filter=False, **_EXACT_FLOATS
            )
            if frame.shape == (rows, width) and all(each.kind in "fi" for each in frame.dtypes):
                return frame
        return None

    def _read(self, decimal: str, as_text: Iterable[int]) -> pd.DataFrame:
        layout, labels = self.layout, _label_columns(self.layout)
        columns = range(layout.width + 1)
        content = self.text.encode()
        try:
            return pd.read_csv(
                io.BytesIO(content),
                sep=r"\s+" if layout.separator == SPACES else layout.separator,
                decimal="," if decimal == "," != layout.separator else ".",
                header=None,
                names=columns,
                index_col=False,
                dtype=dict.fromkeys(as_text, object),
                na_values={column: [""] if column in labels else MISSING for column in columns},
                keep_default_na=False,
                skipinitialspace=self._is_padded(content),
                skip_blank_lines=False,
                low_memory=False,
                **_EXACT_FLOATS,
            )
        except (ValueError, OverflowError) as error:
            raise self._unparsed(str(error)) from None

    def _is_padded(self, content: bytes) -> bool:
        """Whether some cell starts with a space. To allow for that slows the parser by a third."""
        if self.layout.separator == SPACES:
            return True
        text = np.frombuffer(content, np.uint8)
        before = text[np.flatnonzero(text[1:] == ord(" "))] if b" " in content else text[:0]
        edges = ord(self.layout.separator), ord("\n")
        return content.startswith(b" ") or bool(np.isin(before, edges).any())

    def _unparsed(self, message: str) -> InputError:
        if long := re.search(r"in line (\d+), saw (\d+)", message):
            cause = f"{long[2]} cells, where the first rows have {self.layout.width}"
            return self._fault(int(long[1]) - 1, cause)
        if unclosed := re.search(r"inside string starting at row (\d+)", message):
            return self._fault(int(unclosed[1]), "a quotation mark is never closed")
        return InputError(f"{self.name}: cannot be read as a table: {message.strip()}")

    def check_surplus(self, surplus: pd.DataFrame) -> None:
        """Refuse cells past the header's end, other than MOTChallenge's filling of -1."""
        if surplus.isna().to_numpy().all():
            return
        faulty = (surplus.notna() & ~surplus.isin([-1, "-1"])).any(axis=1)
        if faulty.any():
            raise self._fault(
                int(faulty.idxmax()),
                f"more cells than the header's {len(self.layout.header or [])}; name every column, "
                "and quote any cell that holds the separator, such as a decimal comma",
            )

    def check_even(self, frame: pd.DataFrame) -> None:
        """Refuse short rows where spaces separate, since nothing shows which cell is missing."""
        for row in frame.index[frame.iloc[:, -1].isna()]:
            if (count := self.locate(row)[1]) <= frame.columns[-1]:
                raise self._fault(row, f"{count} cells, where others have {frame.columns[-1] + 1}")

    def locate(self, row: int) -> tuple[str, int]:
        """A record's line, and its number of cells."""
        line, count = self._records[min(row, len(self._records) - 1)]
        return f"line {self.first_line + line}", count

    @cached_property
    def _records(self) -> list[tuple[int, int]]:
        reader = split(io.StringIO(self.text), self.layout.separator)
        records, line = [], 0
        try:
            for cells in reader:
                records.append((line, len(cells)))
                line = reader.line_num  # type: ignore[attr-defined]
        except csv.Error:
            records.append((line, 0))
        return records

    def _fault(self, row: int, cause: str) -> InputError:
        return InputError(f"{self.name}, {self.locate(row)[0]}: {cause}")


def _label_columns(layout: Layout) -> list[int]:
    """The columns to keep as text, so that a long id is not rounded to a float."""
    if layout.header is not None and not _numbered(layout.header):
        return [index for index, name in enumerate(layout.header) if names.is_label(name)]
    first = layout.header or next(iter(layout.sample), [])
    return [next((index + 1 for index, cell in enumerate(first) if cell), 0)]


def _has_words(sample: list[list[str]], column: int) -> bool:
    """Whether some cell has a letter that no number, infinity, NaN or truth value has."""
    return any(re.search("(?i)[bcdghjkmopqv-xz]", "".join(row[column:][:1])) for row in sample)


def _plain_integers(sample: list[list[str]], column: int) -> bool:
    return all(
        re.fullmatch(r"-?(0|[1-9][0-9]*)", "".join(row[column : column + 1])) for row in sample
    )


def _is_blurred(labels: pd.Series) -> bool:
    """Whether labels came out as anything but exact integers."""
    if labels.dtype.kind != "f" or not labels.hasnans:
        return labels.dtype.kind not in "iu"
    return bool(((labels % 1 > 0) | (labels.abs() >= 2**53)).any())


def _numbered(header: list[str]) -> bool:
    return all(name.isdecimal() for name in header if not _INDEX.fullmatch(name.lower()))


def _trim(
    header: list[str] | None, frame: pd.DataFrame
) -> tuple[list[str] | None, pd.DataFrame, dict[str, pd.Series]]:
    """Leave out blank rows and empty columns at the sides, and set index columns aside."""
    filled, aside = frame.notna().to_numpy(), {}
    if header is None:
        used = filled.any(axis=0).nonzero()[0]
        keep = list(range(used[0], used[-1] + 1)) if len(used) else []
    else:
        header = [names.tidy(name) for name in header]
        keep = [index for index, name in enumerate(header) if not _INDEX.fullmatch(name)]
        aside = {n or f"unnamed: {at}": at for at, n in enumerate(header) if _INDEX.fullmatch(n)}
        header = None if _numbered(header) else [header[index] for index in keep]
    rows = filled[:, keep].any(axis=1)
    frame = frame if rows.all() else frame[rows]
    indices = {name: frame.iloc[:, at] for name, at in aside.items() if header}
    return header, frame.iloc[:, keep], indices


def from_frame(
    source: pd.DataFrame, name: str = "the DataFrame", place: Callable[[int], str] | None = None
) -> Sheet:
    """The table in a DataFrame. `place` says what to call each row."""
    check_table_size(name, *source.shape)
    source = _with_named_index(source)
    levels = [level for level in source.index.names if level and level not in source.columns]
    frame = (source.reset_index(levels) if levels else source).reset_index(drop=True)
    header = [str(column) for column in frame.columns]
    kept, frame, indices = _trim(header, frame.set_axis(range(len(header)), axis=1))
    return Sheet(
        name,
        kept,
        frame,
        typed=True,
        indices=indices,
        units=names.units(header),
        locate=partial(_locate, place, len(header)),
    )


def _with_named_index(source: pd.DataFrame) -> pd.DataFrame:
    """An index without a name is left out, unless it holds dates or the keys of `pd.concat`."""
    index, is_timed = source.index, any(names.is_clock(str(name)) for name in source.columns)
    if index.nlevels > 1 and index.names[0] is None:
        return source.rename_axis([OUTER_INDEX, *index.names[1:]])
    if index.dtype.kind in "mM" and index.name is None and not is_timed:
        return source.rename_axis("time")
    return source


def _locate(place: Callable[[int], str] | None, width: int, row: int) -> tuple[str, int]:
    return place(row) if place else f"row {row}", width
