"""`sweep`, `stress` and `compare` as library calls. Each returns its report, and the folder it is saved in."""

import json
import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from fuzzygen import batch, commands
from fuzzygen.errors import InputError, SolverError
from fuzzygen.files.render import template_files
from fuzzygen.findings import Findings
from fuzzygen.folder import Folder
from fuzzygen.limits import Limits
from fuzzygen.method.held import OutOfTimeError
from fuzzygen.method.strategy import Attempt
from fuzzygen.method.sweep import Sweep
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.scenarios import read_scenarios
from fuzzygen.network.stress import MODES, Stressed, StressTest
from fuzzygen.opening import folder_for, open_network, open_problem
from fuzzygen.options import Options
from fuzzygen.report.compare import compare_report
from fuzzygen.report.content import PLAN_TITLES, Report, json_text
from fuzzygen.report.save import save
from fuzzygen.report.stress import stress_report
from fuzzygen.report.sweep import sweep_report
from fuzzygen.result import PLAN_NAMES
from fuzzygen.solvers import solver_named
from fuzzygen.watch import Watch
from fuzzygen.words import quoted

Study = tuple[Report, Path]


def _saved(report: Report, folder: Folder) -> Study:
    save(report, folder)
    return report, folder.path


def sweep(path: Path, options: Options, watch: Watch, steps: int) -> Study:
    with folder_for("sweep", path, options, watch) as folder:
        files = commands.model_files(open_problem(path, options), options, folder, watch)
        files.write_anchors()
        procedure = commands.start_procedure(files, options, watch)
        swept = Sweep(procedure.strategy, procedure.gap, procedure.watch)
        swept.run(steps)
        if swept.levels[0].ending in ("infeasible", "unbounded"):
            procedure.refuse(0, swept.levels[0])
        procedure.require_some_plan([attempt.point for attempt in swept.levels.values()])
        levels = [(level, attempt.ending, procedure.plan(attempt)) for level, attempt in swept.levels.items()]
        changes = [[procedure.plan(Attempt("feasible", point)) for point in pair] for pair in swept.changes]
        last = procedure.plan(swept.last) if swept.last else None
        pairs = [(before, after) for before, after in changes if before and after]
        return _saved(sweep_report(files.problem.name, procedure.status(*swept.endings), levels, pairs, last), folder)


def stress(path: Path, options: Options, watch: Watch, samples: int, seed: int, demand: str) -> Study:
    if demand not in (*MODES, "both"):
        raise InputError(f"--demand is {quoted(demand)}. Use independent, together or both.")
    with folder_for("stress", path, options, watch) as folder:
        problem = open_network(path, options, "stress")
        files = commands.model_files(problem, options, folder, watch)
        files.write_anchors()
        if not problem.instance.high.any() or files.written.rows_of("demand") != problem.model.rows_of("demand"):
            raise InputError("stress needs some demand, and the demand rows as fuzzygen writes them.")
        procedure = commands.start_procedure(files, options, watch.share(0.6))
        result, modes = procedure.run(), MODES if demand == "both" else (demand,)
        test, stressed = StressTest(problem, procedure.strategy.model), {}
        plans = {name: plan for name in PLAN_NAMES if isinstance(plan := result.plans[name], NetworkPlan)}
        with suppress(OutOfTimeError):
            for position, (name, plan) in enumerate(plans.items()):
                watch.listener.stage(f"Trying the {PLAN_TITLES[name]} network")
                point, share = procedure.points[name], watch.share(1 / (len(plans) - position))
                highest, limits = test.highest(point, share.grace(5))
                drawn = [
                    test.sample(point, mode, samples, seed, share.share(1 / (len(modes) - i)))
                    for i, mode in enumerate(modes)
                ]
                stressed[name] = Stressed(plan, highest, limits, tuple(drawn))
        procedure.require_some_plan(list(stressed))
        whole = len(stressed) == len(plans) and all(
            len(s.costs) == samples for one in stressed.values() for s in one.samples
        )
        status = result.status if whole else procedure.status("stopped")
        return _saved(stress_report(problem.name, status, stressed, seed), folder)


def compare(
    path: Path, table: Path, options: Options, watch: Watch, processes: int | None, scheduler: str | None
) -> Study:
    findings = Findings()
    with folder_for("compare", path, options, watch, table) as folder:
        problem = open_network(path, options, "compare")
        files = commands.model_files(problem, options, folder, watch)
        scenarios = read_scenarios(table, problem.instance, options.limits, findings)
        for warning in findings.warnings.lines():
            watch.listener.note(f"Warning: {warning}")
        if scheduler is None:
            solver_named(options.solver).require()
        templates = template_files(files.templates, options.limits) if files.templates else {}
        portable = replace(
            options, out=None, templates=None, settings={}, limits=Limits(), threads=options.threads or 1
        )
        jobs = {
            scenario.name: batch.Job(scenario.instance, portable, templates)
            for scenario in scenarios
            if scenario.instance
        }
        keys = {name: job.fingerprint() for name, job in jobs.items()}
        done = {key: outcome for key in keys.values() if (outcome := _stored(folder, key))}
        if done:
            watch.listener.note(
                f"{len(done)} of {len(set(keys.values()))} were solved before, and are in {folder / 'scenarios'}."
            )
        if due := {keys[name]: job for name, job in jobs.items() if keys[name] not in done}:
            watch.listener.stage(f"Solving {len(due)} scenarios")
            local = batch.solve_locally(due, processes or os.cpu_count() or 1, watch)
            for key, outcome in batch.solve_on_cluster(due, scheduler, watch) if scheduler else local:
                done[key] = outcome
                if outcome["status"] in ("optimal", "infeasible"):
                    with suppress(InputError):  # one that was edited stays, and is solved again each time
                        folder.write(f"scenarios/{key}.json", json_text(outcome))
                watch.listener.stage(f"Solved {len(done)} of {len(set(keys.values()))}")
        unsolved = batch.unsolved("interrupted" if watch.stop.is_set() else "time_limit")
        outcomes = {
            scenario.name: done.get(keys[scenario.name], unsolved)
            if scenario.instance
            else batch.failure(InputError(scenario.fault))
            for scenario in scenarios
        }
        if not done and not watch.stop.is_set():
            raise SolverError("No scenario was solved in the time. Raise --time-limit.")
        return _saved(compare_report(problem.name, problem.instance, outcomes, interrupted=watch.stop.is_set()), folder)


def _stored(folder: Folder, key: str) -> batch.Outcome | None:
    if not folder.is_ours(f"scenarios/{key}.json"):
        return None
    with suppress(OSError, ValueError):
        outcome = json.loads((folder / "scenarios" / f"{key}.json").read_text(encoding="utf-8"))
        return outcome if isinstance(outcome, dict) and "status" in outcome else None
    return None
