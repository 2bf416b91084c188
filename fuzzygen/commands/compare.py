"""`compare`: solve many what-if scenarios, and show them side by side."""

import json
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from fuzzygen.commands.batch import cluster, local
from fuzzygen.commands.batch.job import Outcome, ScenarioJob, failure, unsolved
from fuzzygen.commands.reading import formulate, read_input
from fuzzygen.commands.request import Instance, Request
from fuzzygen.commands.results import Study
from fuzzygen.commands.saving import output_folder
from fuzzygen.files.output.folder import RESULT_FILES, OutputFolder
from fuzzygen.files.writers.render import template_files
from fuzzygen.fuzzy.files.model_files import ModelFiles
from fuzzygen.fuzzy.problem import unshaped
from fuzzygen.fuzzy.strategies.choice import wait_for_kernels
from fuzzygen.network.data.network import Network
from fuzzygen.network.input.load import load
from fuzzygen.network.input.scenarios.scenarios import Scenario, read_scenarios
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.report.content import json_text
from fuzzygen.report.studies.compare import compare_report
from fuzzygen.solve.backends import solver_named
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import InputError, SolverError
from fuzzygen.support.findings import Findings
from fuzzygen.support.limits import Limits
from fuzzygen.support.options import Options, require_whole
from fuzzygen.support.questions import Question
from fuzzygen.tables.table import Table


