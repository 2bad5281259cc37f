"""Settings that reach a solver from outside our call: its module's defaults, or its own file."""

from importlib import import_module

from ptgospa_cvx.solvers.options import Options
from ptgospa_cvx.solvers.silence import silence

# Where a new problem differs from Xpress's own defaults.
_XPRESS_NEW = {
    "mipabscutoff": 1e40,
    "penalty": 1,
    "bigm": 1,
    "xslp_postsolve": 1,
    "nlppostsolve": 1,
}


def glpk() -> Options:
    """What the process has put in `cvxopt.glpk.options`."""
    return dict(import_module("cvxopt.glpk").options)


def gurobi() -> Options:
    """What `gurobi.env` or `gurobipy.setParam` has changed."""
    gurobipy = import_module("gurobipy")
    with silence(), gurobipy.Model() as model:
        known = (model.getParamInfo(name) for name in dir(gurobipy.GRB.Param) if name[0] != "_")
        return {each[0]: each[2] for each in known if each and each[2] != each[-1]}


def xpress() -> Options:
    """What `xpress.controls` has changed."""
    problem = import_module("xpress").problem()
    now = problem.getControl()
    problem.setDefaults()
    usual = problem.getControl() | _XPRESS_NEW
    return {name: value for name, value in now.items() if value != usual[name]}
