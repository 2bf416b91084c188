"""Runs a solver's process so that it never outlives the request."""

import contextlib
import os
import shutil
import signal
import subprocess
import time
from collections.abc import Sequence
from functools import cache

from fuzzygen.solvers.interface import Request

_SECONDS_TO_OBEY = 1.0
_SECONDS_OVERTIME = 3.0


@cache
def banner(program: str, *arguments: str) -> str | None:
    """What an installed program prints about itself."""
    if shutil.which(program) is None:
        return None
    try:
        done = subprocess.run([program, *arguments], capture_output=True, stdin=subprocess.DEVNULL, timeout=20)
    except (OSError, subprocess.TimeoutExpired):
        return None
    return done.stdout.decode(errors="replace")


def run(command: Sequence[str], request: Request) -> int | None:
    """The exit code, or None if the process had to be stopped. Its output goes to the log."""
    watch = request.watch
    with request.log.open("ab") as log:
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
    try:
        while not watch.stop.is_set() and time.monotonic() < watch.deadline + _SECONDS_OVERTIME:
            with contextlib.suppress(subprocess.TimeoutExpired):
                code = process.wait(0.1)
                return None if watch.stop.is_set() else code
        # On an interrupt most solvers save their best plan.
        process.send_signal(signal.SIGINT if os.name == "posix" else signal.SIGTERM)
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(_SECONDS_TO_OBEY)
        return None
    finally:
        process.kill()
        process.wait()


def last_words(request: Request, code: int) -> str:
    """Why a process gave no solution, as far as its log tells."""
    lines = [line.strip() for line in request.log.read_text(errors="replace").splitlines() if line.strip()]
    errors = [line for line in lines if "error" in line.lower()]
    ending = f"it was killed by signal {-code}" if code < 0 else f"it ended with code {code} and no solution"
    return f"{ending} ({(errors or lines)[-1][:200]})" if lines else ending
