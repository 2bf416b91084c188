"""`report`: the method, with a solver elsewhere doing steps 1 to 3."""

from dataclasses import replace

from fuzzygen.commands import run
from fuzzygen.commands.emit import Emitted
from fuzzygen.commands.request import Request
from fuzzygen.commands.results import Result
from fuzzygen.fuzzy.files.handoff import Handoff, require_current
from fuzzygen.fuzzy.membership.goal import FuzzyGoal
from fuzzygen.fuzzy.method.anchors import Anchors, find_anchors
from fuzzygen.fuzzy.method.compromise import Compromise, find_compromise
from fuzzygen.fuzzy.method.context import Context
from fuzzygen.fuzzy.procedure import concluded, with_alpha_written, write_searched
from fuzzygen.model.tolerances import ALPHA_GAP, ANCHOR_ERROR, SEARCH_PRECISION
from fuzzygen.network.insight.gather import with_insight
from fuzzygen.solve.strategy import Proposal, Strategy
from fuzzygen.support.wording import listing

_STEP_FOUR_SECONDS = 60


def report(request: Request) -> Result | Emitted:
    """The result if all the solutions are there, and otherwise what remains to be solved."""
    options = request.options
    with request.opened("report") as files:
        request.require_one_goal(files, "report")
        require_current(files, files.anchor_documents())
        run.require_reference_applies(files, options)
        context = Context.of(files, replace(options, solver="highs"), request.control)
        context = replace(context, control=replace(context.control, may_settle=False))
        handoff = Handoff(files, context.strategy, options.limits, request.control)
        had_solution = handoff.solution_path("alpha").is_file()
        anchors, goal = _anchors(context, handoff, options.solver, keep_written=had_solution)
        found = _searched(context, handoff, goal) if files.alpha_is_searched_for else None
        if not handoff.solution_path("alpha").is_file():
            if had_solution and not files.alpha_is_searched_for:
                request.control.listener.note(
                    "Warning: alpha.sol was for other values of Z⁻ and Z⁺. It is now in previous/."
                )
            solver = options.solver if options.solver != "highs" or not handoff.solvers else handoff.solvers[-1]
            emitted = Emitted([files.path("alpha")], [files.path("alpha")], ALPHA_GAP, solver)
            return emitted.with_doubts_of(files.problem)
        answer = concluded(context, anchors, found or _compromise(context, handoff, goal))
        answer = with_insight(answer, context, context.control)
        return run.finish(
            replace(answer, solver=listing(sorted(set(handoff.solvers))), strategy="hand-off"), files, request
        )


def _anchors(context: Context, handoff: Handoff, solver: str, *, keep_written: bool) -> tuple[Anchors, FuzzyGoal]:
    """With `keep_written`, an α-model on disk stays if its anchors are near enough for α, as it has been solved."""
    names = context.files.anchors
    levels = [level for level in (0, 1) if level not in context.given]
    handoff.require([names[level] for level in levels], solver, context.gap)
    anchors = find_anchors(
        context, known={level: handoff.anchor(level, context.at(names[level]).strategy) for level in levels}
    )
    anchors = with_alpha_written(
        context, anchors, ANCHOR_ERROR * anchors.goal.band if anchors.goal and keep_written else 0
    )
    assert anchors.goal is not None
    gap = context.gap_for(anchors.goal)
    results = {level: handoff.weighed(names[level], solved, gap) for level, solved in anchors.results.items()}
    return Anchors(results, anchors.goal), anchors.goal


def _compromise(context: Context, handoff: Handoff, goal: FuzzyGoal) -> Compromise:
    point, most = handoff.alpha(goal)
    proved = most is not None and abs(most - point.level) <= SEARCH_PRECISION
    limited = context.control.within(None if context.options.time_limit else _STEP_FOUR_SECONDS)
    proposal = Proposal(point, min(most or 0.0, 1.0) if proved else 1.0)
    found = find_compromise(context.strategy, goal, context.gap_for(goal), limited, proposal)
    return replace(found, termination="feasible") if found.termination == "optimal" and not proved else found


def _searched(context: Context, handoff: Handoff, goal: FuzzyGoal) -> Compromise | None:
    """One round of the search. If the best plan so far can go higher, alpha is written at that level, to solve next."""
    files, strategy, level, proved = context.files, context.strategy, context.files.stored_level(), False
    is_current = level is not None and not files.stale(files.alpha_documents(goal, [level]))
    if is_current and level is not None and handoff.solution_path("alpha").is_file():
        proved = (
            handoff.weighed("alpha", handoff.crisp("alpha", level, strategy), context.gap_for(goal)).termination
            == "optimal"
        )
    elif not is_current:
        files.folder.retire(["alpha.sol"])
    proposal = Strategy.propose(strategy, goal, context.gap, context.control)
    write_searched(context, goal, [proposal.point.level if proposal.point else 0.0])
    if not handoff.solution_path("alpha").is_file():
        context.control.listener.note(
            f"α needs a search, of a few rounds. It is at least {files.stored_level()}, which alpha now tries."
        )
        return None
    found = find_compromise(strategy, goal, context.gap_for(goal), context.control, proposal)
    return replace(found, termination="feasible") if found.termination == "optimal" and not proved else found
