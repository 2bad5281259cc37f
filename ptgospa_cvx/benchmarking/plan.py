"""Which runs to make on each instance."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any, get_args

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.models.settings import Formulation, Method
from ptgospa_cvx.solvers.backend import Backend, CvxpyBackend
from ptgospa_cvx.solvers.registry import available_solvers, find_solver

Names = str | Iterable[str]
Solvers = str | Backend | Iterable[str | Backend] | None


@dataclass(frozen=True)
class Setup:
    """One way to solve. With `plain`, the solver gets the binary program outright."""

    backend: Backend
    method: str
    formulation: str
    plain: bool
    solver_options: Mapping[str, Any]

    def keywords(self, time_limit: float | None) -> dict[str, Any]:
        """The keywords of `ptgospa`."""
        return {
            "solver": self.backend,
            "method": self.method,
            "formulation": self.formulation,
            "lp_first": not self.plain,
            "solver_options": dict(self.solver_options),
            "time_limit": time_limit if _takes_a_limit(self.backend) else None,
        }


def _takes_a_limit(backend: Backend) -> bool:
    """A backend that was registered without a `time_limit_option` has the hard limit alone."""
    try:
        if isinstance(backend, CvxpyBackend):
            backend.settings(binary=True, time_limit=1.0, options={})
    except InputError:
        return False
    return True


def programs(methods: Names, formulations: Names) -> list[tuple[Any, Any]]:
    """Each formulation with each method, once."""
    return list(
        product(
            _chosen("formulation", formulations, get_args(Formulation)),
            _chosen("method", methods, get_args(Method)),
        )
    )


def setups(
    solvers: Solvers,
    methods: Names,
    formulations: Names,
    plain: bool,
    solver_options: Mapping[str, Mapping[str, Any]] | None,
) -> list[Setup]:
    """Every combination, with the solvers side by side."""
    backends = _backends(solvers)
    options = _options_by_name(solver_options or {}, backends)
    # The full formulation has no shortcut, so its exact run is the plain one already.
    ways = [(m, f, (f, m) == ("full", "exact")) for f, m in programs(methods, formulations)]
    if plain:
        ways += [("exact", formulation, True) for _, formulation, _ in ways]
    return [
        Setup(backend, *way, options.get(name, {}))
        for way in dict.fromkeys(ways)
        for name, backend in backends.items()
    ]


def _chosen(what: str, given: Names, known: tuple[str, ...]) -> list[str]:
    names = list(dict.fromkeys([given] if isinstance(given, str) else given))
    if not names or not set(names) <= set(known):
        raise InputError(f"a {what} is {' or '.join(known)}; got {names}")
    return names


def _backends(solvers: Solvers) -> dict[str, Backend]:
    if solvers is None:
        solvers = available_solvers()
    backends: dict[str, Backend] = {}
    for solver in [solvers] if isinstance(solvers, str | Backend) else solvers:
        backend = find_solver(solver)
        if backends.setdefault(backend.name.upper(), backend) != backend:
            raise InputError(f"two of the solvers are named {backend.name}; give each its own name")
    if not backends:
        raise InputError("there are no solvers to run")
    return backends


def _options_by_name(
    given: Mapping[str, Mapping[str, Any]], backends: dict[str, Backend]
) -> dict[str, Mapping[str, Any]]:
    options = {str(name).upper(): value for name, value in given.items()}
    for name, value in options.items():
        if name not in backends or not isinstance(value, Mapping):
            raise InputError(
                f"solver_options maps the name of a solver ({', '.join(backends)}) "
                f"to its options; got {name}: {value!r:.60}"
            )
    return options
