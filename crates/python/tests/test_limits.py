"""Long work: its limits, the GIL, Ctrl-C, forks, and the program in the wheel."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from datetime import timedelta
from pathlib import Path

import pytest

import timeveil
from support import ENDLESS, FIXTURES, PROGRAM, program

BOUNDLESS = {"max_states": 10**9, "timeout": 120}


@pytest.fixture(autouse=True)
def ctrl_c_raises():
    """A shell has its background jobs ignore the signal."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("question", ["check", "synth", "explore", "determinize"])
@pytest.mark.parametrize(
    ("limit", "value"),
    [("max_states", 100), ("timeout", 0.02), ("timeout", timedelta(milliseconds=20))],
)
def test_a_limit_is_the_verdict_unknown(question, limit, value):
    result = getattr(timeveil.parse(ENDLESS), question)(**{limit: value})
    assert (result.problem, result.verdict, result.flag) == ("p", "unknown", f"`{limit}=`")


def test_the_limit_on_memory_leaves_out_what_the_process_holds():
    held = b"x" * (100 << 20)
    assert timeveil.load(FIXTURES / "login.tpa").synth(max_memory="64M").verdict == "supervisor"
    script = f"import timeveil; print(timeveil.parse({ENDLESS!r}).explore(max_memory='8M').flag)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "`max_memory=`\n"
    del held


def test_other_threads_run_meanwhile_and_a_signal_stops_the_work():
    # Only a thread that gets the GIL can send the signal.
    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    model, start = timeveil.parse(ENDLESS), time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        model.check(**BOUNDLESS)
    assert time.monotonic() - start < 60
    deadline = time.monotonic() + 30
    while is_busy():
        assert time.monotonic() < deadline, "the work goes on"
    assert model.check(horizon=3).horizon == 3


def is_busy():
    before = time.process_time()
    time.sleep(0.1)
    return time.process_time() - before > 0.005


@pytest.mark.skipif(os.name != "posix", reason="needs a named pipe")
def test_ctrl_c_ends_a_read_that_blocks():
    os.mkfifo("pipe.tpa")
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
        timeveil.load("pipe.tpa")
    Path("pipe.tpa").write_text("")


def subsets(threads):
    moves = [(0, "a", 0), (0, "b", 0), (0, "a", 1)]
    moves += [(n, event, n + 1) for n in range(1, 13) for event in "ab"]
    return timeveil.Automaton(moves, 0).determinize(threads=threads)


@pytest.mark.skipif(os.name != "posix", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_work_goes_on_after_a_fork_and_on_any_number_of_threads():
    first = subsets(2)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map_async(subsets, [1, 3]).get(60) == [first, first]
    assert first.states == 1 << 13


def test_the_program_does_not_wait_for_the_rest_of_the_package():
    script = "import sys, timeveil.__main__; print('timeveil._model' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"
    assert {"load", "Pacer"} <= set(dir(timeveil)) and not hasattr(timeveil, "lod")


def test_the_program_has_its_exit_codes():
    pin = FIXTURES / "pin.tpa"
    runs = [["synth", pin], ["check", pin], ["chekc"], ["check", pin, "--max-states", "2"]]
    assert [program(*it).returncode for it in runs] == [0, 1, 2, 3]
    assert program("explore", "-", input="P = a.P;").returncode == 0
    version = subprocess.check_output([sys.executable, "-m", "timeveil", "--version"], text=True)
    assert version == f"timeveil {timeveil.__version__}\n"


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_ctrl_c_makes_the_program_say_unknown():
    first = "problem first { plant Q; secret S; attacker O; } Q = h.l.0 + l.0;"
    Path("endless.tpa").write_text(first + ENDLESS)
    command = [PROGRAM, "check", "endless.tpa", "--json", "--timeout", "60"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as run:
        assert '"first"' in run.stdout.readline()
        # While the program writes, Ctrl-C kills it.
        time.sleep(1)
        run.send_signal(signal.SIGINT)
        output, errors = run.communicate()
    assert (run.returncode, errors) == (3, "")
    assert '"unknown"' in output and "--timeout" not in output
