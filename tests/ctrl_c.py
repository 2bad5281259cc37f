"""Pressing Ctrl-C in another Python."""

import signal
import subprocess
import sys

import pytest


def status_after_ctrl_c(script):
    """The script prints a line to standard error, and must then be busy for three seconds."""
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE) as child:
        try:
            child.stderr.readline()
            with pytest.raises(subprocess.TimeoutExpired):
                child.wait(3)
            child.send_signal(signal.SIGINT)
            return child.wait(120)
        finally:
            child.kill()
