"""Solves each job of `compare` in a local process of its own, so that one which crashes takes no other with it.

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

from fuzzygen.commands.batch.job import SECONDS_A_POLL, Outcome, ScenarioJob, failure, seconds_for_job, solve_job
from fuzzygen.solve.backends.process import IN_OWN_PROCESS_GROUP, STOP_FILE, python_command, stop_check
from fuzzygen.support.control import SolveControl
from fuzzygen.support.disk import scratch_folder, write_text
from fuzzygen.support.errors import SolverError

_SECONDS_TO_OBEY = 30  # After Ctrl-C, a worker has this long to hand in its best plan before it is killed.


def solve(jobs: Mapping[str, ScenarioJob], processes: int, control: SolveControl) -> Iterator[tuple[str, Outcome]]:
    """Yield each job's key and outcome as it finishes. No job is started after the deadline or Ctrl-C."""
    waiting = list(jobs)
    running: dict[str, subprocess.Popen[bytes]] = {}
    give_up_at = math.inf
    with scratch_folder() as folder:
        try:
            while time.monotonic() < give_up_at:
                while waiting and len(running) < processes and not control.is_over:
                    seconds = seconds_for_job(control, workers=processes, jobs_left=len(waiting) + len(running))
                    key = waiting.pop(0)
                    running[key] = _start_worker(folder, key, jobs[key], seconds)
                if not running:
                    return
                if control.stop.is_set() and give_up_at == math.inf:
                    give_up_at = time.monotonic() + _SECONDS_TO_OBEY
                    (folder / STOP_FILE).touch()
                time.sleep(SECONDS_A_POLL)
                finished = [key for key, process in running.items() if process.poll() is not None]
                for key in finished:
                    del running[key]
                    yield key, _read_outcome(folder / f"{key}.json")
        finally:
            for process in running.values():
                process.kill()
                process.wait()


def _start_worker(folder: Path, key: str, job: ScenarioJob, seconds: float) -> "subprocess.Popen[bytes]":
    (folder / key).write_bytes(pickle.dumps((job, seconds)))
    command = python_command(__name__, "serve", key)
    return subprocess.Popen(
        command, cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, **IN_OWN_PROCESS_GROUP
    )


def _read_outcome(path: Path) -> Outcome:
    if path.exists():
        return dict(json.loads(path.read_text(encoding="utf-8")))
    return failure(SolverError("Its process died, perhaps for lack of memory. Try fewer --jobs."))


def serve(key: str) -> None:
    """Act as a worker: solve the job in the file with this name, and write its outcome beside it."""
    job, seconds = pickle.loads(Path(key).read_bytes())
    outcome = solve_job(job, seconds, stop_check())
    write_text(Path(f"{key}.json"), json.dumps(outcome))
