"""The package as a new user gets it: in a clean environment, with no extras and then with one."""

import socket
import subprocess
import sys
from pathlib import Path

import pytest

from tests.browser import chromium, opened

ROOT = Path(__file__).parents[1]

pytestmark = pytest.mark.slow


def run(*command, cwd, status=0):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_a_clean_install_works_and_names_what_is_missing(source, data, tmp_path):
    run(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    python, ptgospa = tmp_path / "env/bin/python", tmp_path / "env/bin/ptgospa"
    # Older pips want a host in a URL that follows the name of an extra.
    target = "git+" + ROOT.as_uri().replace("file://", "file://localhost", 1)
    if source == "wheel":
        run(python, "-m", "pip", "wheel", "--no-deps", ROOT, cwd=tmp_path)
        (target,) = tmp_path.glob("*.whl")
    run(python, "-m", "pip", "install", "--no-compile", target, cwd=tmp_path)
    assert list(tmp_path.glob("env/lib/*/site-packages/ptgospa_cvx/py.typed"))

    files = (
        data / "dancetrack/gt/dancetrack0014/gt/gt.txt",
        data / "dancetrack/bytetrack/dancetrack0014.txt",
    )
    compare = ptgospa, "compare", *files, "-c", "100", "-p", "2", "--gamma", "50"
    output = run(*compare, cwd=tmp_path)
    assert output.index("2102.2681") < output.index("2102.1740")

    run(ptgospa, "demo", "--plot", "demo.png", cwd=tmp_path)
    assert (tmp_path / "demo.png").read_bytes().startswith(b"\x89PNG")
    for solver, package in (("GLPK_MI", "cvxopt"), ("SCIP", "pyscipopt")):
        assert f"pip install {package}" in run(*compare, "--solver", solver, cwd=tmp_path, status=2)
    with socket.create_server(("127.0.0.1", 0)) as own:
        scheduler = f"tcp://127.0.0.1:{own.getsockname()[1]}"
        study = ptgospa, "study", "--quick", "--out", "study", "--scheduler", scheduler
        assert "pip install" in run(*study, cwd=tmp_path, status=2)
    assert "pip install stonesoup" in run(
        python, "-c", "import ptgospa_cvx.stonesoup", cwd=tmp_path, status=1
    )

    view = ptgospa, "view", *compare[2:], "--out", "page.html"
    assert "ptgospa-cvx[explore]" in run(*view, cwd=tmp_path, status=2)
    url = target.as_uri() if source == "wheel" else target
    run(
        python,
        "-m",
        "pip",
        "install",
        "--no-compile",
        f"ptgospa-cvx[explore] @ {url}",
        cwd=tmp_path,
    )
    run(*view, cwd=tmp_path)
    with chromium() as browser, opened(browser, tmp_path / "page.html") as page:
        assert "Exact value 2102.2681." in page.locator("header").inner_text()
        page.locator("#readout", has_text="Step 1").wait_for()
