"""`run`: read, formulate, write, solve, audit and report."""

from dataclasses import replace

from fuzzygen.commands.reading import formulate, naming_questions_if_infeasible, read_input
from fuzzygen.commands.request import Instance, Request
from fuzzygen.commands.results import Result
from fuzzygen.commands.saving import output_folder, save_report
from fuzzygen.files.output.folder import RESULT_FILES, OutputFolder
from fuzzygen.fuzzy import procedure
from fuzzygen.fuzzy.files.model_files import ModelFiles
from fuzzygen.fuzzy.method.answer import Answer, UnauditedAnswer
from fuzzygen.fuzzy.method.context import MethodContext, prepare_solving
from fuzzygen.fuzzy.problem import Problem
from fuzzygen.network.insight.explained import ExplainedAnswer
from fuzzygen.network.insight.gather import with_insight
from fuzzygen.report.run import run_report
from fuzzygen.support.errors import CheckError, InputError
from fuzzygen.support.options import Options
from fuzzygen.support.wording import format_list

_SHARE_BEFORE_EXPLAINING = 0.6  # The rest of a time limit is for the solves of --why and --alternatives.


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
    result = execute(Request.of(instance, options))
    require_agreement(result)
    return result


def execute(request: Request) -> Result:
    """Do the whole job of `run`.

    The caller must pass the result to `require_agreement`. That is a step of its own so that the command line can
    first print the figures on which the cross-check disagrees.
    """
    options = request.options
    if options.why or options.alternatives:
        request.require_network("--why" if options.why else "--alternatives")

    with output_folder(request, replacing=RESULT_FILES["run"]) as folder:
        # Read the tables, and formulate them as one linear model with soft rows.
        checked_input = read_input(request)
        problem = formulate(checked_input, request)

        # Write the models for low and high demand. The α-model follows as soon as their optima are known.
        files = write_models(problem, folder, options)

        # Choose a strategy, and solve for Z⁻, Z⁺, α and the compromise.
        with naming_questions_if_infeasible(problem):
            context = prepare_solving(files, options, request.control)
            solutions = solve(context)

        # Audit each plan against the tables.
        answer = solutions.audit()

        # Make the further solves that explain and check the answer. If they find a better plan, it is recommended.
        explained = with_insight(answer, context, context.control)
        if options.cross_check:
            explained = with_cross_check(explained, request)

        # Report.
        return save_answer(explained, folder, request)


def write_models(problem: Problem, folder: OutputFolder, options: Options) -> ModelFiles:
    """Write the files that are known before any solve, and return the files that the strategy should solve."""
    files = ModelFiles(problem, options, folder, alpha_file_is_optional=True)
    if options.level is None:
        files.check_alpha_replaceable()
        files.write_anchors()
    else:
        files.write_level(options.level)
        # A strategy starts from the two anchor files. This run does not keep them, so it writes them on demand.
        files = files.temporary_for(problem)
    require_reference_applies(files, options)
    return files


def solve(context: MethodContext) -> UnauditedAnswer:
    """Carry out Zimmermann's method, or solve the one level that `--level` names."""
    options = context.options
    if options.why or options.alternatives:
        context = replace(context, control=context.control.share_with_reserve(_SHARE_BEFORE_EXPLAINING))
    if options.level is None:
        return procedure.solve(context)
    return procedure.solve_at_level(context, options.level)


def require_reference_applies(files: ModelFiles, options: Options) -> None:
    """Raise `InputError` if the user asks to cross-check a model that their template has changed."""
    if options.cross_check and files.mathematics_changed:
        raise InputError(
            f"--cross-check does not apply: the template in {files.templates} changes the model, and the CVXPY twin "
            "starts from the data alone. Leave out one of the two options."
        )


def with_cross_check(answer: ExplainedAnswer, request: Request) -> ExplainedAnswer:
    """Solve the reference model in CVXPY, and return the answer with the comparisons. If there are none, warn."""
    if answer.status not in ("optimal", "feasible"):
        request.warn(["the search was cut short, so there is no optimum to cross-check."])
        return answer
    from fuzzygen.fuzzy.reference.cross_check import InconclusiveError, cross_check

    try:
        comparisons = cross_check(answer, request.options, request.control)
    except InconclusiveError as reason:
        request.warn([str(reason)])
        return replace(answer, warnings=(*answer.warnings, str(reason)))
    if not comparisons:
        request.warn(["the cross-check was interrupted, so the figures are not cross-checked."])
        return replace(answer, status="interrupted")
    return replace(answer, cross_check=comparisons)


def save_answer(answer: ExplainedAnswer, folder: OutputFolder, request: Request) -> Result:
    """Save the reports, unless the reference model disputes the answer, and return it as the public result."""
    if request.out and not answer.disputed_figures:
        save_report(run_report(answer), folder, request, answer.problem, answer.warnings)
    return Result.of(answer, request)


def require_agreement(answer: Answer) -> None:
    """Raise `CheckError` if the cross-check disputes the answer."""
    if answer.disputed_figures:
        raise CheckError(
            f"The CVXPY twin disagrees on {format_list(answer.disputed_figures)}. Trust neither; no result was saved."
        )
