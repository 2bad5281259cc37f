"""Which lines above the data are its header."""

import json
import pickle

import pandas as pd
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.io.load.binary import sheet_in
from ptgospa_cvx.io.load.formats import isbi, scalabel
from ptgospa_cvx.io.load.parsing import from_frame, parse_sheet
from tests.io.sources import ISBI, ROWS, SCALABEL, workbook

SPOTS = """\
LABEL,TRACK_ID,POSITION_X,FRAME
Label,Track ID,X,Frame
Label,Track ID,X,Frame
,,(micron),
ID1,4,0.5,0
"""


def parts(text):
    sheet = parse_sheet(text, "file")
    return sheet.header, dict(sheet.units), sheet.frame.to_numpy(object).tolist()


def test_several_lines_of_names():
    header, row = ["label", "track_id", "position_x", "frame"], ["ID1", 4, 0.5, 0]
    assert parts(SPOTS) == (header, {"position_x": "micron"}, [row])
    assert parse_sheet(SPOTS * 2, "file").numbers(2).tolist() == [0.5, 0.5]
    assert parts(SPOTS.removesuffix("ID1,4,0.5,0\n"))[::2] == (header, [])
    assert parse_sheet(SPOTS, "file").where(0) == "line 5"


@pytest.mark.parametrize("units", ["s,,m,m/s", "[s],[-],[m],[m/s]", "(s),-,(m),(m/s)"])
@pytest.mark.parametrize("clock", ["time", "zeit"])
def test_line_of_units(clock, units):
    found = parts(f"{clock},id,x,vx\n{units}\n1,2,3,4\n")
    assert found == ([clock, "id", "x", "vx"], {clock: "s", "x": "m", "vx": "m/s"}, [[1, 2, 3, 4]])


@pytest.mark.parametrize("separator", [",", "\t"])
def test_unnamed_index_before_loose_names(separator):
    text = ",frame,vehicle_id,cx,cy\n0,1,1,5.5,6.5\n".replace(",", separator)
    assert parts(text)[::2] == (["frame", "vehicle_id", "cx", "cy"], [[1, 1, 5.5, 6.5]])


def test_a_row_of_words_is_not_taken_for_units():
    with pytest.raises(pt.InputError, match="line 2"):
        parse_sheet("time,id,x\nsoon,car,far\n1,2,3\n", "file").numbers(2)


def test_unknown_names_above_mostly_text():
    text = "Versuch 3\nBild;Spur;Art;Name;Ort;u\n1;a;Auto;;Hof;0,5\n2;7;8;9;Hof;1,5\n"
    header, _, rows = parts(text)
    assert header == ["bild", "spur", "art", "name", "ort", "u"]
    assert [row[-1] for row in rows] == [0.5, 1.5]


@pytest.mark.parametrize("above", ["Exported,Date,Author\n", "run,rate,size\na,10,5.5,x,y\n"])
def test_lines_about_the_run_are_no_header(above):
    assert parts(f"{above}time,id,x\n1,2,3\n") == (["time", "id", "x"], {}, [[1, 2, 3]])


def test_sheets_can_be_sent_to_workers():
    for sheet in (
        parse_sheet(SPOTS, "file"),
        from_frame(pd.DataFrame({"x": [1]})),
        isbi.loads(ISBI, "file"),
        scalabel.load(json.loads(SCALABEL), "file"),
        sheet_in(workbook(a=ROWS), "file"),
    ):
        assert pickle.loads(pickle.dumps(sheet)).where(0) == sheet.where(0)


def test_a_line_of_units_under_an_added_column():
    text = "frame,id,x,y,t,note\n,,(um),(um),(sec),seen\n1,2,3,4,5,seen\n"
    assert parts(text)[::2] == (["frame", "id", "x", "y", "t", "note"], [[1, 2, 3, 4, 5, "seen"]])


def test_a_line_break_in_the_first_row():
    text = 'time,icao24,note,lat,lon\n1,3c4591,"a\nb",50,8\n'
    assert parts(text)[2] == [[1, "3c4591", "a\nb", 50, 8]]


def test_a_code_fence_is_no_row():
    assert parts("```csv\ntime,id,x\n1,2,3\n```\n")[::2] == (["time", "id", "x"], [[1, 2, 3]])


@pytest.mark.parametrize("row", [70, 131_071, 131_072, 131_073])
def test_a_long_row_is_refused_at_the_seam_of_the_parsers_chunks(row):
    lines = ["1,2,3,4"] * 131_100
    lines[row], lines[-1] = "1,2,3,4,5,6", "1,2"
    with pytest.raises(pt.InputError, match=f"line {row + 2}: 6 cells"):
        parse_sheet("\n".join(["time,id,x,y", *lines]), "file")


def test_a_late_fraction_and_a_late_long_id_are_read_exactly():
    late = [f"2,{2**60 + 1},0.1,4", "3,1.5,3,4"]
    sheet = parse_sheet("\n".join(["time,id,x,y", *["1,2,3,4"] * 140_000, *late]), "file")
    assert sheet.labels(1)[1] == [2, 2**60 + 1, "1.5"]
    assert sheet.numbers(2)[-3:].tolist() == [3, 0.1, 3]


def test_comments_and_repeated_headers_are_counted():
    text = "# run 1\nt,id,x\n1,1,0\n# run 2\n\nt,id,x\n2,1,0\n% end\n"
    sheet = parse_sheet(text, "file")
    assert (len(sheet), sheet.skipped) == (2, {"comment-row": 2, "repeated-header": 1})


def test_literal_labels_stay_apart():
    sheet = parse_sheet("t;id;x\n1;1;0\n1;1.0;0\n1;2.0;0\n", "file")
    assert sheet.labels(1)[1] == [1, 2]
    assert sheet.labels(1, literal=True)[1] == [1, 2, "1.0"]


def test_literal_labels_stay_apart_after_the_first_rows():
    sheet = parse_sheet("t;id;x\n" + "1;1;0\n" * 100 + "1;1.0;0\n", "file")
    assert sheet.labels(1, literal=True)[1] == [1, "1.0"]
