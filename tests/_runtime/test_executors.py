"""Workers and executors give the serial answer, even when a worker dies."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import warnings
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from random import Random

import polytopes
import pytest
from systems import SYMBOLS, generic_system

import symineq as si
from symineq._cli import main
from symineq._runtime import tuning
from symineq._runtime.limits import DEFAULT_MAX_ROWS, count_rows, limited, report
from symineq._runtime.parallel import parallel, spread

SYSTEM = si.System(generic_system(Random(1), SYMBOLS[:6], 20))
KEPT = SYMBOLS[:3]
each_method = pytest.mark.parametrize("method", ["fourier", "hull"])


@pytest.fixture(autouse=True)
def small_tasks(monkeypatch):
    monkeypatch.setattr(tuning, "COST_OF_A_TASK", 100)
    monkeypatch.setattr(tuning, "CHUNK_ENTRIES", 1000)


def answer(method, **options):
    shadow = si.project(SYSTEM, KEPT, method=method, **options)
    return shadow.constraints, [shadow.multipliers(index) for index in range(len(shadow))]


def watch(monkeypatch, kind, after_second=lambda: None):
    """The futures that executors of a class hand out. `after_second` runs while tasks are out."""
    futures, submit = [], kind.submit

    def watched(*arguments):
        futures.append(submit(*arguments))
        if len(futures) == 2:
            after_second()
        return futures[-1]

    monkeypatch.setattr(kind, "submit", watched)
    return futures


def succeeded(futures):
    return sum(not future.cancelled() and future.exception() is None for future in futures)


def process_pool():
    return ProcessPoolExecutor(2, multiprocessing.get_context("spawn"))


@each_method
def test_workers(method, monkeypatch):
    futures = watch(monkeypatch, ProcessPoolExecutor)
    before = set(multiprocessing.active_children())
    assert answer(method, workers=1) == answer(method)
    assert not futures
    assert answer(method, workers=2) == answer(method)
    assert succeeded(futures) == len(futures) > 1
    assert set(multiprocessing.active_children()) <= before


def test_simplify(monkeypatch):
    futures = watch(monkeypatch, ThreadPoolExecutor)
    system = generic_system(Random(2), SYMBOLS[:4], 150)
    with ThreadPoolExecutor(2) as executor:
        assert si.simplify(system, executor=executor).constraints == si.simplify(system).constraints
    assert succeeded(futures) > 1


@pytest.mark.parametrize("make", [lambda: ThreadPoolExecutor(2), process_pool])
def test_an_executor_serves_several_calls(make, monkeypatch):
    with make() as executor:
        futures = watch(monkeypatch, type(executor))
        for method in ("fourier", "hull"):
            serial = answer(method)
            assert not futures
            assert answer(method, executor=executor) == serial
            assert succeeded(futures) == len(futures) > 1
            futures.clear()


@each_method
def test_a_pool_that_loses_a_worker(method, monkeypatch):
    with process_pool() as executor:
        victim = executor.submit(os.getpid).result()
        futures = watch(monkeypatch, ProcessPoolExecutor, lambda: os.kill(victim, signal.SIGTERM))
        with pytest.warns(UserWarning, match="a worker failed"):
            assert answer(method, executor=executor) == answer(method)
        assert succeeded(futures) < len(futures)


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@each_method
def test_a_dask_cluster_that_loses_a_worker(method, client, monkeypatch):
    client.wait_for_workers(2, timeout=30)
    address, victim = min(client.run(os.getpid).items())
    kind = type(client.get_executor())
    futures = watch(monkeypatch, kind, lambda: os.kill(victim, signal.SIGKILL))
    assert answer(method, executor=client, timeout=40) == answer(method)
    assert succeeded(futures) > 2
    assert address not in client.nthreads()


def test_orbits_on_a_dask_cluster_that_loses_a_worker(client, monkeypatch):
    client.wait_for_workers(2, timeout=30)
    points, victim = polytopes.cut_points(7), min(client.run(os.getpid).values())
    kind = type(client.get_executor())
    futures = watch(monkeypatch, kind, lambda: os.kill(victim, signal.SIGKILL))
    found = si.facet_orbits(points=points, executor=client, timeout=40)
    assert futures and sum(orbit.size for orbit in found) == 116_764
    assert len(found) == 11


class Stalled(Executor):
    def submit(self, *arguments):
        return Future()


class Failing(Executor):
    def __init__(self, error):
        self.error = error

    def submit(self, *arguments):
        future = Future()
        future.set_exception(self.error)
        return future


def test_a_task_that_dask_gives_up_on_is_done_here():
    distributed = pytest.importorskip("distributed")
    executor = Failing(distributed.KilledWorker("task", None, 3))
    with pytest.warns(UserWarning, match="KilledWorker"):
        assert answer("hull", executor=executor) == answer("hull")


@pytest.mark.parametrize("error", [MemoryError, TimeoutError, ModuleNotFoundError])
def test_a_task_that_fails_in_its_worker_is_done_here_with_one_warning(error):
    with pytest.warns(UserWarning, match=error.__name__) as caught:
        assert answer("hull", executor=Failing(error())) == answer("hull")
    assert [warning.filename for warning in caught] == [__file__]


def test_our_own_errors_come_through():
    with pytest.raises(si.LimitExceeded, match="too long"):
        answer("hull", executor=Failing(si.LimitExceeded("too long")))


def test_a_timeout_cancels_the_tasks_that_are_out(monkeypatch):
    answer("hull")
    futures = watch(monkeypatch, Stalled)
    with pytest.raises(si.LimitExceeded, match="timeout of 1 s"):
        answer("hull", executor=Stalled(), timeout=1)
    assert futures
    assert all(future.cancelled() for future in futures)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *[({"workers": bad}, "positive integer") for bad in (0, -1, 1.5, "2", True)],
        *[({"executor": bad}, "executor must be") for bad in (2, "dask", ThreadPoolExecutor)],
        ({"workers": 2, "executor": Stalled()}, "not both"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(si.InputError, match=message):
        answer("auto", **options)


@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_an_executor_that_is_shut_down_is_refused_before_any_work(kind):
    executor = kind(1)
    executor.shutdown()
    with pytest.raises(si.InputError, match="has been shut down"):
        answer("hull", executor=executor, progress=pytest.fail)


def test_an_executor_that_refuses_tasks():
    class Refusing(Executor):
        def submit(self, *arguments):
            raise Exception("out of credit")

    with pytest.raises(si.InputError, match="takes no tasks: out of credit"):
        answer("hull", executor=Refusing())


def test_a_closed_dask_client(client):
    closed = type(client)(client.scheduler.address, set_as_default=False)
    closed.close()
    with pytest.raises(si.InputError, match="Dask client is closed"):
        answer("hull", executor=closed, progress=pytest.fail)


def test_a_dask_client_that_is_closed_while_tasks_are_out(client, monkeypatch):
    closing = type(client)(client.scheduler.address, set_as_default=False)
    watch(monkeypatch, type(client.get_executor()), closing.close)
    with pytest.raises(si.InputError, match="Dask client is closed"):
        answer("hull", executor=closing, timeout=40)


def answer_and_warnings():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return answer("hull", workers=2), [str(warning.message) for warning in caught]


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
def test_workers_in_a_daemonic_process():
    with multiprocessing.get_context("fork").Pool(1) as pool:
        found, (message,) = pool.apply(answer_and_warnings)
    assert found == answer("hull")
    assert "daemonic" in message


@pytest.mark.parametrize(
    ("kind", "method", "error", "successes"),
    [
        (ProcessPoolExecutor, "__init__", NotImplementedError("no semaphores"), 0),
        (multiprocessing.process.BaseProcess, "start", BlockingIOError("no more processes"), 0),
        (multiprocessing.process.BaseProcess, "start", BlockingIOError("no more processes"), 1),
        (threading.Thread, "start", RuntimeError("no more threads"), 0),
    ],
)
def test_workers_that_cannot_be_started(kind, method, error, successes, monkeypatch):
    original, calls = getattr(kind, method), []

    def failing(*arguments):
        calls.append(arguments)
        if len(calls) > successes:
            raise error
        original(*arguments)

    before = set(multiprocessing.active_children())
    monkeypatch.setattr(kind, method, failing)
    with pytest.warns(UserWarning, match=error.args[0]):
        assert answer("hull", workers=2) == answer("hull")
    assert set(multiprocessing.active_children()) <= before


INTERRUPTED = """
import multiprocessing, os, signal, sys, time
from symineq import LimitExceeded
from symineq._runtime.limits import limited, report
from symineq._runtime.parallel import parallel, spread

