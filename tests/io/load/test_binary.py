"""Parquet, Feather and Excel files give the cells that a text file or a DataFrame does."""

import datetime
import struct
import sys

import numpy as np
import pandas as pd
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.files import sizes
from ptgospa_cvx.files.decoding import decode
from ptgospa_cvx.io.load import arrow, excel
from ptgospa_cvx.io.load.binary import sheet_in
from ptgospa_cvx.io.load.times import read_times
from tests.io.samples import TABLE, TABLE_SET
from tests.io.sources import FRAME, ROWS, feather, unzipped, workbook, zipped

ARROW = {
    "parquet": lambda frame: frame.to_parquet(),
    "parquet in groups": lambda frame: frame.to_parquet(row_group_size=2, compression="zstd"),
    "feather": feather,
    "feather in batches": lambda frame: feather(frame, chunksize=2, compression="zstd"),
    "plain feather": lambda frame: feather(frame, compression="uncompressed"),
}
WRITERS = pytest.mark.parametrize("writer", ARROW.values(), ids=ARROW)
CELLS = list(FRAME.columns), FRAME.to_numpy().tolist()


def cells(content, variable=None):
    sheet = sheet_in(content, "file", variable)
    return sheet.header, sheet.frame.to_numpy(object).tolist()


def edited(book, old, new):
    """A workbook with a change to its worksheet's XML."""
    files = dict(unzipped(book))
    sheet = files["xl/worksheets/sheet1.xml"].replace(b"<v></v>", b"<v />").replace(b" />", b"/>")
    assert old in sheet
    return zipped(*(files | {"xl/worksheets/sheet1.xml": sheet.replace(old, new)}).items())


@WRITERS
def test_arrow_tables(writer):
    assert cells(writer(FRAME)) == CELLS
    assert cells(writer(FRAME.astype({"id": "category", "time": "category"}))) == CELLS
    assert cells(writer(FRAME.set_index(["time", "id"]))) == CELLS
    assert cells(writer(FRAME.set_axis([9, 4, 7]))) == CELLS
    assert cells(writer(FRAME[:0])) == (CELLS[0], [])


@WRITERS
def test_lists_stay_in_their_cells_and_structs_become_columns(writer):
    cov = [[2.0, 0.5], [0.5, 1.0]]
    frame = pd.DataFrame({"id": [2**60 + 1], "cov": [cov], "position": [{"x": 1.0, "y": 2.0}]})
    assert cells(writer(frame)) == (
        ["id", "cov", "position.x", "position.y"],
        [[2**60 + 1, cov, 1, 2]],
    )


@WRITERS
@pytest.mark.parametrize(
    ("module", "limit", "unit"),
    [
        (sizes, "MAX_STATES", "rows"),
        (arrow, "MAX_VALUES", "values"),
        (arrow, "MAX_FILE_BYTES", "bytes"),
    ],
)
def test_limits_come_before_loading(writer, monkeypatch, module, limit, unit):
    content = writer(pd.DataFrame({"x": list(np.arange(30.0).reshape(10, 3))}))
    monkeypatch.setattr(module, limit, {"rows": 9, "values": 29, "bytes": 239}[unit])
    monkeypatch.setattr(arrow, "_to_frame", None)
    with pytest.raises(pt.InputError, match=f"{unit}.* is past the limit"):
        cells(content)


def test_feather_buffer_that_claims_too_much():
    content = feather(pd.DataFrame({"x": np.zeros(1000)}), compression="zstd")
    claim, frame = struct.pack("<q", 8000), b"\x28\xb5\x2f\xfd"
    with pytest.raises(pt.InputError, match="bytes unpacked is past the limit"):
        cells(content.replace(claim + frame, struct.pack("<q", 10**12) + frame))


def test_argoverse(data):
    path = data / "argoverse2/annotations.feather"
    assert cells(path.read_bytes())[1] == pd.read_feather(path).to_numpy().tolist()


@pytest.mark.parametrize(
    ("content", "package", "extra"),
    [(FRAME.to_parquet(), "pyarrow", "arrow"), (feather(FRAME), "pyarrow", "arrow"),
     (workbook(a=ROWS), "openpyxl", "excel")],
    ids=["parquet", "feather", "excel"],
)  # fmt: skip
def test_cut_files_and_missing_extras(monkeypatch, content, package, extra):
    with pytest.raises(pt.InputError, match="file: .*damaged or cut short"):
        cells(content[:-40])
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(pt.InputError, match=rf"need {package}.*ptgospa-cvx\[{extra}\]"):
        cells(content)


