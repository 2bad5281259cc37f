"""Standard output or error that cannot be written."""

import json
import os
import subprocess
import sys

import pytest

from tests.evaluation.datasets import make

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no device that is always full"),
]

SCORE = "score gt a -c 10 --gamma 2 --jobs 1 --out r.json"
FULL = "error: cannot write to standard output: No space left on device"


def ptgospa(folder, line, unbuffered="", **streams):
    make(folder, a=(3, 4))
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    command = ["sh", "-c", f'"$0" -m ptgospa_cvx {line}', sys.executable]
    environment = os.environ | {"PYTHONUNBUFFERED": unbuffered}
    done = subprocess.run(command, cwd=folder, env=environment, text=True, check=False, **streams)
    assert (folder / "r.json").exists() == ("r.json" in line)
    complaints = [each for each in done.stderr.splitlines() if not each.startswith("note: ")]
    return done.returncode, done.stdout, complaints


@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("line", ["--help", "--version", "demo", SCORE, f"{SCORE} --json"])
def test_a_full_disk_is_one_error(tmp_path, line, unbuffered):
    assert ptgospa(tmp_path, f"{line} > /dev/full", unbuffered) == (2, "", [FULL])


@pytest.mark.parametrize("line", ["--help", SCORE, f"{SCORE} --json"])
def test_a_closed_pipe_ends_quietly(tmp_path, line):
    outlet, inlet = os.pipe()
    os.close(outlet)
    with open(inlet) as pipe:
        assert ptgospa(tmp_path, line, stdout=pipe) == (141, None, [])


@pytest.mark.parametrize(("redirection", "expected"), [("2> /dev/full", 2), ("2>&-", 0)])
def test_the_result_outlives_standard_error(tmp_path, redirection, expected):
    status, output, _ = ptgospa(tmp_path, f"{SCORE} --json {redirection}")
    assert (status, json.loads(output)["value"]) == (expected, pytest.approx(50**0.5))


def test_bad_usage_with_nowhere_to_say_so(tmp_path):
    assert ptgospa(tmp_path, "score > /dev/full 2>&1") == (2, "", [])
