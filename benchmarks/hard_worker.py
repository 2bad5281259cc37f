"""Times one exact solve on two files, with the package of a given checkout."""

import json
import sys
import time
import warnings
from contextlib import nullcontext

if __name__ == "__main__":
    checkout, truth, estimate, c, gamma, limit, how = sys.argv[1:]
    sys.path[0] = checkout
    import ptgospa_cvx as pt
    from ptgospa_cvx.optimisation.effort import solver_alone

    warnings.simplefilter("ignore", pt.PtgospaWarning)  # The bounds tell of a stop.
    sets = pt.read_pair(truth, estimate)
    with solver_alone() if how == "alone" else nullcontext():
        pt.ptgospa(*sets, c=5, gamma=5)  # Imports the solver, but not Numba.
        started = time.process_time()
        result = pt.ptgospa(*sets, c=float(c), gamma=float(gamma), time_limit=float(limit))
    print(json.dumps([time.process_time() - started, result.lower_bound, result.upper_bound]))
