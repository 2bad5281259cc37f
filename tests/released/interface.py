"""The public names, parameters and flags of the installed package, as plain values.

At a release, `python -m tests.released.interface` prints the record that later ones must keep.
"""

import inspect
import json
from contextlib import suppress
from dataclasses import fields, is_dataclass
from importlib import import_module

import typer
from pydantic import BaseModel

from ptgospa_cvx.cli.program import app

EXPORTING = ("", ".benchmarking", ".gaps", ".io", ".plots", ".stonesoup", ".study", ".tracking")
DOCUMENTED = {
    ".benchmarking.families": ["separate", "crossing", "crowded", "fragmented", "dense"],
    ".examples": ["figure_one", "integrality_gap", "twisted_ring"],
    ".io.measurements": ["read_measurements", "read_model"],
    ".probes": ["unprobed"],
}


def parameters(function):
    """Each parameter's kind, and its default where that is a plain value."""
    found = {}
    for name, each in inspect.signature(function).parameters.items():
        plain = each.default is None or isinstance(each.default, int | float | str | tuple)
        default = "required" if each.default is each.empty else plain and repr(each.default)
        found[name] = [each.kind.name.lower(), default or "optional"]
        # Keywords that arrive through `**options: Unpack[...]` are part of the signature.
        if each.kind is each.VAR_KEYWORD:
            for options in getattr(each.annotation, "__args__", ()):
                for keyword in getattr(options, "__optional_keys__", ()):
                    found[keyword] = ["keyword_only", "optional"]
    return dict(sorted(found.items(), key=lambda entry: (entry[1][0] == "keyword_only") * entry[0]))


def members(cls):
    """A class's fields, and the attributes that this package gives it."""
    names = set(getattr(cls, "_fields", ()))
    for base in cls.__mro__:
        if base.__module__.startswith("ptgospa_cvx"):
            names |= {*vars(base), *inspect.get_annotations(base)}
    names |= {each.name for each in fields(cls)} if is_dataclass(cls) else set()
    return sorted(name for name in names if not name.startswith(("_", "model_")))


def describe(path, thing):
    if not inspect.isclass(thing):
        yield path, parameters(thing) if callable(thing) else {}
        return
    built_by_users = issubclass(thing, BaseModel) or path.endswith(
        ("CvxpyBackend", "Instance", "Outcome", "PTGOSPAMetric", "ReadOptions", "Recorder")
    )
    yield path, parameters(thing) if built_by_users else {}
    for name in members(thing):
        member = inspect.getattr_static(thing, name, None)
        method = inspect.isfunction(member) or isinstance(member, classmethod)
        yield f"{path}.{name}", parameters(getattr(thing, name)) if method else {}


def names():
    found = {}
    for suffix in (*EXPORTING, *DOCUMENTED):
        module = import_module("ptgospa_cvx" + suffix)
        for name in DOCUMENTED.get(suffix) or module.__all__:
            with suppress(ImportError, AttributeError):  # The tests report what is missing.
                found.update(describe(f"ptgospa_cvx{suffix}.{name}", getattr(module, name)))
    return dict(sorted(found.items()))


def flags():
    """For each command, what each of its flags and arguments takes."""
    return {
        name: {
            flag: ["required" if each.required else "optional", _takes(each)]
            for each in command.params
            for flag in (*each.opts, *each.secondary_opts)
        }
        for name, command in _commands("", typer.main.get_command(app))
    }


def _commands(name, command):
    yield name, command
    for word, inner in getattr(command, "commands", {}).items():
        yield from _commands(f"{name} {word}".strip(), inner)


def _takes(parameter):
    if getattr(parameter, "is_flag", False):
        return "nothing"
    return "values" if parameter.multiple or parameter.nargs != 1 else "a value"


if __name__ == "__main__":
    sections = {"names": names(), "flags": flags()}
    lines = {
        section: ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items())
        for section, entries in sections.items()
    }
    print("{" + ",\n".join(f'"{section}": {{\n{text}\n}}' for section, text in lines.items()) + "}")