def compare(
    instance: Instance,
    scenarios: Any,
    options: Options | None = None,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Study:
    """Solve the network and each what-if. One that is infeasible or fails is reported, and does not stop the rest.

    Args:
        instance: A network, as for `run`.
        scenarios: The table of what-ifs: a path, a data frame or a list of dicts.
        options: How to write and solve the models.
        jobs: How many local processes. By default there is one a core.
        scheduler: The address of a Dask cluster to solve on instead.

    Returns:
        A study whose frames are `compare` and `compare_sites`.

    Examples:
        >>> tables = {"plants": [{"plant": "Mill"}], "direct": [{"cost": 2}]}
        >>> tables.update({"demand": [{"customer": "Shop", "demand": 5}]})
        >>> dear = [{"scenario": "Dear fuel", "table": "direct", "column": "cost", "scale": 1.5}]
        >>> [one["z_star"] for one in compare(tables, dear).to_dict()["scenarios"]]
        [10.0, 15.0]
    """
    if jobs is not None:
        require_whole("jobs", jobs, 1)
    table = Path(scenarios) if isinstance(scenarios, str | os.PathLike) else scenarios
    return execute(Request.of(instance, options), table, jobs, scheduler)


def execute(request: Request, table: object, processes: int | None, scheduler: str | None) -> Study:
    """Do the whole job of `compare`. `table` is the path of the scenarios, or the table itself."""
    request.require_network("compare")
    options = request.options
    control = request.control
    table_paths = [table] if isinstance(table, Path) else []
    with output_folder(request, replacing=RESULT_FILES["compare"], more_inputs=table_paths) as folder:
        problem = formulate(read_input(request), request)
        base = unshaped(problem)
        assert isinstance(base, NetworkProblem)
        files = ModelFiles(problem, options, folder)
        findings = Findings()
        scenarios = _read_scenarios(table, base, request, findings)

        if scheduler is None:
            solver_named(options.solver).require()
        jobs = _jobs_for(scenarios, options)
        if scheduler is None:
            # If the strategy does not apply, each scenario reports that for itself.
            with suppress(InputError):
                wait_for_kernels(files, options, control)
        solved = _solve_jobs(jobs, folder, control, processes, scheduler)

        outcomes = {}
        for scenario in scenarios:
            has_network = scenario.instance is not None
            outcomes[scenario.name] = solved[scenario.name] if has_network else failure(InputError(scenario.fault))
        networks = [job.instance for job in jobs.values()]
        build = partial(compare_report, base.name, networks, outcomes, interrupted=control.stop.is_set())
        return Study.saved(build, request, files, findings)


def _read_scenarios(table: object, base: NetworkProblem, request: Request, findings: Findings) -> Sequence[Scenario]:
    """Read the scenarios, and show the warnings about them. The first scenario is the base itself."""
    options = request.options

    def load_with_rows(added: Sequence[Table]) -> Network:
        loaded = load(request.source, options.settings, options.limits, added)
        _note_new_questions(loaded.account.questions, base.questions, findings)
        return loaded.instance

    scenarios = read_scenarios(table, base.instance, load_with_rows, options.limits, findings)
    request.enforce_strict(findings.all_warnings())
    request.warn(findings.all_warnings())
    return scenarios


def _note_new_questions(raised: Sequence[Question], of_base: Sequence[Question], findings: Findings) -> None:
    """Add to the findings those questions that a scenario's added rows raise and the base does not."""
    known = {question.about for question in of_base}
    for question in raised:
        if question.about not in known:
            where = f"{question.where}, with the rows that a scenario adds"
            findings.questions.setdefault(question.about, replace(question, where=where))


def _jobs_for(scenarios: Sequence[Scenario], options: Options) -> dict[str, ScenarioJob]:
    """Return a job for each scenario that has a network, by name. A job has no path in it, so it can travel."""
    templates = {} if options.templates is None else template_files(Path(options.templates), options.limits)
    portable = replace(options, out=None, templates=None, settings={}, limits=Limits(), threads=options.threads or 1)
    return {
        scenario.name: ScenarioJob(scenario.instance, portable, templates)
        for scenario in scenarios
        if scenario.instance
    }


def _solve_jobs(
    jobs: Mapping[str, ScenarioJob],
    folder: OutputFolder,
    control: SolveControl,
    processes: int | None,
    scheduler: str | None,
) -> dict[str, Outcome]:
    """Return the outcome of each job, by name.

    A finished job is stored under a fingerprint of its data. So a batch that was stopped can resume, and a batch that
    was changed solves only what changed.
    """
    fingerprints = {name: job.fingerprint() for name, job in jobs.items()}
    distinct_jobs = {fingerprints[name]: job for name, job in jobs.items()}
    done: dict[str, Outcome] = {}
    pending = {}
    for fingerprint, job in distinct_jobs.items():
        stored = _stored_outcome(folder, fingerprint)
        if stored:
            done[fingerprint] = stored
        else:
            pending[fingerprint] = job
    if done:
        control.listener.note(
            f"{len(done)} of {len(distinct_jobs)} were solved before, and are in {folder / 'scenarios'}."
        )

    if pending:
        control.listener.stage(f"Solving {len(pending)} scenarios")
        if scheduler:
            finishing = cluster.solve(pending, scheduler, control)
        else:
            finishing = local.solve(pending, processes or os.cpu_count() or 1, control)
        for fingerprint, outcome in finishing:
            done[fingerprint] = outcome
            _store_outcome(folder, fingerprint, outcome)
            control.listener.stage(f"Solved {len(done)} of {len(distinct_jobs)}")

    if not done and not control.stop.is_set():
        raise SolverError("No scenario was solved in the time. Raise --time-limit.")
    missing = unsolved("interrupted" if control.stop.is_set() else "time_limit")
    return {name: done.get(fingerprint, missing) for name, fingerprint in fingerprints.items()}


def _store_outcome(folder: OutputFolder, fingerprint: str, outcome: Outcome) -> None:
    """Store an outcome if it is final, so that solving the job again could not improve it."""
    if outcome["status"] in ("optimal", "infeasible"):
        # A stored file that the user has edited stays, and its job is solved again each time.
        with suppress(InputError):
            folder.write(f"scenarios/{fingerprint}.json", json_text(outcome))


def _stored_outcome(folder: OutputFolder, fingerprint: str) -> Outcome | None:
    name = f"scenarios/{fingerprint}.json"
    if not folder.is_ours(name):
        return None
    try:
        outcome = json.loads((folder / name).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return None
    return outcome if isinstance(outcome, dict) and "status" in outcome else None
