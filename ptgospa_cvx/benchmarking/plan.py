"""Which runs to make on each instance."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, get_args

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.models.settings import Formulation, Method
from ptgospa_cvx.solvers.backend import Backend, CvxpyBackend
from ptgospa_cvx.solvers.backends.catalogue import UNKNOWN, Traits
from ptgospa_cvx.solvers.backends.highs import Highs
from ptgospa_cvx.solvers.options import among, leaves, merged
from ptgospa_cvx.solvers.registry import available_solvers, canonical_name, find_solver

Names = str | Iterable[str]
Solvers = str | Backend | Iterable[str | Backend] | None


@dataclass(frozen=True)
class Setup:
    """One way to solve. With `plain`, the solver gets the binary program outright."""

    backend: Backend
    method: Method
    formulation: Formulation
    plain: bool
    solver_options: Mapping[str, Any]
    time_limit: float | None

    @property
    def tuned(self) -> bool:
        """Whether the solver gets our settings in place of its own defaults."""
        return isinstance(self.backend, Highs) and self.backend.tuned

    @property
    def given(self) -> dict[str, Any]:
        """The user's options, on the backend or beside it."""
        own = self.backend.options if isinstance(self.backend, CvxpyBackend) else {}
        return merged(own, self.solver_options)

    @property
    def threads(self) -> Any:
        """The solver's number of threads, where we know it."""
        if (option := self._traits.threads) is None:
            return 1 if self._traits.serial else None
        return next((value for name, value in leaves(self.given) if among(name, [option])), 1)

    @property
    def solver_limit(self) -> float | None:
        """A backend that was registered without a `time_limit_option` has the hard limit alone."""
        try:
            if isinstance(self.backend, CvxpyBackend):
                self.backend.settings(binary=True, time_limit=1.0, options={})
        except InputError:
            return None
        return self.time_limit

    def options(self, seed: int) -> dict[str, Any]:
        """The options for a session: the user's, and one thread and the seed unless those say."""
        taken = dict(leaves(self.given))
        ours = {self._traits.threads: 1, self._traits.seed: seed}
        free = {name: value for name, value in ours.items() if name and not among(name, taken)}
        return {**free, **self.solver_options}

    def settings(self, seed: int, *, integer: bool) -> dict[str, Any]:
        """All that the solver is told for an integer or a linear program."""
        try:
            if isinstance(self.backend, CvxpyBackend):
                return self.backend.settings(integer, self.solver_limit, self.options(seed))
        except InputError:  # The run will be refused, and say why.
            pass
        return self.given

    @property
    def _traits(self) -> Traits:
        return self.backend.traits if isinstance(self.backend, CvxpyBackend) else UNKNOWN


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
    *,
    tuned: bool = False,
    time_limit: float | None = None,
) -> list[Setup]:
    """Every combination, with the solvers side by side."""
    backends = _backends(solvers)
    options = _options_by_name(solver_options or {}, backends)
    if tuned and not any(isinstance(each, Highs) for each in backends.values()):
        raise InputError("tuned applies to HIGHS, which is not among the solvers")
    # The full formulation has no shortcut, so its exact run is the plain one already.
    ways = [(m, f, (f, m) == ("full", "exact")) for f, m in programs(methods, formulations)]
    if plain:
        ways += [("exact", formulation, True) for _, formulation, _ in ways]
    return [
        Setup(variant, *way, options.get(name, {}), time_limit)
        for way in dict.fromkeys(ways)
        for name, backend in backends.items()
        for variant in _variants(backend, tuned)
    ]


def for_models(ways: list[Setup]) -> list[Setup]:
    """Each solver with each method, once. A model is one program, and goes to the solver whole."""
    distinct = {(way.backend.name, way.tuned, way.method): way for way in ways}
    return [
        replace(way, formulation="reduced", plain=way.method == "exact")  # That of the warm-up.
        for way in distinct.values()
    ]


def _variants(backend: Backend, tuned: bool) -> list[Backend]:
    """The solver on its own defaults, then on our settings if those are asked for and exist."""
    if not isinstance(backend, Highs):
        return [backend]
    return [replace(backend, tuned=each) for each in ([False, True] if tuned else [False])]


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
    options: dict[str, Mapping[str, Any]] = {}
    for spelt, value in given.items():
        name = str(spelt).upper()
        name = name if name in backends else canonical_name(name)
        if name not in backends or not isinstance(value, Mapping):
            raise InputError(
                f"solver_options maps the name of a solver ({', '.join(backends)}) "
                f"to its options; got {spelt}: {value!r:.60}"
            )
        if options.setdefault(name, value) != value:
            raise InputError(f"solver_options names {name} twice")
    return options
