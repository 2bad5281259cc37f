"""The pages of the command-line reference, from the commands' own help."""

import inspect
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import typer

from ptgospa_cvx.cli.program import app


def page_name(words: str) -> str:
    """The page of a command such as `ptgospa gaps search`."""
    return "commands" if words == "ptgospa" else "commands/" + "-".join(words.split()[1:])


def _markdown(text: str | None) -> str:
    """Help as Markdown, in which only its backticks mean anything."""
    parts = inspect.cleandoc(text or "").replace("\\[", "[").split("`")
    parts[::2] = (re.sub(r"[-*_<>|$\[\]\\\"']", r"\\\g<0>", part) for part in parts[::2])
    return "`".join(parts)


def _row(parameter: Any, context: typer.Context) -> str:
    flags, text = parameter.get_help_record(context)
    return f"| `{flags.replace('|', ' or ')}` | {' '.join(_markdown(text).split())} |\n"


def _pages(command: Any, context: typer.Context) -> Iterator[tuple[str, str]]:
    words = context.command_path
    usage = " ".join([words, *command.collect_usage_pieces(context)])
    title = "Command reference" if context.parent is None else words
    text = f"# {title}\n\n{_markdown(command.help)}\n\n```text\n{usage}\n```\n"

    panels = defaultdict(str)
    for each in command.params:
        if not each.hidden:
            panel = getattr(each, "rich_help_panel", None) or f"{each.param_type_name.title()}s"
            panels[panel] += _row(each, context)
    for panel, rows in panels.items():
        text += f"\n## {panel}\n\n{{.options}}\n| Name | Meaning |\n|---|---|\n{rows}"
    text += f"\n{_markdown(command.epilog)}\n"

    if children := getattr(command, "commands", None):
        names = {name: "/reference/" + page_name(f"{words} {name}") for name in children}
        text += "\n## Commands\n\n| Command | What it does |\n|---|---|\n"
        for name, child in children.items():
            first = " ".join(_markdown(child.help).split("\n\n")[0].split())
            text += f"| [`{name}`]({names[name]}.md) | {first} |\n"
            yield from _pages(child, typer.Context(child, context, info_name=name))
        text += "\n```{toctree}\n:hidden:\n\n" + "\n".join(names.values()) + "\n```\n"
    yield page_name(words) + ".md", text


def pages() -> Iterator[tuple[str, str]]:
    """Each page's file name and text."""
    program = typer.main.get_command(app)
    return _pages(program, typer.Context(program, info_name="ptgospa"))
