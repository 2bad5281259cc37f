"""All that 54bed15 read is read the same, to the last bit, and with no more warnings."""

import json
from pathlib import Path

import pytest

from tests.released.reading import by_name, outcome, real_pairs, small_pairs

RELEASED = json.loads((Path(__file__).parent / "reading-54bed15.json").read_text())


def changed(pairs):
    """The pairs that are read otherwise. The record has none that the release refused."""
    recorded = {name: pair for name, pair in by_name(pairs).items() if name in RELEASED}
    assert recorded
    found = {name: outcome(*pair) or [None, 0] for name, pair in recorded.items()}
    return {
        name: (RELEASED[name], now)
        for name, now in found.items()
        if now[0] != RELEASED[name][0] or now[1] > RELEASED[name][1]
    }


@pytest.mark.slow
def test_small_files(tmp_path):
    assert changed(small_pairs(tmp_path)) == {}


@pytest.mark.slow
def test_real_files(data):
    # The release took the repeats of a lost aircraft's last state for measurements.
    assert [*changed(real_pairs(data))] == ["geo/opensky.csv {geodetic: true}"]
