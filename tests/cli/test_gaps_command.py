from pathlib import Path

import pytest

import ptgospa_cvx as pt

GAP = "truth.json estimate.json -c 10 -p 1"


@pytest.mark.slow
def test_the_files_of_a_search_reproduce_its_ratio(run):
    found = run("gaps search --steps 2 --generations 2 --out record --plot why.png --json").json
    assert found["ratio"] > 1.9
    flags = "-c {c} -p {p} --gamma {gamma}".format(**found["parameters"])
    again = run(f"compare record/truth.json record/estimate.json {flags} --json").json
    assert (again["exact"]["value"] / again["relaxed"]["value"]) ** 16 == pytest.approx(
        found["ratio"]
    )
    assert pt.load_result("record/result.json").table["exact"][0] == found["exact"]["value"]
    assert Path("why.png").read_bytes().startswith(b"\x89PNG")

    refused = run("gaps search --out record")
    assert (refused.status, refused.out) == (2, "")
    assert "exists already" in refused.err


def test_shrink_says_what_it_kept(run):
    done = run(f"gaps shrink {GAP} --gamma 8")
    assert done.status == 0
    assert "warning" not in done.err
    assert done.row("value") == ["43", "42"]
    assert done.row("Steps:") == ["1,", "2,", "3,", "4."]


def test_survey_takes_files_or_a_family(run):
    table = run(f"gaps survey {GAP} --gamma 1,8 --jobs 1 --out s.csv --plot map.svg --json").json
    assert [row["largest"] for row in table["table"]] == pytest.approx([0, 1 / 42])
    assert "ptgospa-survey/1" in Path("s.csv").read_text()
    assert "1 of 1" in Path("map.svg").read_text()
    family = run("gaps survey --family separate --steps 5 --objects 2 --count 3 --jobs 1")
    assert family.row("50")[:3] == ["2", "50", "0/3"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"shrink {GAP} --gamma 1", "no gap to shrink"),
        (f"shrink {GAP}", "--gamma"),
        (f"shrink {GAP} --gamma 8 --out . --overwrite", "also an input"),
        ("search --out truth.json", "names a folder"),
        ("search --truths 0", "truths"),
        ("survey", "--family"),
        (f"survey {GAP}", "gamma"),
        (f"survey {GAP} --gamma 1,x", "takes numbers"),
        (f"survey {GAP} --gamma 1 --count 2", "applies to families"),
        ("survey --family dense --dims x", "applies to files"),
        ("survey --family dense --steps x", "steps"),
    ],
)
def test_bad_input_is_named(run, line, message):
    done = run(f"gaps {line}")
    assert (done.status, done.out) == (2, "")
    assert message in done.err
