import math
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress

import pytest

from ptgospa_cvx import InputError
from ptgospa_cvx.support import parallel
from ptgospa_cvx.support.parallel import map_unordered
from tests.study.cluster import loopback_cluster


@pytest.mark.parametrize("jobs", [1, 2, None])
def test_each_item_comes_back_with_its_output(jobs):
    assert dict(map_unordered(math.factorial, range(5), jobs=jobs)) == dict(
        enumerate([1, 1, 2, 6, 24])
    )


def test_no_items():
    assert list(map_unordered(math.factorial, [])) == []


def test_an_output_is_yielded_before_the_rest_is_done():
    seen = []
    next(map_unordered(seen.append, "abc", jobs=1))
    assert seen == ["a"]


def test_two_jobs_leave_this_process():
    assert os.getpid() not in dict(map_unordered(lambda _: os.getpid(), "ab", jobs=2)).values()


def test_an_exception_keeps_its_type_and_message():
    def refuse(item):
        raise InputError(f"bad {item}")

    with pytest.raises(InputError, match="bad a"):
        list(map_unordered(refuse, "aa", jobs=2))


def test_the_bar_goes_to_standard_error_with_its_title_as_text(capsys, monkeypatch):
    monkeypatch.setenv("TTY_COMPATIBLE", "1")
    monkeypatch.setenv("FORCE_COLOR", "1")
    list(map_unordered(abs, range(3), jobs=1, progress="[red]runs"))
    printed = capsys.readouterr()
    assert printed.out == ""
    assert "[red]runs" in printed.err
    assert "3/3" in printed.err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"jobs": 0}, "jobs must be 1 or more"),
        ({"jobs": 2, "scheduler": "unused"}, "not both"),
        ({"scheduler": " "}, "address is empty"),
        ({"scheduler": "tcp://127.0.0.1:port"}, "not a scheduler address"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(InputError, match=cause):
        list(map_unordered(abs, [1], **options))


def test_without_dask_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"pip install 'dask\[distributed\]'"):
        list(map_unordered(abs, [1], scheduler="unused"))


def test_an_unreachable_scheduler_is_named(monkeypatch):
    monkeypatch.setattr(parallel, "CLUSTER_TIMEOUT", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match=f"no Dask scheduler answered at {address}"):
            list(map_unordered(abs, [1], scheduler=address))


@pytest.mark.slow
def test_a_cluster_of_one_thread_does_the_work():
    with loopback_cluster() as cluster:
        address = cluster.scheduler_address
        found = dict(map_unordered(lambda n: (n * n, os.getpid()), range(4), scheduler=address))
        with pytest.raises(ValueError, match="negative"):
            list(map_unordered(math.factorial, [-1], scheduler=address))
    assert {n: square for n, (square, _) in found.items()} == {0: 0, 1: 1, 2: 4, 3: 9}
    assert os.getpid() not in {pid for _, pid in found.values()}


@pytest.mark.slow
def test_work_that_kills_its_worker_is_an_error_and_not_a_hang():
    with loopback_cluster(allowed_failures=0) as cluster:
        finished = map_unordered(lambda _: os._exit(1), [0], scheduler=cluster.scheduler_address)
        with pytest.raises(InputError, match="lost the work"):
            list(finished)


@pytest.mark.slow
def test_a_scheduler_that_goes_away_is_one_error():
    with loopback_cluster() as cluster:
        finished = map_unordered(time.sleep, [0.2] * 50, scheduler=cluster.scheduler_address)
        next(finished)
    with pytest.raises(InputError, match="lost the work"):
        list(finished)


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_to_the_caller_ends_the_workers(number):
    script = """
import os, signal, time
from ptgospa_cvx.support.parallel import map_unordered
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
list(map_unordered(lambda _: (os.write(1, b"%d\\n" % os.getpid()), time.sleep(600)), "ab", jobs=2))
"""
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, stdout=subprocess.PIPE, process_group=0) as caller:
        try:
            workers = [int(caller.stdout.readline()) for _ in range(2)]
            caller.send_signal(number)
            caller.wait(60)
            for worker in workers:
                with pytest.raises(ProcessLookupError):
                    os.kill(worker, 0)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(caller.pid, signal.SIGKILL)


@pytest.mark.slow
def test_ctrl_c_is_left_to_the_caller():
    """A terminal sends it to the workers too, and between two items one would print a traceback."""
    script = """
import os, signal
from ptgospa_cvx.support.parallel import map_unordered

def press(_):
    os.kill(os.getpid(), signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
print(len(list(map_unordered(press, range(6), jobs=2))))
try:
    press(None)
except KeyboardInterrupt:
    print("heard")
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (ended.stdout, ended.stderr) == ("6\nheard\n", "")
