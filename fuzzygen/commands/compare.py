"""`compare`: many what-ifs, side by side."""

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
from fuzzygen.commands.request import Instance, Request
from fuzzygen.commands.results import Study
from fuzzygen.files.folder import Folder
from fuzzygen.files.render import template_files
from fuzzygen.fuzzy.problem import unshaped
from fuzzygen.fuzzy.strategies.choice import wait_for_kernels
from fuzzygen.network.data.network import Network
from fuzzygen.network.input.load import load
from fuzzygen.network.input.scenarios.scenarios import read_scenarios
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
    return carry_out(Request.of(instance, options), table, jobs, scheduler)


def carry_out(request: Request, table: object, processes: int | None, scheduler: str | None) -> Study:
    request.require_network("compare")
    options, control, findings = request.options, request.control, Findings()
    with request.opened("compare", [table] if isinstance(table, Path) else []) as files:
        problem = unshaped(files.problem)
        assert isinstance(problem, NetworkProblem)

        def reload(added: Sequence[Table]) -> Network:
            loaded = load(request.source, options.settings, options.limits, added)
            _note_new_questions(loaded.account.questions, problem.questions, findings)
            return loaded.instance

        scenarios = read_scenarios(table, problem.instance, reload, options.limits, findings)
        request.require_no_doubt(findings.all_warnings())
        for warning in findings.all_warnings():
            control.listener.note(f"Warning: {warning}")
        if scheduler is None:
            solver_named(options.solver).require()
        templates = template_files(files.templates, options.limits) if files.templates else {}
        portable = replace(
            options, out=None, templates=None, settings={}, limits=Limits(), threads=options.threads or 1
        )
        jobs = {one.name: ScenarioJob(one.instance, portable, templates) for one in scenarios if one.instance}
        if scheduler is None:
            with suppress(InputError):  # each scenario reports for itself that the strategy does not apply
                wait_for_kernels(files, options, control)
        solved = _solved(jobs, files.folder, control, processes, scheduler)
        outcomes = {one.name: solved[one.name] if one.instance else failure(InputError(one.fault)) for one in scenarios}
        networks = [one.instance for one in scenarios if one.instance]
        build = partial(compare_report, problem.name, networks, outcomes, interrupted=control.stop.is_set())
        return Study.saved(build, request, files, findings)


def _note_new_questions(raised: Sequence[Question], of_base: Sequence[Question], findings: Findings) -> None:
    """Add to the findings those questions that a scenario's added rows raise and the base does not."""
    known = {question.about for question in of_base}
    for question in raised:
        if question.about not in known:
            where = f"{question.where}, with the rows that a scenario adds"
            findings.questions.setdefault(question.about, replace(question, where=where))


def _solved(
    jobs: Mapping[str, ScenarioJob], folder: Folder, control: SolveControl, processes: int | None, scheduler: str | None
) -> dict[str, Outcome]:
    """Each finished job is filed by its data, so that a batch resumes and a changed one solves only what changed."""
    keys = {name: job.fingerprint() for name, job in jobs.items()}
    done, total = {key: outcome for key in keys.values() if (outcome := _stored(folder, key))}, len(set(keys.values()))
    if done:
        control.listener.note(f"{len(done)} of {total} were solved before, and are in {folder / 'scenarios'}.")
    if due := {keys[name]: job for name, job in jobs.items() if keys[name] not in done}:
        control.listener.stage(f"Solving {len(due)} scenarios")
        here = local.solve(due, processes or os.cpu_count() or 1, control)
        for key, outcome in cluster.solve(due, scheduler, control) if scheduler else here:
            done[key] = outcome
            if outcome["status"] in ("optimal", "infeasible"):
                with suppress(InputError):  # one that was edited stays, and is solved again each time
                    folder.write(f"scenarios/{key}.json", json_text(outcome))
            control.listener.stage(f"Solved {len(done)} of {total}")
    if not done and not control.stop.is_set():
        raise SolverError("No scenario was solved in the time. Raise --time-limit.")
    missing = unsolved("interrupted" if control.stop.is_set() else "time_limit")
    return {name: done.get(key, missing) for name, key in keys.items()}


def _stored(folder: Folder, key: str) -> Outcome | None:
    if not folder.is_ours(f"scenarios/{key}.json"):
        return None
    with suppress(OSError, ValueError):
        outcome = json.loads((folder / "scenarios" / f"{key}.json").read_text(encoding="utf-8"))
        return outcome if isinstance(outcome, dict) and "status" in outcome else None
    return None
