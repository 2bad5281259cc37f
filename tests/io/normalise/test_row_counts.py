"""Nothing vanishes: in every format, the rows read are those kept and those counted by a code."""
# ruff: noqa: E501

import json
import warnings
from collections import Counter

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ptgospa_cvx as pt
from docs.scripts.list_findings import every_kind
from ptgospa_cvx.io.formats.tables import KNOWN
from ptgospa_cvx.read_options.parsing import FORMATS
from tests.io.samples import ARRAYS, level5
from tests.io.sources import feather, workbook
from tests.marks import FEW_EXAMPLES

# A row is its frame, its id, and what is wrong with it.
TROUBLES = ("none", "none", "none", "ignored", "untracked", "other-class", "no-position", "stale")
ROWS = st.dictionaries(
    st.tuples(st.integers(1, 6), st.integers(1, 4)), st.sampled_from(TROUBLES), min_size=1
).map(lambda rows: [(*place, why) for place, why in sorted({**rows, (1, 1): "none"}.items())])


def table(rows, **columns):
    """Each column is a function of a row's frame and id, and of a dictionary of what it lacks."""
    cells = {name: [] for name in columns}
    for frame, id, why in rows:
        row = {"k": frame, "id": -1 if why == "untracked" else id, "why": why}
        row |= {"x": None if why == "no-position" else 100.5 * id + frame, "y": 50.25 + id}
        row |= {"y": row["x"] and row["y"], "car": why != "other-class"}
        for name, cell in columns.items():
            cells[name].append(cell(**row) if callable(cell) else row.get(cell, cell))
    return pd.DataFrame(cells)


def kind(car, **_):
    return "Car" if car else "Van"


def number(car, **_):
    return 1 if car else 3


def counts(why, **_):
    return int(why != "ignored")


def plain(rows):
    ignore = lambda why, **_: int(why == "ignored")  # noqa: E731
    return table(rows, frame="k", track_id="id", x="x", y="y", type=kind, gone=ignore)


def bare(rows, *cells, sep=","):
    frame = table(rows, **{f"c{at}": cell for at, cell in enumerate(cells)})
    return frame.to_csv(header=False, index=False, sep=sep)


def headed(rows, **columns):
    return table(rows, **columns).to_csv(index=False)


def right(x, **_):
    return x + 30


def scalabel(rows):
    def label(id, x, y, why, car, **_):
        box = {"x1": x, "y1": y, "x2": x + 30, "y2": y + 40}
        marks = {"crowd": why == "ignored"}
        return {"id": str(id), "category": kind(car), "box2d": box, "attributes": marks}

    frames = table(rows, k="k", label=label).groupby("k").label
    named = {"videoName": "a", "name": "a.jpg"}
    return json.dumps([{**named, "frameIndex": k, "labels": [*own]} for k, own in frames])


def isbi(rows):
    spot = lambda k, x, y, **_: f'<detection t="{k}" x="{x}" y="{y}" z="0"/>'  # noqa: E731
    tracks = table(rows, id="id", spot=spot).groupby("id").spot
    body = "".join(f"<particle>{''.join(own)}</particle>" for _, own in tracks)
    return f"<root><TrackContestISBI2012>{body}</TrackContestISBI2012></root>"


def stored(rows):
    tracks = pt.read(table(rows, frame="k", id="id", x="x", y="y"))
    return json.dumps({"trajectories": [each.model_dump(mode="json") for each in tracks.distinct]})


def now(k, **_):
    return 1_700_000_000 + 10 * k


def heard(k, why, **_):
    return now(k) - (60 if why == "stale" else 1)


ANY, CAR = "untracked no-position", {"cls": "Car"}
EVERY = f"{ANY} ignored other-class", {**CAR, "columns": "ignore=gone"}
# By format: the troubles that it can express, the options, and its writer.
WRITERS = {
    "table": (*EVERY, lambda rows: plain(rows).to_csv(index=False)),
    "DataFrame": (*EVERY, plain),
    "Feather": (*EVERY, lambda rows: feather(plain(rows))),
    "Excel": (*EVERY, lambda r: workbook(a=[[*plain(r)], *plain(r).astype(object).where(plain(r).notna(), None).to_numpy().tolist()])),
    "JSON Lines": (*EVERY, lambda rows: plain(rows).to_json(orient="records", lines=True)),
    "mot": ("untracked ignored other-class", {"cls": 1}, lambda r: bare(r, "k", "id", "x", "y", 30, 40, counts, number, 1)),
    "visdrone": ("untracked ignored other-class", {"cls": 1}, lambda r: bare(r, "k", "id", "x", "y", 30, 40, counts, number, 0, 2)),
    "kitti": ("untracked other-class", CAR, lambda r: bare(r, "k", "id", kind, 0, 0, 0, "x", "y", right, 99, 1, 1, 1, "x", "y", 9, 0, sep=" ")),
    "stanford-drone": ("untracked ignored other-class", CAR, lambda r: bare(r, "id", "x", "y", right, 99, "k", lambda **row: 1 - counts(**row), 0, 0, kind, sep=" ")),
    "tum": ("", {"dt": 1}, lambda r: bare([(9 * k + id, 1, why) for k, id, why in r], lambda k, **_: k + 0.5, "x", "y", 1, 0, 0, 0, 1, sep=" ")),
    "scalabel": ("ignored other-class", CAR, scalabel),
    "isbi": ("", {}, isbi),
    "json": ("", {}, stored),
    "argoverse": (ANY, {"dt": 1}, lambda r: headed(r, timestamp_ns="k", track_uuid="id", tx_m="x", ty_m="y", tz_m="y")),
    "highd": ("untracked", {}, lambda r: headed(r, frame="k", id="id", x="x", y="y", width=4, height=2, xVelocity=1, laneId=1)),
    "ngsim": (f"{ANY} other-class", {"cls": 1}, lambda r: headed(r, Vehicle_ID="id", Frame_ID="k", Local_X="x", Local_Y="y", Global_Time="k", v_Class=number)),
    "opensky": (f"{ANY} stale", {"dt": 10}, lambda r: headed(r, time=now, icao24="id", lat="y", lon="x", lastcontact=heard)),
    "sumo": (ANY, {"dt": 1}, lambda r: headed(r, timestep_time="k", vehicle_id="id", vehicle_x="x", vehicle_y="y")),
    "trackmate": (ANY, {}, lambda r: headed(r, track_id="id", frame="k", position_x="x", position_y="y", position_t="k")),
    "trackpy": (ANY, {}, lambda r: headed(r, y="y", x="x", mass=9, signal=1, frame="k", particle="id")),
}  # fmt: skip


