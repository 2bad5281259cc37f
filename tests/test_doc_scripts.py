"""The scripts that run the notebooks and draw the gallery, and what they have stored."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


def script(name, *arguments):
    command = [sys.executable, ROOT / "docs" / "scripts" / name, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def notebook(path, source):
    cell = {"cell_type": "code", "id": "a", "metadata": {}, "source": source}
    cell |= {"outputs": [], "execution_count": None}
    content = {"nbformat": 4, "nbformat_minor": 5, "metadata": {}, "cells": [cell]}
    path.write_text(json.dumps(content))
    return path


def test_the_manual_lists_every_notebook():
    page = (ROOT / "docs/start.md").read_text("utf-8")
    assert re.findall(r"\(\.\./notebooks/(.*?)\)", page) == [path.name for path in NOTEBOOKS]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_stored_as_run_from_the_top(path):
    text = path.read_text("utf-8")
    code = [cell for cell in json.loads(text)["cells"] if cell["cell_type"] == "code"]
    assert [cell["execution_count"] for cell in code] == list(range(1, len(code) + 1))
    assert '"image/png"' in text
    assert not re.search(r'"stderr"|"ename"|site-packages', text)
    assert len(text) < 200_000


@pytest.mark.slow
def test_the_runner_fails_on_errors_and_debris_and_writes_only_when_asked(tmp_path):
    sources = {
        "good": "1 + 1",
        "error": "1 / 0",
        "warning": "import warnings; warnings.warn('look')",
        "path": "print('read /home/someone/gt.txt')",
    }
    good, *bad = (notebook(tmp_path / f"{name}.ipynb", code) for name, code in sources.items())
    before = {path: path.read_bytes() for path in (good, *bad)}
    assert script("run_notebooks.py", good).returncode == 0
    assert good.read_bytes() == before[good]

    ran = script("run_notebooks.py", "--write", *bad, good)
    assert ran.returncode == 1
    assert re.findall(r": (\w+) in", ran.stdout) == ["FAILED", "FAILED", "FAILED", "ok"]
    assert [path.read_bytes() == old for path, old in before.items()] == [False, True, True, True]


@pytest.mark.slow
def test_the_gallery_redraws_every_picture_of_the_page(tmp_path):
    ran = script("draw_gallery.py", tmp_path)
    assert ran.returncode == 0, ran.stderr
    pages = ["README.md", "docs/start.md", "docs/plots.md", "docs/evaluation.md"]
    pages += ["docs/gaps.md", "docs/landscape.md"]
    text = "".join((ROOT / page).read_text("utf-8") for page in pages)
    pictures = set(re.findall(r"images/(.*?)\)", text)) - {"landscape-mot17.png"}  # Needs data.
    assert {path.name for path in tmp_path.iterdir()} == pictures
    assert all((ROOT / "docs/images" / name).is_file() for name in pictures)
