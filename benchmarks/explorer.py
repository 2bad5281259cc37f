"""The explorer's page in Chromium, with no GPU: its size, its opening and one step of it."""

import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import ptgospa_cvx as pt
from benchmarks.common import files
from ptgospa_cvx.limits import MAX_PAGE_STATES
from tests.browser import chromium, opened

# Milliseconds from a move of the slider until the frame that shows it is painted.
_STEPS = """async () => {
    const slider = document.getElementById("slider"), times = []
    for (let step = 700; step < 800; step++) {
        const started = performance.now()
        slider.value = step
        slider.dispatchEvent(new Event("input"))
        await new Promise((done) => requestAnimationFrame(() => setTimeout(done)))
        times.push(performance.now() - started)
    }
    return times
}"""


def _largest() -> tuple[pt.TrajectorySet, pt.TrajectorySet]:
    """A hundred random walks, and as many states as a page holds."""
    random, shape = np.random.default_rng(0), (100, MAX_PAGE_STATES // 200, 2)
    truth = random.uniform(0, 5000, (100, 1, 2)) + random.normal(0, 3, shape).cumsum(axis=1)
    estimate = truth + random.normal(0, 5, shape)
    return pt.TrajectorySet.from_dense(truth), pt.TrajectorySet.from_dense(
        estimate, cov=25 * np.eye(2)
    )


def run() -> pd.DataFrame:
    """A row for MOT17-04, and one for a scene at the limit."""
    rows = []
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        for name, sets in (("MOT17-04", pt.read_pair(*files("MOT17-04"))), ("limit", _largest())):
            path = Path(folder, f"{name}.html")
            pt.plots.explore(*sets, pt.ptgospa(*sets, c=50, gamma=50)).save(path)
            started = time.perf_counter()
            with opened(browser, path) as page:
                page.locator("#readout", has_text="Step").wait_for()
                opening, step = (
                    time.perf_counter() - started,
                    statistics.median(page.evaluate(_STEPS)),
                )
            rows.append((name, path.stat().st_size / 1e6, opening, step, step * 60 / 1000))
    return pd.DataFrame(rows, columns=["scene", "MB", "s to open", "ms a step", "frames at 60 Hz"])
