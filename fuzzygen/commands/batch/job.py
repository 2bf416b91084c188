"""Describes one scenario as it travels to a worker, and solves it there."""

import hashlib
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, fields, is_dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from fuzzygen import __version__
from fuzzygen.commands import run
from fuzzygen.files.output.folder import OutputFolder
from fuzzygen.fuzzy.method.context import prepare_solving
from fuzzygen.fuzzy.option_checks import apply_options
from fuzzygen.fuzzy.problem import Problem
from fuzzygen.model.naming import in_labels
from fuzzygen.network.data.network import Network
from fuzzygen.network.insight.explained import ExplainedAnswer
from fuzzygen.network.insight.gather import with_insight
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.report.as_json import result_dict
from fuzzygen.report.studies.compare import NAMED_MESSAGE_KEY
from fuzzygen.support.control import SolveControl
from fuzzygen.support.disk import scratch_folder
from fuzzygen.support.errors import FuzzygenError, InfeasibleError
from fuzzygen.support.options import Options

SECONDS_A_POLL = 0.05
_SHARE_FOR_SOLVING = 0.9  # The rest of a time limit is for starting the workers and for the report.

Outcome = dict[str, Any]
"""An outcome is what `run --json` prints, less the questions. With no plan, it is a status and a message."""


@dataclass(frozen=True)
class ScenarioJob:
    """A job is everything that a worker needs to solve one scenario. It has no path in it."""

    instance: Network
    options: Options
    templates: Mapping[str, bytes]
    """This is the content of each of the user's templates, by its name within their folder."""

    def fingerprint(self) -> str:
        """Return a digest that is equal for jobs that must have the same answer."""
        options = replace(self.options, time_limit=None, threads=None)
        digest = hashlib.sha256(__version__.encode())
        for part in _as_bytes(replace(self, options=options)):
            digest.update(part + b"\0")
        return digest.hexdigest()[:20]


def _as_bytes(value: object) -> Iterator[bytes]:
    """Yield every name and every figure within a value, in a fixed order."""
    if is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, Mapping):
        for name, item in value.items():
            yield name.encode()
            yield from _as_bytes(item)
    elif isinstance(value, np.ndarray):
        yield value.tobytes()
    else:
        yield repr(value).encode()


def seconds_for_job(control: SolveControl, *, workers: int, jobs_left: int) -> float:
    """Return the time limit for one job, so that all those that are left can have a turn."""
    return _SHARE_FOR_SOLVING * control.seconds_left * min(workers / jobs_left, 1)


def failure(error: FuzzygenError) -> Outcome:
    """Return the outcome of a job that ended in an error."""
    if not isinstance(error, InfeasibleError):
        return {"status": "failed", "message": str(error), "exit_code": error.exit_code}
    # The JSON has the data's own labels, and the reports show people's names for them.
    message = in_labels(error.args[0])
    outcome = {"status": "infeasible", "message": message, "exit_code": error.exit_code}
    if message != str(error):
        outcome[NAMED_MESSAGE_KEY] = str(error)
    return outcome


def unsolved(status: str) -> Outcome:
    """Return the outcome of a job that the time limit or Ctrl-C left without a plan."""
    return {"status": status, "message": "Not solved. Run the command again."}


def solve_job(job: ScenarioJob, seconds: float, should_stop: Callable[[], bool]) -> Outcome:
    """Solve a job in a temporary folder. It ends with its best plan after `seconds`, or once `should_stop` is true."""
    with scratch_folder() as scratch, OutputFolder(scratch / "out") as folder, _stopping_when(should_stop) as control:
        options = replace(job.options, templates=_unpack_templates(job.templates, scratch / "templates"))
        try:
            network = replace(job.instance, measure=options.measure)
            problem = apply_options(NetworkProblem("scenario", network, options.formulation), options)
            outcome = result_dict(solve_problem(problem, folder, options, control.within(seconds)))
        except FuzzygenError as error:
            return failure(error)
        except KeyboardInterrupt:  # The job was stopped before its first plan.
            return unsolved("interrupted")
    # A worker never sees the input's questions, so an empty list would mislead. The study lists them once.
    del outcome["questions"]
    return outcome


def solve_problem(problem: Problem, folder: OutputFolder, options: Options, control: SolveControl) -> ExplainedAnswer:
    """Take the steps of `run` that lie between formulating and reporting."""
    files = run.write_models(problem, folder, options)
    context = prepare_solving(files, options, control)
    answer = run.solve(context).audit()
    return with_insight(answer, context, context.control)


def _unpack_templates(templates: Mapping[str, bytes], folder: Path) -> Path | None:
    """Write the templates into a folder and return it, or return None if there are none."""
    for name, content in templates.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return folder if templates else None


@contextmanager
def _stopping_when(should_stop: Callable[[], bool]) -> Iterator[SolveControl]:
    """Provide a control that a thread stops as soon as `should_stop` is true."""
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
