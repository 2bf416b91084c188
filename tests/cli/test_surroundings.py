"""A run survives its cache and an interrupt, and leaves its caller's process as it was."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest
from helpers import ROOT, figures, solve, start, write

from fuzzygen.solve.backends.worker_process import WorkerProcess
from fuzzygen.solve.lagrange.tree import LagrangianTree
from fuzzygen.solve.wrappers import compiling
from fuzzygen.solve.wrappers.compiling import Kernels, StandInStrategy
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import SolverError

pytestmark = pytest.mark.slow

LARGE = ROOT / "benchmarks" / "networks" / "large"
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals")
KERNEL = """
from fuzzygen.solve.kernels.compiled import compiled

@compiled
def double(number):
    return 2 * number
"""


def python(program, **environment):
    command = [sys.executable, "-c", program]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | environment, timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def call_kernel(prelude=""):
    """Returns its result, and how often it came from the cache."""
    program = f"{prelude}\nfrom kernel import double\nprint(double(21), len(double.stats.cache_hits))"
    return python(program, NUMBA_CACHE_DIR="cache")


def with_middle_byte_changed(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 0xFF]) + content[middle + 1 :]


@pytest.mark.parametrize(("pattern", "damage"), [("*.nbi", lambda _: b""), ("*.nbc", with_middle_byte_changed)])
@pytest.mark.lowest
def test_a_damaged_cache_is_compiled_again_and_mended(pattern, damage):
    Path("kernel.py").write_text(KERNEL)
    call_kernel()
    (file,) = Path("cache").rglob(pattern)
    file.write_bytes(damage(file.read_bytes()))
    assert call_kernel() == ["42", "0"]
    assert call_kernel() == ["42", "1"]


@posix
def test_a_cache_with_no_room_is_done_without():
    Path("kernel.py").write_text(KERNEL)
    assert call_kernel("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))") == ["42", "0"]
    assert not list(Path("cache").rglob("*.nbc"))


def single_sources():
    """Large enough for the Lagrangian search."""
    plants = range(10)
    customers = range(32)
    lanes = [[f"P{i}", f"C{j}", (7 * i + 13 * j) % 41 + 5 + i * j / 100] for i in plants for j in customers]
    return write(
        {
            "plants": [["plant", "capacity", "fixed_cost"], *([f"P{i}", 400, 900 + 37 * i] for i in plants)],
            "customers": [["customer", "single_source"], *([f"C{j}", "yes"] for j in customers)],
            "demand": [["customer", "low", "high"], *([f"C{j}", 10 + j % 7, 20 + j % 5] for j in customers)],
            "direct": [["plant", "customer", "cost"], *lanes],
        }
    )


@pytest.fixture
def first_run():
    """Starts commands with an empty cache. The compiling that they leave behind is stopped afterwards."""
    cache = Path("cache").absolute()
    yield lambda *arguments: start(*arguments, env=os.environ | {"NUMBA_CACHE_DIR": str(cache)})
    for environment in Path("/proc").glob("[0-9]*/environ"):
        with suppress(OSError):
            if f"NUMBA_CACHE_DIR={cache}\0".encode() in environment.read_bytes():
                os.kill(int(environment.parent.name), signal.SIGKILL)


def test_a_first_run_answers_before_the_kernels_are_compiled(first_run):
    network = single_sources()
    output, errors = first_run("run", network, "--json").communicate(timeout=120)
    assert "Compiling the search" in errors
    assert not list(Path("cache").rglob("*fix_arcs*.nbc"))
    assert figures(json.loads(output)) == pytest.approx(figures(solve(network)), rel=1e-4)


@posix
def test_ctrl_c_does_not_wait_for_the_compiling(first_run):
    scenarios = write({"scenarios": "scenario,table,column,scale\nDear,direct,cost,2"}) / "scenarios.csv"
    process = first_run("compare", single_sources(), scenarios)
    assert "Compiling the search" in process.stderr.readline()
    process.send_signal(signal.SIGINT)
    _, errors = process.communicate(timeout=60)
    assert process.returncode == 130
    assert "Traceback" not in errors
    assert not list(Path("cache").rglob("*fix_arcs*.nbc"))


class SlowKernels(Kernels):
    """The real kernels, whose compiling seems to take this long."""

    def __init__(self, seconds):
        super().__init__("fuzzygen.solve.lagrange.strategy")
        self._seconds = seconds

    def start(self, _):
        self._compiler = subprocess.Popen([sys.executable, "-c", f"import time; time.sleep({self._seconds})"])


def test_the_wait_for_the_kernels_counts_against_no_deadline():
    kernels = SlowKernels(1.5)
    whole = SolveControl().within(1)
    share = whole.share(0.6)
    kernels.start(share)
    kernels.wait_until_loaded(share)
    assert kernels.are_loaded
    assert not whole.is_over


def test_the_time_kept_for_explanations_can_go_to_a_first_plan():
    whole = SolveControl().within(100).reserving(5)
    first = whole.share_with_reserve(0.6)
    assert first.seconds_left == pytest.approx(57, abs=1)
    assert first.including_reserve().deadline == pytest.approx(whole.including_reserve().deadline)


def test_the_compiled_search_takes_over_from_its_stand_in(monkeypatch):
    network = single_sources()
    expected = figures(solve(network))
    monkeypatch.setattr(compiling, "LAGRANGE", SlowKernels(1))
    cheapest = StandInStrategy.cheapest
    search = LagrangianTree.search
    levels = []

    def slowly(strategy, level, *rest):
        solved = cheapest(strategy, level, *rest)
        strategy._kernels._compiler.wait()
        return solved

    def record_level(tree, *arguments, **keywords):
        levels.append(tree._level)
        return search(tree, *arguments, **keywords)

    monkeypatch.setattr(StandInStrategy, "cheapest", slowly)
    monkeypatch.setattr(LagrangianTree, "search", record_level)
    assert figures(solve(network)) == pytest.approx(expected, rel=1e-4)
    assert 1 in levels


@posix
def test_an_interrupt_in_python_leaves_nothing_running():
    program = f"""
