import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.io.load.formats import isbi
from tests.io.sources import ISBI

ROWS = [[0, 1, 1.5, 2, 3], [2, 1, 2.125, 2, 4], [1, 2, 7, 8, 9]]
PARTICLES = ISBI[ISBI.index("<particle>") : ISBI.index("</TrackContest")]
TRACKMATE = f'<Tracks nTracks="2" spaceUnits="micron" frameInterval="5.0">{PARTICLES}</Tracks>'


@pytest.mark.parametrize(
    "text",
    [
        ISBI,
        f"\n  {ISBI}",
        ISBI.partition("\n")[2].replace("\n", ""),
        ISBI.replace("UTF-8", "UTF-16").replace("VIRUS", "\xb5"),
        ISBI.replace('"1.5"', '"1,5"').replace("2.125", "2,125"),
        ISBI.replace("<particle>", "<!-- a track --><particle>"),
        TRACKMATE,
    ],
)
def test_forms(text):
    assert isbi.matches(text)
    sheet = isbi.loads(text, "file")
    assert (sheet.header, sheet.frame.to_numpy().tolist()) == (["step", "id", *"xyz"], ROWS)


def test_units_lines_and_missing_parts():
    assert isbi.loads(TRACKMATE, "file").units["x"] == "micron"
    assert isbi.loads(f"\n{ISBI}", "file").where(2) == "line 10"
    assert isbi.loads(ISBI.replace(" z=", " mass="), "file").header == ["step", "id", "x", "y"]
    assert len(isbi.loads(ISBI.replace(PARTICLES, ""), "file")) == 0
    assert not isbi.matches("<frame>,<id>,<bb_left>\n1,2,3\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ISBI.replace(' y="8"', ""), "line 9: the <detection> has no y"),
        (ISBI.replace('"7"', '"left"'), "line 9: x: 'left' is not a number"),
        (ISBI[:-30], "line 11: not valid XML"),
        (ISBI.replace("<detection t=\"1\"", "<spot t=\"1\""), "line 9: <spot> in <particle>"),
        (f"<root>{TRACKMATE * 2}</root>", "a second <Tracks>"),
        ('<!DOCTYPE root [<!ENTITY a "1">]><root>&a;</root>', "may declare entities"),
        ('<?xml version="1.0"?><TrackMate><Model/></TrackMate>', "Export tracks to XML"),
        ("<root>" * 100, "nesting is past the limit"),
    ],
)  # fmt: skip
def test_faults_name_their_place(text, message):
    with pytest.raises(pt.InputError, match=f"file.*{message}"):
        isbi.loads(text, "file")
