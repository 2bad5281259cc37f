"""Completing a public function's docstring and signature from the shared descriptions."""

import inspect
import re
import textwrap
from collections.abc import Callable, Collection, Mapping, Sequence
from inspect import Parameter
from typing import Any, TypeVar

from ptgospa_cvx.support.keywords import COMMON, Group

Function = TypeVar("Function", bound=Callable[..., Any])

# The section of arguments, or the place where it belongs.
_ARGS = re.compile(r"^Args:\n((?: {4}.*\n)+)\n|^(?=(?:Returns|Example):$)", re.MULTILINE)
_ENTRY = re.compile(r"^ {4}([\w*, ]+): (.*(?:\n {8}.*)*)", re.MULTILINE)
_UNBROKEN = "\N{NO-BREAK SPACE}"


def documented(*groups: Group, without: Collection[str] = ()) -> Callable[[Function], Function]:
    """Fill in a docstring's `Args`, and show what `**keywords` takes in the signature.

    An argument's text is the docstring's own, or else that of the last group that has it, or else
    the common one. Its default is added, unless the text speaks of that. The function itself is
    not wrapped, and still checks its own keywords.

    Args:
        groups: If the function has `**keywords`, it takes every keyword of these.
        without: Those of the groups' keywords that it refuses.
    """
    texts = dict(COMMON)
    defaults: dict[str, Any] = {}
    for group in groups:
        for names, (default, text) in group.items():
            texts[names] = text
            defaults |= {name: default for name in names.split(", ") if name not in without}

    def complete(function: Function) -> Function:
        signature = _spelt_out(inspect.signature(function), defaults)
        function.__signature__ = signature  # type: ignore[attr-defined]
        if function.__doc__:  # `python -OO` strips it.
            function.__doc__ = _filled(function.__doc__, signature.parameters, texts)
        return function

    return complete


def _spelt_out(signature: inspect.Signature, defaults: Mapping[str, Any]) -> inspect.Signature:
    """Completion in a notebook offers what the signature has."""
    own = list(signature.parameters.values())
    if not own or own[-1].kind is not Parameter.VAR_KEYWORD:
        return signature
    passed_on = [
        Parameter(name, Parameter.KEYWORD_ONLY, default=default)
        for name, default in defaults.items()
        if name not in signature.parameters
    ]
    return signature.replace(parameters=[*own[:-1], *passed_on, own[-1]])


def _filled(docstring: str, parameters: Mapping[str, Parameter], shared: Mapping[str, str]) -> str:
    """The docstring with an entry for each parameter that has a text, in the signature's order."""
    docstring = inspect.cleandoc(docstring)
    section = _ARGS.search(docstring)
    if section is None:
        return docstring
    entries: dict[str, str] = {}
    for heading, text in [*shared.items(), *_ENTRY.findall(section[1] or "")]:
        names = heading.replace("*", "").split(", ")
        if all(name in parameters for name in names):
            entry = _entry(heading, text, [parameters[name] for name in names])
            entries |= dict.fromkeys(names, entry)
    # `**keywords` itself is described only for editors, which read the source.
    listed = [name for name, each in parameters.items() if each.kind is not each.VAR_KEYWORD]
    lines = dict.fromkeys(entries[name] for name in listed if name in entries)
    filled = "\n".join(["Args:", *lines, "\n"]) if lines else ""
    return docstring[: section.start()] + filled + docstring[section.end() :]


def _entry(heading: str, text: str, parameters: Sequence[Parameter]) -> str:
    default = parameters[0].default
    if default is not Parameter.empty and "default" not in text:
        text += f" Default: {default!r}.".replace("'", '"')
    text = " ".join(f"{heading}: {text}".split())
    text = re.sub("`.*?`|Default: ", lambda whole: whole[0].replace(" ", _UNBROKEN), text)
    lines = textwrap.wrap(text, 92, subsequent_indent=" " * 4, break_on_hyphens=False)
    return "\n".join(f"    {line}" for line in lines).replace(_UNBROKEN, " ")