def endless(presses):
    if presses:
        os.killpg(0, signal.SIGINT)
    while True:
        report("waiting", 0, 1, 0)
        time.sleep(0.01)

if __name__ == "__mp_main__" and sys.argv[2] == "starting":
    os.kill(os.getpid(), signal.SIGINT)

if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)
    multiprocessing.set_start_method(sys.argv[1])
    try:
        with limited(), parallel(3, None):
            spread(endless, [(False,), (True,)])
    except LimitExceeded:
        print("interrupted", multiprocessing.active_children())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork and process groups")
@pytest.mark.parametrize("options", [("fork", "working"), ("forkserver", "starting")])
def test_ctrl_c_ends_busy_and_idle_workers_quietly(options, tmp_path):
    script = tmp_path / "interrupted.py"
    script.write_text(INTERRUPTED)
    # In a session of its own, the script signals itself and its workers as a terminal would.
    done = subprocess.run(
        [sys.executable, script, *options],
        capture_output=True,
        text=True,
        timeout=100,
        start_new_session=True,
    )
    assert (done.stdout, done.stderr) == ("interrupted []\n", "")


def test_the_command(tmp_path, capsys, monkeypatch):
    futures = watch(monkeypatch, ProcessPoolExecutor)
    path = str(tmp_path / "dense.ine")
    si.write(SYSTEM, path)
    command = ["project", path, "--onto", "x1,x2,x3", "--method", "hull"]
    assert main(command) == 0
    serial = capsys.readouterr().out
    assert main([*command, "--workers", "2"]) == 0
    assert capsys.readouterr().out == serial
    assert succeeded(futures) > 1
    assert main(["simplify", path, "--workers", "0"]) == 2
    assert "workers must be a positive integer" in capsys.readouterr().err


def test_a_task_has_the_row_limit_of_its_call():
    many = 2 * DEFAULT_MAX_ROWS
    with ThreadPoolExecutor(2) as executor, parallel(None, executor):
        with limited(max_rows=many):
            assert spread(count_rows, [(many,), (many,)]) == [None, None]
        with pytest.raises(si.LimitExceeded, match=r"max_rows=5 .*pruning"), limited(max_rows=5):
            report("pruning", 1, 2, 3)
            spread(count_rows, [(5,), (6,)])
