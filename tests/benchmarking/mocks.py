"""Backends that misbehave, runs without processes, and a look at which processes are alive."""

import os
import pickle
import signal
import subprocess
import sys
import time
import warnings
from dataclasses import dataclass
from pathlib import Path

import cvxpy as cp
import numpy as np

from ptgospa_cvx import SolverError
from ptgospa_cvx.benchmarking.measure import Job, measure
from ptgospa_cvx.benchmarking.plan import Setup
from ptgospa_cvx.solvers.registry import find_solver


@dataclass
class Mock:
    """HiGHS, but for `act` on every program with more than `above` variables.

    The default lets the warm-up pass. `record` is a file for the ids of its processes.
    """

    name: str
    record: Path | None = None
    above: int = 100

    def available(self):
        return True

    def solve(self, problem, *, time_limit, options):
        if sum(variable.size for variable in problem.variables()) > self.above:
            problem = self.act(problem) or problem
        return find_solver("HIGHS").solve(problem, time_limit=time_limit, options=options)

    def act(self, problem):
        raise NotImplementedError


class Hangs(Mock):
    """Starts a program, as some solvers do, then ignores both its limit and polite signals."""

    def act(self, problem):
        helper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(120)"])
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        draft = self.record.with_suffix(".draft")
        draft.write_text(f"{os.getppid()} {os.getpid()} {helper.pid}")
        draft.replace(self.record)
        time.sleep(120)


class Dies(Mock):
    def act(self, problem):
        print("assertion failed in the basis", file=sys.stderr, flush=True)
        os.kill(os.getpid(), signal.SIGKILL)


class Exits(Mock):
    def act(self, problem):
        os._exit(3)


class TakesTheSupervisor(Mock):
    """As when the system runs out of memory and picks the wrong process."""

    def act(self, problem):
        self.record.write_text(str(os.getpid()))
        os.kill(os.getppid(), signal.SIGKILL)
        time.sleep(120)


class Fails(Mock):
    def act(self, problem):
        raise SolverError("no licence")


class Chatters(Mock):
    def act(self, problem):
        for stream in (1, 2):
            os.write(stream, b"iteration\n" * 50_000)


class Hoards(Mock):
    def act(self, problem):
        np.ones(200_000_000 // 8)


class SlowAtFirst(Mock):
    """Takes 200 MB once, on its first call."""

    def act(self, problem):
        self.above = 10**9
        self.record.write_text(str(sum(variable.size for variable in problem.variables())))
        np.ones(200_000_000 // 8)


class Lies(Mock):
    """Calls any assignment optimal."""

    def act(self, problem):
        return cp.Problem(cp.Minimize(0 * problem.objective.expr), problem.constraints)


def run_here(instance, solver="HIGHS", seed=0, **how):
    """The figures of one run, made in this process to spare the start of another."""
    usual = {"method": "exact", "formulation": "reduced", "plain": False}
    setup = Setup(find_solver(solver), **usual | {"solver_options": {}, "time_limit": None} | how)
    with warnings.catch_warnings():
        return measure(Job(pickle.dumps(instance), pickle.dumps(setup), seed, None), lambda _: None)


def alive(pid):
    """Whether the process runs. One that is dead but not yet collected does not."""
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] not in ("", "Z")


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)


def wait_until_gone(record):
    pids = record.read_text().split()
    assert pids
    wait_until(lambda: not any(map(alive, pids)), seconds=10)
