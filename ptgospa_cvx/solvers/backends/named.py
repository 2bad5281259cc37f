"""A backend for any solver of CVXPY's, made from its name alone."""

from collections.abc import Container, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from copy import copy
from importlib import import_module
from typing import Any

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.solvers.backend import CvxpyBackend
from ptgospa_cvx.solvers.backends.catalogue import CATALOGUE, UNKNOWN
from ptgospa_cvx.solvers.backends.glpk import Glpk
from ptgospa_cvx.solvers.backends.highs import Highs
from ptgospa_cvx.solvers.backends.scip import Scip
from ptgospa_cvx.support.signals import deferring_ctrl_c, reclaim_ctrl_c

_LINPROG_ONLY = {
    "method",
    "maxiter",
    "dual_feasibility_tolerance",
    "primal_feasibility_tolerance",
    "ipm_optimality_tolerance",
    "simplex_dual_edge_weight_strategy",
}
_MILP_ONLY = {"node_limit"}
_SCIPY_OPTIONS = {"disp", "presolve", "time_limit", "mip_rel_gap", *_LINPROG_ONLY, *_MILP_ONLY}
_CVXOPT_OPTIONS = {
    "maxiters",
    "max_iters",
    "abstol",
    "reltol",
    "feastol",
    "refinement",
    "kktsolver",
}


class Named(CvxpyBackend):
    """The solver with the options of the catalogue, or with none if it is not listed."""

    def settings(
        self, binary: bool, time_limit: float | None, options: Mapping[str, Any]
    ) -> dict[str, Any]:
        """An LP ends soon enough for the clock to be read between calls. A search may not."""
        if time_limit is not None and self.time_limit_option is None:
            if binary and self.integer:
                raise InputError(
                    f"the name of {self.name}'s time limit is not known: set it in "
                    "solver_options, or register a CvxpyBackend with a time_limit_option"
                )
            time_limit = None
        return super().settings(binary, time_limit, options)

    def _check(self, names: Iterable[str], known: Container[str]) -> None:
        """For the solvers that would pass over a misspelt option."""
        if unknown := [name for name in names if name not in known]:
            raise InputError(f"{self.name} refused solver_options: it has no option {unknown[0]!r}")


class Scipy(Named):
    """`linprog` and `milp`, which take different options."""

    def call(self, interface: Any, data: dict[str, Any], settings: dict[str, Any]) -> Any:
        """Each of the two gets the options that it knows."""
        given = settings["scipy_options"]
        self._check(given, _SCIPY_OPTIONS)
        others = _LINPROG_ONLY if data["bool_vars_idx"] or data["int_vars_idx"] else _MILP_ONLY
        known = {name: given[name] for name in given.keys() - others}
        raw = super().call(interface, data, {"scipy_options": known})
        # SciPy reports its node limit as a failure, even with a solution in hand.
        if raw.status != 0 and raw.x is not None:
            raw.status = 1
        elif "unbounded or infeasible" in raw.message:
            raw.status = 3
        return raw


class Cvxopt(Named):
    """CVXOPT's own interior-point method. Its default factorisation is dense, so not used."""

    def call(self, interface: Any, data: dict[str, Any], settings: dict[str, Any]) -> Any:
        """The quick factorisation can turn singular near the optimum. A slower one does not."""
        self._check(settings, _CVXOPT_OPTIONS)
        for factorisation in ("chol2", "robust"):
            raw = super().call(interface, dict(data), {"kktsolver": factorisation} | settings)
            if raw["status"] == "optimal":
                break
        return raw


class Xpress(Named):
    """FICO Xpress."""

    def call(self, interface: Any, data: dict[str, Any], settings: dict[str, Any]) -> Any:
        """Xpress's handler of Ctrl-C ends the process, so it runs aside while we keep ours."""
        xpress, interface = import_module("xpress"), copy(interface)
        # A gap or a limit that CVXPY dropped would go unnoticed.
        self._check(settings, {*vars(xpress.controls), "write_mps", "save_iis"})
        interface.prob_ = None
        with deferring_ctrl_c() as pressed, ThreadPoolExecutor(1) as pool:
            solving = pool.submit(super().call, interface, data, settings)
            while wait([solving], timeout=0.002).not_done:
                reclaim_ctrl_c()
                if pressed and interface.prob_ is not None:
                    interface.prob_.interrupt(xpress.StopType.USER)
        return solving.result()


class Cbc(Named):
    """COIN-OR's CBC, with CLP for linear programs."""

    def call(self, interface: Any, data: dict[str, Any], settings: dict[str, Any]) -> Any:
        """CVXPY has no status for a stop at Ctrl-C, or for a linear program at its limit."""
        interface = copy(interface)
        interface.STATUS_MAP_MIP = interface.STATUS_MAP_MIP | {"stopped on user event": "ctrl-c"}
        # CLP's handler of Ctrl-C sets its limit on iterations to zero.
        at_limit = "solver_error" if "maxNumIteration" in settings else "ctrl-c"
        interface.STATUS_MAP_LP = interface.STATUS_MAP_LP | {
            "stopped on iterations or time": at_limit
        }
        return super().call(interface, data, settings)


_CLASSES: dict[str, type[CvxpyBackend]] = {
    "HIGHS": Highs,
    "GLPK_MI": Glpk,
    "SCIP": Scip,
    "CBC": Cbc,
    "SCIPY": Scipy,
    "CVXOPT": Cvxopt,
    "XPRESS": Xpress,
}


def named(name: str) -> CvxpyBackend:
    """The backend for CVXPY's solver of this name."""
    traits = CATALOGUE.get(name, UNKNOWN)
    return _CLASSES.get(name, Named)(
        name,
        time_limit_option=traits.time_limit,
        package=traits.package,
        resolution=traits.resolution,
    )
