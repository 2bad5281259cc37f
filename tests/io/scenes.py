"""A clean truth and estimate as DataFrames, and what reading two disguised ones leads to."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd

import ptgospa_cvx as pt
from ptgospa_cvx.errors import worded_for
from ptgospa_cvx.findings import Caller
from ptgospa_cvx.io.reading import open_pair
from ptgospa_cvx.read_options import KEYWORDS

METRIC = {"c": 30, "gamma": 20}
TERMINAL = Caller([*KEYWORDS, "base", "periodic"], flags=True)


def clean_pair(seed, objects=4, steps=24):
    """Boxes about x and y that move quickly. The estimate is noisy, and has a switch."""
    random = np.random.default_rng(seed)
    frame, id = np.indices((steps, objects)).reshape(2, -1)
    start = random.uniform((400, 250), (1500, 500), (objects, 2))
    speed = random.uniform(5, 10, (objects, 2)) * random.choice([-1, 1], (objects, 2))
    size = 2 * random.integers(15, 45, (objects, 2))
    place = start[id] + frame[:, None] * speed[id]
    sides = []
    for noise, names in (
        (0, id + 1),
        (1, np.where(frame < steps // 2, id, (id + 1) % objects) + 11),
    ):
        x, y = (place + noise * random.normal(size=place.shape)).round(2).T
        w, h = (size[id] + 2 * noise * random.integers(-2, 3, (len(id), 2))).T
        sides.append(
            pd.DataFrame({"frame": frame + 1, "id": names, "x": x, "y": y, "w": w, "h": h})
        )
    return sides


def value_of(truth, estimate):
    """The value of two clean tables, from sets that no reader has had a hand in."""
    sets = []
    for table in (truth, estimate):
        recorder = pt.Recorder()
        for frame, rows in table.groupby("frame"):
            recorder.add(frame, rows.id.tolist(), rows[["x", "y"]].to_numpy())
        sets.append(recorder.to_set())
    with warnings.catch_warnings(action="ignore"):
        return pt.ptgospa(*sets, **METRIC).value


@dataclass
class Outcome:
    value: float | None
    messages: str


def outcome(truth, estimate, **options):
    """The value over all sequences, or None after a refusal, with every message of the reader."""
    with warnings.catch_warnings(record=True, action="always") as caught, worded_for(TERMINAL):
        try:
            pair = open_pair(truth, estimate, pt.io.ReadOptions().updated(**options))
            sets = [pair.sets(name) for name in pair.sequences or [None]]
        except pt.InputError as error:
            return Outcome(None, str(error))
    with warnings.catch_warnings(action="ignore"):
        value = sum(pt.ptgospa(*each, **METRIC).value ** 2 for each in sets) ** 0.5
    return Outcome(value, "\n".join(str(each.message) for each in caught))
