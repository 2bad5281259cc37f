"""The solvers that can be asked for by name."""

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.solvers.backend import Backend
from ptgospa_cvx.solvers.backends.glpk import GLPK_MI
from ptgospa_cvx.solvers.backends.highs import HIGHS
from ptgospa_cvx.solvers.backends.scip import SCIP

_BACKENDS: dict[str, Backend] = {backend.name: backend for backend in (HIGHS, GLPK_MI, SCIP)}
_ALIASES = {"GLPK": "GLPK_MI"}


def register_solver(backend: Backend, *, replace: bool = False) -> None:
    """Make a backend usable by its name. A name in use is kept unless `replace`."""
    if not isinstance(backend, Backend):
        raise InputError("a backend needs name, available() and solve(); see CvxpyBackend")
    name = backend.name.upper()
    if _BACKENDS.get(name, backend) != backend and not replace:
        raise InputError(f"a solver named {name} is registered already; pass replace=True")
    _BACKENDS[name] = backend


def registered_solvers() -> list[Backend]:
    """Every backend, installed or not."""
    return list(_BACKENDS.values())


def available_solvers() -> list[str]:
    """The names of the solvers that are installed."""
    return [name for name, backend in _BACKENDS.items() if backend.available()]


def find_solver(solver: str | Backend) -> Backend:
    """The installed backend with this name, or the backend itself."""
    if not isinstance(solver, Backend):
        name = str(solver).upper()
        backend = _BACKENDS.get(name) or _BACKENDS.get(_ALIASES.get(name, ""))
        if backend is None:
            raise InputError(
                f"unknown solver {solver!r}; choose from {', '.join(_BACKENDS)}, "
                "or add it with register_solver"
            )
        solver = backend
    if not solver.available():
        package = getattr(solver, "package", None)
        hint = f"; install it with: pip install {package}" if package else ""
        raise InputError(f"the solver {solver.name} is not installed{hint}")
    return solver
