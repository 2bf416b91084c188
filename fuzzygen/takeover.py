"""`report` as a library call: the method, with a solver elsewhere doing steps 1 to 3."""

from dataclasses import replace
from pathlib import Path

from fuzzygen import commands
from fuzzygen.commands import Emitted
from fuzzygen.method.direct import ALPHA_GAP
from fuzzygen.method.handoff import Handoff, require_current
from fuzzygen.method.model_files import ModelFiles
from fuzzygen.method.procedure import Procedure
from fuzzygen.method.search import PRECISION, find_compromise
from fuzzygen.method.strategy import Proposal
from fuzzygen.model.levels import Budget
from fuzzygen.opening import folder_for, open_problem
from fuzzygen.options import Options
from fuzzygen.result import Result
from fuzzygen.watch import Watch
from fuzzygen.words import listing

_STEP_FOUR_SECONDS = 60


def report(path: Path, options: Options, watch: Watch) -> Result | Emitted:
    """The result if all the solutions are there, and otherwise what remains to be solved."""
    with folder_for("run", path, options, watch) as folder:
        return _report(commands.model_files(open_problem(path, options), options, folder, watch), options, watch)


def _report(files: ModelFiles, options: Options, watch: Watch) -> Result | Emitted:
    require_current(files, files.anchor_documents())
    if options.cross_check:
        commands.require_twin_applies(files)
    procedure = commands.start_procedure(files, replace(options, solver="highs"), watch)
    handoff = Handoff(files, procedure.strategy, options.limits, watch)
    levels = [level for level in (0, 1) if level not in procedure.given]
    handoff.require([files.anchors[level] for level in levels], options.solver, procedure.gap)
    procedure.attempts.update({level: handoff.anchor(level) for level in levels})
    had_solution = handoff.solution_path("alpha").is_file()
    budget = procedure.budget(keep_written=had_solution)
    assert budget is not None
    _weigh_proofs(procedure, budget, handoff)
    if not handoff.solution_path("alpha").is_file():
        if had_solution:
            watch.listener.note("Warning: alpha.sol was for other values of Z⁻ and Z⁺. It is now in previous/.")
        solver = options.solver if options.solver != "highs" or not handoff.solvers else handoff.solvers[-1]
        return Emitted([files.path("alpha")], [files.path("alpha")], ALPHA_GAP, solver)
    point, most = handoff.alpha(budget)
    proved = most is not None and point.level - PRECISION <= most <= point.level + PRECISION
    limited = procedure.watch.within(None if options.time_limit else _STEP_FOUR_SECONDS)
    proposal = Proposal(point, min(most or 0.0, 1.0) if proved else 1.0)
    found = find_compromise(procedure.strategy, budget, procedure.gap_for(budget), limited, proposal)
    if found.ending == "optimal" and not proved:
        found.ending = "feasible"
    result = replace(procedure.result(found), solver=listing(sorted(set(handoff.solvers))), strategy="hand-off")
    return commands.finish(result, files, options, watch)


def _weigh_proofs(procedure: Procedure, budget: Budget, handoff: Handoff) -> None:
    """A solver calls a plan optimal at whatever gap it was given, which may be too wide for α."""
    gap = procedure.gap_for(budget)
    for level, attempt in procedure.attempts.items():
        point, name = attempt.point, procedure.files.anchors[level]
        if attempt.ending == "optimal" and point and point.cost - attempt.bound > (2 * gap + 1e-9) * abs(point.cost):
            procedure.attempts[level] = replace(attempt, ending="feasible")
            message = f"Warning: {name}.sol was solved to too wide a gap for α. Solve it again with a gap of {gap:.1g}."
            procedure.watch.listener.note(message)
        elif attempt.ending == "feasible" and not handoff.trusts_solvers:
            procedure.watch.listener.note(
                f"Warning: the model's numbers are too large or small for a solver's tolerances, so {name}.sol proves "
                "nothing, and may be far from the best. `fuzzygen run` gives the solver a rescaled copy."
            )
        elif attempt.ending == "feasible":
            procedure.watch.listener.note(f"{name}.sol carries no proof of optimality, so the result is only feasible.")
