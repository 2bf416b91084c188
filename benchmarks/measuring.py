"""Times whole processes, checks their answers and prints the results as Markdown tables.

This module imports nothing large, because the peak memory of a process starts from that of its parent.
"""

import json
import os
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

FUZZYGEN = [sys.executable, "-m", "fuzzygen"]
NO_PLAN_CODE = 4
"""fuzzygen exits with this code if its solver fails, or finds no plan in time."""
TOLERANCE = 2e-6
"""Two costs agree if they differ by no more than this share."""


@dataclass(frozen=True)
class Measured:
    """The wall time, peak memory, standard output and exit code of one process."""

    seconds: float
    megabytes: float
    output: str
    code: int


@dataclass(frozen=True)
class Run:
    """One `fuzzygen run`. Its `result` is what `--json` printed, or None if it found no plan."""

    seconds: float
    megabytes: float
    result: dict | None

    @property
    def status(self) -> str:
        """The status that fuzzygen gave, or "no plan"."""
        if self.result is None:
            return "no plan"
        return self.result["status"]

    @property
    def is_proved(self) -> bool:
        """Whether fuzzygen proved its answer optimal."""
        return self.status == "optimal"

    @property
    def z_plus_plan(self) -> dict | None:
        """The plan for the high demand, or None if there is none."""
        if self.result is None:
            return None
        return self.result["plans"]["z_plus"]

    def widest_gap(self) -> str:
        """Return the widest optimality gap of the three plans as text, or say what is missing."""
        if self.result is None:
            return "no plan"
        gaps = [plan["gap"] for plan in self.result["plans"].values() if plan is not None]
        if len(gaps) < 3:
            return f"{len(gaps)} of 3 plans"
        if None in gaps:
            return "no bound"
        return f"{max(gaps):.3%}"

    def outcome(self) -> str:
        """Return "proved", or else the widest gap."""
        if self.is_proved:
            return "proved"
        return self.widest_gap()


def measure(*command: object, repeats: int = 1, allowed_codes: Collection[int] = (0,)) -> Measured:
    """Run a command and measure the whole process. Of several repeats, return the one with the median time."""
    words = [str(word) for word in command]
    runs = [_measure_once(words, allowed_codes) for _ in range(repeats)]
    return median_run(runs)


def median_run(runs: list[Measured]) -> Measured:
    """Return the run with the median time."""
    by_time = sorted(runs, key=lambda run: run.seconds)
    return by_time[len(runs) // 2]


def _measure_once(words: list[str], allowed_codes: Collection[int]) -> Measured:
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        started = time.perf_counter()
        process = subprocess.Popen(words, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        code = os.waitstatus_to_exitcode(status)
        # Popen did not wait for the process itself, so it must be told that the process has ended.
        process.returncode = code
        errors.seek(0)
        messages = errors.read().decode(errors="replace")
        require(code in allowed_codes, f"`{shlex.join(words)}` ended with code {code}.\n{messages}")
        output.seek(0)
        return Measured(seconds, usage.ru_maxrss / 1024, output.read().decode(), code)


def compile_kernels() -> None:
    """Let Numba compile fuzzygen's kernels, which it does once for each installation."""
    measure(sys.executable, "-c", "from fuzzygen.solve.wrappers.compiling import compile_all; compile_all()")


def run_fuzzygen(folder: Path, *options: object) -> Run:
    """Measure `fuzzygen run` on a folder of tables. Then delete the output, which can take a gigabyte."""
    with tempfile.TemporaryDirectory() as out:
        command = [*FUZZYGEN, "run", folder, "--json", "--out", out, *options]
        measured = measure(*command, allowed_codes=(0, NO_PLAN_CODE))
    if measured.code == NO_PLAN_CODE:
        return Run(measured.seconds, measured.megabytes, None)
    return Run(measured.seconds, measured.megabytes, json.loads(measured.output))


def run_peer(script: str, *arguments: object) -> dict:
    """Run one of the scripts beside this module in a process of its own, and return the JSON that it prints."""
    measured = measure(sys.executable, Path(__file__).with_name(script), *arguments)
    return json.loads(measured.output)


def require(holds: bool, fault: str) -> None:
    """End the benchmark with a message, unless the condition holds."""
    if not holds:
        sys.exit(f"FAILED: {fault}")


def require_agreement(name: str, cost: float | None, bound: float | None, peer: dict) -> None:
    """End the benchmark if one side has a plan that costs less than the other side's lower bound."""
    if cost is not None and peer["bound"] is not None:
        slack = TOLERANCE * abs(cost)
        fault = f"{name}: our Z⁺ of {cost} is below the peer's bound of {peer['bound']}."
        require(cost >= peer["bound"] - slack, fault)
    if bound is not None and peer["best"] is not None:
        slack = TOLERANCE * abs(peer["best"])
        fault = f"{name}: our bound of {bound} is above the peer's Z⁺ of {peer['best']}."
        require(bound <= peer["best"] + slack, fault)


def row(*cells: object) -> None:
    """Print one row of a Markdown table, with two decimals for each float."""
    texts = [f"{cell:,.2f}" if isinstance(cell, float) else str(cell) for cell in cells]
    print(f"| {' | '.join(texts)} |", flush=True)


def headings(*cells: str) -> None:
    """Print the first row of a Markdown table, and the rule below it."""
    row(*cells)
    print("|" + "---|" * len(cells), flush=True)
