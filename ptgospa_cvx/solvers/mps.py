"""A program as MPS text, written by HiGHS."""

import tempfile
from dataclasses import replace
from pathlib import Path

from ptgospa_cvx.errors import SolverError
from ptgospa_cvx.solvers.backends.highs import load
from ptgospa_cvx.solvers.program import Program


def mps_text(program: Program) -> str:
    """The program in free MPS format."""
    highs = load(replace(program, offset=0.0), {})
    # Solvers disagree on the sign of an MPS objective constant, so it is a variable fixed at 1.
    highs.addCol(program.offset, 1, 1, 0, [], [])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "program.mps")
        if highs.writeModel(str(path)).name == "kError":
            raise SolverError("HiGHS could not write the program as MPS")
        return path.read_text()
