"""Solves many networks at once: in local processes, or on a Dask cluster whose workers share no disk."""

import hashlib
import multiprocessing
import signal
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, fields, is_dataclass, replace
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any

import numpy as np

from fuzzygen import __version__, commands
from fuzzygen.errors import FuzzygenError, InfeasibleError, InputError, SolverError
from fuzzygen.folder import Folder
from fuzzygen.method.model_files import ModelFiles
from fuzzygen.network.instance import Instance
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.options import Options
from fuzzygen.watch import Watch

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


def solve_job(job: Job, seconds: float, watch: Watch | None = None) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        for name, content in job.templates.items():
            Path(folder, name).write_bytes(content)
        options = replace(job.options, templates=folder if job.templates else None)
        try:
            files = ModelFiles(
                NetworkProblem("scenario", job.instance, options.formulation), options, Folder(Path(folder))
            )
            return commands.solve(files, options, (watch or Watch()).within(seconds)).to_dict()
        except FuzzygenError as error:
            return failure(error)


def _serve(job: Job, seconds: float, answer: Connection) -> None:
    watch = Watch()
    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, lambda *_: watch.stop.set())
    with suppress(KeyboardInterrupt, BrokenPipeError):
        answer.send(solve_job(job, seconds, watch))


def solve_locally(jobs: Mapping[str, Job], processes: int, watch: Watch) -> Iterator[tuple[str, Outcome]]:
    """A process a job, so that one which crashes takes no other with it."""
    context, waiting = multiprocessing.get_context("spawn"), list(jobs)
    running: dict[Any, tuple[str, Any]] = {}
    try:
        while (running or (waiting and not watch.over)) and not watch.stop.is_set():
            while waiting and len(running) < processes and not watch.over:
                seconds = 0.9 * watch.left * min(processes / (len(waiting) + len(running)), 1)
                key, (ours, theirs) = waiting.pop(0), context.Pipe(duplex=False)
                running[ours] = key, context.Process(target=_serve, args=(jobs[key], seconds, theirs), daemon=True)
                running[ours][1].start()
                theirs.close()
            wait(list(running), 0.1)
            for ready in [pipe for pipe in running if pipe.poll()]:
                key, process = running.pop(ready)
                try:
                    outcome = ready.recv()
                except EOFError:
                    outcome = failure(SolverError("Its process died, perhaps for lack of memory. Try fewer --jobs."))
                process.join()
                yield key, outcome
    finally:
        for _, process in running.values():
            process.terminate()
        for _, process in running.values():
            process.join(2)
            process.kill()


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
        running = {key: client.submit(solve_job, job, seconds, pure=False) for key, job in jobs.items()}
        while running and not watch.over:
            watch.stop.wait(0.05)
            for key in [key for key, future in running.items() if future.done()]:
                try:
                    outcome = running.pop(key).result()
                except Exception as error:  # whatever a worker raised, or the loss of the cluster
                    outcome = failure(SolverError(f"The cluster failed: {error!r}. Is fuzzygen on every worker?"))
                yield key, outcome
