import re

import pytest
import typer

from ptgospa_cvx.cli.program import app

PROGRAM = typer.main.get_command(app)
COMMANDS = {
    f"{name} {inner}".strip(): command
    for name, outer in PROGRAM.commands.items()
    for inner, command in getattr(outer, "commands", {"": outer}).items()
}


@pytest.mark.parametrize("name", COMMANDS)
def test_help_names_every_option_and_help_all_explains_it(run, name):
    brief, whole = run(f"{name} --help").out, " ".join(run(f"{name} --help-all").out.split())
    for each in COMMANDS[name].params:
        if each.param_type_name == "option":
            assert max(each.opts, key=len) in re.findall(r"--?[\w-]+", brief)
        assert "".join(each.help.split()) in whole.replace(" ", "")


def test_the_help_of_score_fits_a_screen_and_starts_with_the_parameters(run):
    text = run("score --help").out
    assert len(text.splitlines()) <= 45
    assert re.findall(r"--[\w-]+", text)[:3] == ["--c", "--p", "--gamma"]
    assert "Worker processes" not in text
