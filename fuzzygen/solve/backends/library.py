"""Solvers that are Python packages. Each runs in a process of its own, so that a crash or a hang stays there.

The two processes share a scratch folder. The parent writes the job there as JSON, and the child writes its answer.
"""

import importlib.metadata
import json
import math
import sys
import threading
from abc import abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from importlib import import_module
from pathlib import Path

from fuzzygen.solve.backends import process
from fuzzygen.solve.backends.interface import Solver, SolverRequest, SolverResponse
from fuzzygen.support.disk import write_text

_JOB_FILE = "job.json"
_ANSWER_FILE = "solution.json"
_POLL_SECONDS = 0.05
_ABSENT_BOUND = 1e19  # solvers write a bound that they do not have as a number beyond this


@dataclass(frozen=True)
class SolverJob:
    """A `SolverRequest` as it is sent to the solver's process.

    Attributes:
        model: The name of the model file, which is in that process's working folder.
        seconds: The time limit, which is always finite.
    """

    model: str
    seconds: float
    gap: float
    threads: int | None
    start: dict[str, float]
    careful: bool


class LibrarySolver(Solver):
    """An adapter for a solver that is a Python package.

    A subclass must supply `name`, `package`, `solve_here` and `script`. It may rely on `solve_here` being called in a
    new process, whose output goes to the log, and on any exception there reaching the user as a `SolverError`.

    Attributes:
        package: The name under which the solver is both installed and imported.
    """

    package: str

    def __init__(self) -> None:
        self.how_to_get = f"pip install {self.package}"

    @abstractmethod
    def solve_here(self, job: SolverJob) -> SolverResponse:
        """Import the package and solve the job in this process, with the search inside `interruptible`."""

    @abstractmethod
    def script(self, gap: float) -> str:
        """Return one line of Python that solves the file `sys.argv[1]` into the file `sys.argv[2]`.

        The line may use `sys`, and the package under the name `s`.
        """

    def version(self) -> str | None:
        """Return the package's version without importing it, or None if it is not installed."""
        try:
            return importlib.metadata.version(self.package)
        except importlib.metadata.PackageNotFoundError:
            return None

    def command(self, model: str, solution: str, gap: float) -> list[str]:
        """Return a Python command that runs `script` on the two files."""
        return [sys.executable, "-c", f"import sys, {self.package} as s; {self.script(gap)}", model, solution]

    def _solve(self, request: SolverRequest) -> SolverResponse:
        job = SolverJob(
            model=request.model.name,
            seconds=min(request.control.seconds_left, process.LONGEST_TIME_LIMIT),
            gap=request.gap,
            threads=request.threads,
            start=dict(request.start),
            careful=request.careful,
        )
        with process.working_folder(request) as folder:
            (folder / _JOB_FILE).write_text(json.dumps(asdict(job)), encoding="utf-8")
            command = process.python_command(__name__, "serve", self.name)
            exit_code = process.run(command, folder, request, reads_stop_file=True)
            answer_file = folder / _ANSWER_FILE
            if not answer_file.exists():
                if exit_code is None:
                    return SolverResponse("stopped")
                raise self.failure(request, process.cause_of_failure(request, exit_code))
            answer = json.loads(process.read_output(answer_file))
        if "error" in answer:
            raise self.failure(request, answer["error"])
        return SolverResponse(**answer)


def bound_or_nan(bound: float) -> float:
    """Return a solver's bound, or nan if it is the very large number by which a solver says that it has none."""
    return bound if abs(bound) < _ABSENT_BOUND else math.nan


@contextmanager
def interruptible(interrupt: Callable[[], object]) -> Iterator[None]:
    """Call `interrupt` from another thread once the parent process asks for a stop, or dies.

    The call is repeated until the block ends, in case the search had not yet begun.
    """
    has_ended = threading.Event()
    should_stop = process.stop_check()

    def watch() -> None:
        while not has_ended.wait(_POLL_SECONDS):
            if should_stop():
                with suppress(Exception):
                    interrupt()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        has_ended.set()
        watcher.join()


def serve(name: str) -> None:
    """Solve the job in the working folder with the named solver. This is the main function of the solver's process."""
    solver: LibrarySolver = import_module(f"{__package__}.{name}").SOLVER
    try:
        job = SolverJob(**json.loads(process.read_output(Path(_JOB_FILE))))
        answer = asdict(solver.solve_here(job))
    except Exception as error:
        answer = {"error": str(error) or type(error).__name__}
        print(ascii(answer["error"]))  # for the log
    write_text(Path(_ANSWER_FILE), json.dumps(answer))
