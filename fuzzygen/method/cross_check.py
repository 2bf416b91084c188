"""Compares a result with the CVXPY twin's."""

import threading
from collections.abc import Callable
from concurrent.futures import Future

from fuzzygen.options import Options
from fuzzygen.result import Comparison, Result
from fuzzygen.watch import Watch

_ALPHA_TOLERANCE = 1e-4
_COST_TOLERANCE = 2e-6


def cross_check(result: Result, options: Options, watch: Watch) -> tuple[Comparison, ...]:
    """Empty if it was interrupted."""
    watch.listener.stage("Cross-check in CVXPY")
    from fuzzygen.twin import solve_twin

    twin = _unless_stopped(lambda: solve_twin(result.problem.twin(), options.z_minus, options.z_plus, watch), watch)
    if twin is None:
        return ()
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


def _unless_stopped(work: Callable[[], dict[str, float]], watch: Watch) -> dict[str, float] | None:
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
        while thread.is_alive() and not watch.stop.is_set():
            thread.join(0.05)
    except KeyboardInterrupt:
        watch.stop.set()
        raise
    return None if watch.stop.is_set() else answer.result()
