"""Solves the jobs of `compare` on a Dask cluster."""

import json
import operator
import pickle
import pkgutil
from collections.abc import Iterator, Mapping

from fuzzygen import __version__
from fuzzygen.commands.batch.job import SECONDS_A_POLL, Outcome, ScenarioJob, failure, seconds_for_job, solve_job
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import InputError, SolverError

_SECONDS_TO_CONNECT = 10


def solve_packed(version: str, packed: bytes, seconds: float) -> str:
    """Solve a pickled job on a worker, and return its outcome as JSON. It stops if the client cancels it or dies."""
    import distributed

    if version != __version__:
        return json.dumps(failure(SolverError(f"A worker has fuzzygen {__version__}, not {version}. Install that.")))
    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    return json.dumps(solve_job(pickle.loads(packed), seconds, lambda: task.state == "cancelled"))


def solve(jobs: Mapping[str, ScenarioJob], address: str, control: SolveControl) -> Iterator[tuple[str, Outcome]]:
    """Yield each job's key and outcome as it finishes. The scheduler gives a lost worker's jobs to another."""
    try:
        import distributed
    except ImportError as error:
        raise InputError("--scheduler needs Dask. To get it: pip install distributed") from error
    try:
        client = distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address}. Check the address, such as tcp://host:8786."
        ) from error
    with client:
        slots = sum(client.nthreads().values())
        if not slots:
            control.listener.note(f"The scheduler at {address} has no workers yet. Waiting for one.")
        seconds = seconds_for_job(control, workers=max(slots, 1), jobs_left=len(jobs))
        # The scheduler unpickles each task. These hold only the standard library's functions, so it needs no fuzzygen.
        function = client.submit(pkgutil.resolve_name, f"{__name__}:{solve_packed.__name__}", pure=False)
        running = {
            key: client.submit(operator.call, function, __version__, pickle.dumps(job), seconds, pure=False)
            for key, job in jobs.items()
        }
        while running and not control.is_over:
            control.stop.wait(SECONDS_A_POLL)
            finished = [key for key, future in running.items() if future.done()]
            for key in finished:
                try:
                    outcome = json.loads(running.pop(key).result())
                except Exception as error:  # This is whatever a worker raised, or the loss of the cluster.
                    outcome = failure(SolverError(f"The cluster failed: {error!r}. Is fuzzygen on every worker?"))
                yield key, outcome