import os, signal, threading, fuzzygen
from fuzzygen.solve.backends import worker_process

def interrupt_soon(call, *arguments, begin=worker_process.WorkerProcess.__init__):
    begin(call, *arguments)
    threading.Timer(2, os.kill, (os.getpid(), signal.SIGINT)).start()

worker_process.WorkerProcess.__init__ = interrupt_soon
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    fuzzygen.run({str(LARGE)!r}, fuzzygen.Options(strategy="direct", out="o"))
except KeyboardInterrupt:
    print(sum(thread.name == "highs" for thread in threading.enumerate()))
try:
    os.waitpid(-1, os.WNOHANG)
except ChildProcessError:
    print("childless")
"""
    assert python(program) == ["0", "childless"]


@pytest.mark.lowest
def test_the_caller_can_use_highs_before_and_after_a_run():
    program = """
import fuzzygen, highspy

def solve(threads):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", threads)
    highs.addVariable(0, 1)
    print(highs.run().name)

tables = {"plants": [{"plant": "M"}], "direct": [{"cost": 2}], "demand": [{"customer": "S", "low": 4, "high": 6}]}
for threads in 37, 3:
    print(fuzzygen.run(tables, fuzzygen.Options(threads=2)).z_star)
    solve(threads)
"""
    assert python(program) == ["10.0", "kOk", "10.0", "kOk"]


def die(_):
    os._exit(1)


def test_a_solver_process_that_dies_is_an_error_and_not_a_hang():
    call = WorkerProcess(die)
    deadline = time.monotonic() + 60
    with pytest.raises(SolverError, match="died"):
        while time.monotonic() < deadline:
            call.wait(1)
    call.close()
