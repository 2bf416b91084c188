"""Compares a result with the CVXPY twin's."""

from fuzzygen.options import Options
from fuzzygen.result import Comparison, Result
from fuzzygen.watch import Watch

_ALPHA_TOLERANCE = 1e-4
_COST_TOLERANCE = 2e-6


def cross_check(result: Result, options: Options, watch: Watch) -> tuple[Comparison, ...]:
    watch.listener.stage("Cross-check in CVXPY", stoppable=False)
    from fuzzygen.twin import solve_twin

    twin = solve_twin(result.problem.twin(), options.z_minus, options.z_plus, watch)
    ours = {figure: float(getattr(result, figure)) for figure in twin}
    band, size = ours["z_plus"] - ours["z_minus"], max(abs(ours["z_minus"]), abs(ours["z_plus"]))
    # A wider gap, if the user asked for one, is all that the two can be expected to agree to.
    cost_slack = (_COST_TOLERANCE + (options.gap or 0)) * size + 1e-12
    low, high = result.alpha_range if result.alpha_range and options.gap else (0, 0)
    alpha_slack = _ALPHA_TOLERANCE + high - low
    slack = {"alpha": alpha_slack, "z_star": cost_slack + alpha_slack * band}
    return tuple(
        Comparison(
            figure, ours[figure], twin[figure], abs(ours[figure] - twin[figure]) <= slack.get(figure, cost_slack)
        )
        for figure in twin
    )