def size(tracks):
    return sum(int(each.present.sum()) for each in tracks.trajectories)


def test_every_declared_format_can_be_named():
    declared = {each.name for each in KNOWN if not each.refusal}
    assert {*FORMATS} - {"table", "json", "matlab", "scalabel", "isbi"} == declared


def test_every_format_has_a_writer():
    assert {*FORMATS} - WRITERS.keys() == {"matlab"}


@pytest.mark.parametrize("format", WRITERS)
@settings(max_examples=FEW_EXAMPLES)
@given(rows=ROWS)
def test_each_row_is_kept_or_counted(tmp_path_factory, format, rows):
    troubles, options, write = WRITERS[format]
    rows = [(k, id, why if why in troubles.split() else "none") for k, id, why in rows]
    source = write(rows)
    if not isinstance(source, pd.DataFrame):
        content, source = source, tmp_path_factory.mktemp("rows") / "source"
        source.write_bytes(content if isinstance(content, bytes) else content.encode())
    expected = Counter("kept" if why == "none" else why for *_, why in rows)
    report = pt.inspect(source, role="truth", **options)
    assert (report.error, report.rows) == (None, {"truth": {"read": len(rows), **expected}})
    with warnings.catch_warnings(action="ignore"):
        assert size(pt.read(source, role="truth", **options)) == expected["kept"]


def test_a_matlab_file_counts_its_states(save):
    assert pt.inspect(save(level5(ARRAYS))).rows == {"source": {"read": 5, "kept": 5}}


@pytest.mark.parametrize(
    "options",
    [{}, {"cls": "each"}, {"steps": "truth"}, {"steps": "estimate"}, {"interpolate": True}],
    ids=str,
)
@settings(max_examples=FEW_EXAMPLES)
@given(truth=ROWS, estimate=ROWS)
def test_a_pair_of_several_sequences_adds_up(options, truth, estimate):
    sides = [
        pd.concat([plain(rows).assign(video="a"), plain(rows[:3]).assign(video="b")])
        for rows in (truth, estimate)
    ]
    report = pt.inspect(*sides, columns="ignore=gone", **options)
    assert report.error is None
    for side, reading, (name, rows) in zip(
        sides, report.readings.values(), report.rows.items(), strict=True
    ):
        assert rows.pop("read") == len(side) == sum(rows.values())
        assert rows.keys() - {"kept"} <= every_kind().keys() - {"not-scored", "other-class"}
        assert min(rows.values()) >= 0
        # An interpolated truth has states that are no rows.
        assert rows["kept"] == reading["states"] or (name, options) == (
            "truth",
            {"interpolate": True},
        )


def test_a_protocol_is_counted_on_both_sides(save):
    truth = save("1,1,10,20,30,40,1,1,1\n1,2,500,20,30,40,0,7,1\n1,3,900,20,30,40,0,1,1\n")
    estimate = save("1,1,10,20,30,40\n1,2,500,20,30,40\n")
    assert pt.inspect(truth, estimate, distractors="mot17").rows == {
        "truth": {"read": 3, "kept": 1, "protocol": 1, "ignored": 1},
        "estimate": {"read": 2, "kept": 1, "protocol": 1},
    }


def test_a_mixture_counts_the_rows_of_every_hypothesis(save):
    path = save(
        "hypothesis,weight,time,id,x,existence\n0,.5,1,1,0,1\n1,.3,1,1,0,1\n1,.3,2,1,0,0\n2,.2,,,,\n"
    )
    rows = {"read": 4, "kept": 2, "zero-existence": 1, "empty-hypothesis": 1}
    assert pt.inspect(path).rows == {"source": rows}


def test_the_rows_of_a_refused_source_are_not_scored(save):
    report = pt.inspect(save("a,b\n1,2\n3,4\n"))
    assert report.rows == {"source": {"read": 2, "kept": 0, "not-scored": 2}}
    assert "rows: 2 read, 0 kept, 2 not-scored" in str(report)


def test_a_row_that_a_mask_removes_may_hold_anything(save):
    path = save("frame,id,x,class\n1,1,0,car\n1,2,unknown,bus\n2,1,1,car\n")
    assert size(pt.read(path, cls="car")) == 2
