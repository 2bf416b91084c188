"""Solvers that are Python packages. Each runs in a process of its own, so a crash or a hang stays there."""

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
from fuzzygen.solve.backends.interface import Request, Solution, Solver
from fuzzygen.support.disk import write_text

_JOB_FILE, _ANSWER_FILE = "job.json", "solution.json"


@dataclass(frozen=True)
class SolverJob:
    """A request as it crosses to the solver's process."""

    model: str
    seconds: float
    gap: float
    threads: int | None
    start: dict[str, float]
    careful: bool


class LibrarySolver(Solver):
    package: str

    def __init__(self) -> None:
        self.how_to_get = f"pip install {self.package}"

    @abstractmethod
    def solve_here(self, job: SolverJob) -> Solution:
        """Solve in this process, with the search inside `interruptible`."""

    @abstractmethod
    def script(self, gap: float) -> str:
        """Python that solves the file `sys.argv[1]` into the file `sys.argv[2]`."""

    def version(self) -> str | None:
        try:
            return importlib.metadata.version(self.package)
        except importlib.metadata.PackageNotFoundError:
            return None

    def command(self, model: str, solution: str, gap: float) -> list[str]:
        return [sys.executable, "-c", f"import sys, {self.package} as s; {self.script(gap)}", model, solution]

    def _solve(self, request: Request) -> Solution:
        seconds = min(request.control.left, 1e9)
        job = SolverJob(request.model.name, seconds, request.gap, request.threads, dict(request.start), request.careful)
        with process.workplace(request) as folder:
            answered = folder / _ANSWER_FILE
            (folder / _JOB_FILE).write_text(json.dumps(asdict(job)), encoding="utf-8")
            code = process.run(
                process.python_calling(__name__, "serve", self.name), folder, request, reads_stop_file=True
            )
            if not answered.exists():
                if code is None:
                    return Solution("stopped")
                raise self.failure(request, process.last_words(request, code))
            answer = json.loads(process.text_of(answered))
        if "error" in answer:
            raise self.failure(request, answer["error"])
        return Solution(**answer)


def finite(bound: float) -> float:
    """Solvers write an absent bound as a very large number."""
    return bound if abs(bound) < 1e19 else math.nan


@contextmanager
def interruptible(interrupt: Callable[[], object]) -> Iterator[None]:
    """Calls `interrupt` once a stop is asked for or the parent dies; and again, in case the search had not begun."""
    done, is_asked = threading.Event(), process.stop_check()

    def listen() -> None:
        while not done.wait(0.05):
            if is_asked():
                with suppress(Exception):
                    interrupt()

    listener = threading.Thread(target=listen, daemon=True)
    listener.start()
    try:
        yield
    finally:
        done.set()
        listener.join()


def serve(name: str) -> None:
    """The solver's process."""
    solver: LibrarySolver = import_module(f"{__package__}.{name}").SOLVER
    try:
        answer = asdict(solver.solve_here(SolverJob(**json.loads(process.text_of(Path(_JOB_FILE))))))
    except Exception as error:
        answer = {"error": str(error) or type(error).__name__}
        print(ascii(answer["error"]))
    write_text(Path(_ANSWER_FILE), json.dumps(answer))
