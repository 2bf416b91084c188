"""`report`: carry out the method from the solution files that the user's own solver wrote.

The user may need several rounds. Each call takes in the solutions that are there, and either gives the result or
writes the next model to solve.
"""

from dataclasses import replace

from fuzzygen.commands import run
from fuzzygen.commands.emit import Emitted
from fuzzygen.commands.reading import formulate, naming_questions_if_infeasible, read_input, require_one_goal
from fuzzygen.commands.request import Request
from fuzzygen.commands.results import Result
from fuzzygen.commands.saving import output_folder
from fuzzygen.files.output.folder import RESULT_FILES
from fuzzygen.fuzzy import procedure
from fuzzygen.fuzzy.files.documents import alpha_documents, anchor_documents
from fuzzygen.fuzzy.files.handoff import Handoff, require_current
from fuzzygen.fuzzy.files.model_files import ModelFiles
from fuzzygen.fuzzy.membership.goal import FuzzyGoal
from fuzzygen.fuzzy.method.anchors import Anchors, find_anchors
from fuzzygen.fuzzy.method.compromise import Compromise, find_compromise
from fuzzygen.fuzzy.method.context import MethodContext, prepare_solving
from fuzzygen.model.tolerances import ALPHA_GAP, ANCHOR_ERROR, SEARCH_PRECISION
from fuzzygen.network.insight.gather import with_insight
from fuzzygen.solve.strategy import Proposal, Strategy
from fuzzygen.support.wording import format_list

_SECONDS_FOR_CHEAPEST_PLAN = 60  # With no time limit, this is how long HiGHS may seek the cheapest plan at α.


def execute(request: Request) -> Result | Emitted:
    """Return the result if all the solutions are there, and otherwise what remains to be solved."""
    with output_folder(request, replacing=RESULT_FILES["run"]) as folder:
        problem = formulate(read_input(request), request)
        files = ModelFiles(problem, request.options, folder)
        files.check_alpha_replaceable()
        require_one_goal(problem, "report")
        require_current(files, anchor_documents(problem))
        run.require_reference_applies(files, request.options)
        with naming_questions_if_infeasible(problem):
            return _take_in_solutions(files, request)


def _take_in_solutions(files: ModelFiles, request: Request) -> Result | Emitted:
    options = request.options
    # The user's solver may not be on this machine, so HiGHS does the solving that is left.
    context = prepare_solving(files, replace(options, solver="highs"), request.control)
    context = replace(context, control=replace(context.control, may_stop_on_stall=False))
    handoff = Handoff(files, context.strategy, options.limits, request.control)

    had_alpha_solution = handoff.has_solution("alpha")
    anchors = _read_anchors(context, handoff, options.solver)
    assert anchors.goal is not None
    compromise = None
    if files.alpha_needs_search:
        compromise = _next_round_of_search(context, handoff, anchors.goal)
    elif handoff.has_solution("alpha"):
        compromise = _read_compromise(context, handoff, anchors.goal)
    elif had_alpha_solution:
        request.warn(["alpha.sol was for other values of Z⁻ and Z⁺. It is now in previous/."])
    if compromise is None:
        return _ask_for_alpha(files, handoff, options.solver)

    answer = procedure.complete(context, anchors, compromise).audit()
    explained = with_insight(answer, context, context.control)
    explained = replace(explained, solver=format_list(sorted(set(handoff.solvers))), strategy="hand-off")
    if options.cross_check:
        explained = run.with_cross_check(explained, request)
    return run.save_answer(explained, files.folder, request)


def _ask_for_alpha(files: ModelFiles, handoff: Handoff, solver: str) -> Emitted:
    """Say that the α-model is to be solved next. Unless the user named a solver, suggest the one last used."""
    if solver == "highs" and handoff.solvers:
        solver = handoff.solvers[-1]
    alpha = files.path("alpha")
    return Emitted([alpha], to_solve=[alpha], gap=ALPHA_GAP, solver=solver).with_doubts_of(files.problem)


def _read_anchors(context: MethodContext, handoff: Handoff, solver: str) -> Anchors:
    """Read the solutions of the anchors, and write the α-model for them. The anchors returned have a goal."""
    names = context.files.anchors
    levels = [level for level in (0, 1) if level not in context.given_anchors]
    handoff.require_solutions([names[level] for level in levels], solver, context.gap)
    known = {level: handoff.read_anchor(level, context.at(names[level]).strategy) for level in levels}
    anchors = find_anchors(context, known=known)
    assert anchors.goal is not None
    # An α-model that has been solved already stays, if its anchors are near enough to give the same α.
    slack = ANCHOR_ERROR * anchors.goal.band if handoff.has_solution("alpha") else 0
    anchors = procedure.write_alpha_model(context, anchors, slack)
    assert anchors.goal is not None
    gap = context.gap_for(anchors.goal)
    results = {level: handoff.judge_proof(names[level], result, gap) for level, result in anchors.results.items()}
    return Anchors(results, anchors.goal)


def _read_compromise(context: MethodContext, handoff: Handoff, goal: FuzzyGoal) -> Compromise:
    """Take α from the solution of the α-model, and find the cheapest plan at that level."""
    point, level_bound = handoff.read_alpha(goal)
    proposal = Proposal(point)
    is_proved = False
    if level_bound is not None and abs(level_bound - point.level) <= SEARCH_PRECISION:
        proposal = Proposal(point, min(level_bound, 1.0))
        is_proved = True
    control = context.control
    if not context.options.time_limit:
        control = control.within(_SECONDS_FOR_CHEAPEST_PLAN)
    compromise = find_compromise(context.strategy, goal, context.gap_for(goal), control, proposal)
    return compromise if is_proved else _without_proof(compromise)


def _next_round_of_search(context: MethodContext, handoff: Handoff, goal: FuzzyGoal) -> Compromise | None:
    """Take one round of the search for α, in a problem where α cannot be a variable.

    If the best plan so far can go higher, the crisp model at that level is written for the user to solve, and None is
    returned. Otherwise the search is over, and this returns the compromise.
    """
    files = context.files
    strategy = context.strategy
    gap = context.gap_for(goal)
    level = files.stored_level()
    is_proved = False
    if level is None or files.stale_paths(alpha_documents(files.problem, goal, [level])):
        files.folder.retire(["alpha.sol"])
    elif handoff.has_solution("alpha"):
        result = handoff.read_crisp("alpha", level, strategy)
        is_proved = handoff.judge_proof("alpha", result, gap).termination == "optimal"
    # The base class proposes from the plans known so far. A subclass would make the search that is the user's to make.
    proposal = Strategy.propose(strategy, goal, context.gap, context.control)
    procedure.write_crisp_alpha_model(context, goal, [proposal.point.level if proposal.point else 0.0])
    if not handoff.has_solution("alpha"):
        context.control.listener.note(
            f"α needs a search, of a few rounds. It is at least {files.stored_level()}, which alpha now tries."
        )
        return None
    compromise = find_compromise(strategy, goal, gap, context.control, proposal)
    return compromise if is_proved else _without_proof(compromise)


def _without_proof(compromise: Compromise) -> Compromise:
    if compromise.termination == "optimal":
        return replace(compromise, termination="feasible")
    return compromise
