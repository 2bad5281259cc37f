"""Every remedy of every finding is applied, and makes that finding go."""
# ruff: noqa: E501

import json

import numpy as np
import pandas as pd
import pytest

import ptgospa_cvx as pt
from docs.scripts.list_findings import every_kind
from ptgospa_cvx.findings import Hint
from tests.io.samples import KITTI, MOT, MOT_TRUTH
from tests.io.scenes import clean_pair
from tests.io.sources import ROWS, workbook

TRUTH, ESTIMATE = (side[["frame", "id", "x", "y"]] for side in clean_pair(0))
N, FRAME, ID = np.arange(len(TRUTH)), TRUTH.frame, TRUTH.id
CORNERS = "".join(f"{k},1,{100 + 9 * k},200,{140 + 9 * k},280\n" for k in range(1, 6))
GEO = "time,id,lat,lon,alt\n1,1,50,8,9\n2,1,50.1,8,9\n"
NODES = "id,{},t,x\n1,-1,0,0\n2,1,1,1\n3,2,2,2\n"
CARS = TRUTH.assign(length=4, width=2, yaw=0)
DEEP = TRUTH.assign(z=5.0 + ID)


def both(source, **options):
    return source, source, options


def with_columns(**columns):
    return both(TRUTH.assign(**columns))


def times(*values, name="time"):
    return f"{name},id,x\n" + "".join(f"{time},1,{x}\n" for x, time in enumerate(values))


def kitti(box=None, place=None):
    """The sample, with other cells in the last row, or in every row's place."""
    rows = [line.split() for line in KITTI.splitlines()[1:]]
    rows[-1][6:10] = box or rows[-1][6:10]
    for row in rows if place == "all" else rows[-1:] * bool(place):
        row[13:16] = ["-1000"] * 3
    return "\n".join(map(" ".join, rows))


def late(table, steps):
    return table.assign(frame=table.frame + steps)


