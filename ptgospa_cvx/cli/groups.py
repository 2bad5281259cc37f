"""Groups of options, declared once as dataclasses and shared between commands."""

import inspect
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import wraps
from typing import Any

from ptgospa_cvx.errors import serving
from ptgospa_cvx.findings import Caller


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """The command as Typer is to see it, each dataclass parameter replaced by its fields."""
    own = inspect.signature(command).parameters
    groups: dict[str, Any] = {
        name: each.annotation for name, each in own.items() if is_dataclass(each.annotation)
    }
    spread: list[inspect.Parameter] = []
    for name, each in own.items():
        spread += inspect.signature(groups[name]).parameters.values() if name in groups else [each]

    @wraps(command)
    def gathered(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(**{each.name: values.pop(each.name) for each in fields(group)})
        with serving(Caller([each.name for each in spread], flags=True)):
            command(**values)

    keywords = [each.replace(kind=each.KEYWORD_ONLY) for each in spread]
    gathered.__signature__ = inspect.Signature(keywords)  # type: ignore[attr-defined]
    gathered.__annotations__ = {each.name: each.annotation for each in keywords}
    return gathered


def given(group: Any) -> dict[str, Any]:
    """The options of a group that the user has set."""
    return {
        k: value for k, value in vars(group).items() if value is not None and value is not False
    }
