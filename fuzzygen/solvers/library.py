"""Solvers that are Python packages. Each runs in a process of its own, so a crash or a hang stays there."""

import importlib.metadata
import json
import math
import signal
import sys
import tempfile
from abc import abstractmethod
from dataclasses import asdict, dataclass
from importlib import import_module
from pathlib import Path

from fuzzygen.solvers import process
from fuzzygen.solvers.interface import Request, Solution, Solver


@dataclass(frozen=True)
class Job:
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
    def solve_here(self, job: Job) -> Solution: ...

    @abstractmethod
    def script(self, gap: float) -> str:
        """Python that solves the file `sys.argv[1]` into the file `sys.argv[2]`."""

    def version(self) -> str | None:
        try:
            return importlib.metadata.version(self.package)
        except importlib.metadata.PackageNotFoundError:
            return None

    def command(self, model: str, solution: str, gap: float) -> list[str]:
        return ["python", "-c", f"import sys, {self.package} as s; {self.script(gap)}", model, solution]

    def _solve(self, request: Request) -> Solution:
        seconds = min(request.watch.left, 1e9)
        job = Job(str(request.model), seconds, request.gap, request.threads, dict(request.start), request.careful)
        with tempfile.TemporaryDirectory() as folder:
            asked, answered = Path(folder, "job.json"), Path(folder, "solution.json")
            asked.write_text(json.dumps(asdict(job)))
            # -P keeps a file in the user's folder from being imported in place of a package.
            code = process.run([sys.executable, "-P", "-m", __name__, self.name, str(asked), str(answered)], request)
            if not answered.exists():
                if code is None:
                    return Solution("stopped")
                raise self.failure(request, process.last_words(request, code))
            answer = json.loads(answered.read_text())
        if "error" in answer:
            raise self.failure(request, answer["error"])
        return Solution(**answer)


def finite(bound: float) -> float:
    """Solvers write an absent bound as a very large number."""
    return bound if abs(bound) < 1e19 else math.nan


def _serve(name: str, asked: str, answered: str) -> None:
    # The solvers catch an interrupt while they search; outside that, it must not lose their answer.
    signal.signal(signal.SIGINT, lambda *_: None)
    solver: LibrarySolver = import_module(f"{__package__}.{name}").SOLVER
    try:
        answer = asdict(solver.solve_here(Job(**json.loads(Path(asked).read_text()))))
    except Exception as error:
        answer = {"error": str(error) or type(error).__name__}
        print(answer["error"])
    draft = Path(answered + ".part")
    draft.write_text(json.dumps(answer))
    draft.replace(answered)


if __name__ == "__main__":
    _serve(*sys.argv[1:])
