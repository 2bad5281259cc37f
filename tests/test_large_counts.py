"""A count that would fill the memory is refused before anything is made."""

import numpy as np
import pandas as pd
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx import benchmarking, gaps, study
from ptgospa_cvx.benchmarking.families import Family
from ptgospa_cvx.support.parallel import count_workers

HUGE = 10**9
LINE = pt.TrajectorySet.from_dense([[[0], [0]]])
TINY = {"objects": 1, "steps": 1}
THOUSAND = np.arange(1, 1001)
TABLE = pd.DataFrame({"tracker": ["a"], "sequence": "s", "status": "optimal", "value": 1.0})
TABLE.attrs["run"] = {"parameters": {"p": 2}}

CALLS = {
    "count must be": lambda: benchmarking.bench(count=HUGE),
    "seeds must be": lambda: benchmarking.bench(seeds=HUGE),
    "repeats must be": lambda: benchmarking.bench(repeats=HUGE),
    "1,000,000 runs": lambda: benchmarking.bench(solvers="HIGHS", count=1000, seeds=100, **TINY),
    "10,000,001 steps": lambda: benchmarking.bench("crossing", objects=1, steps=10_000_001),
    "20,000,000 objects": lambda: benchmarking.bench("dense", objects=20_000_000, steps=1),
    "fragmented, at a count of 3,000": lambda: benchmarking.bench(count=3000),
    "200,000 files": lambda: benchmarking.export_mps("dense", "mps", count=100_000, **TINY),
    "2,000,000 comparisons": lambda: gaps.survey("dense", count=2000, c=THOUSAND),
    "1,000,000,000 comparisons.*gamma$": lambda: gaps.survey("dense", c=range(HUGE)),
    "1,000,000,000 comparisons": lambda: pt.sweep(
        LINE, LINE, c=THOUSAND, gamma=THOUSAND, p=THOUSAND
    ),
    "dimension must be": lambda: gaps.search(dimension=HUGE),
    "a ring of": lambda: pt.examples.twisted_ring(HUGE + 1),
    "samples must be": lambda: pt.rank(TABLE, samples=HUGE),
    "100,000 scans": lambda: study.Settings(scenario=study.Scenario(lifetimes=[(1, HUGE)])),
    "clutter": lambda: study.Settings(
        model=study.Settings().model.model_copy(update={"clutter_rate": HUGE})
    ),
}


@pytest.mark.parametrize("cause", CALLS)
def test_too_many(monkeypatch, tmp_path, cause):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Family, "__call__", lambda *_, **__: pytest.fail("an instance was made"))
    with pytest.raises(ValueError, match=cause):
        CALLS[cause]()
    assert not [*tmp_path.iterdir()]


def test_a_family_checks_its_own_size():
    with pytest.raises(pt.InputError, match="10,000,001 steps is past the limit"):
        benchmarking.families.crossing(1, 10_000_001)


def test_workers_are_bounded_by_the_cores():
    assert count_workers(HUGE, HUGE) == 4 * count_workers(None, HUGE)
