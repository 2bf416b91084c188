"""Decides when a search that nobody set a limit to should settle for the plan that it has.

Progress is measured against work and never against the clock, so the same input stops at the same plan however fast or
busy the machine is. Each search counts its own work, in units of about a second on an ordinary processor.
"""

import math

SMALL_GAP = 0.01
"""A search with a wider gap than this never settles."""
TINY_GAP = 1e-4
"""The gap at which most solvers stop by default."""
_PROGRESS = 0.9  # the gap must shrink to this share of what it was
_USUAL_WORK = 60.0


class Patience:
    """Watches one search. It runs out when the gap is small and much work has hardly narrowed it."""

    def __init__(self, work_at_tiny_gap: float = _USUAL_WORK, work_at_small_gap: float = _USUAL_WORK) -> None:
        self._work_at_small_gap = work_at_small_gap
        self._work_at_tiny_gap = work_at_tiny_gap
        self._gap = math.inf
        self._work = 0.0

    def has_run_out(self, work: float, best: float, bound: float, cutoff: float = math.inf) -> bool:
        """`work` is all that the search has done so far, and `best` is infinite while it has no plan.

        A search with a `cutoff` is complete when its bound reaches that, however much its best plan costs.
        """
        target = min(best, cutoff)
        gap = (target - bound) / abs(target) if math.isfinite(target) and target else math.inf
        if gap > SMALL_GAP or gap < _PROGRESS * self._gap:
            self._gap = gap
            self._work = work
        return work - self._work > (self._work_at_tiny_gap if gap <= TINY_GAP else self._work_at_small_gap)