@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        [["Run 3, radar"], [], *ROWS, [], [None, None]],
        [[], *([None, None, *row] for row in ROWS)],
        [[str(cell) for cell in row] for row in ROWS],
        [[line] for line in TABLE.splitlines()],
    ],
    ids=["plain", "title", "margins", "numbers as text", "all in one column"],
)
def test_workbooks(rows):
    assert cells(workbook(tracks=rows, Sheet2=[])) == CELLS


def test_rows_past_the_stated_size_are_read():
    assert cells(edited(workbook(a=ROWS), b'ref="A1:H4"', b'ref="A1:B2"')) == CELLS


def test_several_sheets():
    book = workbook(truth=ROWS, notes=[["runs", 3]], blank=[])
    assert cells(book, "truth") == CELLS
    for variable in (None, "tracks"):
        with pytest.raises(pt.InputError, match="choose among 'truth', 'notes'"):
            cells(book, variable)


def test_sheet_of_words_beside_the_table():
    with pytest.warns(pt.PtgospaWarning, match="sheet 'a' is read, as there are no numbers on 'b'"):
        assert cells(workbook(b=[["Read me"]], a=ROWS)) == CELLS


def test_a_fault_names_the_row():
    book = workbook(a=[["Title"], [], ["time", "id", "x"], [1, 1, 0.5], [], [2, 1, "#DIV/0!"]])
    with pytest.raises(pt.InputError, match="file, row 6: column 'x': '#DIV/0!' is not a number"):
        sheet_in(book, "file").numbers(2)


def test_numbers_beside_text_with_a_decimal_mark():
    book = workbook(a=[["time", "id", "x"], [1, 1, 1500], [2, 1, "1,5"]])
    with pytest.warns(pt.PtgospaWarning, match="row 3: '1,5' is text in a column of numbers"):
        cells(book)


def test_row_far_past_the_last_of_excel(monkeypatch):
    monkeypatch.setattr(excel, "_MOST_ROWS", 1000)
    with pytest.raises(pt.InputError, match="past the limit of 1,000 rows"):
        cells(edited(workbook(a=ROWS), b'<row r="4"', b'<row r="4000000000"'))


def test_formulas():
    book = workbook(a=[["time", "id", "x"], [1, 1, 0.5], [2, 1, "=C2*3"]])
    with pytest.raises(pt.InputError, match="cell C3: the formula has no saved value"):
        cells(book)
    assert cells(edited(book, b"<v/>", b"<v>1.5</v>"))[1] == [[1, 1, 0.5], [2, 1, 1.5]]
    assert np.isnan(cells(edited(book, b'r="C3"', b'r="C3" t="str"'))[1][1][2])
    with pytest.warns(pt.PtgospaWarning, match="every formula has the value 0"):
        cells(edited(book, b"<v/>", b"<v>0</v>"))


@pytest.mark.parametrize(
    ("first", "second", "start"),
    [
        (datetime.datetime(1970, 1, 2), datetime.datetime(1970, 1, 2, 0, 0, 0, 100_000), 86400),
        (datetime.time(1, 0), datetime.time(1, 0, 0, 100_000), 3600),
        (datetime.timedelta(days=2), datetime.timedelta(days=2, seconds=0.1), 172800),
    ],
)
def test_dates_and_times(first, second, start):
    sheet = sheet_in(workbook(a=[["time", "id", "x"], [first, 1, 0], [second, 1, 0]]), "file")
    assert read_times(sheet, 0).values - start == pytest.approx([0, 0.1])


def test_other_documents_are_refused():
    with pytest.raises(pt.InputError, match="no .xlsx workbook"):
        cells(zipped(("mimetype", "application/vnd.oasis.opendocument.spreadsheet")))
    with pytest.raises(pt.InputError, match=r"old \.xls workbook.*save it as \.xlsx"):
        decode(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "file")
    assert sheet_in(TABLE.encode(), "file") is None


def test_each_reads_as_the_text_does(save):
    for content in FRAME.assign(id=["a", "a", "car"]).to_parquet(), workbook(a=ROWS, b=[]):
        found = pt.read(save(zipped(("run/table", content))))
        assert [each.mean.tolist() for each in found.trajectories] == [
            each.mean.tolist() for each in TABLE_SET.trajectories
        ]
    book = save(workbook(truth=ROWS, radar=ROWS[:3]))
    truth, estimate = pt.read_pair(book, book, truth_variable="truth", estimate_variable="radar")
    assert (truth, estimate.trajectories) == (TABLE_SET, TABLE_SET.trajectories[:1])
