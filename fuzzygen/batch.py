"""Solves many networks at once: in local processes, or on a Dask cluster whose workers share no disk."""

import hashlib
import json
import math
import multiprocessing
import operator
import pickle
import pkgutil
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, fields, is_dataclass, replace
from multiprocessing.connection import Connection, wait
from typing import Any

import numpy as np

from fuzzygen import __version__, commands, host
from fuzzygen.disk import scratch_folder
from fuzzygen.errors import FuzzygenError, InfeasibleError, InputError, SolverError
from fuzzygen.folder import Folder
from fuzzygen.method.model_files import ModelFiles
from fuzzygen.network.instance import Instance
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.options import Options
from fuzzygen.watch import Watch

_SECONDS_A_POLL, _SECONDS_TO_OBEY = 0.1, 40
_MOST_ON_WINDOWS = 60  # pipes that it can wait on at once

Outcome = dict[str, Any]
"""What `run --json` prints; or a status of infeasible or failed, with a message."""


@dataclass(frozen=True)
class Job:
    """Everything that a worker needs, with no path in it."""

    instance: Instance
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
    return {"status": status, "message": str(error), "exit_code": error.exit_code}


def unsolved(status: str) -> Outcome:
    return {"status": status, "message": "Not solved. Run the command again."}


def solve_job(job: Job, seconds: float, should_stop: Callable[[], bool]) -> Outcome:
    with scratch_folder() as scratch, Folder(scratch / "out") as folder, _polling(should_stop) as watch:
        for name, content in job.templates.items():
            (scratch / "templates" / name).parent.mkdir(parents=True, exist_ok=True)
            (scratch / "templates" / name).write_bytes(content)
        options = replace(job.options, templates=scratch / "templates" if job.templates else None)
        try:
            files = ModelFiles(NetworkProblem("scenario", job.instance, options.formulation), options, folder)
            return commands.solve(files, options, watch.within(seconds)).to_dict()
        except FuzzygenError as error:
            return failure(error)
        except KeyboardInterrupt:  # it was stopped before its first plan
            return unsolved("interrupted")


@contextmanager
def _polling(should_stop: Callable[[], bool]) -> Iterator[Watch]:
    watch = Watch()

    def poll() -> None:
        while not watch.stop.wait(_SECONDS_A_POLL):
            if should_stop():
                watch.stop.set()

    threading.Thread(target=poll, daemon=True).start()
    try:
        yield watch
    finally:
        watch.stop.set()


def _serve(job: Job, seconds: float, parent: Connection) -> None:
    """The parent says when to stop, through the pipe: by a word, or by dying. Windows has no signal for that."""

    def is_told() -> bool:
        with suppress(OSError):
            return parent.poll()
        return True

    signal.signal(signal.SIGINT, lambda *_: None)
    with suppress(OSError):
        parent.send(solve_job(job, seconds, is_told))


def solve_locally(jobs: Mapping[str, Job], processes: int, watch: Watch) -> Iterator[tuple[str, Outcome]]:
    """A process a job, so that one which crashes takes no other with it."""
    context, waiting = multiprocessing.get_context("spawn"), list(jobs)
    processes = min(processes, _MOST_ON_WINDOWS) if host.WINDOWS else processes
    running: dict[Any, tuple[str, Any]] = {}
    give_up = math.inf
    try:
        while (running or (waiting and not watch.over)) and time.monotonic() < give_up:
            while waiting and len(running) < processes and not watch.over:
                seconds = 0.9 * watch.left * min(processes / (len(waiting) + len(running)), 1)
                key, (ours, theirs) = waiting.pop(0), context.Pipe()
                running[ours] = key, context.Process(target=_serve, args=(jobs[key], seconds, theirs), daemon=True)
                running[ours][1].start()
                theirs.close()
            if watch.stop.is_set() and give_up == math.inf:
                give_up = time.monotonic() + _SECONDS_TO_OBEY
                _tell_to_stop(running)
            for ready in wait(list(running), _SECONDS_A_POLL):
                key, process = running.pop(ready)
                yield key, _received(ready, watch)
                process.join(1)
                process.kill()
    finally:
        _tell_to_stop(running)
        for _, process in running.values():
            process.join(2)
            process.kill()


def _tell_to_stop(pipes: Iterable[Connection]) -> None:
    for pipe in pipes:
        with suppress(OSError):
            pipe.send("stop")


def _received(pipe: Any, watch: Watch) -> Outcome:
    with pipe, suppress(EOFError, OSError):
        return dict(pipe.recv())
    if watch.stop.is_set():
        return unsolved("interrupted")
    return failure(SolverError("Its process died, perhaps for lack of memory. Try fewer --jobs."))


def solve_packed(version: str, packed: bytes, seconds: float) -> str:
    """What a cluster's worker runs. Its task is cancelled when the client lets go of it, or dies."""
    import distributed

    if version != __version__:
        return json.dumps(failure(SolverError(f"A worker has fuzzygen {__version__}, not {version}. Install that.")))
    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    return json.dumps(solve_job(pickle.loads(packed), seconds, lambda: task.state == "cancelled"))


def solve_on_cluster(jobs: Mapping[str, Job], address: str, watch: Watch) -> Iterator[tuple[str, Outcome]]:
    """The scheduler gives a lost worker's jobs to another."""
    try:
        import distributed
    except ImportError as error:
        raise InputError("--scheduler needs Dask. To get it: pip install distributed") from error
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address}. Check the address, such as tcp://host:8786."
        ) from error
    with client:
        slots = sum(client.nthreads().values())
        if not slots:
            watch.listener.note(f"The scheduler at {address} has no workers yet. Waiting for one.")
        seconds = 0.9 * watch.left * min(max(slots, 1) / len(jobs), 1)
        # The scheduler unpickles each task. These hold only the standard library's functions, so it needs no fuzzygen.
        function = client.submit(pkgutil.resolve_name, f"{__name__}:{solve_packed.__name__}", pure=False)
        running = {
            key: client.submit(operator.call, function, __version__, pickle.dumps(job), seconds, pure=False)
            for key, job in jobs.items()
        }
        while running and not watch.over:
            watch.stop.wait(_SECONDS_A_POLL)
            for key in [key for key, future in running.items() if future.done()]:
                try:
                    outcome = json.loads(running.pop(key).result())
                except Exception as error:  # whatever a worker raised, or the loss of the cluster
                    outcome = failure(SolverError(f"The cluster failed: {error!r}. Is fuzzygen on every worker?"))
                yield key, outcome
