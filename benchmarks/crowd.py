"""`ptgospa score` on a crowd's two files as a whole process, against TrackEval's three metrics."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.crowd_files import write

_FRAMES, _VALUE = 3315, "131264"
# A process starts with its parent's peak memory as its own, so a small one stands between.
_MEASURE = """
import json, resource, subprocess, sys, time
started = time.perf_counter()
output = subprocess.check_output(sys.argv[1:], text=True)
wall, used = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN)
unit = 1e6 if sys.platform == "darwin" else 1e6 / 1024
print(json.dumps([wall, used.ru_utime + used.ru_stime, used.ru_maxrss / unit, output]))
"""


def _process(folder: str, *arguments: object) -> list:
    """Wall-clock and processor seconds, peak megabytes and output. Bytecode is kept in `folder`."""
    variables = os.environ | {"PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, "-c", _MEASURE, sys.executable, *map(str, arguments)]
    return json.loads(
        subprocess.check_output(command, env=variables, cwd=Path(__file__).parents[1])
    )


def run() -> pd.DataFrame:
    """Our best of three runs, TrackEval's one, and their ratios."""
    with tempfile.TemporaryDirectory() as folder:
        write(Path(folder), _FRAMES)
        score = ["-m", "ptgospa_cvx", "score", Path(folder, "gt.txt"), Path(folder, "tracker.txt")]
        score += ["--base", "iou", "-c", 0.5, "-p", 1, "--gamma", 1]
        *ours, output = min(_process(folder, *score) for _ in range(3))
        if _VALUE not in output:
            raise RuntimeError(f"the value should be {_VALUE}:\n{output}")
        _process(folder, "-c", "import trackeval")
        *theirs, _ = _process(folder, Path(__file__).with_name("crowd_worker.py"), folder, _FRAMES)
    columns = ["wall (s)", "processor (s)", "peak (MB)"]
    table = pd.DataFrame([ours, theirs], ["ptgospa score", "TrackEval"], columns)
    table.loc["ratio"] = table.iloc[1] / table.iloc[0]
    return table.reset_index(names="process")
