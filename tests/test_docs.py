"""The README's and the docs' code runs as written, and their links lead somewhere."""

import inspect
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.formulations import sparse

ROOT = Path(__file__).parents[1]
# The site's build writes docs/contributing.md from CONTRIBUTING.md.
MANUAL = sorted(page for page in (ROOT / "docs").glob("*.md") if page.stem != "contributing")
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *MANUAL]
BLOCK = re.compile(r"^```(python|sh)\n(.*?)^```", re.MULTILINE | re.DOTALL)
OUTPUT = re.compile(r"^print\(.*\n```\n\n```text\n([^`]*)```", re.MULTILINE)


def name(page):
    return page.name


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=name
)
def test_the_code_runs(page, tmp_path):
    """A page's `python` and `sh` blocks run in order, in one interpreter and one empty folder.

    A `text` block that directly follows a `print` is what that prints.
    """
    shell = "__import__('subprocess').run(['bash', '-euo', 'pipefail', '-c', {!r}], check=True)\n"
    blocks = BLOCK.findall(page.read_text())
    script = "".join(code if kind == "python" else shell.format(code) for kind, code in blocks)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    for shown in OUTPUT.findall(page.read_text()):
        assert shown in done.stdout


def test_links_lead_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            file = page.parent / target if target else page
            assert file.exists(), f"{page.name}: {target}"
            if anchor:
                titles = re.findall(r"^#+ (.*)", file.read_text(), re.MULTILINE)
                anchors = [
                    re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles
                ]
                assert anchor in anchors, f"{page.name}: {target}#{anchor}"


def test_every_export_has_a_docstring_for_the_reference():
    assert [export for export in pt.__all__ if not getattr(pt, export).__doc__] == []


def test_the_equations_stand_with_the_code_that_runs():
    """Each excerpt is whole lines of the sparse program, and no piece of that is left out."""
    source = re.sub(r' +""".*"""\n', "", inspect.getsource(sparse))
    excerpts = re.findall(r"^```py\n(.*?)^```", (ROOT / "docs/metric.md").read_text(), re.M | re.S)
    for excerpt in excerpts:
        whole = f"\n{excerpt}\n\n" if excerpt.startswith("def ") else f"\n    {excerpt}"
        assert whole in source
    pieces = re.findall(r"^def (?!state|five_terms)\w+\(", source, re.MULTILINE)
    assert len(pieces) >= 5
    assert [piece for piece in pieces if piece not in "".join(excerpts)] == []


def test_the_citation_is_of_this_version_and_of_the_readmes_paper():
    citation = (ROOT / "CITATION.cff").read_text("utf-8")
    assert f"\nversion: {pt.__version__}\n" in citation
    assert re.search(r"doi: (.*)", citation)[1] in (ROOT / "README.md").read_text()


def test_the_readme_and_the_sites_contents_list_every_page_in_one_order():
    table = (ROOT / "README.md").read_text().partition("## Documentation")[2]
    in_readme = [each.lower() for each in re.findall(r"\((?:docs/)?([\w-]+)\.md\)", table)]
    in_contents = re.findall(r"^[\w-]+$", (ROOT / "docs/index.md").read_text(), re.MULTILINE)
    assert in_readme == in_contents
    assert {*in_contents} == {page.stem for page in MANUAL} - {"index"} | {"contributing"}
