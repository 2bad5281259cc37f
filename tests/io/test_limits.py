"""Input past a limit is refused before the memory is taken, and real sizes pass."""

import json
import struct
import subprocess
import sys
import tracemalloc
import zlib

import numpy as np
import pandas as pd
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx import limits
from ptgospa_cvx.files import json_text
from ptgospa_cvx.read_options.filters import Comparison
from tests.io.samples import ARRAYS, level5, version73
from tests.marks import slow


def far_apart(tracks, header="time,id,x", state="0"):
    return header + "".join(f"\n{k},{id},{state}" for id in range(tracks) for k in (1, 9_000_000))


def matlab_bomb():
    packed = zlib.compress(struct.pack("<II", 14, 4_000_000_000) + bytes(1000))
    return level5({}) + struct.pack("<II", 15, len(packed)) + packed


def wide_holes():
    mean = [[0] * 10_000] + [None] * 50_000
    return json.dumps({"trajectories": [{"id": 1, "start": 1, "mean": mean}]})


SMALL = {
    "steps": (lambda: "1,1,0,0,2,2\n1700000000000,1,0,0,2,2\n", limits.MAX_STEPS),
    "states": (lambda: far_apart(1000), limits.MAX_STATES),
    "numbers": (
        lambda: far_apart(2, "time,id," + ",".join(f"s{i}" for i in range(50)), "0," * 50),
        limits.MAX_VALUES,
    ),
    "columns": (lambda: "1," * 100_000, limits.MAX_COLUMNS),
    "cells": (lambda: "1," * 1500 + "\n1" * 200_000, limits.MAX_VALUES),
    "JSON nesting": (lambda: "[" * 1_000_000, limits.MAX_JSON_DEPTH),
    "JSON holes": (wide_holes, limits.MAX_VALUES),
    "MATLAB level 5": (matlab_bomb, limits.MAX_FILE_BYTES),
    "MATLAB 7.3": (
        lambda: version73({"X": ARRAYS | {"xState": (10**5, 10**5, 2)}}),
        limits.MAX_VALUES,
    ),
}
LARGE = {
    "rows": (lambda: "time,id,x\n" + "1,1,1\n" * 20_000_001, limits.MAX_STATES),
    "JSON values": (lambda: "[" + "[0,0,0,0,0]," * 10_000_000 + "[]]", limits.MAX_JSON_VALUES),
    "JSON records": (lambda: "[" + '{"x":1},' * 20_000_000 + "{}]", limits.MAX_STATES),
}
CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (1_500_000_000,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
import ptgospa_cvx as pt
try:
    pt.read(sys.argv[1])
except pt.InputError as error:
    print(error)
"""


@pytest.mark.parametrize("case", SMALL)
def test_small_file_that_asks_for_too_much(save, case):
    content, limit = SMALL[case]
    path, read = save(content()), pt.read
    tracemalloc.start()
    try:
        with pytest.raises(pt.InputError, match=f"limit of {limit:,}"):
            read(path)
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()


RECORDS = {
    "objects": lambda n: json.dumps([{"x": 1, "at": {"y": 2}}] * n),
    "lines": lambda n: '{"x": 1}\n' * n,
    "null lines": lambda n: "{}\n" + "null\n" * (n - 1),
    "under frames": lambda n: json.dumps([{"labels": [{}] * k} for k in (20, n - 20)]),
    "keyed": lambda n: json.dumps({str(key): {} for key in range(n)}),
    "lists": lambda n: json.dumps({"mean": [[]] * n}),
    "numbers": lambda n: json.dumps({"a": 1, "b": [1.5] * n, "c": 2}),
    "odd strings": lambda n: json.dumps([{'"{[,': "\\", "\\\\": '\\"[[{{,,' * 9}] * n),
}


@pytest.mark.parametrize("chunk", [*slow(1), 7, 32])
@pytest.mark.parametrize("case", RECORDS)
def test_json_records_are_counted_exactly(monkeypatch, case, chunk):
    monkeypatch.setattr(json_text, "MAX_STATES", 40)
    monkeypatch.setattr(json_text, "_CHUNK", chunk)
    values, _ = json_text.parse_values(RECORDS[case](40), "f")
    assert values == [*map(json.loads, RECORDS[case](40).splitlines())]
    with pytest.raises(pt.InputError, match="f: the JSON records are past the limit of 40"):
        json_text.parse_values(RECORDS[case](41), "f")


def test_lines_of_bare_numbers_are_refused_at_the_first(save):
    with pytest.raises(pt.InputError, match=r"line 2, column 1: .*Expecting an object"):
        pt.read(save("{}\n1\n1\n?"))


@pytest.mark.parametrize(
    ("where", "is_valid"),
    [
        ("a" + " " * 300_000 + "b", False),
        ("a" + " in" * 100_000 + "<", False),
        ("a=b" + " " * 300_000 + "&", False),
        ("a in " + "b" * 300_000 + "'", False),
        ("a" + " " * 300_000 + "< 3", True),
    ],
    ids=range(5),
)
def test_a_long_comparison(where, is_valid):
    """A pattern that is slower than linear would take minutes or hours over each."""
    if is_valid:
        assert Comparison.parse(where).values == ("3",)
    else:
        with pytest.raises(pt.InputError, match=r"^where takes one comparison.{0,200}$"):
            pt.read("t.csv", where=where)


def test_a_long_cell(save):
    with pytest.raises(pt.InputError, match=r"'1{59} is not a number"):
        pt.read(
            save(
                "time,id,x\n"
                + "".join(f"1,{id},1\n" for id in range(99))
                + "2,1,"
                + "1" * 300_000
                + "!"
            )
        )


def test_file_size(tmp_path):
    with (tmp_path / "sparse").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(pt.InputError, match=f"limit of {limits.MAX_FILE_BYTES:,} bytes"):
        pt.read(tmp_path / "sparse")


def test_mixture_too_large_for_a_table():
    shared = [pt.Trajectory(id=1, start=0, mean=np.zeros((30_000, 1)))]
    mixture = pt.Mixture(hypotheses=[pt.Hypothesis(weight=0.001, trajectories=shared)] * 1000)
    with pytest.raises(pt.InputError, match="JSON stores shared trajectories once"):
        pt.to_frame(mixture)


@pytest.mark.slow
@pytest.mark.parametrize("case", LARGE)
def test_large_file_under_a_cap(save, case):
    content, limit = LARGE[case]
    path = save(content())
    done = subprocess.run([sys.executable, "-c", CAPPED, path], capture_output=True, text=True)
    path.unlink()
    assert f"limit of {limit:,}" in done.stdout, done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["csv", "json"])
def test_a_million_states_a_side(tmp_path, suffix):
    id, time = np.divmod(np.arange(1_000_000), 1000)
    for name, y in (("truth", 0), ("estimate", 1)):
        table = pd.DataFrame({"time": time, "id": id, "x": 100 * id, "y": y})
        pt.write(pt.read(table), tmp_path / f"{name}.{suffix}")
    pair = pt.read_pair(tmp_path / f"truth.{suffix}", tmp_path / f"estimate.{suffix}")
    assert pt.ptgospa(*pair, c=10, gamma=2).value == pytest.approx(1000)
