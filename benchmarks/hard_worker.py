"""Times one exact solve on two files, with the package of a given checkout."""

import json
import sys
import time
import warnings


def solver_alone(truth: object, estimate: object, **keywords: float) -> object:
    """The reduced program, left to the solver however hard it is. Only this checkout has it."""
    from ptgospa_cvx.metrics.arguments import parse
    from ptgospa_cvx.metrics.scoring import Scene, Scorer
    from ptgospa_cvx.optimisation.strategy import Strategy

    parameters, settings, backend = parse(**keywords)
    scorer = Scorer(settings, backend, Strategy.of(settings, solver_alone=True))
    return scorer.score(Scene.of(truth, estimate, parameters))


if __name__ == "__main__":
    checkout, truth, estimate, c, gamma, limit, how = sys.argv[1:]
    sys.path[0] = checkout
    import ptgospa_cvx as pt

    warnings.simplefilter("ignore", pt.PtgospaWarning)  # The bounds tell of a stop.
    sets, solve = pt.read_pair(truth, estimate), solver_alone if how == "alone" else pt.ptgospa
    solve(*sets, c=5, gamma=5)  # Imports the solver, but not Numba.
    started = time.process_time()
    result = solve(*sets, c=float(c), gamma=float(gamma), time_limit=float(limit))
    print(json.dumps([time.process_time() - started, result.lower_bound, result.upper_bound]))
