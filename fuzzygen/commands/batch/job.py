"""One scenario, as it travels to a worker and is solved there."""

import hashlib
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any

import numpy as np

from fuzzygen import __version__
from fuzzygen.commands.run import solve
from fuzzygen.files.folder import Folder
from fuzzygen.fuzzy.files.model_files import ModelFiles
from fuzzygen.fuzzy.option_checks import as_asked
from fuzzygen.model.naming import in_labels
from fuzzygen.network.data.network import Network
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.report.as_json import result_dict
from fuzzygen.report.studies.compare import NAMED_MESSAGE
from fuzzygen.support.control import SolveControl
from fuzzygen.support.disk import scratch_folder
from fuzzygen.support.errors import FuzzygenError, InfeasibleError
from fuzzygen.support.options import Options

SECONDS_A_POLL = 0.05

Outcome = dict[str, Any]
"""What `run --json` prints, less the questions; or a status of infeasible or failed, with a message."""


@dataclass(frozen=True)
class ScenarioJob:
    """Everything that a worker needs, with no path in it."""

    instance: Network
    options: Options
    templates: Mapping[str, bytes]

    def fingerprint(self) -> str:
        """Equal for jobs that must have the same answer."""
        digest = hashlib.sha256(__version__.encode())
        for part in _parts(replace(self, options=replace(self.options, time_limit=None, threads=None))):
            digest.update(part + b"\0")
        return digest.hexdigest()[:20]


def _parts(thing: object) -> Iterator[bytes]:
    if is_dataclass(thing):
        thing = {field.name: getattr(thing, field.name) for field in fields(thing)}
    if isinstance(thing, Mapping):
        for name, value in thing.items():
            yield from (name.encode(), *_parts(value))
    else:
        yield thing.tobytes() if isinstance(thing, np.ndarray) else repr(thing).encode()


def failure(error: FuzzygenError) -> Outcome:
    status = "infeasible" if isinstance(error, InfeasibleError) else "failed"
    message = in_labels(error.args[0]) if isinstance(error, InfeasibleError) else str(error)
    outcome = {"status": status, "message": message, "exit_code": error.exit_code}
    if message != str(error):
        outcome[NAMED_MESSAGE] = str(error)
    return outcome


def unsolved(status: str) -> Outcome:
    return {"status": status, "message": "Not solved. Run the command again."}


def solve_job(job: ScenarioJob, seconds: float, should_stop: Callable[[], bool]) -> Outcome:
    with scratch_folder() as scratch, Folder(scratch / "out") as folder, _polling(should_stop) as control:
        for name, content in job.templates.items():
            (scratch / "templates" / name).parent.mkdir(parents=True, exist_ok=True)
            (scratch / "templates" / name).write_bytes(content)
        options = replace(job.options, templates=scratch / "templates" if job.templates else None)
        try:
            problem = NetworkProblem("scenario", replace(job.instance, measure=options.measure), options.formulation)
            files = ModelFiles(as_asked(problem, options), options, folder)
            outcome = result_dict(solve(files, options, control.within(seconds)))
            # A worker never sees the input's questions, so an empty list would mislead. The study lists them once.
            del outcome["questions"]
            return outcome
        except FuzzygenError as error:
            return failure(error)
        except KeyboardInterrupt:  # it was stopped before its first plan
            return unsolved("interrupted")


@contextmanager
def _polling(should_stop: Callable[[], bool]) -> Iterator[SolveControl]:
    control = SolveControl()

    def poll() -> None:
        while not control.stop.wait(SECONDS_A_POLL):
            if should_stop():
                control.stop.set()

    threading.Thread(target=poll, daemon=True).start()
    try:
        yield control
    finally:
        control.stop.set()
