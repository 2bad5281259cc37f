"""Real files are read as they are, and get no warning."""

import numpy as np
import pandas as pd
import pytest

import ptgospa_cvx as pt
from tests.io.pair.test_distractors import boxes
from tests.io.pair.test_protocols import kept_by_trackeval
from tests.marks import slow


@pytest.mark.parametrize("benchmark", ["mot15", *slow("mot17", "mot17-half", "dancetrack")])
def test_benchmarks_of_boxes(data, benchmark):
    estimates = sorted((data / benchmark).glob("*/*.txt"))
    assert estimates
    for path in estimates:
        pt.read_pair(data / benchmark / "gt" / path.stem / "gt/gt.txt", path, strict=True)


@pytest.mark.parametrize("sequence", ["0000", "0012", *slow("0013", "0019")])
def test_kitti_keeps_the_boxes_that_trackeval_keeps(data, tmp_path, sequence):
    paths = [data / "kitti" / side / f"{sequence}.txt" for side in ("label_02", "ciwt")]
    frames = max(each.steps[-1] for each in pt.read_pair(*paths, strict=True)) + 1
    frames = max(frames, int(pd.read_csv(paths[0], sep=" ", header=None)[0].max()) + 1)
    for cls, expected in kept_by_trackeval(tmp_path, *paths, frames):
        pair = pt.read_pair(*paths, cls=cls, distractors="kitti", strict=True)
        for side, corners in zip(pair, expected, strict=True):
            kept = [(k, x, y, x + w, y + h) for k, x, y, w, h in boxes(side)]
            assert len(kept) == len(corners)
            assert np.allclose(sorted(kept), sorted(corners), rtol=1e-12, atol=0)


def test_bdd100k(data):
    found = pt.inspect(data / "bdd100k/truth.json", data / "bdd100k/tracker.json", cls="each")
    assert (found.warnings, found.error) == ([], None)
    assert [each["states"] for each in found.readings.values()] == [3109, 2301]


def test_argoverse(data):
    path = data / "argoverse2/annotations.feather"
    table, tracks = pd.read_feather(path), pt.read(path, strict=True)
    assert len(tracks.steps) == table.timestamp_ns.nunique()
    for each in tracks.trajectories:
        own = table.loc[table.track_uuid == each.id, ["tx_m", "ty_m", "tz_m"]]
        assert np.array_equal(each.mean[each.present], own)


def test_opensky(data):
    path = data / "geo/opensky.csv"
    table = pd.read_csv(path)
    higher = table.assign(geoaltitude=table.geoaltitude + 3)
    with pytest.warns(pt.PtgospaWarning, match="599 rows whose .* is over 15 s old"):
        pair = pt.read_pair(path, higher, geodetic=True)
    table = table[table.time - table.lastcontact <= 15]
    assert len(pair[0].trajectories) == table.icao24.nunique()
    assert pt.ptgospa(*pair, c=100, p=1, gamma=10).value == pytest.approx(3 * len(table))
