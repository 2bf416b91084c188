"""Compares a result with the CVXPY reference model's."""

import threading
import warnings
from collections.abc import Callable
from concurrent.futures import Future

from fuzzygen.fuzzy.answer import Answer, Comparison
from fuzzygen.fuzzy.problem import Shaped
from fuzzygen.model.tolerances import ALPHA, DEFAULT_GAP, SMALLEST_COEFFICIENT
from fuzzygen.support.control import SolveControl
from fuzzygen.support.options import Options


def cross_check(result: Answer, options: Options, control: SolveControl) -> tuple[Comparison, ...]:
    """Empty if it was interrupted."""
    control.listener.stage("Cross-check in CVXPY")
    with warnings.catch_warnings(action="ignore"):  # CVXPY tries each solver that is installed, and some complain
        from fuzzygen.fuzzy import reference_method, reference_search

    problem = (
        result.problem
        if result.shape.is_straight or options.level is not None
        else Shaped(result.problem, result.shape)
    )

    def solve() -> dict[str, float]:
        if problem.goals:
            return reference_search.several_goals(problem, control)
        if problem.is_plain and not problem.has_fuzzy_figures and options.level is None:
            return reference_method.solve_reference(problem.reference_model(), options.z_minus, options.z_plus, control)
        return reference_search.one_goal(problem, options.z_minus, options.z_plus, options.level, control)

    theirs = _unless_stopped(solve, control)
    if theirs is None:
        return ()
    ours = {figure: float(getattr(result, figure)) for figure in theirs}
    z_minus, z_plus = (ours.get(name, ours.get("z_star", 0.0)) for name in ("z_minus", "z_plus"))
    band, size = z_plus - z_minus, max(abs(z_minus), abs(z_plus))
    # A wider gap, if the user asked for one, is all that the two can be expected to agree to.
    cost_slack = (2 * DEFAULT_GAP + (options.gap or 0)) * size + SMALLEST_COEFFICIENT
    low, high = result.alpha_range if result.alpha_range and options.gap else (0, 0)
    alpha_slack = ALPHA + high - low
    slack = {"alpha": alpha_slack, "alpha_upper": alpha_slack, "z_star": cost_slack + alpha_slack * band}
    if len(result.goals) > 1:  # a tie that is held to one more digit or one less moves the pay-off table by more
        slack |= dict.fromkeys(("z_minus", "z_plus"), cost_slack + ALPHA * band)
    return tuple(
        Comparison(
            figure, ours[figure], theirs[figure], abs(ours[figure] - theirs[figure]) <= slack.get(figure, cost_slack)
        )
        for figure in theirs
    )


def _unless_stopped(work: Callable[[], dict[str, float]], control: SolveControl) -> dict[str, float] | None:
    """CVXPY cannot be interrupted, so it runs in a thread that can be left behind."""
    answer: Future[dict[str, float]] = Future()

    def serve() -> None:
        try:
            answer.set_result(work())
        except BaseException as error:
            answer.set_exception(error)

    thread = threading.Thread(target=serve, name="highs", daemon=True)
    thread.start()
    try:
        while thread.is_alive() and not control.stop.is_set():
            thread.join(0.05)
    except KeyboardInterrupt:
        control.stop.set()
        raise
    return None if control.stop.is_set() else answer.result()
