"""The pages of the API reference, from each public module's `__all__`."""

import inspect
from collections.abc import Iterator
from importlib import import_module
from typing import Any, get_args

from sphinx.ext.napoleon import Config, GoogleDocstring

import ptgospa_cvx as pt

# The pages for the names in `pt`, with the packages that define them.
_TOPICS = {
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
# Users are handed these, so how they are built is no part of the interface.
_HANDED_OUT = {"Score", "Model", "ModelSolution", "Posterior"}
_STYLE = Config(
    napoleon_use_param=False,
    napoleon_use_rtype=False,
    napoleon_custom_sections=[("Attributes", "params_style")],
)


def _find(path: str) -> Any:
    module, _, name = f"ptgospa_cvx.{path}".rpartition(".")
    return getattr(import_module(module), name)


def _topic(name: str) -> str:
    pages = {home: page for page, (_, homes) in _TOPICS.items() for home in homes}
    parts = _find(name).__module__.split(".")[1:]
    return pages.get(".".join(parts[:2])) or pages[parts[0]]


def _returned(thing: Any) -> Iterator[type]:
    """Our own classes among what a function returns."""
    annotation = getattr(thing, "__annotations__", {}).get("return")
    for each in get_args(annotation) or [annotation]:
        if inspect.isclass(each) and each.__module__.startswith("ptgospa_cvx."):
            yield each


def contents() -> dict[str, list[str]]:
    """For each page, the names on it, without `ptgospa_cvx.` in front."""
    pages: dict[str, list[str]] = {page: [] for page in _TOPICS}
    modules = [name for name in pt.__all__ if inspect.ismodule(getattr(pt, name))]
    for name in sorted({*pt.__all__} - {*modules}):
        pages[_topic(name)].append(name)
    for module in (*modules, *_MODULES):
        names = import_module(f"ptgospa_cvx.{module}").__all__
        pages[module] = [f"{module}.{name}" for name in names]
    for page, names in pages.items():
        names.sort(key=lambda name: (not name.islower(), name))
        names += _SINGLES.get(page, [])

    listed = [_find(name) for names in pages.values() for name in names]
    for names in pages.values():
        for kind in [kind for name in names for kind in _returned(_find(name))]:
            if kind not in listed:
                listed.append(kind)
                names.append(f"{kind.__module__}.{kind.__name__}".removeprefix("ptgospa_cvx."))
    return pages


def _title(page: str) -> str:
    if page in _TOPICS:
        return _TOPICS[page][0]
    return f"pt.{page}" if page in pt.__all__ else page


def _entry(path: str) -> str:
    module, _, name = f"ptgospa_cvx.{path}".rpartition(".")
    thing, start = _find(path), f".. currentmodule:: {module}\n\n"
    if inspect.isroutine(thing):
        return f"{start}.. autofunction:: {name}\n"
    if not inspect.isclass(thing):
        return f"{start}.. autodata:: {name}\n   :no-value:\n"
    bases = {base.__name__ for base in thing.__mro__}
    # Members that come from other libraries, such as Pydantic's, are left to their manuals.
    foreign = [base.__name__ for base in thing.__mro__ if "ptgospa_cvx" not in base.__module__]
    lines = [
        f".. autoclass:: {name}{'()' if bases & _HANDED_OUT else ''}",
        ":members:",
        f":inherited-members: {', '.join(foreign)}",
    ]
    if (bases - {name}) & {"Score", "Exception"}:
        lines.append(":show-inheritance:")
    return start + "\n   ".join(lines) + "\n"


def pages() -> Iterator[tuple[str, str]]:
    """Each page's file name and text."""
    for page, names in contents().items():
        parts = [f"{_title(page)}\n{'=' * len(_title(page))}\n"]
        if page not in _TOPICS:
            parts.append(f".. automodule:: ptgospa_cvx.{page}\n")
        yield f"{page}.rst", "\n".join([*parts, *map(_entry, names)])


def summary() -> str:
    """Markdown with a line for every name, and the pages as the site's contents."""
    listed = contents()
    text = "\n```{toctree}\n:hidden:\n\n" + "".join(f"reference/{p}\n" for p in listed) + "```\n"
    for page, names in listed.items():
        rows = "".join(f"   ~ptgospa_cvx.{name}\n" for name in names)
        text += f"\n## {_title(page)}\n\n"
        text += f"```{{eval-rst}}\n.. autosummary::\n   :nosignatures:\n\n{rows}```\n"
    return text


def read_docstring(app: object, kind: str, name: str, thing: Any, _: Any, lines: list[str]) -> None:
    """Lay out sections such as `Args:`, and link to the class of what is returned."""
    # As a function's, or Napoleon would take what stands before a property's colon for its type.
    laid_out = GoogleDocstring(lines, _STYLE, what="function").lines()
    lines[:] = [line.replace("** -- ", "**: ") for line in laid_out]
    if kind == "function" and (kinds := [f":class:`.{k.__name__}`" for k in _returned(thing)]):
        lines += ["", f":Return type: {' or '.join(kinds)}", ""]


def skip_member(app: object, kind: str, name: str, member: object, *_: object) -> bool | None:
    """Leave out Pydantic's own settings, and the placeholders of a named tuple's fields."""
    placeholder = str(getattr(member, "__doc__", "")).startswith("Alias for field number")
    return True if placeholder or name.startswith("model_") else None
