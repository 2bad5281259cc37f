"""What we know of each solver that CVXPY reaches, under CVXPY's name for it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import ceil, inf
from typing import Any

from ptgospa_cvx.solvers.backends import ambient, harmless
from ptgospa_cvx.solvers.options import Harmless, Options

Progress = tuple[float, float, int]
"""The best objective, the lower bound and the node count of a binary solve."""


@dataclass(frozen=True)
class Traits:
    """A solver's names for what we must set. The defaults describe one that we do not know.

    `gaps` are set to zero; with none, its "optimal" for a binary program is not trusted.
    `from_seconds` gives the value of its option `time_limit`.
    `options` go with every solve. Besides those, only the `harmless` ones leave it trusted,
    and `ambient` gives those that reach it from outside our call.
    `vertex` is whether it ends an LP on a vertex; if not, we find and prove one ourselves.
    CVXPY takes the options of some inside the dictionary `nest`, and only `outer` beside it.
    `threads` and `seed` are the options that a benchmark sets. A `serial` solver has one thread.
    `progress` and `interrupted` read the answer of CVXPY's interface.
    """

    package: str | None = None
    gaps: tuple[str, ...] = ()
    time_limit: str | None = None
    from_seconds: Callable[[float], float] = float
    options: Mapping[str, Any] = field(default_factory=dict)
    harmless: Harmless = field(default_factory=Harmless)
    ambient: Callable[[], Options] = dict
    vertex: bool = False
    resolution: float = 1e-10
    nest: str | None = None
    outer: tuple[str, ...] = ()
    threads: str | None = None
    seed: str | None = None
    serial: bool = False
    progress: Callable[[Any], Progress] | None = None
    interrupted: Callable[[Any], bool] = lambda raw: False
    licensed: bool = False
    tested: bool = True


def _highs_progress(raw: Any) -> Progress:
    info = raw["info"]
    return info.objective_function_value, info.mip_dual_bound, max(info.mip_node_count, 0)


def _scip_progress(raw: Any) -> Progress:
    model = raw["model"]
    known = model.getNSols() and not model.isInfinity(-model.getDualbound())
    return model.getPrimalbound(), model.getDualbound() if known else -inf, model.getNTotalNodes()


def _cplex_progress(raw: Any) -> Progress:
    solution = raw["model"].solution
    nodes = solution.progress.get_num_nodes_processed()
    return solution.get_objective_value(), solution.MIP.get_best_objective(), nodes


# Our own proof refines these solvers' answers, so it is finer than their tolerances.
_REFINED = 1e-12

UNKNOWN = Traits(tested=False)

CATALOGUE = {
    "HIGHS": Traits(
        "highspy",
        ("mip_rel_gap", "mip_abs_gap"),
        "time_limit",
        options={"mip_feasibility_tolerance": 1e-8, "dual_feasibility_tolerance": 1e-8},
        harmless=harmless.HIGHS,
        vertex=True,
        resolution=1e-12,
        threads="threads",
        seed="random_seed",
        progress=_highs_progress,
    ),
    "GLPK_MI": Traits(
        "cvxopt",
        ("mip_gap",),
        "tm_lim",
        lambda seconds: ceil(1000 * min(seconds, 2e6)),
        options={"tol_obj": 1e-13, "tol_int": 1e-8, "tol_dj": 1e-9},
        harmless=harmless.GLPK,
        ambient=ambient.glpk,
        vertex=True,
        serial=True,
    ),
    "GLPK": Traits("cvxopt"),
    "SCIP": Traits(
        "pyscipopt",
        ("limits/gap", "limits/absgap"),
        "limits/time",
        options={"numerics/epsilon": 1e-9, "numerics/feastol": 1e-6, "numerics/dualfeastol": 1e-7},
        harmless=harmless.SCIP,
        vertex=True,
        resolution=1e-11,
        threads="lp/threads",
        seed="randomization/randomseedshift",
        progress=_scip_progress,
        interrupted=lambda raw: raw["model"].getStatus() == "userinterrupt",
    ),
    "SCIPY": Traits(
        "scipy",
        ("mip_rel_gap",),
        "time_limit",
        harmless=harmless.SCIPY,
        vertex=True,
        nest="scipy_options",
        progress=lambda raw: (raw.fun, raw.mip_dual_bound, raw.mip_node_count),
    ),
    "CLARABEL": Traits("clarabel", time_limit="time_limit", resolution=_REFINED),
    "CVXOPT": Traits("cvxopt", resolution=_REFINED),
    "SCS": Traits(
        "scs",
        time_limit="time_limit_secs",
        options={"eps_abs": 1e-7, "eps_rel": 1e-7, "max_iters": 20_000},
        resolution=_REFINED,
        interrupted=lambda raw: raw["info"]["status_val"] == -5,
    ),
    "OSQP": Traits(
        "osqp",
        time_limit="time_limit",
        # With an adaptive step it seldom converges on these degenerate programs.
        options={
            "eps_abs": 1e-7,
            "eps_rel": 1e-7,
            "max_iter": 20_000,
            "adaptive_rho": False,
            "rho": 1.0,
        },
        resolution=_REFINED,
        interrupted=lambda raw: raw.info.status == "interrupted",
    ),
    "GUROBI": Traits(
        "gurobipy",
        ("MIPGap", "MIPGapAbs"),
        "TimeLimit",
        options={"OptimalityTol": 1e-8, "IntFeasTol": 1e-8, "FeasibilityTol": 1e-8},
        harmless=harmless.GUROBI,
        ambient=ambient.gurobi,
        vertex=True,
        threads="Threads",
        seed="Seed",
        progress=lambda raw: (raw["model"].ObjVal, raw["model"].ObjBound, raw["model"].NodeCount),
        interrupted=lambda raw: raw["model"].Status == 11,
        licensed=True,
    ),
    "CPLEX": Traits(
        "cplex",
        ("mip.tolerances.mipgap", "mip.tolerances.absmipgap"),
        "timelimit",
        options={"simplex.tolerances.optimality": 1e-8, "mip.tolerances.integrality": 1e-8},
        harmless=harmless.CPLEX,
        vertex=True,
        nest="cplex_params",
        outer=("cplex_filename", "reoptimize"),
        threads="threads",
        seed="randomseed",
        progress=_cplex_progress,
        interrupted=lambda raw: "aborted" in raw["model"].solution.get_status_string().lower(),
        licensed=True,
    ),
    "XPRESS": Traits(
        "xpress",
        ("miprelstop", "mipabsstop", "miprelcutoff", "mipaddcutoff"),
        "timelimit",
        options={"optimalitytol": 1e-8, "miptol": 1e-8},
        harmless=harmless.XPRESS,
        ambient=ambient.xpress,
        vertex=True,
        threads="threads",
        seed="randomseed",
        licensed=True,
    ),
    "COPT": Traits(
        "coptpy",
        ("RelGap", "AbsGap"),
        "TimeLimit",
        options={"DualTol": 1e-8, "IntTol": 1e-8, "FeasTol": 1e-8},
        harmless=harmless.COPT,
        vertex=True,
        threads="Threads",
        seed="RandSeed",
        progress=lambda raw: (raw["model"].objval, raw["model"].bestbnd, raw["model"].nodecnt),
        interrupted=lambda raw: raw["model"].status == 10,
        licensed=True,
    ),
    "CBC": Traits(
        "cylp",
        ("allowableGap", "allowableFractionGap", "allowablePercentageGap"),
        "maximumSeconds",
        harmless=harmless.CBC,
        vertex=True,
        resolution=1e-9,  # It passes over gains under 1e-5, and CyLP cannot change that.
        interrupted=lambda raw: raw["status"] == "ctrl-c",
    ),
    "MOSEK": Traits(
        "mosek",
        ("MSK_DPAR_MIO_TOL_REL_GAP", "MSK_DPAR_MIO_TOL_ABS_GAP"),
        "MSK_DPAR_OPTIMIZER_MAX_TIME",
        options={"MSK_DPAR_MIO_TOL_ABS_RELAX_INT": 1e-8},
        harmless=harmless.MOSEK,
        nest="mosek_params",
        outer=("eps", "bfs", "save_file", "accept_unknown"),
        threads="MSK_IPAR_NUM_THREADS",
        seed="MSK_IPAR_MIO_SEED",
        licensed=True,
        tested=False,
    ),
}
