"""A process for each job, so that one which crashes takes no other with it.

These are plain subprocesses. `multiprocessing` would run the user's own script again in each, and needs a guard
that a notebook's or an analyst's script does not have.
"""

import json
import math
import pickle
import subprocess
import time
from collections.abc import Iterator, Mapping
from pathlib import Path

from fuzzygen.commands.batch.job import SECONDS_A_POLL, Outcome, ScenarioJob, failure, solve_job
from fuzzygen.solve.backends.process import APART, STOP_FILE, python_calling, stop_check
from fuzzygen.support.control import SolveControl
from fuzzygen.support.disk import scratch_folder, write_text
from fuzzygen.support.errors import SolverError

_SECONDS_TO_OBEY = 30


def solve(jobs: Mapping[str, ScenarioJob], processes: int, control: SolveControl) -> Iterator[tuple[str, Outcome]]:
    waiting, running, give_up = list(jobs), dict[str, "subprocess.Popen[bytes]"](), math.inf
    with scratch_folder() as folder:
        try:
            while (running or (waiting and not control.over)) and time.monotonic() < give_up:
                while waiting and len(running) < processes and not control.over:
                    seconds = 0.9 * control.left * min(processes / (len(waiting) + len(running)), 1)
                    key = waiting.pop(0)
                    running[key] = _started(folder, key, jobs[key], seconds)
                if control.stop.is_set() and give_up == math.inf:
                    give_up = time.monotonic() + _SECONDS_TO_OBEY
                    (folder / STOP_FILE).touch()
                time.sleep(SECONDS_A_POLL)
                for key in [key for key, process in running.items() if process.poll() is not None]:
                    del running[key]
                    yield key, _outcome(folder / f"{key}.json")
        finally:
            for process in running.values():
                process.kill()
                process.wait()


def _started(folder: Path, key: str, job: ScenarioJob, seconds: float) -> "subprocess.Popen[bytes]":
    (folder / key).write_bytes(pickle.dumps((job, seconds)))
    return subprocess.Popen(
        python_calling(__name__, "serve", key), cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, **APART
    )


def _outcome(answer: Path) -> Outcome:
    if answer.exists():
        return dict(json.loads(answer.read_text(encoding="utf-8")))
    return failure(SolverError("Its process died, perhaps for lack of memory. Try fewer --jobs."))


def serve(key: str) -> None:
    """A worker's process."""
    job, seconds = pickle.loads(Path(key).read_bytes())
    write_text(Path(f"{key}.json"), json.dumps(solve_job(job, seconds, stop_check())))
