import json
import shutil
import subprocess
import zipfile
from pathlib import Path

import pandas as pd
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.cli import main
from ptgospa_cvx.examples import integrality_gap
from ptgospa_cvx.solvers import registry
from tests.benchmarking import mocks
from tests.benchmarking.test_export import read

TRUTH, ESTIMATE, PARAMETERS = integrality_gap()
METRIC = " ".join(f"--{name} {value}" for name, value in PARAMETERS.items())


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    for folder, side in (("gt", TRUTH), ("one", ESTIMATE), ("two", TRUTH)):
        Path(folder).mkdir()
        pt.write(side, f"{folder}/a.json")

    def run(words):
        return main(["bench", *words.split()]), *capfd.readouterr()

    return run


@pytest.mark.slow
def test_files_to_json_csv_and_a_picture(run):
    files = "gt/a.json one/a.json two/a.json"
    saving = "--out r.csv --plot r.png --summary r.tex"
    status, output, _ = run(f"{files} {METRIC} --solver glpk,HIGHS --json {saving}")
    record = json.loads(output, parse_constant=pytest.fail)
    assert (status, record["format"]) == (0, "ptgospa-bench/2")
    values = [row["value"] for row in record["runs"]]
    assert values == pytest.approx([43, 43, 42, 42, 0, 0, 0, 0])
    assert record["runs"][0]["source"] == {"truth": "gt/a.json", "estimate": "one/a.json"}
    assert record["runs"][0]["nodes"] is None
    assert list(pd.read_csv("r.csv").instance.unique()) == ["one/a.json", "two/a.json"]
    assert Path("r.png").read_bytes().startswith(b"\x89PNG")
    assert [(way["instances"], way["solved"]) for way in record["summary"]] == [(2, 2)] * 4
    assert Path("r.tex").read_text().count(" & 2 & 2 of 2 & ") == 4

    again = f"{files} {METRIC} --solver glpk,HIGHS --resume"
    status, output, _ = run(f"{again} --out r.csv")
    assert status == 0
    assert all(f"{way['mean_time']:.3f}" in output for way in record["summary"])
    assert "r.tex exists already" in run(f"{again} --out r.csv --summary r.tex")[2]
    assert "from another plan" in run(f"{again} {saving} --seeds 2 --overwrite")[2]


@pytest.mark.slow
def test_the_set_hard(run):
    how = "--method relaxed --solver HIGHS --tuned"
    status, output, errors = run(f"--family hard {how}")
    assert (status, errors) == (0, "")
    count = len(pt.benchmarking.hard())
    assert output.count(f" {count} of {count} ") == 2
    assert "No run contradicts a known optimum." in output
    files = json.loads(run("--family hard --mps out --json")[1])["files"]
    assert len(files) == 2 * count
    for each in files[1::8]:  # Some of the relaxed ones, which are quick.
        assert read(each["path"])[1] == pytest.approx(each["objective"], rel=1e-9)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_summary_compiles(run):
    how = "--solver HIGHS --solver-option HIGHS:random_seed=1 --tuned --summary s.tex"
    assert run(f"--family dense --steps 5 --count 2 {how}")[0] == 0
    page = r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{s}\end{document}"
    Path("page.tex").write_text(page)
    done = subprocess.run(["pdflatex", "-halt-on-error", "page.tex"], capture_output=True)
    assert done.returncode == 0, done.stdout


@pytest.mark.slow
def test_the_table_shows_failures_and_disagreement(run, monkeypatch):
    for backend in (mocks.Lies("LIES"), mocks.Fails("FAILS")):
        monkeypatch.setitem(registry._BACKENDS, backend.name, backend)
    how = "--solver HIGHS,lies,fails --method exact --formulation full"
    status, output, errors = run(f"--family dense --objects 3 --steps 10 {how}")
    assert status == 1
    assert output.startswith("dense-3x10-0 with c = 50, p = 2, gamma = 30\n")
    assert output.count("optimal DISAGREES") == 2
    assert "FAILS, exact, full: no licence" in output
    assert "runs disagree on dense-3x10-0" in errors


@pytest.mark.slow
def test_input_that_every_run_refuses(run):
    status, _, errors = run("--family dense --solver HIGHS --solver-option HIGHS:nonesuch=1")
    assert status == 2
    assert "no run gave a value: HIGHS refused solver_options" in errors


@pytest.mark.slow
def test_no_arguments(run):
    status, output, errors = run("")
    assert (status, errors) == (0, "")
    assert output.count(" optimal ") == 5 * 3 * 2
    assert output.endswith("No two runs disagree.\n")


def test_folders_and_a_family_to_mps(run):
    status, output, _ = run(f"gt one two {METRIC} --family dense --method exact --mps out --json")
    assert status == 0
    files = json.loads(output)["files"]
    assert [each["instance"] for each in files] == ["one/a", "two/a", "dense-6x40-0"]
    assert sorted(Path("out").iterdir()) == sorted(Path(each["path"]) for each in files)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("gt/a.json", "at least one estimate"),
        ("gt/a.json one/a.json", "needs c and gamma"),
        (f"gt/a.json none.json {METRIC}", "none.json"),
        (f"gt/a.json one/a.json {METRIC} --seed 0", "--seed applies to families"),
        ("--class car", "--class applies to files"),
        ("--mps out --plain", "--plain does not apply"),
        ("--resume", "--resume needs --out"),
        ("--summary summary.csv", "must end in .tex"),
        ("--out runs.txt", "must end in .csv"),
        ("--plot none/profile.png", "does not exist"),
        ("--solver-option presolve=on", "SOLVER:KEY=VALUE"),
        ("--family dense --time-limit -1", "time_limit"),
    ],
)
def test_bad_usage(run, words, cause):
    status, output, errors = run(words)
    assert (status, output) == (2, "")
    assert cause in errors


@pytest.mark.slow
def test_an_archive_and_a_table_give_an_instance_for_each_sequence(run):
    for name, offsets in (("truth", (0, 0)), ("mine", (3, 4))):
        rows = pd.DataFrame({"video": ["a", "b"], "frame": 1, "id": 1, "x": offsets})
        rows.to_csv(f"{name}.csv", index=False)
        with zipfile.ZipFile(f"{name}.zip", "w") as packed:
            for video, own in rows.groupby("video"):
                packed.writestr(f"{video}.csv", own.to_csv(index=False))
    for suffix, names in (("csv", ["mine/a", "mine/b"]), ("zip", ["a", "b"])):
        how = "-c 10 --gamma 2 --solver HIGHS --method exact --json"
        runs = json.loads(run(f"truth.{suffix} mine.{suffix} {how}")[1])["runs"]
        assert [row["instance"] for row in runs] == names
        assert [row["value"] for row in runs] == pytest.approx([3, 4])
