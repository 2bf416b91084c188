"""`run` and `emit` as library calls."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from fuzzygen.disk import scratch_folder
from fuzzygen.errors import CheckError, InputError, SolverError
from fuzzygen.folder import Folder
from fuzzygen.method.choice import choose_strategy
from fuzzygen.method.model_files import ModelFiles
from fuzzygen.method.procedure import Procedure
from fuzzygen.model.levels import Budget
from fuzzygen.opening import folder_for, open_folder, open_problem
from fuzzygen.options import DEFAULT_GAP, Options
from fuzzygen.problem import Problem
from fuzzygen.result import Result
from fuzzygen.watch import Watch
from fuzzygen.words import listing

_SECONDS_A_COLUMN = 2e-5  # what checking and saving the plans takes, which a time limit must leave room for


@dataclass(frozen=True)
class Emitted:
    """Model files, and those of them that the user's own solver must solve next, at what gap."""

    files: list[Path]
    to_solve: list[Path] = field(default_factory=list)
    gap: float = DEFAULT_GAP
    solver: str = "highs"
    status: str = "optimal"


def model_files(problem: Problem, options: Options, folder: Folder, watch: Watch) -> ModelFiles:
    for warning in problem.warnings:
        watch.listener.note(f"Warning: {warning}")
    return ModelFiles(problem, options, folder)


def run(path: Path, options: Options, watch: Watch) -> Result:
    with folder_for("run", path, options, watch) as folder:
        files = model_files(open_problem(path, options), options, folder, watch)
        return finish(solve(files, options, watch), files, options, watch)


def solve(files: ModelFiles, options: Options, watch: Watch) -> Result:
    """Write the files and carry out the method."""
    files.write_anchors()
    if options.cross_check:
        require_twin_applies(files)
    procedure = start_procedure(files, options, watch)
    return procedure.run()


def start_procedure(files: ModelFiles, options: Options, watch: Watch) -> Procedure:
    watch = watch.keeping_back(files.problem.model.matrix.width * _SECONDS_A_COLUMN)
    return Procedure(files, choose_strategy(files, options, watch), options, watch)


def require_twin_applies(files: ModelFiles) -> None:
    if files.mathematics_changed:
        raise InputError(
            f"--cross-check does not apply: the template in {files.templates} changes the model, and the CVXPY twin "
            "starts from the data alone. Leave out one of the two options."
        )


def finish(result: Result, files: ModelFiles, options: Options, watch: Watch) -> Result:
    """Cross-check if asked, and save. A result that the twin disputes is not saved."""
    from fuzzygen.report.run import run_report
    from fuzzygen.report.save import save

    if options.cross_check and result.status in ("optimal", "feasible"):
        from fuzzygen.method.cross_check import cross_check

        result = replace(result, cross_check=cross_check(result, options, watch))
        if not result.cross_check:
            watch.listener.note("Warning: the cross-check was interrupted, so the figures are not cross-checked.")
            result = replace(result, status="interrupted")
    elif options.cross_check:
        watch.listener.note("Warning: the search was cut short, so there is no optimum to cross-check.")
    if all(comparison.agrees for comparison in result.cross_check):
        save(run_report(result), files.folder)
    return result


def require_agreement(result: Result) -> None:
    if differing := [comparison.figure for comparison in result.cross_check if not comparison.agrees]:
        raise CheckError(f"The CVXPY twin disagrees on {listing(differing)}. Trust neither; no result was saved.")


def emit(path: Path, options: Options, watch: Watch, *, solve: bool) -> Emitted:
    with open_folder(path, options, watch) as folder:
        return _emit(model_files(open_problem(path, options), options, folder, watch), options, watch, solve=solve)


def _emit(files: ModelFiles, options: Options, watch: Watch, *, solve: bool) -> Emitted:
    files.write_anchors()
    anchors, alpha = [files.path("z_minus"), files.path("z_plus")], files.path("alpha")
    if budget := given_budget(files, options):
        files.write_alpha(budget)
        return Emitted([*anchors, alpha], [] if solve else [alpha], solver=options.solver)
    if not solve:
        unknown = [files.path(name) for name in ("z_minus", "z_plus") if getattr(options, name) is None]
        return Emitted(anchors, unknown, DEFAULT_GAP if options.gap is None else options.gap, options.solver)
    procedure = start_procedure(files, options, watch)
    procedure.require_some_plan([procedure.budget()])
    status = procedure.status()
    if status != "optimal":
        watch.listener.note("Warning: Z⁻ and Z⁺ in the alpha file are the best found, and not proved.")
    return Emitted([*anchors, alpha], status=status)


def given_budget(files: ModelFiles, options: Options) -> Budget | None:
    if options.z_minus is None or options.z_plus is None:
        return None
    return Budget(*sorted(files.problem.model.sign * z for z in (options.z_minus, options.z_plus)))


def stale_files(path: Path, options: Options, watch: Watch, *, solve: bool) -> list[Path]:
    """The files that `emit` would change. It works in a temporary folder, and writes nothing in the user's."""
    files = model_files(open_problem(path, options), options, open_folder(path, options, watch), watch)
    stale, names = files.stale(files.anchor_documents()), files.folder / "names.csv"
    if not names.is_file() or names.read_bytes() != files.names_text().encode():
        stale.append(names)
    budget = given_budget(files, options)
    if budget is None and solve and not stale:
        with scratch_folder() as scratch, Folder(scratch) as folder:
            spare = ModelFiles(files.problem, options, folder)
            spare.write_anchors()
            procedure = start_procedure(spare, options, watch)
            budget = procedure.budget()
        if budget is None or procedure.status() != "optimal":
            raise SolverError("Z⁻ and Z⁺ were not proved, so alpha cannot be checked. Raise --time-limit.")
    if budget:
        return stale + files.stale([files.alpha_document(files.stored_budget(budget))])
    return stale + [files.path("alpha")] * (solve and files.path("z_minus") in stale)
