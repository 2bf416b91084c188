"""Compares a result with the CVXPY reference model's."""

import warnings
from contextlib import closing, suppress

from fuzzygen.fuzzy.method.answer import Answer, Comparison
from fuzzygen.fuzzy.problem import Problem, Shaped
from fuzzygen.model.big_m import BigMs
from fuzzygen.model.prohibitive import cost_caps
from fuzzygen.model.tolerances import ALPHA, DEFAULT_GAP, SMALLEST_COEFFICIENT
from fuzzygen.solve.backends.worker_process import Reporter, WorkerProcess
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import SolverError
from fuzzygen.support.options import Options

# With more than these, solving can take longer than loading CVXPY in another process.
_MANY_COLUMNS = 1000
_MANY_INTEGERS = 50
_SECONDS_A_POLL = 0.05


class InconclusiveError(Exception):
    """The reference model did not confirm the answer, but for a reason that says nothing against it."""


def cross_check(result: Answer, options: Options, control: SolveControl) -> tuple[Comparison, ...]:
    """Empty if it was interrupted."""
    control.listener.stage("Cross-check in CVXPY")
    model = result.problem.model
    has_big_ms = result.problem.first_stage is None and BigMs.of(model) is not None
    is_long = model.matrix.width >= _MANY_COLUMNS or model.integer.sum() >= _MANY_INTEGERS
    if not has_big_ms and not cost_caps(model):
        return _compared(result, options, control, is_apart=is_long)
    # The reference model gives HiGHS these numbers as they are. It may then be wrong, fail, or even crash.
    with suppress(SolverError):
        comparisons = _compared(result, options, control, is_apart=is_long or has_big_ms)
        if all(comparison.agrees for comparison in comparisons):
            return comparisons
    cure = "make each big-M as small as it can be" if has_big_ms else "leave out what has a prohibitive price"
    raise InconclusiveError(
        "The figures are not cross-checked. CVXPY did not confirm them, but it cannot be trusted with this model's "
        f"vast {'coefficients on integers' if has_big_ms else 'costs'}. To check them, {cure}."
    )


def _compared(result: Answer, options: Options, control: SolveControl, *, is_apart: bool) -> tuple[Comparison, ...]:
    problem = result.problem
    if not result.shape.is_straight and options.level is None:
        problem = Shaped(problem, result.shape)
    theirs = _apart(problem, options, control) if is_apart else _reference_figures(problem, options, control)
    if theirs is None or control.stop.is_set():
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


def _reference_figures(problem: Problem, options: Options, control: SolveControl) -> dict[str, float]:
    with warnings.catch_warnings(action="ignore"):  # CVXPY tries each solver that is installed, and some complain
        from fuzzygen.fuzzy.reference import method, search

    if problem.goals:
        return search.several_goals(problem, control)
    if problem.is_plain and not problem.has_fuzzy_figures and options.level is None:
        return method.solve_reference(problem.reference_model(), options.z_minus, options.z_plus, control)
    return search.one_goal(problem, options.z_minus, options.z_plus, options.level, control)


def _apart(problem: Problem, options: Options, control: SolveControl) -> dict[str, float] | None:
    """CVXPY cannot be interrupted, so it runs in a process that can be stopped. Returns None if it was."""
    with closing(WorkerProcess(_serve, problem, options, control.left)) as call:
        while not control.stop.is_set():
            if call.wait(_SECONDS_A_POLL):
                return dict(call.result)
    return None


def _serve(_: Reporter, problem: Problem, options: Options, seconds: float) -> dict[str, float]:
    return _reference_figures(problem, options, SolveControl().within(seconds))
