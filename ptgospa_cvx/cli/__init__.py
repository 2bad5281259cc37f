"""The `ptgospa` command: arguments in, text or JSON out."""

import signal
from collections.abc import Sequence

from ptgospa_cvx.support.signals import STOPS, Interrupt, stopping_by


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the program. The status is 0, 2 for bad input, 1 for a failure, or 128 plus a signal."""
    interrupt = Interrupt()
    try:
        with stopping_by(interrupt):
            from ptgospa_cvx.cli.program import run

            status = run(arguments)
    except KeyboardInterrupt:
        status = 128 + signal.SIGINT
    if interrupt.number is None:
        return status
    if arguments is None:  # The process is ours, and still has idle workers to end as it exits.
        for number in STOPS:
            signal.signal(number, signal.SIG_IGN)
    return 128 + interrupt.number
