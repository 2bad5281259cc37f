"""Relative paths mean what they meant when `bench` was called."""

import logging
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import ptgospa_cvx as pt


@pytest.mark.slow
def test_a_change_of_directory_moves_neither_the_input_nor_the_output(
    tmp_path, monkeypatch, caplog
):
    for offset in (1, 2):
        folder = tmp_path / str(offset)
        folder.mkdir()
        (folder / "truth.csv").write_text("step,id,x,y\n1,1,0,0\n")
        (folder / "tracks.csv").write_text(f"step,id,x,y\n1,1,{offset},0\n")
    kept = tmp_path / "runs.csv"
    kept.write_text("mine")

    def wander(record):
        monkeypatch.chdir(tmp_path)

    caplog.set_level(logging.DEBUG, "ptgospa_cvx.progress")
    monkeypatch.setattr(logging.getLogger("ptgospa_cvx.progress"), "filters", [wander])
    for offset in (1, 2):
        monkeypatch.chdir(tmp_path / str(offset))
        pt.bench(("truth.csv", "tracks.csv"), c=5, gamma=1, solvers="clarabel", out="runs.csv")
        assert Path.cwd() == tmp_path
        runs = pd.read_csv(tmp_path / str(offset) / "runs.csv")
        assert (list(runs.value), set(runs.solver)) == (approx([offset] * 2), {"CLARABEL"})
    assert kept.read_text() == "mine"