TWO_SCENES = pd.concat([TRUTH.assign(teil=1), TRUTH.assign(teil=2, id=ID + 10)])
# By code: a truth, an estimate or None, and options. Several of them give all of a kind's remedies.
INPUTS = [
    ("all-ignored", "1,1,10,20,4,6,0,1,1\n", MOT, {}),
    ("rival-id", *with_columns(id=(ID + FRAME) % 4, spur=ID)),
    ("blank-sequence", *both("time,id,x,run\n1,1,5,a\n1,2,6,\n")),
    ("box-centres", KITTI, kitti(place="all"), {}),
    ("boxes-alone", KITTI, kitti(place="all"), {"base": "wasserstein"}),
    ("corners-as-sizes", *both(CORNERS)),
    ("corners-as-sizes", *both("frame,id,x,y,w,h\n" + CORNERS)),
    ("covariance-order", *both(TRUTH[["frame", "id", "y", "x"]].assign(P=[np.eye(2)] * len(N)))),
    ("covariance-shape", TRUTH, ESTIMATE.assign(P=[np.eye(3)] * len(N)), {}),
    ("degrees", *both(GEO)),
    ("empty-id", *both("frame,id,x\n1,1,0\n1,,5\n")),
    ("first-frame", MOT_TRUTH, "0,1,10.5,20,30,40\n1,1,11.5,21,30,40\n", {}),
    ("flat-covariance", *with_columns(cov_0=2.0, cov_1=0.5, cov_2=1.0)),
    ("flat-side", DEEP, ESTIMATE.assign(z=0), {}),
    ("guessed-box-point", "frame,id,x,y,w,h\n1,7,10,20,4,6\n", "frame,id,x,y,w,h\n1,7,9,21,18,6\n", {}),
    ("guessed-covariance", *with_columns(c1=2.0, c2=0.5, c3=0.5, c4=1.0)),
    ("guessed-degrees", *both(TRUTH.assign(length=4, width=2, yaw=90), base="iou-bev")),
    ("guessed-existence", *with_columns(r=0.4)),
    ("guessed-existence", *both("Bild,id,x,r\n1,1,0,0.4\n", columns="step=Bild")),
    ("guessed-existence", *both("Bild,id,x,r\n1,1,0,0.4\n", truth_columns="step=1", columns="step=Bild")),
    ("guessed-existence", "Bild,id,x\n1,1,0\n", "frame,id,x,r\n1,1,0,0.4\n", {"columns": "step=Bild"}),
    ("guessed-existence", "time,id,x,r\n1,1,0,0.4\n", None, {}),
    ("guessed-flag", "1,1,10,20,4,6,1\n1,2,50,20,4,6,0\n", MOT, {}),
    ("guessed-id", *both(TRUTH.rename(columns={"id": "name"}))),
    ("guessed-layout", *both("1,1,0.5,0.5,0.1,0.2\n2,1,0.5,0.5,0.1,0.2\n")),
    ("guessed-links", *both(NODES.format("vorher"))),
    ("guessed-one-object", *both("time,x,wer\n1,0,a\n2,1,a\n3,7,b\n4,8,b\n")),
    ("guessed-sequences", *with_columns(quelle=[f"cam{each % 2}" for each in ID])),
    ("guessed-state", *both("time,id,a,b\n1,1,0,0\n")),
    ("id-in-two-classes", *both("frame,id,x,class\n1,1,0,a\n2,1,1,a\n3,1,90,b\n4,1,91,b\n")),
    ("ids-by-class", *both("frame,id,x,class\n1,1,0,car\n1,1,9,bus\n")),
    ("ignored-scores", MOT_TRUTH, MOT, {}),
    ("joined-recordings", *both(TWO_SCENES.drop(columns="teil"))),
    ("joined-views", *both("camera,frame,id,x\na,1,1,0\na,2,1,1\nb,3,1,2\n")),
    ("linked-rows", *both(NODES.format("parent").replace("id", "node"))),
    ("linked-rows", *both(NODES.format("parent"))),
    ("no-flag", "frame,id,left,top,width,height,conf\n1,1,10,20,4,6,2\n1,2,50,20,4,6,0\n", MOT, {}),
    ("no-probabilities", MOT_TRUTH, MOT.replace("0.9", "9"), {"scores": "probability"}),
    ("no-scores", TRUTH, ESTIMATE, {"scores": "clip"}),
    ("not-upright", *both(TRUTH.assign(y=ID, z=FRAME, length=4, width=2, yaw=0), base="iou-bev")),
    ("off-the-grid", times(0.1, 0.23, 0.41, 0.72), times(0.15, 0.3), {}),
    ("other-axes", TRUTH, ESTIMATE.rename(columns={"x": "pos_y", "y": "pos_x"}), {}),
    ("other-coordinates", DEEP, ESTIMATE, {}),
    ("other-heading", *both(TRUTH.assign(x=ID, y=FRAME, length=4, width=2, yaw=0), base="iou-bev")),
    ("other-point", "t,id,head.x,head.y\n1,1,0,0\n", "t,id,tail.x,tail.y\n1,1,0,0\n", {}),
    ("other-scene", "video,frame,id,x\na,1,1,0\n", "video,frame,id,x\nb,1,1,0\n", {}),
    ("padded-boxes", KITTI, kitti(box=["-1"] * 4), {"distractors": "kitti"}),
    ("padded-class", MOT_TRUTH, MOT.replace("-1,-1,-1", "0,-1,-1"), {"cls": 1}),
    ("part-passed-over", *both(workbook(first=ROWS, notes=[["remarks"], ["none"]]))),
    ("partial-position", GEO, GEO.replace("8,9\n", "8,\n", 1), {"geodetic": True}),
    ("partial-truth", TRUTH[FRAME < 12], ESTIMATE, {}),
    ("past-sequence-length", MOT_TRUTH, MOT + "999,1,13.5,23,30,40,0.25,-1,-1,-1\n", {}),
    ("placeholders", KITTI, kitti(place="last"), {}),
    ("polar", *both("time,id,range,bearing\n1,1,50,0.1\n")),
    ("protocol-unfit", MOT_TRUTH, TRUTH, {"distractors": "mot17"}),
    ("renumbered", TRUTH, late(ESTIMATE[FRAME > 12], -12), {}),
    ("restarting-clock", *both(TWO_SCENES.assign(id=TWO_SCENES.id % 10))),
    ("rival-id", *with_columns(vehicle_id=(ID + (FRAME > 9)) % 4)),
    ("rival-time", *both("gps_time,unix_time,id,x\n1,11,1,0\n2,12,1,1\n")),
    ("rows-of-another-kind", *both("t,id,x,y,u,v\n1,1,0,0,,\n1,2,,,4,5\n")),
    ("rows-of-another-kind", *both("t,id,x,y,wkt\n1,1,0,0,\n1,2,,,POINT(4 5)\n")),
    ("shifted", TRUTH, late(ESTIMATE, 2), {}),
    ("slower-side", times(*np.arange(1, 13) / 10), times(0.3, 0.6, 0.9, 1.2), {}),
    ("spaced-steps", *both(times(1000, 2000, 3000, 4000))),
    ("sparse-estimate", TRUTH, ESTIMATE[FRAME % 3 == 0], {}),
    ("sparse-truth", TRUTH[FRAME % 3 == 0], ESTIMATE, {}),
    ("stale", *both("time,id,x,lastcontact\n1.7e9,1,0,1.7e9\n1700000020,1,0,1.7e9\n")),
    ("steps-and-times", times(1, 2, 3, name="frame"), times(0.1, 0.2, 0.3), {}),
    ("stray-covariance", *with_columns(P11=4.0, P22=9.0)),
    ("swapped-sides", MOT, MOT_TRUTH, {}),
    ("implied-step", *both('[[{"id": 1, "x": 0}], [{"id": 1, "x": 1}]]')),
    ("implied-sequences", *both(json.dumps({name: [{"t": k, "id": 1, "x": k} for k in (1, 2)] for name in ("walk", "jog")}))),
    ("unnamed-state", *both("t,id,s1,s2,s3,s4\n1,1,0,1,2,3\n")),
    ("unused-covariance", *with_columns(x_err=0.5, y_err=0.5)),
    ("unused-existence", *with_columns(p_alive_prob=0.9)),
    ("unused-flag", *with_columns(outside=1 * (FRAME > 20))),
    ("unused-links", *both("t,id,parent,x\n1,1,0,0\n1,2,0,9\n2,1,2,9\n2,2,1,0\n3,1,1,9\n3,2,2,0\n")),
    ("unused-position", *with_columns(world_x=N / 3, world_y=N / 7)),
    ("unused-scenes", *both(TWO_SCENES)),
    ("unused-scores", TRUTH, ESTIMATE.assign(existence=0.9, score=0.5), {"scores": "clip"}),
    ("unused-step", *both("step,time,id,x\n1,1,1,0\n2,2,1,1\n1,2,2,5\n2,3,2,6\n")),
    ("which-side", MOT_TRUTH, None, {}),
    ("wrapping-angle", "t,id,bearing\n1,1,179\n", "t,id,bearing\n1,1,-179\n", {}),
    ("two-clocks", *both(TWO_SCENES.assign(time=TWO_SCENES.frame + 100 * TWO_SCENES.teil).drop(columns="teil"))),
    ("exchanged-sizes", CARS, CARS.assign(length=2, width=4), {"base": "iou-bev"}),
    ("exchanged-sizes", CARS.assign(length=2, width=4), CARS, {"base": "iou-bev"}),
    ("first-entry", *both(CARS.assign(turn=[[0, 0, 1.0]] * len(N)), columns="cuboid_heading=turn")),
    ("no-cuboids", *both(TRUTH.assign(size=[[2, 4, 1]] * len(N), yaw=0), base="iou-bev")),
    ("zero-scores", MOT_TRUTH, "1,1,10,20,30,40,-1,-1,-1,-1\n", {"scores": "clip"}),
]  # fmt: skip


