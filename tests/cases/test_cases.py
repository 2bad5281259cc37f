"""Small files like those that people bring, each with its right outcome on the command line."""

import json
import re
import shlex
from pathlib import Path

import pytest

from ptgospa_cvx.cli import main

HERE = Path(__file__).parent
PIXELS, FAR, NEAR = "-c 20 --gamma 20", "-c 50 --gamma 50", "-c 5 --gamma 2"
IOU = "--base iou -c 0.5 --gamma 0.5"
PLAIN = "-c 10 --gamma 2"
OVERLAP = "--base iou-bev -c 0.75 -p 1 --gamma 1"
EXCHANGED = "cuboid_length=width,cuboid_width=length"
VECTORS = (
    "cuboid_qw=rotation_0,cuboid_qx=rotation_1,cuboid_qy=rotation_2,cuboid_qz=rotation_3,"
    "cuboid_length=size_1,cuboid_width=size_0,cuboid_height=size_2"
)
PATHS = {
    "past-sequence-length": "truth estimate",
    "half-val": "gt mine",
    "vo-rfs-mat": "run.mat run.mat",
    "zipped-submission": "gt submission.zip",
}

# The case, its options, its value, and what a warning must name; None for no warning at all.
SCORED = [
    ("videos-merged-boxes", PIXELS, 48.9898, "nearest distance is 300"),
    ("argoverse-all-columns", "-c 2 --gamma 2", 0, None),
    ("trackpy-beside-id", NEAR, 0, None),
    ("headerless-states", f"{FAR} --columns step=1,id=2,x=3,y=4,z=5,vx=6,vy=7,vz=8", 0, None),
    ("pose-scores-as-coordinates", "-c 5 --gamma 5", 0, None),
    ("occluded-as-flag", FAR, 0, None),
    ("class-in-column-7", FAR, 0, "class in column 7"),
    ("class-in-column-7", f"{FAR} --columns class=7", 0, None),
    ("class-before-box", FAR, 34.641, "--columns"),
    ("class-before-box", f"{FAR} --columns step=1,id=2,class=3,cx=4,cy=5,w=6,h=7", 69.282, None),
    ("corners-both-sides", FAR, 77.9423, "right and bottom"),
    ("corners-both-sides", f"{FAR} --columns box_right=5,box_bottom=6", 51.9615, None),
    ("untracked-minus-one", FAR, 70.7107, "3 rows with id -1.*left out"),
    ("ids-per-class", FAR, 50, "classes 3, 4"),
    ("ids-per-class", f"{FAR} --class each", 0, None),
    ("ais-course-as-position", "-c 10 --gamma 2", 0, "--geodetic"),
    ("lat-lon-degrees", "-c 500 --gamma 2", 0.866025, "--geodetic"),
    ("lat-lon-degrees", "-c 500 --gamma 2 --geodetic", 866.025, "nearest distance is 5.56"),
    ("bearing-wrap", "-c 10 --gamma 2", 17.6635, "wraps.*--periodic"),
    ("bearing-wrap", "-c 10 --gamma 2 --periodic bearing_deg=360", 4.89898, None),
    ("kitti-2d-zero-padded", IOU, 0, None),
    ("mot-world-only", "-c 50 --gamma 2", 97.9796, None),
    ("truth-every-5th-frame", PIXELS, 56.5685, "--steps truth"),
    ("truth-every-5th-frame", f"{PIXELS} --steps truth", 0, None),
    ("truth-every-5th-frame", f"{PIXELS} --steps all", 56.5685, None),
    ("half-val", FAR, 80.3119, "--truth-file"),
    ("half-val", f"{FAR} --truth-file gt_val_half.txt", 0, None),
    ("ten-columns-class", f"{FAR} --class 1", 0, None),
    ("same-irregular-times", NEAR, 0, None),
    ("kitti-vs-mot-iou", IOU, 0, None),
    ("yolo-class-numbers", f"{PIXELS} --truth-class 1 --estimate-class 0", 0, None),
    ("visdrone-class", f"{PIXELS} --class 4", 0, None),
    ("visdrone-ignored-region", PIXELS, 24.4949, None),
    ("visdrone-ignored-region", f"{PIXELS} --distractors visdrone", 0, None),
    ("vo-rfs-mat", f"{NEAR} --dims 0,2", 1.73205, None),
    ("vo-rfs-mat", NEAR, 1.73205, "even velocities; --dims 0,2"),
    ("centre-boxes-iou", "--base iou -c 1 -p 1 --gamma 1", 1, None),
    ("tracking-id", FAR, 0, None),
    ("trackpy", NEAR, 0, None),
    ("trackmate-frames", "-c 5 --gamma 5", 6.36396, None),
    ("trackmate-seconds", "-c 5 --gamma 5", 6.36396, None),
    ("isbi-xml", NEAR, 1.73205, None),
    ("scalabel-json", PIXELS, 0, None),
    ("zipped-submission", NEAR, 0, None),
    ("flat-covariance", f"{PLAIN} --truth-dims x,y --estimate-dims State_1,State_3", 4.89898, None),
    ("parent-links", PLAIN, 0, None),
    ("rows-that-vanish", PLAIN, 0, "3 rows without vehicle_x"),
    ("stale-rows", "-c 500 --gamma 2 --geodetic", 0, "4 rows whose .*lastcontact.* over 15 s old"),
    ("past-sequence-length", PLAIN, 7.07107, "seqLength of 10"),
    ("header-only", PLAIN, 12.2474, "the estimate has no rows"),
    ("one-object", PLAIN, 2, None),
    ("json-records", PLAIN, 7.34847, None),
    ("twelve-hour-clock", PLAIN, 3.4641, None),
    ("same-column-twice", PLAIN, 3.4641, None),
    ("comma-in-a-note", PLAIN, 0, None),
    ("quoted-class", PLAIN, 0, None),
    ("id-named-index", FAR, 15.063615, "column 'index' is read as one"),
    ("id-named-index", f"{FAR} --columns id=index", 15.063615, None),
    ("two-clocks", PLAIN, 0, "frame 1 has several times"),
    ("two-clocks", f"{PLAIN} --columns step=frame", 0, None),
    (
        "length-width-swapped",
        OVERLAP,
        11.832488,
        f"better exchanged.*--estimate-columns {EXCHANGED}",
    ),
    ("length-width-swapped", f"{OVERLAP} --estimate-columns {EXCHANGED}", 1.585976, None),
    ("nuscenes-vectors", f"{OVERLAP} --columns {VECTORS}", 1.585976, None),
    ("truth-no-ids-gospa", "-c 50 --metric gospa", 15.063615, None),
    (
        "aicity-headerless",
        f"{PIXELS} --columns sequence=1,id=2,step=3,box_left=4,box_top=5,box_width=6,box_height=7",
        0,
        None,
    ),
]
REFUSED = [
    ("nuscenes-vectors", OVERLAP, f" --columns {VECTORS} is the likely order"),
    (
        "nuscenes-vectors",
        f"{OVERLAP} --columns cuboid_length=size_1,cuboid_width=size_0,cuboid_heading=rotation",
        f"one part of a quaternion.*{VECTORS}",
    ),
    ("truth-no-ids-gospa", FAR, "every id is -1.*--metric gospa"),
    ("headerless-states", FAR, "--columns"),
    ("kitti-2d-zero-padded", "-c 2 --gamma 2", "padding 0.*--base iou"),
    ("kitti-vs-mot-iou", PIXELS, "3-D positions.*--base iou"),
    ("aicity-headerless", PIXELS, "--columns"),
    ("ultralytics-save-txt", PIXELS, "YOLO labels, with no frame.*shares of the image"),
    ("untracked-minus-one", f"{FAR} --strict", "id -1.*--strict"),
    ("tokens-for-times", PLAIN, "samples carry no time or order[^-]*$"),
    ("lineage-only", PLAIN, "holds no positions[^-]*$"),
]


