"""Decides when a search for which the user set no target should settle for the plan that it has.

Progress is measured against work and never against the clock, so the same input stops at the same plan however fast or
busy the machine is. Each search counts its own work, in units of about a second on an ordinary processor.
"""

import math

_SMALL_GAP = 0.01  # a search with a wider gap never settles
_TINY_GAP = 1e-4  # the gap at which most solvers stop by default
_PROGRESS_RATIO = 0.9  # the gap must shrink to this share of what it was, to count as progress
_USUAL_WORK = 60.0


class Patience:
    """A stopping rule for one search. It runs out when the gap is small and much work has hardly narrowed it."""

    def __init__(self, work_at_tiny_gap: float = _USUAL_WORK, work_at_small_gap: float = _USUAL_WORK) -> None:
        """Set how much work may pass with no progress at a gap of up to 0.01%, and at a gap of up to 1%."""
        self._work_at_tiny_gap = work_at_tiny_gap
        self._work_at_small_gap = work_at_small_gap
        self._gap_at_last_progress = math.inf
        self._work_at_last_progress = 0.0

    def has_run_out(self, work: float, best: float, bound: float, cutoff: float = math.inf) -> bool:
        """Record the state of the search, and return whether it should settle.

        Args:
            work: All the work that the search has done so far.
            best: The cost of its best plan, or infinity while it has none.
            bound: Its lower bound on the cost.
            cutoff: The search is complete when its bound reaches this, however much its best plan costs.
        """
        gap = _relative_gap(min(best, cutoff), bound)
        if gap > _SMALL_GAP or gap < _PROGRESS_RATIO * self._gap_at_last_progress:
            self._gap_at_last_progress = gap
            self._work_at_last_progress = work
        allowed_work = self._work_at_tiny_gap if gap <= _TINY_GAP else self._work_at_small_gap
        return work - self._work_at_last_progress > allowed_work


def _relative_gap(target: float, bound: float) -> float:
    if target == 0 or not math.isfinite(target):
        return math.inf
    return (target - bound) / abs(target)
