"""For each solver, the options that change how it searches and when it stops, not what it proves.

The lines are threads and seeds, logging, limits, and the choice of algorithm. Cutoffs, scalings
of the objective and switches that skip a check are left out on purpose. The tolerances are the
solver's defaults; where the catalogue sets a tighter one, that is the limit.
"""

from ptgospa_cvx.solvers.options import Harmless

HIGHS = Harmless(
    """threads parallel simplex_(min|max)_concurrency random_seed
    output_flag log_.* timeless_log mip_report_level mip_min_logging_interval
    write_.* solution_file mip_improving_solution_.*
    time_limit .*_iteration_limit mip_max_.* objective_target
    presolve solver run_crossover simplex_.*strategy simplex_update_limit mip_(lp|ipm)_solver
    mip_heuristic_.* mip_detect_symmetry mip_allow_.* mip_root_presolve_only
    mip_(lp|pool)_.*_limit mip_pscost_minreliable""",
    {
        **dict.fromkeys(("kkt_tolerance", "optimality_tolerance"), 1e-7),
        **dict.fromkeys(("primal_residual_tolerance", "dual_residual_tolerance"), 1e-7),
        "primal_feasibility_tolerance": 1e-7,
        "ipm_optimality_tolerance": 1e-8,
    },
)

GLPK = Harmless(
    """msg_lev out_frq out_dly
    it_lim tm_lim ps_tm_lim
    presolve meth pricing r_test (br|bt|pp)_tech binarize (fp|ps)_heur (gmi|mir|cov|clq)_cuts""",
    {"tol_bnd": 1e-7},
)

SCIP = Harmless(
    """lp/threads parallel/.* randomization/.*
    display/.* table/.* timing/.* visual/.*
    limits/.* lp/(root)?iterlim
    lp/(init|resolve)algorithm lp/(pricing|presolving|scaling) heuristics/.* nodeselection/.*
    (presolving|propagating|separating|branching)/([^/]+/)?(priority|freq|maxdepth)
    (presolving|propagating|separating)/([^/]+/)?max([a-z]*rounds|restarts|cuts)(root)?
    presolving/donot(mult)?aggr branching/(scorefunc|preferbinary) conflict/enable
    misc/(usesymmetry|allow(strong|weak)dualreds)""",
    {"numerics/sumepsilon": 1e-6},
)

SCIPY = Harmless(
    """disp
    time_limit node_limit maxiter
    presolve method simplex_dual_edge_weight_strategy""",
    {
        **dict.fromkeys(("primal_feasibility_tolerance", "dual_feasibility_tolerance"), 1e-7),
        "ipm_optimality_tolerance": 1e-8,
    },
)

GUROBI = Harmless(
    """Threads Seed Concurrent(MIP|Method)
    OutputFlag Log(File|ToConsole) DisplayInterval save_file
    (Time|Work|Node|Iteration|BarIter|Solution|Mem|SoftMem)Limit Best(Obj|Bd)Stop Nodefile.*
    Presolve Pre(Passes|Dual|Sparsify) Aggregate (Node)?Method Crossover (MIP|Numeric)Focus
    IntegralityFocus Heuristics RINS NoRelHeur.* .*Cuts CutPasses Symmetry VarBranch BranchDir
    SimplexPricing DualReductions reoptimize
    License(ID)? WLS.* Username TokenServer"""
)

CPLEX = Harmless(
    r"""threads parallel randomseed
    .*display mip\.interval output\..* cplex_filename
    (det)?timelimit workmem clocktype mip\.limits\.(nodes|solutions|treememory|cutpasses)
    (simplex|barrier)\.limits\.iterations?
    preprocessing\.(presolve|aggregator|symmetry|numpass|repeatpresolve) lpmethod reoptimize
    emphasis\..* mip\.strategy\..* mip\.cuts\..* simplex\.[pd]gradient""",
    {"simplex.tolerances.feasibility": 1e-6},
)

XPRESS = Harmless(
    """(mip|bar|concurrent)?threads randomseed deterministic
    outputlog (mip|lp)log write_mps
    (sol)?timelimit max(time|node|mipsol) (lp|bar)iterlimit worklimit
    (mip)?presolve defaultalg lpflags crossover heur(emphasis|freq|searcheffort) cutstrategy
    nodeselection varselection symmetry pricingalg""",
    {"feastol": 1e-6},
)

COPT = Harmless(
    """(Bar|Simplex|Crossover)?Threads MipTasks RandSeed
    Logging Log(ToConsole|Level|File) save_file
    (Sol)?TimeLimit (Node|BarIter|Mem)Limit
    Presolve LpMethod Crossover .*HeurLevel .*CutLevel .*CutRounds StrongBranching reoptimize"""
)

CBC = Harmless(
    """numberThreads
    logLevel
    maximum(Seconds|Nodes|Solutions) maxNumIteration
    presolve"""
)

MOSEK = Harmless(
    """NUM_THREADS MIO_SEED
    LOG(_.*)? save_file
    (OPTIMIZER|MIO)_MAX_TIME MIO_MAX_NUM_(BRANCHES|RELAXS|SOLUTIONS)
    PRESOLVE_USE OPTIMIZER MIO_(ROOT|NODE)_OPTIMIZER MIO_HEURISTIC_LEVEL bfs"""
)
