"""`sweep`: find the cost at each level, and where the network changes."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from fuzzygen.commands.reading import formulate, naming_questions_if_infeasible, read_input
from fuzzygen.commands.request import Instance, Request
from fuzzygen.commands.results import Study
from fuzzygen.commands.saving import output_folder
from fuzzygen.files.output.folder import RESULT_FILES
from fuzzygen.fuzzy.files.model_files import ModelFiles
from fuzzygen.fuzzy.goals.trade_off import trace_trade_off
from fuzzygen.fuzzy.goals_table import GoalRow
from fuzzygen.fuzzy.method import refusals
from fuzzygen.fuzzy.method.answer import status_of
from fuzzygen.fuzzy.method.auditing import checked_plan
from fuzzygen.fuzzy.method.context import prepare_solving
from fuzzygen.fuzzy.method.sweep import Sweep
from fuzzygen.fuzzy.problem import Problem
from fuzzygen.network.data.network import GOAL_NAMES
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.report.studies.sweep import sweep_report, trade_off_report
from fuzzygen.solve.strategy import SolveResult
from fuzzygen.support.errors import OptionError
from fuzzygen.support.options import Options, require_whole
from fuzzygen.support.wording import format_list


def sweep(
    instance: Instance, options: Options | None = None, *, steps: int = 10, between: Sequence[str] | None = None
) -> Study:
    """Solve at equal steps from α = 0 to 1, and locate each change of network between them.

    Args:
        instance: As for `run`.
        options: How to write and solve the models.
        steps: How many steps, from 1 to 1000.
        between: Two goals, such as `["cost", "co2"]`, to trace their trade-off instead, at `options.level` or else 1.

    Returns:
        A study whose frames are `sweep` and `sweep_changes`.

    Examples:
        >>> tables = {"plants": [{"plant": "Mill"}], "direct": [{"cost": 2}]}
        >>> tables.update({"demand": [{"customer": "Shop", "low": 4, "high": 6}]})
        >>> [level["cost"] for level in sweep(tables, steps=2).to_dict()["levels"]]
        [8.0, 10.0, 12.0]
    """
    require_whole("steps", steps, 1, 1000)
    return execute(Request.of(instance, options), int(steps), between)


def execute(request: Request, steps: int, between: Sequence[str] | None = None) -> Study:
    """Do the whole job of `sweep`."""
    if between is None and request.options.level is not None:
        raise OptionError("level", "is for a sweep between two goals. Leave it out, or name the goals.")
    # A sweep is of the data's level, whatever satisfaction that gives.
    request = replace(request, options=replace(request.options, shape=None))
    with output_folder(request, replacing=RESULT_FILES["sweep"]) as folder:
        problem = formulate(read_input(request), request)
        files = ModelFiles(problem, request.options, folder)
        files.write_anchors()
        with naming_questions_if_infeasible(problem):
            if between is None:
                return _sweep_levels(request, files, steps)
            return _sweep_between_goals(request, files, between, steps)


def _sweep_levels(request: Request, files: ModelFiles, steps: int) -> Study:
    context = prepare_solving(files, request.options, request.control)
    swept = Sweep(context.strategy, context.gap, context.control)
    swept.run(steps)
    if swept.levels[0].termination in ("infeasible", "unbounded"):
        raise refusals.no_optimum(context, 0, swept.levels[0])
    refusals.require_any_plan((result.point for result in swept.levels.values()), context.control)

    levels = [(level, result.termination, checked_plan(context, result)) for level, result in swept.levels.items()]
    changes = []
    for point_before, point_after in swept.changes:
        before = checked_plan(context, SolveResult("feasible", point_before))
        after = checked_plan(context, SolveResult("feasible", point_after))
        assert before is not None
        assert after is not None
        changes.append((before, after))
    highest = checked_plan(context, swept.highest) if swept.highest else None
    status = status_of(swept.terminations, context.control)
    return Study.saved(partial(sweep_report, request.name, status, levels, changes, highest), request, files)


def _sweep_between_goals(request: Request, files: ModelFiles, names: Sequence[str], steps: int) -> Study:
    goals = _two_goals(files.problem, names)
    level = 1.0 if request.options.level is None else request.options.level
    context = prepare_solving(files, request.options, request.control)
    trades, terminations = trace_trade_off(context, goals, level, steps)
    refusals.require_any_plan(trades, request.control)
    status = status_of(terminations, request.control)
    build = partial(trade_off_report, request.name, status, [goal.name for goal in goals], level, trades)
    return Study.saved(build, request, files)


def _two_goals(problem: Problem, names: Sequence[str]) -> list[GoalRow]:
    """Return the two goals that the user named. A network's own goals need no row in a table of goals."""
    known = {row.name: row for row in problem.goals if row.sign}
    if isinstance(problem, NetworkProblem):
        known |= {name: GoalRow(name, 1) for name in GOAL_NAMES}
    goals = [known[name.strip()] for name in names if name.strip() in known]
    if len(names) != 2 or len(set(goals)) != 2:
        raise OptionError(
            "between", f"must name two goals, of: {format_list(list(known)) or 'those in a table of goals'}."
        )
    return goals
