"""The package's public names, from each public module's `__all__`, by page of the reference."""

import inspect
from collections.abc import Iterator
from importlib import import_module
from typing import Any, get_args

import ptgospa_cvx as pt

# The pages for the names in `pt`, with the packages that define them.
TOPICS = {
    "metrics": ("Metrics", ["metrics"]),
    "modelling": ("Models that you can change", ["modelling"]),
    "sets": ("Sets and distances", ["models", "costs"]),
    "results": ("Results", ["results", "costs.decomposition"]),
    "files": ("Files", ["io"]),
    "evaluation": ("Evaluation", ["evaluation", "landscapes"]),
    "solvers": ("Solvers", ["solvers", "benchmarking"]),
    "errors": ("Errors and warnings", ["errors"]),
}
# Public modules that `pt` does not hold.
_MODULES = ["benchmarking.families", "stonesoup", "trackeval"]
# Public names outside those, and the classes of a result's parts.
_SINGLES = {
    "files": ["io.ReadOptions", "probes.unprobed"],
    "modelling": ["modelling.solution.ModelSolution"],
    "results": ["results.scores.Score", "costs.decomposition.Counts"],
    "tracking": ["io.measurements.read_measurements", "io.measurements.read_model"],
}


def find(path: str) -> Any:
    module, _, name = f"ptgospa_cvx.{path}".rpartition(".")
    return getattr(import_module(module), name)


def _topic(name: str) -> str:
    pages = {home: page for page, (_, homes) in TOPICS.items() for home in homes}
    parts = find(name).__module__.split(".")[1:]
    return pages.get(".".join(parts[:2])) or pages[parts[0]]


def returned(thing: Any) -> Iterator[type]:
    """Our own classes among what a function returns."""
    annotation = getattr(thing, "__annotations__", {}).get("return")
    for each in get_args(annotation) or [annotation]:
        if inspect.isclass(each) and each.__module__.startswith("ptgospa_cvx."):
            yield each


def contents() -> dict[str, list[str]]:
    """For each page, the names on it, without `ptgospa_cvx.` in front."""
    pages: dict[str, list[str]] = {page: [] for page in TOPICS}
    modules = [name for name in pt.__all__ if inspect.ismodule(getattr(pt, name))]
    for name in sorted({*pt.__all__} - {*modules}):
        pages[_topic(name)].append(name)
    for module in (*modules, *_MODULES):
        names = import_module(f"ptgospa_cvx.{module}").__all__
        pages[module] = [f"{module}.{name}" for name in names]
    for page, names in pages.items():
        names.sort(key=lambda name: (not name.islower(), name))
        names += _SINGLES.get(page, [])

    listed = [find(name) for names in pages.values() for name in names]
    for names in pages.values():
        for kind in [kind for name in names for kind in returned(find(name))]:
            if kind not in listed:
                listed.append(kind)
                names.append(f"{kind.__module__}.{kind.__name__}".removeprefix("ptgospa_cvx."))
    return pages
