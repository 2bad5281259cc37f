"""Groups of options, declared once as dataclasses and shared between commands."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import is_dataclass
from functools import wraps
from inspect import Parameter, Signature, signature
from typing import Any

from ptgospa_cvx.cli.targets import OutputFile, OutputFolder, check_targets
from ptgospa_cvx.errors import InputError, worded_for
from ptgospa_cvx.findings import Caller, flag


def with_groups(
    command: Callable[..., None], unadvised: Collection[str] = ()
) -> Callable[..., None]:
    """The command as Typer is to see it, each group replaced by its options. Groups may nest.

    Its outputs are checked before it starts. No finding advises an option that is `unadvised`.
    """
    options = [each.replace(kind=each.KEYWORD_ONLY) for each in _spread(command)]
    outputs = {
        each.name: mark
        for each in options
        for mark in getattr(each.annotation, "__metadata__", ())
        if isinstance(mark, OutputFile | OutputFolder)
    }
    caller = Caller([each.name for each in options if each.name not in unadvised], flags=True)

    @wraps(command)
    def gathered(**values: Any) -> None:
        with worded_for(caller):
            check_targets(outputs, values)
            _call(command, values)

    gathered.__signature__ = Signature(options)  # type: ignore[attr-defined]
    gathered.__annotations__ = {each.name: each.annotation for each in options}
    return gathered


def _spread(function: Any) -> Iterator[Parameter]:
    for each in signature(function).parameters.values():
        yield from _spread(each.annotation) if is_dataclass(each.annotation) else [each]


def _call(function: Any, values: dict[str, Any]) -> Any:
    arguments = {
        name: _call(each.annotation, values) if is_dataclass(each.annotation) else values[name]
        for name, each in signature(function).parameters.items()
    }
    return function(**arguments)


def given(group: Any) -> dict[str, Any]:
    """The options of a group that the user has set."""
    return {
        k: value for k, value in vars(group).items() if value is not None and value is not False
    }


def refuse(group: Any, cause: str) -> None:
    """Raise an error that names the first option of a group that is set, if any is."""
    if asked := given(group):
        raise InputError(f"{flag(next(iter(asked)))} {cause}")
