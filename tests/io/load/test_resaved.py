"""A file that an editor, a spreadsheet or a library has saved gives what the clean one gives."""

import io
import re

import numpy as np
import pandas as pd
import pytest

import ptgospa_cvx as pt
from tests.io.samples import KITTI, KITTI_SET, MOT, MOT_SET, TABLE, TABLE_SET

SAMPLES = {
    "mot": (MOT, MOT_SET),
    "table": (TABLE, TABLE_SET),
    "kitti": (KITTI.replace(" ", ","), KITTI_SET),
}


def commas(text):
    return text.replace(".", ",")


def quoted(text):
    return re.sub(r"[^,\n]+", r'"\g<0>"', text)


def rows_reversed(text):
    lines = text.splitlines(keepends=True)
    header = lines[:1] if text.startswith("time") else []
    return "".join(header + lines[len(header) :][::-1])


def through_pandas(text):
    header = 0 if text.startswith("time") else None
    return pd.read_csv(io.StringIO(text), header=header).to_csv()


ENCODINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "CRLF twice over": lambda text: text.replace("\n", "\r\r\n"),
    "no last line end": str.rstrip,
    "blank rows": lambda text: "\n" + text.replace("\n", "\n\n  \n"),
}
CHANGES = ENCODINGS | {
    "spaces": lambda text: text.replace(",", " "),
    "aligned": lambda text: "  " + text.replace(",", "   ").replace("\n", " \n  "),
    "tabs": lambda text: text.replace(",", "\t"),
    "tabs and spaces": lambda text: text.replace(",", " ").replace(" ", "\t", 2),
    "semicolons": lambda text: text.replace(",", ";"),
    "space after comma": lambda text: text.replace(",", ", "),
    "spaces around comma": lambda text: text.replace(",", " , "),
    "trailing separator": lambda text: text.replace("\n", ",\n"),
    "trailing separator once": lambda text: text.rstrip() + ",\n",
    "leading empty column": lambda text: re.sub(r"(?m)^(?=.)", ",", text),
    "rows of separators": lambda text: text + ",,,,,\n",
    "title": lambda text: "Tracks by frame, run 3 of 5\n\n" + text,
    "padded title": lambda text: "Results,,,,,,,\n" + text,
    "separator line": lambda text: "sep=;\n" + text.replace(",", ";"),
    "comments": lambda text: "# seed 1, 2\n" + text.replace("\n", "\n# 1 2 3\n"),
    "quotes": quoted,
    "decimal commas": lambda text: commas(text.replace(",", ";")),
    "decimal commas, tabs": lambda text: commas(text.replace(",", "\t")),
    "decimal commas, spaces": lambda text: commas(text.replace(",", " ")),
    "decimal commas, quoted": lambda text: commas(quoted(text)),
    "thousands": lambda text: text.replace("1200.5", '"1,200.5"'),
    "thousands, semicolons": lambda text: commas(text.replace(",", ";")).replace("1200", "1.200"),
    "typographic minus": lambda text: re.sub(r"-(?=[2-4])", "\u2212", text),
    "upper-case names": lambda text: text.upper().replace("CAR,1200", "car,1200"),
    "any order": rows_reversed,
    "pandas index": through_pandas,
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("sample", SAMPLES)
def test_text_formats(save, sample, change):
    text, expected = SAMPLES[sample]
    assert pt.read(save(CHANGES[change](text))) == expected


@pytest.mark.parametrize("change", ENCODINGS)
def test_json(save, change):
    assert pt.read(save(ENCODINGS[change](TABLE_SET.model_dump_json(indent=1)))) == TABLE_SET


@pytest.mark.parametrize(
    "header",
    [
        "frame,id,bb_left,bb_top,bb_width,bb_height,conf,x,y,z",
        "<frame>, <id>, <bb_left>, <bb_top>, <bb_width>, <bb_height>, <conf>, <x>, <y>, <z>",
        "# frame,id,x,y,w,h,score,x,y,z",
        "FrameId,Id,X,Y,Width,Height,Confidence,ClassId,Visibility,unused",
        "frame,track_id,left,top,width,height,prob,x,y,z",
        "time,id,l,u,b_w,b_h,s,x,y,z",
        "frame,id,left,top,width,height,conf",
    ],
)
def test_header_on_motchallenge(save, header):
    path = save(f"{header}\n{MOT}")
    assert pt.read(path) == MOT_SET
    assert pt.read(path, scores="probability").trajectories[1].existence.tolist() == [0.5]


@pytest.mark.parametrize("keywords", [{}, {"fmt": "%.4e"}, {"header": "frame id left top w h c"}])
def test_numpy_savetxt(tmp_path, keywords):
    np.savetxt(tmp_path / "t.txt", np.loadtxt(io.StringIO(MOT), delimiter=","), **keywords)
    assert pt.read(tmp_path / "t.txt") == MOT_SET


def test_data_frames():
    table = pd.read_csv(io.StringIO(TABLE)).assign(id=[7, 7.0, "car"])
    assert pt.read(table) == TABLE_SET
    assert pt.read(table.set_index(["time", "id"])) == TABLE_SET
    assert pt.read(table.convert_dtypes().iloc[::-1]) == TABLE_SET
    assert pt.read(table.astype(str).assign(id=[7, 7, "car"])) == TABLE_SET
    assert pt.read(pd.read_csv(io.StringIO(MOT), header=None)) == MOT_SET


def test_appended_file_with_its_header_and_mark(save):
    header, *rows = TABLE.splitlines(keepends=True)
    assert pt.read(save(header + rows[0] + "\ufeff" + header + "".join(rows[1:]))) == TABLE_SET


def test_legacy_code_page(save):
    with pytest.warns(pt.PtgospaWarning, match="line 2: the text is not UTF-8"):
        tracks = pt.read(save("time,id,x\n1,José,2\n".encode("cp1252")))
    assert tracks.trajectories[0].id == "José"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('time,id,x\n1,1,912\n2,1,"1,234"\n', "line 3.*decimals or thousands"),
        ("time;id;x\n1;1;912\n2;1;1.234\n", "line 3.*decimals or thousands"),
        ("time;id;x\n1;1;912\n2;1;1,234\n", "line 3.*decimals or thousands"),
        ("time,id,x,y\n1,1,1,5,2,5\n", "line 2: more cells than the header's 4"),
        ("time,id,x,y\n1,1,1,5\n\n2,1", "line 4: the row ends before column 'x'"),
        ("time id x y\n1 1 1 5\n2 1 5\n", "line 3: 3 cells, where others have 4"),
        ('time,id,x,note\n1,1,1,"a\nb"\n2,1,oops,c\n', "line 4: column 'x': 'oops' is not a"),
        ('time,id,x\n1,1,1\n2,"1,1\n', "line 3: a quotation mark is never closed"),
        ("time,id,x\n1,,1\n", "line 2: column 'id' has no value"),
        ("time,id,x,X\n1,1,1,2\n", "two columns are named 'x'"),
        ("when,id,x\n1,1,1\n", "no time among the columns when, id, x"),
        ("1,1,0.5,0.5\n", "4 columns and no header"),
        ("just some words\n", "no header"),
        ("3;1;10;20;30;40;1;-1;-1;-1\n" + MOT, "line 1"),
        (MOT + "5,1,13.5,2", "line 5: the row ends before column 5"),
        (MOT * 20 + "1,2,3,4,5,6,7,8,9,10,11,12\n", "line 81: 12 cells"),
        (MOT + "\0\0\0", "line 5: a zero byte"),
        (b"PK\x03\x04rest", "damaged or cut short"),
        (b"\x1f\x8b\x08rest", "damaged or cut short"),
        (b"\xfd7zXZrest", "unpack it first"),
    ],
)
def test_doubtful_files_are_refused_by_name(save, text, message):
    with pytest.raises(pt.InputError, match=f"doubtful.txt.*{message}"):
        pt.read(save(text, "doubtful.txt"))


def test_unreadable_paths(tmp_path):
    for path, cause in ((tmp_path / "none.txt", "No such file"), (tmp_path, "directory")):
        with pytest.raises(pt.InputError, match=f"cannot read the file: .*{cause}"):
            pt.read(path)
