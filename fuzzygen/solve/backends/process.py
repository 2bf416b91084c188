"""Runs a solver's process so that it never outlives the request."""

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
from fuzzygen.solve.backends.interface import Request
from fuzzygen.support import host
from fuzzygen.support.disk import scratch_folder

STOP_FILE = "stop"
"""Made in the solver's folder to ask it to stop. Unlike a signal, that works on Windows too."""
_SECONDS_TO_OBEY = 20  # CBC finishes its round of heuristics, and undoes its preprocessing, before it writes a plan
_NEW_PROCESS_GROUP = 0x200  # subprocess names it only on Windows
_SECONDS_OVERTIME = 3.0
APART: dict[str, Any] = {"creationflags": _NEW_PROCESS_GROUP} if os.name == "nt" else {"process_group": 0}
"""Keeps a process that reads the stop file from hearing Ctrl-C, on which Xpress drops its plan."""


def python_calling(module: str, function: str, argument: str) -> list[str]:
    """The process starts in another folder, so it is told where this one found its packages."""
    places = [str(Path(entry).absolute()) for entry in sys.path if entry] + [str(Path(fuzzygen.__file__).parents[1])]
    return [
        sys.executable,
        "-c",
        f"import sys; sys.path[:] = {places!a}; from {module} import {function} as f; f({argument!a})",
    ]


def stop_check() -> Callable[[], bool]:
    """For such a process: whether it was asked to stop, or its parent has died."""
    parent = os.getppid()
    return lambda: Path(STOP_FILE).exists() or os.getppid() != parent


@cache
def banner(program: str, *arguments: str) -> str | None:
    """What an installed program prints about itself."""
    if (found := shutil.which(program)) is None:
        return None
    try:
        done = subprocess.run([found, *arguments], capture_output=True, stdin=subprocess.DEVNULL, timeout=20)
    except (OSError, subprocess.TimeoutExpired):
        return None
    return done.stdout.decode(errors="replace")


@contextlib.contextmanager
def workplace(request: Request) -> Iterator[Path]:
    """A folder with the model in it. Run there, a solver sees only plain names, whatever accents the paths have."""
    with scratch_folder() as folder:
        try:
            (folder / request.model.name).symlink_to(request.model.absolute())
        except OSError:  # Windows lets few users make links
            shutil.copyfile(request.model, folder / request.model.name)
        yield folder


def run(command: Sequence[str], folder: Path, request: Request, *, reads_stop_file: bool = False) -> int | None:
    """The exit code, or None if the process had to be stopped. Its output goes to the log."""
    control, program = request.control, Path(shutil.which(command[0]) or command[0]).absolute()
    with request.log.open("ab") as log:
        process = subprocess.Popen(
            [program, *command[1:]],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            **(APART if reads_stop_file else {}),
        )
    try:
        while not control.stop.is_set() and control.clock.now() < control.deadline + _SECONDS_OVERTIME:
            if _ends(process, 0.1):
                return None if control.stop.is_set() else process.returncode
        (folder / STOP_FILE).touch()
        for second in range(_SECONDS_TO_OBEY):
            # CBC forgets a signal that comes early, so it is sent again.
            # On Windows the console has already passed Ctrl-C on, and any other signal kills.
            if not reads_stop_file and not host.WINDOWS:
                process.send_signal(signal.SIGINT)
            if _ends(process, 1):
                break
            if second == 0:
                control.listener.note("Waiting for the solver to hand over its best plan. Ctrl-C gives that up.")
        return None
    finally:
        process.kill()
        process.wait()


def _ends(process: "subprocess.Popen[bytes]", seconds: float) -> bool:
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(seconds)
    return process.returncode is not None


def text_of(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")


def last_words(request: Request, code: int) -> str:
    """Why a process gave no solution, as far as its log tells."""
    lines = [line.strip() for line in text_of(request.log).splitlines() if line.strip()]
    errors = [line for line in lines if "error" in line.lower()]
    ending = f"it was killed by signal {-code}" if code < 0 else f"it ended with code {code} and no solution"
    return f"{ending} ({(errors or lines)[-1][:200]})" if lines else ending


def logged_bound(text: str, *, is_upper: bool) -> float:
    """A log rounds to the nearest. Half a last digit further out, the figure is still a bound."""
    half = 0.5 * 10.0 ** int(Decimal(text).as_tuple().exponent)
    return float(text) + (half if is_upper else -half)
