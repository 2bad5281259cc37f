"""A CVXPY problem as MPS text, written by HiGHS."""

import tempfile
from pathlib import Path

import cvxpy as cp
import highspy

from ptgospa_cvx.errors import SolverError
from ptgospa_cvx.solvers.backends.highs import load


def mps_text(problem: cp.Problem) -> str:
    """The problem in free MPS format."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    if problem.variables():
        data, _, inverse = problem.get_problem_data(cp.HIGHS)
        load(highs, data)
        constant = inverse[-1][cp.settings.OFFSET]
    else:
        constant = problem.objective.value
    # Solvers disagree on the sign of an MPS objective constant, so it is a variable fixed at 1.
    highs.addCol(float(constant), 1, 1, 0, [], [])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "program.mps")
        if highs.writeModel(str(path)) == highspy.HighsStatus.kError:
            raise SolverError("HiGHS could not write the program as MPS")
        return path.read_text()