@pytest.fixture
def score(capfd, monkeypatch):
    def score(case, options):
        monkeypatch.chdir(HERE / case)
        found = (str(path) for side in ("truth.*", "estimate.*") for path in Path().glob(side))
        paths = PATHS[case].split() if case in PATHS else found
        status = main(["score", *paths, *shlex.split(options), "--json"])
        out, err = capfd.readouterr()
        return status, out, [line for line in err.splitlines() if not line.startswith("note")]

    return score


def value_of(out):
    record = json.loads(out)
    return record["rows"][-1]["value"] if "rows" in record else record["value"]


@pytest.mark.parametrize(("case", "options", "value", "named"), SCORED)
def test_scored(score, case, options, value, named):
    status, out, warnings = score(case, options)
    assert status == 0, warnings
    assert value_of(out) == pytest.approx(value, rel=1e-5, abs=1e-9)
    if named is None:
        assert warnings == []
    else:
        assert any(re.search(named, line) for line in warnings), warnings


@pytest.mark.parametrize(("case", "options", "named"), REFUSED)
def test_refused(score, case, options, named):
    status, _, messages = score(case, options)
    assert status == 2
    assert re.search(f"^error: .*{named}", messages[-1])


def test_every_case_has_a_row():
    folders = {path.name for path in HERE.iterdir() if path.is_dir() and path.name[0] != "_"}
    assert folders == {row[0] for row in [*SCORED, *REFUSED]}
