"""A command's help: the options that most people need, and then the names of the others."""

import textwrap
from collections import defaultdict
from typing import Any

from typer.core import TyperCommand

COMMON = "Common options"
"""The group that comes first."""

# A command with many options only names those of the groups that commands share.
_SHARED = ("Metric", "Solving", "Reading", "Folders", "Details")
_MANY = 16
_ALL = "--help-all"


class Command(TyperCommand):
    """A command whose `--help` fits a screen, and whose `--help-all` explains every option."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        ctx.meta[_ALL] = _ALL in args
        return super().parse_args(ctx, ["--help"] if _ALL in args else args)

    def get_short_help_str(self, limit: int = 0) -> str:
        """The first paragraph, which the list of commands is to wrap and not to cut."""
        return (self.help or "").partition("\n\n")[0]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        groups: dict[str, list[Any]] = defaultdict(list, {"Arguments": [], COMMON: []})
        for each in self.params:
            default = "Arguments" if each.param_type_name == "argument" else COMMON
            groups[getattr(each, "rich_help_panel", None) or default].append(each)
        is_brief = len(self.params) > _MANY and not ctx.meta.get(_ALL)
        named = {title: groups.pop(title) for title in _SHARED if is_brief and title in groups}
        for title, members in groups.items():
            if members:
                with formatter.section(title if len(groups) > 2 or title != COMMON else "Options"):
                    formatter.write_dl([_entry(each) for each in members], col_max=24)
        if named:
            with formatter.section(f"More options, which {_ALL} explains"):
                for title, members in named.items():
                    formatter.write(_names(title, members, formatter.width))


def _entry(parameter: Any) -> tuple[str, str]:
    """How a parameter is typed, and what it does."""
    text = parameter.help or ""
    if parameter.param_type_name == "argument":
        return parameter.metavar or parameter.name.upper(), text
    flags = ", ".join(sorted(parameter.opts, key=len))
    if parameter.is_flag:
        return flags, text
    if parameter.required:
        text += " Required."
    elif parameter.show_default and parameter.default is not None:
        text += f" By default {parameter.default}."
    return f"{flags} {parameter.metavar or parameter.name.upper()}", text


def _names(title: str, options: list[Any], width: int) -> str:
    flags = " ".join(max(each.opts, key=len) for each in options)
    lines = textwrap.wrap(
        f"  {title:9}{flags}", width, subsequent_indent=" " * 11, break_on_hyphens=False
    )
    return "\n".join([*lines, ""])
