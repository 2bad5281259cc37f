"""Times `compare` on two files, with the package of a given checkout."""

import json
import signal
import sys
import time

if __name__ == "__main__":
    checkout, truth, estimate, c, gamma, limit = sys.argv[1:]
    sys.path[0] = checkout
    import ptgospa_cvx as pt

    sets = pt.read_pair(truth, estimate)
    pt.compare(*sets, c=5, gamma=5)  # Imports CVXPY, but not Numba.
    signal.setitimer(signal.ITIMER_PROF, float(limit))  # Ends the process, even inside C.
    started = time.process_time()
    both = pt.compare(*sets, c=float(c), gamma=float(gamma))
    seconds = time.process_time() - started
    assert both.exact.status == both.relaxed.status == "optimal"
    print(json.dumps([seconds, both.exact.value, both.relaxed.value]))
