"""The commands. Each imports what it needs when it runs, so that `--help` is quick."""

import errno
from collections.abc import Sequence
from typing import Annotated

import typer

from ptgospa_cvx.cli.commands import gaps
from ptgospa_cvx.cli.commands.bench import bench
from ptgospa_cvx.cli.commands.convert import convert
from ptgospa_cvx.cli.commands.demo import demo
from ptgospa_cvx.cli.commands.inspect import inspect
from ptgospa_cvx.cli.commands.landscape import landscape
from ptgospa_cvx.cli.commands.scoring import compare, score
from ptgospa_cvx.cli.commands.solvers import solvers
from ptgospa_cvx.cli.commands.study import study
from ptgospa_cvx.cli.commands.track import track
from ptgospa_cvx.cli.commands.view import view
from ptgospa_cvx.cli.groups import with_groups
from ptgospa_cvx.cli.terminal.help import Command
from ptgospa_cvx.cli.terminal.messages import explain_failure, notes_on_stderr, say
from ptgospa_cvx.cli.terminal.streams import guarded_streams
from ptgospa_cvx.version import __version__

# A reader such as `head` has seen enough. As with other tools, that is no cause for a message.
_CLOSED_PIPE = 141

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"ptgospa-cvx {__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version."),
    ] = False,
) -> None:
    """Exact and relaxed PTGOSPA, a metric for multi-object trackers that report uncertainty."""


_SCORING = (compare, score, view, landscape)
for _command in (*_SCORING, inspect, demo, solvers, convert, bench, track, study):
    # Advice about `steps` is the reader's, and to `bench` that option is a family's length.
    app.command(cls=Command)(with_groups(_command, unadvised=["steps"] * (_command is bench)))
app.add_typer(gaps.app, name="gaps")


def run(arguments: Sequence[str] | None) -> int:
    """Carry out a command line, and return its exit status."""
    with guarded_streams() as streams:
        status = _run(arguments)
        for stream in streams:
            stream.flush()
            if stream.error and stream.error.errno == errno.EPIPE:
                status = status or _CLOSED_PIPE
            elif stream.error:
                say("error", f"cannot write to {stream.title}: {stream.error.strerror}")
                status = status or 2
    return status


def _run(arguments: Sequence[str] | None) -> int:
    try:
        with notes_on_stderr():
            app(arguments, prog_name="ptgospa")
    except SystemExit as stop:
        return int(stop.code or 0)
    except Exception as error:
        status, message = explain_failure(error)
        say("error", message)
        return status
    return 0
