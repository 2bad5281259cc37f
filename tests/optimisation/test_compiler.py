"""Numba is loaded only when needed, and nothing rests on its being there."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest
from pytest import approx

import ptgospa_cvx as pt
from ptgospa_cvx.optimisation.lagrangian import compiler
from tests.metrics.cases import dense
from tests.metrics.scenes import all_hard

SCORE = """
import sys
import ptgospa_cvx as pt
from ptgospa_cvx.benchmarking.families import crowded
scene = crowded({size})
result = pt.ptgospa(scene.truth, scene.estimate, c=100, gamma=250)
print(result.status, "numba" in sys.modules, "cvxpy" in sys.modules)
"""
HARD = SCORE.format(size="20, 200")


def run(script, **variables):
    command = [sys.executable, "-W", "error::UserWarning", "-c", script]
    root = Path(pt.__file__).parents[1]
    done = subprocess.run(
        command, cwd=root, env=os.environ | variables, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_without_numba_the_value_is_the_same_and_a_warning_says_why(monkeypatch):
    expected = pt.compare(*dense(0), c=10, gamma=6)
    monkeypatch.setattr(compiler, "_compiled", {})
    monkeypatch.setitem(sys.modules, "numba", None)
    with all_hard(), pytest.warns(pt.PtgospaWarning, match="Numba could not be used") as caught:
        both = pt.compare(*dense(0), c=10, gamma=6)
    assert len(caught) == 1
    assert (both.exact.value, both.gap) == approx((expected.exact.value, expected.gap))


def test_compiling_stops_at_the_deadline(monkeypatch, tmp_path):
    import numba

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(compiler, "_compiled", {})
    assert compiler.load(time.perf_counter() + 0.02) is None
    assert "descend" not in compiler._compiled


@pytest.mark.slow
def test_an_easy_instance_loads_neither_numba_nor_cvxpy():
    assert run(SCORE.format(size="")) == "optimal False False\n"


@pytest.mark.slow
def test_the_loops_are_cached_and_a_damaged_cache_is_rebuilt_once(tmp_path):
    variables = {"NUMBA_CACHE_DIR": str(tmp_path), "NUMBA_DEBUG_CACHE": "1"}
    assert run(HARD, **variables).count("data saved") == 4
    again = run(HARD, **variables)
    assert (again.count("data loaded"), again.count("data saved")) == (4, 0)
    for pattern in ("*.nbi", "*.nbc"):
        for file in tmp_path.rglob(pattern):
            file.write_bytes(file.read_bytes()[:100])
        rebuilt = run(HARD, **variables)
        assert (rebuilt.count("data saved"), rebuilt.endswith("optimal True False\n")) == (4, True)
        again = run(HARD, **variables)
        assert (again.count("data loaded"), again.count("data saved")) == (4, 0)


@pytest.mark.slow
def test_the_loops_compile_where_no_folder_can_be_written_to():
    no_folders = "from numba.core.caching import CacheImpl; CacheImpl._locator_classes = []"
    assert run(no_folders + HARD) == "optimal True False\n"
