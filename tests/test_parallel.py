"""Workers and executors give the serial answer, even when a worker dies."""

import multiprocessing
import os
import signal
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from random import Random

import pytest
from systems import SYMBOLS, generic_system

import symineq as si
from symineq._cli import main
from symineq._linalg import dense
from symineq._runtime import parallel

SYSTEM = si.System(generic_system(Random(1), SYMBOLS[:6], 20))
KEPT = SYMBOLS[:3]
each_method = pytest.mark.parametrize("method", ["fourier", "hull"])


@pytest.fixture(autouse=True)
def small_tasks(monkeypatch):
    monkeypatch.setattr(parallel, "_COST_OF_A_TASK", 100)
    monkeypatch.setattr(dense, "CHUNK", 1000)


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
    assert answer("hull", executor=executor) == answer("hull")


@pytest.mark.parametrize("error", [MemoryError, TimeoutError])
def test_the_error_of_a_task_is_raised(error):
    with pytest.raises(error):
        answer("hull", executor=Failing(error()))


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


def test_an_executor_that_is_shut_down():
    executor = ThreadPoolExecutor(1)
    executor.shutdown()
    with pytest.raises(si.InputError, match="takes no tasks"):
        answer("hull", executor=executor)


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
