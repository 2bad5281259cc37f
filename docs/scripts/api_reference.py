"""The pages of the API reference."""

import inspect
from collections.abc import Iterator
from typing import Any

from public_names import TOPICS, contents, find, returned
from sphinx.ext.napoleon import Config, GoogleDocstring

import ptgospa_cvx as pt

# Users are handed these, so how they are built is no part of the interface.
_HANDED_OUT = {"Score", "Model", "ModelSolution", "Posterior"}
_STYLE = Config(
    napoleon_use_param=False,
    napoleon_use_rtype=False,
    napoleon_custom_sections=[("Attributes", "params_style")],
)


def _title(page: str) -> str:
    if page in TOPICS:
        return TOPICS[page][0]
    return f"pt.{page}" if page in pt.__all__ else page


def _entry(path: str) -> str:
    module, _, name = f"ptgospa_cvx.{path}".rpartition(".")
    thing, start = find(path), f".. currentmodule:: {module}\n\n"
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
        if page not in TOPICS:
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
    if kind == "function" and (kinds := [f":class:`.{k.__name__}`" for k in returned(thing)]):
        lines += ["", f":Return type: {' or '.join(kinds)}", ""]


def skip_member(app: object, kind: str, name: str, member: object, *_: object) -> bool | None:
    """Leave out Pydantic's own settings, and the placeholders of a named tuple's fields."""
    placeholder = str(getattr(member, "__doc__", "")).startswith("Alias for field number")
    return True if placeholder or name.startswith("model_") else None
