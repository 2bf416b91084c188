"""Runs a solver's process so that it never outlives the request, and reads what it leaves behind."""

import contextlib
import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

import fuzzygen
from fuzzygen.solve.backends.interface import SolverRequest
from fuzzygen.support import host
from fuzzygen.support.control import ProgressListener
from fuzzygen.support.disk import scratch_folder

STOP_FILE = "stop"
"""A file that is made in a process's folder to ask it to stop. Unlike a signal, that works on Windows too."""

_NEW_PROCESS_GROUP = 0x200  # subprocess names it only on Windows
IN_OWN_PROCESS_GROUP: dict[str, Any] = (
    {"creationflags": _NEW_PROCESS_GROUP} if os.name == "nt" else {"process_group": 0}
)
"""Arguments of `Popen` that keep a process from hearing the user's Ctrl-C, on which Xpress drops its plan."""

LONGEST_TIME_LIMIT = 1e9
"""The seconds that stand for no time limit, where a solver needs a finite number."""

_POLL_SECONDS = 0.1
_SECONDS_OVERTIME = 3.0  # past the deadline, in which a solver may still stop by its own time limit
_SECONDS_TO_OBEY = 20  # CBC finishes its round of heuristics, and undoes its preprocessing, before it writes a plan
_SECONDS_FOR_A_BANNER = 20
_LONGEST_QUOTE = 200  # characters of a log, in a message


def python_command(module: str, function: str, argument: str) -> list[str]:
    """Return the command that starts Python and calls a function of a module with one argument.

    The process may start in another folder, so it is told where this one found its packages.
    """
    search_path = [str(Path(entry).absolute()) for entry in sys.path if entry]
    search_path.append(str(Path(fuzzygen.__file__).parents[1]))
    program = f"import sys; sys.path[:] = {search_path!a}; from {module} import {function} as f; f({argument!a})"
    return [sys.executable, "-c", program]


def stop_check() -> Callable[[], bool]:
    """Return a function that tells a child process whether it has been asked to stop, or its parent has died."""
    parent = os.getppid()
    return lambda: Path(STOP_FILE).exists() or os.getppid() != parent


@cache
def banner(program: str, *arguments: str) -> str | None:
    """Return what a program prints when it is run with these arguments, or None if it cannot be run."""
    executable = shutil.which(program)
    if executable is None:
        return None
    try:
        completed = subprocess.run(
            [executable, *arguments], capture_output=True, stdin=subprocess.DEVNULL, timeout=_SECONDS_FOR_A_BANNER
        )
    except (OSError, subprocess.TimeoutExpired):
        return None
    return completed.stdout.decode(errors="replace")


@contextlib.contextmanager
def working_folder(request: SolverRequest) -> Iterator[Path]:
    """Supply a scratch folder that holds the model file.

    A solver that runs there sees only plain names, whatever accents the user's paths have.
    """
    with scratch_folder() as folder:
        model = folder / request.model.name
        try:
            model.symlink_to(request.model.absolute())
        except OSError:  # Windows lets few users make links
            shutil.copyfile(request.model, model)
        yield folder


def run(command: Sequence[str], folder: Path, request: SolverRequest, *, reads_stop_file: bool = False) -> int | None:
    """Run a solver in a folder, with its output going to the log, until it ends or the request's control does.

    A process that `reads_stop_file` is asked to stop by that file alone. Any other is sent Ctrl-C.

    Returns:
        The exit code, or None if the process was asked to stop.
    """
    control = request.control
    program = Path(shutil.which(command[0]) or command[0]).absolute()
    with request.log.open("ab") as log:
        process = subprocess.Popen(
            [program, *command[1:]],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            **(IN_OWN_PROCESS_GROUP if reads_stop_file else {}),
        )
    try:
        while not control.stop.is_set() and control.clock.now() < control.deadline + _SECONDS_OVERTIME:
            if _ends_within(process, _POLL_SECONDS):
                return None if control.stop.is_set() else process.returncode
        (folder / STOP_FILE).touch()
        # On Windows the console has already passed Ctrl-C on, and any other signal kills.
        _wait_for_last_plan(process, control.listener, send_signal=not reads_stop_file and not host.WINDOWS)
        return None
    finally:
        process.kill()
        process.wait()


def _wait_for_last_plan(process: "subprocess.Popen[bytes]", listener: ProgressListener, *, send_signal: bool) -> None:
    """Give a process that must stop the time to write its best plan."""
    for second in range(_SECONDS_TO_OBEY):
        if send_signal:
            process.send_signal(signal.SIGINT)  # each second, since CBC forgets a signal that comes early
        if _ends_within(process, seconds=1):
            return
        if second == 0:
            listener.note("Waiting for the solver to hand over its best plan. Ctrl-C gives that up.")


def _ends_within(process: "subprocess.Popen[bytes]", seconds: float) -> bool:
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(seconds)
    return process.returncode is not None


def read_output(path: Path) -> str:
    """Return the text of a file that another process wrote, with any bytes that are not UTF-8 replaced."""
    return path.read_text(encoding="utf-8", errors="replace")


def cause_of_failure(request: SolverRequest, exit_code: int) -> str:
    """Return a clause that says why a process gave no solution, with the last error or else last line of its log."""
    if exit_code < 0:
        ending = f"it was killed by signal {-exit_code}"
    else:
        ending = f"it ended with code {exit_code} and no solution"
    lines = [line.strip() for line in read_output(request.log).splitlines() if line.strip()]
    if not lines:
        return ending
    errors = [line for line in lines if "error" in line.lower()]
    last_line = (errors or lines)[-1]
    return f"{ending} ({last_line[:_LONGEST_QUOTE]})"


def logged_bound(text: str, *, is_upper: bool) -> float:
    """Return a bound that a log shows, moved outwards by half its last digit, since the log rounds to the nearest."""
    half_digit = 0.5 * 10.0 ** int(Decimal(text).as_tuple().exponent)
    return float(text) + (half_digit if is_upper else -half_digit)
