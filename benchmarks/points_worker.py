"""Times a metric at each of some points, with the package of a given checkout."""

import json
import sys
import time

if __name__ == "__main__":
    checkout, function, truth, estimate = sys.argv[1:]
    sys.path[0] = checkout
    import ptgospa_cvx as pt
    from ptgospa_cvx.optimisation.lagrangian.compiler import load

    sets, metric, rows = pt.read_pair(truth, estimate), getattr(pt, function), []
    metric(*sets, c=5, gamma=5)
    load(None)
    for c, gamma in json.load(sys.stdin):
        started = time.process_time()
        result = metric(*sets, c=c, gamma=gamma)
        rows.append([time.process_time() - started, getattr(result, "exact", result).value])
    print(json.dumps(rows))
