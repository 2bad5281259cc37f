"""A backend for any solver of CVXPY's, made from its name alone."""

from collections.abc import Container, Iterable, Mapping
from importlib import import_module
from typing import Any

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.solvers.backend import CvxpyBackend
from ptgospa_cvx.solvers.backends.catalogue import CATALOGUE, UNKNOWN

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

    def settings(
        self, binary: bool, time_limit: float | None, options: Mapping[str, Any]
    ) -> dict[str, Any]:
        """Each of the two gets the options that it knows."""
        given = super().settings(binary, time_limit, options)["scipy_options"]
        self._check(given, _SCIPY_OPTIONS)
        others = _LINPROG_ONLY if binary else _MILP_ONLY
        return {"scipy_options": {name: given[name] for name in given.keys() - others}}

    def call(self, interface: Any, data: dict[str, Any], settings: dict[str, Any]) -> Any:
        """SciPy reports its node limit as a failure, even with a solution in hand."""
        raw = super().call(interface, data, settings)
        if raw.status != 0 and raw.x is not None:
            raw.status = 1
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
        """A gap or a limit that CVXPY dropped would go unnoticed."""
        controls = vars(import_module("xpress").controls)
        self._check(settings, {*controls, "write_mps", "save_iis"})
        return super().call(interface, data, settings)


class Cbc(Named):
    """COIN-OR's CBC, with CLP for linear programs."""

    def call(self, interface: Any, data: dict[str, Any], settings: dict[str, Any]) -> Any:
        """CVXPY has no status for a linear program that stopped at a limit."""
        try:
            return super().call(interface, data, settings)
        except KeyError as error:
            if "stopped" not in str(error):
                raise
            return {"status": "solver_error"}


_CLASSES = {"CBC": Cbc, "SCIPY": Scipy, "CVXOPT": Cvxopt, "XPRESS": Xpress}


def named(name: str) -> CvxpyBackend:
    """The backend for CVXPY's solver of this name."""
    traits = CATALOGUE.get(name, UNKNOWN)
    return _CLASSES.get(name, Named)(
        name,
        options=traits.options,
        time_limit_option=traits.time_limit,
        package=traits.package,
        resolution=traits.resolution,
    )
