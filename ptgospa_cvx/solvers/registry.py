"""The solvers that can be asked for by name."""

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.solvers.backend import Backend
from ptgospa_cvx.solvers.backends.catalogue import CATALOGUE
from ptgospa_cvx.solvers.backends.named import named
from ptgospa_cvx.support.docstrings import documented

_BACKENDS: dict[str, Backend] = {name: named(name) for name in ("HIGHS", "GLPK_MI", "SCIP")}
_ALIASES = {"GLPK": "GLPK_MI"}


@documented()
def register_solver(backend: Backend, *, replace: bool = False) -> None:
    """Give a solver of your own a name, by which every function can then be told to use it.

    Args:
        backend: A `CvxpyBackend`, or any object with the `name`, `available` and `solve` of a
            `Backend`.
        replace: Whether it may take the place of another that has the same name.

    Example:
        SciPy's solver, with an option of your choice:

        >>> import ptgospa_cvx as pt
        >>> pt.register_solver(pt.CvxpyBackend("mine", solver="SCIPY", options={"presolve": False}))
        >>> truth, estimate, _ = pt.examples.integrality_gap()
        >>> pt.ptgospa(truth, estimate, c=10, gamma=8, p=1, solver="mine")
        Result(exact 43, optimal)
    """
    if not isinstance(backend, Backend):
        raise InputError("a backend needs name, available() and solve(); see CvxpyBackend")
    name = backend.name.upper()
    if _BACKENDS.get(name, backend) != backend and not replace:
        raise InputError(f"a solver named {name} is registered already; pass replace=True")
    _BACKENDS[name] = backend


def registered_solvers() -> list[Backend]:
    """Our three backends and those that were registered, installed or not."""
    return list(_BACKENDS.values())


def other_solvers() -> list[Backend]:
    """CVXPY's other solvers that are installed or in the catalogue. They need only be named."""
    from cvxpy.reductions.solvers.defines import INSTALLED_SOLVERS

    usable = [name for name in _cvxpy_solvers() if name in INSTALLED_SOLVERS]
    names = dict.fromkeys([*CATALOGUE, *usable])
    return [named(name) for name in names if name not in (*_BACKENDS, *_ALIASES)]


def _cvxpy_solvers() -> list[str]:
    """All that take a linear program; the nonlinear solvers are called in another way."""
    from cvxpy.reductions.solvers.defines import CONIC_SOLVERS, QP_SOLVERS

    return [*CONIC_SOLVERS, *QP_SOLVERS]


def available_solvers() -> list[str]:
    """List the registered solvers that are installed.

    CVXPY's other solvers are not listed, but work by their names too.

    Returns:
        A list of names, each of which a metric takes as its `solver`.

    Example:
        >>> import ptgospa_cvx as pt
        >>> "HIGHS" in pt.available_solvers()
        True
    """
    return [name for name, backend in _BACKENDS.items() if backend.available()]


def canonical_name(name: str) -> str:
    """In capitals, and in place of an alias what it stands for."""
    name = name.upper()
    return name if name in _BACKENDS else _ALIASES.get(name, name)


def find_solver(solver: str | Backend) -> Backend:
    """The installed backend with this name, or the backend itself."""
    if not isinstance(solver, Backend):
        name = canonical_name(str(solver))
        backend = _BACKENDS.get(name)
        if backend is None and name in _cvxpy_solvers():
            backend = named(name)
        if backend is None:
            others = [each.name for each in other_solvers() if each.available()]
            raise InputError(
                f"unknown solver {solver!r}; choose from {', '.join([*_BACKENDS, *others])}, "
                "or add it with register_solver"
            )
        solver = backend
    if not solver.available():
        package = getattr(solver, "package", None)
        hint = f"; install it with: pip install {package}" if package else ""
        raise InputError(f"the solver {solver.name} is not installed{hint}")
    return solver
