import base64
import re
import shutil
import subprocess
from html.parser import HTMLParser

import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.evaluation.report import write_report
from ptgospa_cvx.examples import figure_one, integrality_gap
from ptgospa_cvx.results.saving import to_record
from tests.browser import chromium, opened
from tests.evaluation.datasets import make

NAMES = [
    "a_b&c",
    "<b>",
    "$x$",
    "[1]",
    "*50%#{}",
    r"\input{x}^~|",
    'a--b"',
    "Krejčí ø",
    "δ-GLMB",
    "追踪 ą",
    "{{7*7}}<script>document.body.remove()</script>",
]


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    """`near` wins in all and on sequence 01, and `far` on 02."""
    truth, *trackers = make(tmp_path_factory.mktemp("data"), far=(5, 1), near=(1, 2))
    return pt.score_folders(truth, trackers, c=10, gamma=2, jobs=1)


@pytest.fixture
def record(folders):
    return to_record(folders, {})


@pytest.fixture
def awkward(record):
    """Every name as a tracker, and some wherever else a user's text goes."""
    rows = [row for row in record["rows"] if row["tracker"] == "near"]
    rows[0]["sequence"], rows[1]["sequence"] = "[2]", "<i>_&"
    rows = [row | {"tracker": name} for name in NAMES for row in rows]
    rows[0] |= {"status": "time_limit", "lower_bound": 0.5}
    readings = {"<u>.csv": {"columns": {"<x>": ["<s>", 2]}, "notes": [{"text": "<em>"}]}}
    parameters = record["parameters"] | {"dims": ["<x>", "%y"]}
    more = {"warnings": ["<q> 5%\n\\end"], "readings": readings, "parameters": parameters}
    return record | more | {"rows": rows}


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts, self.links = set(), [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data.strip())


def written(record, path, **keywords):
    write_report(record, path, **keywords)
    return path.read_text("utf-8")


def rows_of(tex):
    return [line.strip()[:-3].split(" & ") for line in tex.splitlines() if line.endswith(r" \\")]


def test_the_best_value_of_each_sequence_is_bold(record, tmp_path):
    assert rows_of(written(record, tmp_path / "r.tex")) == [
        ["tracker", "value", "localisation", "existence", "missed", "false", "switch"],
        ["near", r"\textbf{3.16228}", "10", "0", "0", "0", "0"],
        ["far", "7.21110", "52", "0", "0", "0", "0"],
        ["sequence", "near", "far"],
        ["01", r"\textbf{1.41421}", "7.07107"],
        ["02", "2.82843", r"\textbf{1.41421}"],
        ["combined", r"\textbf{3.16228}", "7.21110"],
    ]


def test_a_value_is_bold_only_if_no_rivals_bound_is_below_it(record, tmp_path):
    record["rows"][3] |= {"status": "time_limit", "lower_bound": 1.0}
    record["rows"][1] |= {"status": "feasible", "lower_bound": 2.0}
    tex = written(record, tmp_path / "r.tex")
    assert rows_of(tex)[4:6] == [
        ["01", "1.41421", r"$\le$\,7.07107"],
        ["02", r"$\le$\,2.82843", r"\textbf{1.41421}"],
    ]
    assert "is an upper bound" in tex
    page = Page(written(record, tmp_path / "r.html"))
    assert "≤ 7.07107" in page.texts
    assert (
        "far, 01: the value is not proved optimal, and lies between 1 and 7.0710678" in page.texts
    )


@pytest.mark.parametrize("spoilt", [["far"], ["far", "near"]])
def test_a_tracker_without_a_value_says_so(tmp_path, spoilt):
    truth, *trackers = make(tmp_path, far=(5, 1), near=(1, 2))
    for name in spoilt:
        (tmp_path / name / "01.csv").unlink()
    with pytest.warns(pt.PtgospaWarning):
        record = to_record(pt.compare_folders(truth, trackers, c=10, gamma=2, jobs=1), {})
    assert ["far", "incomplete", *[""] * 7] in rows_of(written(record, tmp_path / "r.tex"))
    page = written(record, tmp_path / "r.html")
    assert "Not ranked" in page
    assert not re.search(r">(nan|None)<", page)


def test_classes_have_rows_of_their_own_above_the_sums(record, tmp_path):
    def row(tracker, sequence, name, value):
        labels = {"tracker": tracker, "sequence": sequence, "class": name, "value": value}
        return record["rows"][0] | labels | {"combined": sequence == "combined"}

    record["rows"] = [
        *(row("a", *each) for each in [("s", "car", 3), ("combined", "car", 3)]),
        row("a", "combined", "combined", 3),
        *(row("b", s, *each) for s in ("s", "combined") for each in [("car", 4), ("van", 3)]),
        row("b", "combined", "combined", 5),
    ]
    rows = rows_of(written(record, tmp_path / "r.tex"))
    assert [each[:2] for each in rows[1:3]] == [["a", r"\textbf{3}"], ["b", "5"]]
    assert rows[4:] == [
        ["s", "car", r"\textbf{3}", "4"],
        ["s", "van", "", "3"],
        ["combined", "car", r"\textbf{3}", "4"],
        ["combined", "van", "", "3"],
        ["combined", "combined", r"\textbf{3}", "5"],
    ]