def codes(report):
    return [each.code for each in report.findings]


@pytest.mark.parametrize(
    ("code", "truth", "estimate", "options"), INPUTS, ids=[i[0] for i in INPUTS]
)
def test_each_remedy_makes_its_finding_go(save, code, truth, estimate, options):
    save("[Sequence]\nseqLength=500\n", "seqinfo.ini")
    sides = [save(each) if isinstance(each, str | bytes) else each for each in (truth, estimate)]
    report = pt.inspect(*sides, **options)
    found = [each for each in report.findings if each.code == code]
    assert found, codes(report)
    assert json.dumps(report.to_dict())
    for finding in found:
        assert "--" not in finding.message
        assert finding.remedies
        for remedy in finding.remedies:
            after = pt.inspect(*sides, **options | remedy)
            left = [each.message for each in after.findings if each.code == code]
            assert after.error is None, remedy
            # Only where the two sides have different troubles may the other's stay.
            assert finding.message not in left, remedy
            assert not left or found[0].remedies != found[-1].remedies, remedy


def test_every_kind_with_a_remedy_has_an_input():
    kinds = every_kind().values()
    remedied = {k.code for k in kinds if any(not isinstance(each, Hint) for each in k.advice)}
    # That one's are keywords of from_stonesoup, whose own tests apply them.
    assert remedied - {"weights-as-existence"} == {code for code, *_ in INPUTS}


def test_a_remedy_is_for_the_side_with_the_trouble():
    (finding,) = (f for f in pt.inspect(TRUTH, ESTIMATE.assign(r=0.4)).findings if f.remedies)
    assert finding.remedies == [
        {"estimate_columns": f"{role}=r"} for role in ("existence", "unused")
    ]


def test_nobody_is_offered_an_option_that_they_lack(save):
    with pytest.warns(pt.PtgospaWarning, match="centres of the boxes \\[box-centres\\]$"):
        pt.read(save(kitti(place="all")))
    sets = pt.read_pair(TRUTH[FRAME % 3 == 0], ESTIMATE, allow="sparse-truth")
    with pytest.warns(pt.PtgospaWarning, match="false at the rest \\[sparse-truth\\]$"):
        pt.gospa(*(each.shift(0).point_estimate() for each in sets), c=10)
