"""The `ptgospa` command: arguments in, text or JSON out."""

from collections.abc import Sequence


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the program. The status is 0, 2 for bad input, 1 for a failure, or 130 after Ctrl-C."""
    try:
        from ptgospa_cvx.cli.program import run

        return run(arguments)
    except KeyboardInterrupt:
        return 130
