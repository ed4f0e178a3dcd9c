"""A bar when asked for, or for a long run on a terminal; silence otherwise."""

import os
import select
import sys
from contextlib import redirect_stderr
from math import inf
from random import Random

import pytest
from systems import SYMBOLS, generic_system

import symineq as si
from symineq._runtime import limits

SYSTEM = si.System(generic_system(Random(1), SYMBOLS[:5], 14))
STAGES = [("fourier", "eliminating"), ("hull", "growing the hull")]


@pytest.fixture(autouse=True)
def every_run_is_long(monkeypatch):
    monkeypatch.setattr(limits, "_SECONDS_BEFORE_BAR", 0.0)


def project(method="fourier", **options):
    return si.project(SYSTEM, SYMBOLS[:2], method=method, **options).constraints


def on_a_terminal(**options):
    """What a run writes when standard error is a pseudo-terminal."""
    termios = pytest.importorskip("termios")
    screen, device = os.openpty()
    termios.tcsetwinsize(device, (24, 100))
    with open(screen, "rb", buffering=0) as reader, open(device, "w") as writer:
        with redirect_stderr(writer):
            project(**options)
            print("<end>", end="", file=sys.stderr, flush=True)
        shown = b""
        while not shown.endswith(b"<end>"):
            assert select.select([reader], [], [], 30)[0]
            shown += reader.read(4096)
    return shown.decode().removesuffix("<end>")


@pytest.mark.parametrize("progress", [None, False])
def test_silence_off_a_terminal(progress, capfd):
    project(progress=progress)
    assert capfd.readouterr() == ("", "")


def test_a_bar_on_request_even_for_a_short_run(capsys, monkeypatch):
    monkeypatch.setattr(limits, "_SECONDS_BEFORE_BAR", inf)
    project(progress=True)
    output, errors = capsys.readouterr()
    assert not output
    assert "%|" in errors


def test_a_long_run_on_a_terminal_shows_a_bar_and_clears_it():
    shown = on_a_terminal()
    assert "%|" in shown
    assert not shown.rstrip("\r").rpartition("\r")[2].strip()


def test_a_short_run_on_a_terminal_is_silent(monkeypatch):
    monkeypatch.setattr(limits, "_SECONDS_BEFORE_BAR", inf)
    assert on_a_terminal() == ""


@pytest.mark.parametrize("progress", [False, lambda _: None])
def test_a_terminal_can_be_kept_silent(progress):
    assert on_a_terminal(progress=progress) == ""


def test_no_standard_error():
    with redirect_stderr(None):
        assert project()


@pytest.mark.parametrize(("method", "stage"), STAGES)
def test_a_callback_sees_each_stage(method, stage):
    seen = []
    assert project(method, progress=seen.append) == project(method)
    assert stage in {step.stage for step in seen}
    assert all(0 <= step.done <= step.total and step.rows >= 0 for step in seen)


def test_a_callback_can_stop_the_run_and_is_then_forgotten():
    def stop(progress):
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        project(progress=stop)
    assert project()


@pytest.mark.parametrize("progress", ["yes", 1])
def test_a_bad_option(progress):
    with pytest.raises(si.InputError, match="progress must be"):
        project(progress=progress)
