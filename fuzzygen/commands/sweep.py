"""`sweep`: the cost at each level, and where the network changes."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from fuzzygen.commands.request import Instance, Request
from fuzzygen.commands.results import Study
from fuzzygen.fuzzy.files.model_files import ModelFiles
from fuzzygen.fuzzy.goals.trade_off import trace
from fuzzygen.fuzzy.goals_table import GoalRow
from fuzzygen.fuzzy.method import refusals
from fuzzygen.fuzzy.method.answer import checked_plan, status_of
from fuzzygen.fuzzy.method.context import Context
from fuzzygen.fuzzy.method.sweep import Sweep
from fuzzygen.network.data.network import GOALS
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.report.studies.sweep import sweep_report, trade_off_report
from fuzzygen.solve.strategy import SolveResult
from fuzzygen.support.errors import OptionError
from fuzzygen.support.options import Options, require_whole
from fuzzygen.support.wording import listing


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
    return carry_out(Request.of(instance, options), int(steps), between)


def carry_out(request: Request, steps: int, between: Sequence[str] | None = None) -> Study:
    if between is None and request.options.level is not None:
        raise OptionError("level", "is for a sweep between two goals. Leave it out, or name the goals.")
    # A sweep is of the data's level, whatever satisfaction that gives.
    request = replace(request, options=replace(request.options, shape=None))
    with request.opened("sweep") as files:
        files.write_anchors()
        if between is not None:
            return _between(request, files, between, steps)
        context = Context.of(files, request.options, request.control)
        swept = Sweep(context.strategy, context.gap, context.control)
        swept.run(steps)
        if swept.levels[0].termination in ("infeasible", "unbounded"):
            raise refusals.no_optimum(context, 0, swept.levels[0])
        refusals.require_some((solved.point for solved in swept.levels.values()), context.control)
        levels = [(level, solved.termination, checked_plan(context, solved)) for level, solved in swept.levels.items()]
        changes = [[checked_plan(context, SolveResult("feasible", point)) for point in pair] for pair in swept.changes]
        last = checked_plan(context, swept.last) if swept.last else None
        pairs = [(before, after) for before, after in changes if before and after]
        status = status_of(swept.terminations, context.control)
        return Study.saved(partial(sweep_report, request.name, status, levels, pairs, last), request, files)


def _between(request: Request, files: ModelFiles, names: Sequence[str], steps: int) -> Study:
    problem, level = files.problem, 1.0 if request.options.level is None else request.options.level
    known = {row.name: row for row in problem.goals if row.sign}
    known |= {name: GoalRow(name, 1) for name in GOALS if isinstance(problem, NetworkProblem)}
    goals = [known[name.strip()] for name in names if name.strip() in known]
    if len(names) != 2 or len(set(goals)) != 2:
        raise OptionError("between", f"must name two goals, of: {listing(list(known)) or 'those in a table of goals'}.")
    trades, terminations = trace(Context.of(files, request.options, request.control), goals, level, steps)
    refusals.require_some(trades, request.control)
    status = status_of(terminations, request.control)
    build = partial(trade_off_report, request.name, status, [row.name for row in goals], level, trades)
    return Study.saved(build, request, files)
