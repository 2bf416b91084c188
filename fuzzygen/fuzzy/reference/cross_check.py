"""Solves a problem again by its reference model in CVXPY, and compares the figures with those of the answer."""

import warnings
from contextlib import closing, suppress

from fuzzygen.fuzzy.method.answer import Answer, Comparison
from fuzzygen.fuzzy.problem import Problem, ShapedProblem
from fuzzygen.model.big_m import BigMs
from fuzzygen.model.prohibitive_costs import cost_caps
from fuzzygen.model.tolerances import ALPHA_TOLERANCE, DEFAULT_GAP, SMALLEST_COEFFICIENT
from fuzzygen.solve.backends.worker_process import Reporter, WorkerProcess
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import SolverError
from fuzzygen.support.options import Options

# With more than these, solving can take longer than loading CVXPY in another process.
_MANY_COLUMNS = 1000
_MANY_INTEGERS = 50


class InconclusiveError(Exception):
    """The reference model did not confirm the answer, but for a reason that says nothing against it."""


def cross_check(result: Answer, options: Options, control: SolveControl) -> tuple[Comparison, ...]:
    """Return a comparison for each main figure of the answer, or none at all if the user interrupted the check.

    Raises:
        InconclusiveError: The figures were not confirmed, but the model has numbers too vast for CVXPY to be trusted.
        SolverError: The reference model could not be solved.
    """
    control.listener.stage("Cross-check in CVXPY")
    model = result.problem.model
    has_big_ms = result.problem.first_stage is None and BigMs.of(model) is not None
    is_large = model.matrix.width >= _MANY_COLUMNS or model.integer.sum() >= _MANY_INTEGERS
    if not has_big_ms and not cost_caps(model):
        return _compare(result, options, control, in_worker=is_large)
    # The reference model gives HiGHS these numbers as they are. It may then be wrong, fail, or even crash.
    with suppress(SolverError):
        comparisons = _compare(result, options, control, in_worker=is_large or has_big_ms)
        if all(comparison.agrees for comparison in comparisons):
            return comparisons
    vast_numbers = "coefficients on integers" if has_big_ms else "costs"
    cure = "make each big-M as small as it can be" if has_big_ms else "leave out what has a prohibitive price"
    raise InconclusiveError(
        "The figures are not cross-checked. CVXPY did not confirm them, but it cannot be trusted with this model's "
        f"vast {vast_numbers}. To check them, {cure}."
    )


def _compare(result: Answer, options: Options, control: SolveControl, *, in_worker: bool) -> tuple[Comparison, ...]:
    problem = result.problem
    if not result.shape.is_straight and options.level is None:
        problem = ShapedProblem(problem, result.shape)
    if in_worker:
        reference = _reference_figures_in_worker(problem, options, control)
    else:
        reference = _reference_figures(problem, options, control)
    if reference is None or control.stop.is_set():
        return ()
    ours = {name: float(getattr(result, name)) for name in reference}
    tolerances = _tolerances(result, ours, options)
    comparisons = []
    for name, reference_value in reference.items():
        agrees = abs(ours[name] - reference_value) <= tolerances[name]
        comparisons.append(Comparison(name, ours[name], reference_value, agrees))
    return tuple(comparisons)


def _tolerances(result: Answer, figures: dict[str, float], options: Options) -> dict[str, float]:
    """Return by how much the reference model may differ on each of the answer's figures."""
    # An answer for one level has no anchors.
    z_star = figures.get("z_star", 0.0)
    z_minus = figures.get("z_minus", z_star)
    z_plus = figures.get("z_plus", z_star)
    band = z_plus - z_minus
    # A wider gap, if the user asked for one, is all that the two can be expected to agree to.
    gap = 2 * DEFAULT_GAP + (options.gap or 0)
    on_cost = gap * max(abs(z_minus), abs(z_plus)) + SMALLEST_COEFFICIENT
    on_alpha = ALPHA_TOLERANCE
    if result.alpha_range and options.gap:
        lowest_alpha, highest_alpha = result.alpha_range
        on_alpha = ALPHA_TOLERANCE + highest_alpha - lowest_alpha
    on_anchor = on_cost
    if len(result.goals) > 1:
        # A tie that is held to one digit more or less moves the pay-off table by more than the gap.
        on_anchor += ALPHA_TOLERANCE * band
    return {
        "z_minus": on_anchor,
        "z_plus": on_anchor,
        "alpha": on_alpha,
        "alpha_upper": on_alpha,
        "z_star": on_cost + on_alpha * band,
    }


def _reference_figures(problem: Problem, options: Options, control: SolveControl) -> dict[str, float]:
    """Return the reference model's figures, under the names that they have as attributes of an `Answer`."""
    with warnings.catch_warnings(action="ignore"):  # CVXPY tries each solver that is installed, and some complain
        from fuzzygen.fuzzy.reference import method, search

    if problem.goals:
        return search.several_goals(problem, control)
    if problem.is_plain and not problem.has_fuzzy_figures and options.level is None:
        return method.solve_reference(problem.reference_model(), options.z_minus, options.z_plus, control)
    return search.one_goal(problem, options.z_minus, options.z_plus, options.level, control)


def _reference_figures_in_worker(problem: Problem, options: Options, control: SolveControl) -> dict[str, float] | None:
    """Find the figures in a process that can be stopped, as CVXPY cannot be interrupted. Return None if it was."""
    with closing(WorkerProcess(_run_worker, problem, options, control.seconds_left)) as worker:
        if worker.wait_unless(control.stop.is_set):
            return dict(worker.result)
    return None


def _run_worker(_: Reporter, problem: Problem, options: Options, seconds: float) -> dict[str, float]:
    return _reference_figures(problem, options, SolveControl().within(seconds))
