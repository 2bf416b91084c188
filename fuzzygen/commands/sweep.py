"""`sweep`: the cost at each level, and where the network changes."""

from fuzzygen.commands.results import Study
from fuzzygen.commands.session import Instance, Request
from fuzzygen.fuzzy import refusals
from fuzzygen.fuzzy.answer import checked_plan, status_of
from fuzzygen.fuzzy.context import Context
from fuzzygen.fuzzy.sweep import Sweep
from fuzzygen.report.sweep import sweep_report
from fuzzygen.solve.strategy import SolveResult
from fuzzygen.support.options import Options, require_whole


def sweep(instance: Instance, options: Options | None = None, *, steps: int = 10) -> Study:
    """Solve at equal steps from α = 0 to 1, and locate each change of network between them.

    Args:
        instance: As for `run`.
        options: How to write and solve the models.
        steps: How many steps, from 1 to 1000.

    Returns:
        A study whose frames are `sweep` and `sweep_changes`.

    Example:
        >>> tables = {"plants": [{"plant": "Mill"}], "direct": [{"cost": 2}]}
        >>> tables.update({"demand": [{"customer": "Shop", "low": 4, "high": 6}]})
        >>> [level["cost"] for level in sweep(tables, steps=2).to_dict()["levels"]]
        [8.0, 10.0, 12.0]
    """
    require_whole("steps", steps, 1, 1000)
    return carry_out(Request.of(instance, options), int(steps))


def carry_out(request: Request, steps: int) -> Study:
    with request.opened("sweep") as files:
        files.write_anchors()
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
        report = sweep_report(request.name, status_of(swept.terminations, context.control), levels, pairs, last)
        return Study.saved(report, request, files.folder, files.problem.warnings)
