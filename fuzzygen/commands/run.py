"""`run`: write the models, solve them, check the plans and report."""

from dataclasses import replace
from pathlib import Path

from fuzzygen.commands.request import Instance, Request
from fuzzygen.commands.results import Result
from fuzzygen.fuzzy import procedure
from fuzzygen.fuzzy.files.model_files import ModelFiles
from fuzzygen.fuzzy.method.context import Context
from fuzzygen.network.insight.explained import ExplainedAnswer
from fuzzygen.network.insight.gather import with_insight
from fuzzygen.report.run import run_report
from fuzzygen.report.writers.save import save
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import CheckError, InputError
from fuzzygen.support.options import Options
from fuzzygen.support.wording import listing


def run(instance: Instance, options: Options | None = None) -> Result:
    """Write the model files, solve them, check the plans and save the results.

    Args:
        instance: A folder of CSV files, a workbook, or an LP or MPS file. Or a dict from each table's name to a pandas
            or Polars frame or a list of dicts; then nothing is left on disk unless `options.out` is given.
        options: How to write and solve the models.

    Raises:
        InputError: The data or the options are at fault.
        InfeasibleError: There is no plan. The message says why, and what would cure it.
        SolverError: The solver is missing, failed, or found no plan in time.
        CheckError: A plan breaks the data, or the cross-check disagrees.

    Examples:
        >>> tables = {
        ...     "plants": [{"plant": "Mill", "fixed_cost": 100}],
        ...     "demand": [{"customer": "Shop", "low": 80, "high": 120}],
        ...     "direct": [{"cost": 2}],
        ... }
        >>> result = run(tables)
        >>> result.alpha, result.z_star, result.plans["compromise"].plants
        (0.5, 300.0, [('Mill', None)])
    """
    result = carry_out(Request.of(instance, options))
    require_agreement(result)
    return result


def carry_out(request: Request) -> Result:
    if request.options.why or request.options.alternatives:
        request.require_network("--why" if request.options.why else "--alternatives")
    with request.opened("run") as files:
        return finish(solve(files, request.options, request.control), files, request)


def solve(files: ModelFiles, options: Options, control: SolveControl) -> ExplainedAnswer:
    if options.level is not None:
        write_level(files, options.level)
        files = files.for_step(files.problem)
    else:
        files.write_anchors()
    require_reference_applies(files, options)
    context = Context.of(files, options, control)
    share = 0.6 if options.why or options.alternatives else 1
    first = replace(context, control=context.control.share_with_reserve(share))
    answer = procedure.solve(first) if options.level is None else procedure.at_one_level(first, options.level)
    return with_insight(answer, context, context.control)


def write_level(files: ModelFiles, level: float) -> Path:
    if files.problem.goals:
        raise InputError(
            "--level does not go with a table of goals, since no one goal is the objective. Try sweep --between."
        )
    return files.write_level(level)


def require_reference_applies(files: ModelFiles, options: Options) -> None:
    if options.cross_check and files.mathematics_changed:
        raise InputError(
            f"--cross-check does not apply: the template in {files.templates} changes the model, and the CVXPY twin "
            "starts from the data alone. Leave out one of the two options."
        )


def finish(answer: ExplainedAnswer, files: ModelFiles, request: Request) -> Result:
    """Cross-check if asked, and save. An answer that the reference model disputes is not saved."""
    options, control = request.options, request.control
    if options.cross_check and answer.status in ("optimal", "feasible"):
        answer = _cross_checked(answer, options, control)
    elif options.cross_check:
        control.listener.note("Warning: the search was cut short, so there is no optimum to cross-check.")
    if request.out and all(comparison.agrees for comparison in answer.cross_check):
        save(run_report(answer), files.folder, request.provenance(answer.problem, answer.warnings))
    return Result.of(answer, request)


def _cross_checked(answer: ExplainedAnswer, options: Options, control: SolveControl) -> ExplainedAnswer:
    from fuzzygen.fuzzy.reference.cross_check import InconclusiveError, cross_check

    try:
        comparisons = cross_check(answer, options, control)
    except InconclusiveError as reason:
        control.listener.note(f"Warning: {reason}")
        return replace(answer, warnings=(*answer.warnings, str(reason)))
    if not comparisons:
        control.listener.note("Warning: the cross-check was interrupted, so the figures are not cross-checked.")
        return replace(answer, status="interrupted")
    return replace(answer, cross_check=comparisons)


def require_agreement(answer: ExplainedAnswer) -> None:
    if differing := [comparison.figure for comparison in answer.cross_check if not comparison.agrees]:
        raise CheckError(f"The CVXPY twin disagrees on {listing(differing)}. Trust neither; no result was saved.")
