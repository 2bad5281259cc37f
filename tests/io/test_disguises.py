"""However a clean pair is disguised, it gives the same value or a message that names the cause."""

import re

import numpy as np
import pandas as pd
import pytest

from tests.io.scenes import clean_pair, outcome, value_of
from tests.marks import slow

SPELLINGS = {
    "frame": ["frame", "Frame ID", "step", "time", "t", "frame_idx"],
    "id": ["id", "track_id", "Object ID", "vehicle_id", "particle", "tracker_id"],
    "x": [("x", "y"), ("pos_x", "pos_y"), ("X (px)", "Y (px)"), ("cx", "cy"), ("head.x", "head.y")],
}
SCENES = ["video", "camera", "seq_name", "run", "recordingId", "clip", "Versuch", "batch"]


def renamed(table, random):
    x, y = random.choice(SPELLINGS["x"])
    when, who = (random.choice(SPELLINGS[name]) for name in ("frame", "id"))
    return table.rename(columns={"frame": when, "id": who, "x": x, "y": y})


def reordered(table, random):
    return table.iloc[random.permutation(len(table)), random.permutation(table.shape[1])]


def with_more_columns(table, random):
    more = {
        "note": "fine",
        "score": random.random(len(table)),
        "class": "car",
        "visibility": random.random(len(table)),
        "detection": np.arange(len(table)),
    }
    return table.assign(**{name: cells for name, cells in more.items() if random.random() < 0.5})


def with_text_ids(table, random):
    return table.assign(id="track " + table.id.astype(str))


def shifted(table, random):
    return table.assign(frame=table.frame + random.choice([-2, -1, 1, 2]))


# Each changes the estimate, and a message must then match.
FAULTS = {
    "none": (lambda table, random: table, None),
    "a shifted frame": (shifted, "--shift"),
    "swapped axes": (lambda table, random: table.assign(x=table.y, y=table.x), "swapped"),
    "a mirrored axis": (lambda table, random: table.assign(y=1080 - table.y), "mirror"),
    "another unit": (lambda table, random: table.assign(x=table.x / 100, y=table.y / 100), "unit"),
    "half the rate": (lambda table, random: table[table.frame % 2 == 0], "one step in 2"),
    "no links": (lambda table, random: table.assign(id=np.arange(len(table))), "one step"),
}


def saved(sides, random, folder):
    paths = []
    for name, table in zip(("truth.csv", "estimate.csv"), sides, strict=True):
        for disguise in (with_text_ids, with_more_columns, renamed, reordered):
            table = disguise(table, random) if random.random() < 0.6 else table
        table.to_csv(folder / name, index=bool(random.integers(2)), sep=random.choice([*",;\t"]))
        paths.append(folder / name)
    return paths


def points(seed):
    return [table[["frame", "id", "x", "y"]] for table in clean_pair(seed)]


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("seed", [*range(3), *slow(*range(3, 20))])
def test_a_disguised_pair(tmp_path, seed, fault):
    random, (change, cause) = np.random.default_rng([seed, len(fault)]), FAULTS[fault]
    truth, estimate = points(seed)
    found = outcome(*saved((truth, change(estimate, random)), random, tmp_path))
    if cause is None:
        assert (found.value, found.messages) == (pytest.approx(value_of(truth, estimate)), "")
    else:
        assert re.search(cause, found.messages)


@pytest.mark.parametrize("column", [*SCENES[::2], *slow(*SCENES[1::2])])
@pytest.mark.parametrize("restart", [True, False])
def test_merged_scenes(tmp_path, column, restart):
    """The tracker has put each scene's objects in the other, which one scene would forgive."""
    random = np.random.default_rng([SCENES.index(column), restart])
    (a, near_a), (b, near_b) = points(1), points(2)
    sides = [
        pd.concat(
            [
                first.assign(**{column: 1}),
                second.assign(id=second.id + 50 * (not restart), **{column: 2}),
            ]
        )
        for first, second in ((a, b), (near_b, near_a))
    ]
    found = outcome(*saved(sides, random, tmp_path))
    right = np.hypot(value_of(a, near_b), value_of(b, near_a))
    assert found.value == pytest.approx(right) or column.lower() in found.messages