def test_one_pair_and_a_comparison(tmp_path):
    truth, estimate, parameters = integrality_gap()
    both = pt.compare(truth, estimate, **parameters)
    record = to_record(both, {"estimate": "runs/a.csv"})
    tex = written(record, tmp_path / "r.tex")
    assert rows_of(tex)[1] == ["a.csv", "43", "42", "1", "0", "0", "25", "10", "8"]
    assert r"$\gamma$~=~8" in tex
    assert "Relaxed PTGOSPA" in written(to_record(both.relaxed, {}), tmp_path / "relaxed.tex")
    page = Page(written(record, tmp_path / "r.html", result=both, sides=(truth, estimate)))
    assert {"43", "42", "matched", "HIGHS", "runs/a.csv"} <= set(page.texts)
    assert "Assignment" in base64.b64decode(page.links[0].split(",")[1]).decode()


def test_a_metric_of_steps_without_terms(tmp_path):
    result = pt.pgospa(*figure_one()[:2], c=5, alpha=1)
    record = to_record(result, {})
    assert rows_of(written(record, tmp_path / "r.tex"))[1] == ["estimate", f"{result.value:.6g}"]
    assert len(Page(written(record, tmp_path / "r.html", result=result)).links) == 1


@pytest.mark.filterwarnings("error::UserWarning")
def test_the_page_stands_alone_and_names_stay_text(awkward, tmp_path):
    page = Page(written(awkward, tmp_path / "r.html"))
    assert {*NAMES, "<i>_&", "<u>.csv", "<s>, 2", "<em>", "<q> 5%\n\\end"} <= set(page.texts)
    assert not page.tags & {"b", "i", "u", "s", "em", "q", "x", "link"}
    assert (tmp_path / "r.html").read_text("utf-8").count("<script") == 1
    assert [link[:11] for link in page.links] == ["data:image/"] * 2


@pytest.mark.parametrize("suffix", [".html", ".tex"])
def test_a_report_has_no_absolute_path(tmp_path, suffix):
    """Trackers of one name go by their paths, and warnings and errors name files."""
    truth, *trackers = make(tmp_path, **{"a/run": (5, 1), "b/run": (1, 2)})
    (trackers[0] / "01.csv").unlink()
    with pytest.warns(pt.PtgospaWarning):
        table = pt.score_folders(truth, trackers, c=10, gamma=2, threshold=0.5, jobs=1)
    text = written(to_record(table, {}), tmp_path / f"r{suffix}")
    assert tmp_path.parent.name not in text
    assert "a/run has no file for the sequence 01" in text
    assert "b/run/02.csv: every state is certain" in text


def test_no_file_is_replaced_unasked(record, tmp_path):
    (tmp_path / "r.tex").write_text("mine")
    with pytest.raises(pt.InputError, match="exists already"):
        write_report(record, tmp_path / "r.tex")
    assert "toprule" in written(record, tmp_path / "r.tex", overwrite=True)


def run(program, *arguments, folder):
    found = shutil.which(program)
    assert found, f"this test needs {program}; .ci/run names the Debian packages"
    ran = subprocess.run(
        [found, *arguments], cwd=folder, capture_output=True, timeout=120, check=False
    )
    assert ran.returncode == 0, ran.stdout[-2000:] + ran.stderr[-2000:]
    return ran.stdout.decode(errors="replace")


@pytest.mark.slow
def test_latex_prints_every_name(awkward, tmp_path):
    write_report(awkward, tmp_path / "r.tex")
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs}\pdfpagewidth=90cm"
        r"\begin{document}\input{r}\end{document}"
    )
    run("pdflatex", "-halt-on-error", "-no-shell-escape", "paper", folder=tmp_path)
    text = run("pdftotext", "-layout", "paper.pdf", "-", folder=tmp_path)
    printed = ["b&c", "<b>", "$x$", "[1]", "[2]", "*50%#{}", r"\input{x}", 'a--b"', "δ-GLMB"]
    assert [each for each in [*printed, "[U+8FFD]", "{{7*7}}<script>"] if each not in text] == []


@pytest.mark.slow
def test_a_browser_shows_the_page_and_sorts_its_tables(awkward, record, tmp_path):
    write_report(awkward, tmp_path / "names.html")
    rows = [row for row in record["rows"] if row["tracker"] == "near"]
    values = {"s10": 1200.0, "s9": None, "s2": 30.0, "s1": 4.0}
    record["rows"] = [rows[0] | {"sequence": s, "value": v} for s, v in values.items()] + rows[2:]
    record["rows"][2] |= {"status": "time_limit"}
    write_report(record, tmp_path / "sorted.html")
    with chromium() as browser:
        with opened(browser, tmp_path / "names.html") as page:
            assert set(NAMES) <= set(page.locator("td").all_text_contents())
            assert page.locator("b, i").count() == 0
            assert (
                page.evaluate("[...document.images].map((each) => each.naturalWidth > 0)")
                == [True] * 2
            )
        with opened(browser, tmp_path / "sorted.html") as page:
            table = page.locator("table").first
            for heading, order in [
                ("value", "s1 s2 s10 s9"),
                ("value", "s10 s2 s1 s9"),
                ("sequence", "s1 s2 s9 s10"),
            ]:
                table.get_by_role("button", name=heading).click()
                names = table.locator("td:first-child").all_inner_texts()
                assert names == [*order.split(), "combined"]
