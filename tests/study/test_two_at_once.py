"""Two studies in one folder."""

import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.study import folder, run, run_study
from tests.study.small import SMALL, contents


@pytest.mark.parametrize("seed", [SMALL.seed, SMALL.seed + 1])
@pytest.mark.parametrize("step", ["make_folder", "simulate_truth"])
def test_the_slower_to_start_finds_the_study_of_the_other(tmp_path, monkeypatch, step, seed):
    def overtaken(argument):
        monkeypatch.undo()
        folder.Folder(tmp_path, SMALL.model_copy(update={"seed": seed}))
        return getattr(folder, step)(argument)

    monkeypatch.setattr(folder, step, overtaken)
    if seed == SMALL.seed:
        assert folder.Folder(tmp_path, SMALL).truth == folder.simulate_truth(SMALL)
    else:
        with pytest.raises(pt.InputError, match="other settings"):
            folder.Folder(tmp_path, SMALL)
    assert [path.name for path in tmp_path.iterdir()] == ["study.json"]


@pytest.mark.slow
def test_a_second_study_is_refused_until_the_first_ends(tmp_path, monkeypatch):
    def disturbed(*task):
        monkeypatch.undo()
        with pytest.raises(pt.InputError, match="another study is running"):
            run_study(tmp_path, SMALL, runs=1, jobs=1, distance=False)
        return run.run_once(*task)

    monkeypatch.setattr(run, "run_once", disturbed)
    run_study(tmp_path, SMALL, runs=1, jobs=1)
    first = contents(tmp_path)
    run_study(tmp_path, SMALL, runs=1, jobs=1)
    assert contents(tmp_path) == first
