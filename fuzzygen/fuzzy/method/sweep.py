"""Finds the least cost Z(α) at equal steps, and the levels at which the best choice of integers changes.

This is Verdegay's parametric view of a fuzzy model. Where two neighbouring steps have different choices, each choice
is held fixed, and LPs alone bracket the level at which their costs cross. One full solve at that level then shows
whether a third choice is cheaper there. If it is, the two halves are searched in the same way. A choice that is best
only away from every step and every crossing is not seen, so more steps can reveal more changes.
"""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from fuzzygen.fuzzy.method.compromise import find_compromise
from fuzzygen.model.tolerances import ALPHA_TOLERANCE, NOISE
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point
from fuzzygen.solve.strategy import SolveResult, Strategy, Termination
from fuzzygen.support.control import SolveControl

_HALF_BRACKET = (
    0.4 * ALPHA_TOLERANCE
)  # A change is bracketed to twice this, which is within the precision promised for α.
_MOST_CHANGES = 100


@dataclass
class Sweep:
    """A sweep holds its results in its fields as it runs, so that a time limit loses none of them."""

    strategy: Strategy
    gap: float
    control: SolveControl
    levels: dict[float, SolveResult] = field(default_factory=dict)
    """This is the result at each step."""
    changes: list[tuple[Point, Point]] = field(default_factory=list)
    """These are the best plans just before and just after each change."""
    highest: SolveResult | None = None
    """This is the result at the highest level that can be met, if that is below 1."""
    terminations: list[Termination] = field(default_factory=list)
    """These say how each solve ended. One of them is "stopped" if the sweep itself was cut short."""

    def run(self, steps: int) -> None:
        """Solve at `steps + 1` levels from 0 to 1, and locate the changes between them."""
        self.levels = {step / steps: SolveResult("stopped") for step in range(steps + 1)}
        try:
            self._solve_steps()
            points = [result.point for result in self.levels.values() if result.point]
            if points and self.levels[1.0].termination == "infeasible":
                last_point = self._solve_highest_level()
                if last_point:
                    points.append(self._unchanged_if_tied(points[-1], last_point))
            for left, right in pairwise(points):
                self._locate_changes(left, right)
        except OutOfTimeError:
            self.terminations.append("stopped")

    def _solve_steps(self) -> None:
        previous = SolveResult("stopped")
        for position, level in enumerate(self.levels):
            if previous.termination in ("infeasible", "unbounded"):
                self.levels[level] = previous
                continue
            self.control.listener.stage(f"α = {level:.4g}")
            # One share of the time is kept for locating the changes.
            shares = len(self.levels) - position + 1
            result = self._solve_at(level, self.control.share(1 / shares))
            if result.point:
                point = self._unchanged_if_tied(previous.point, result.point)
                result = SolveResult(result.termination, point, result.bound)
            self.levels[level] = result
            previous = result

    def _solve_highest_level(self) -> Point | None:
        highest = find_compromise(self.strategy, None, self.gap, self.control)
        self.highest = SolveResult(highest.termination, highest.point, highest.bound)
        self.terminations.append(highest.termination)
        return highest.point

    def _solve_at(self, level: float, control: SolveControl) -> SolveResult:
        if self.control.is_over:
            raise OutOfTimeError
        result = self.strategy.cheapest(level, self.gap, control)
        self.terminations.append(result.termination)
        return result

    def _moved_to(self, point: Point, level: float) -> Point | None:
        """Return the cheapest plan at another level that has the same integers, or None if they cannot meet it."""
        return self.strategy.solve_fixed(self.strategy.integers_of(point), level, self.control)

    def _have_same_integers(self, first: Point, second: Point) -> bool:
        return np.array_equal(self.strategy.integers_of(first), self.strategy.integers_of(second))

    def _unchanged_if_tied(self, previous: Point | None, point: Point) -> Point:
        """Keep the previous integers for as long as they are as good, so that a tie is not reported as a change."""
        point = self.strategy.without_idle_binaries(point)
        if previous is None or self._have_same_integers(previous, point):
            return point
        unchanged = self._moved_to(previous, point.level)
        return unchanged if unchanged and _is_no_dearer(unchanged, point) else point

    def _locate_changes(self, left: Point, right: Point) -> None:
        """Record the changes between the best plans at two levels."""
        if self._have_same_integers(left, right) or len(self.changes) >= _MOST_CHANGES:
            return
        before, after = self._bracket_crossing(left, right)
        if after.level < right.level:
            self.control.listener.stage(f"The change near α = {after.level:.4f}")
            third = self._solve_at(after.level, self.control).point
            if third and not _is_no_dearer(after, third):
                third = self.strategy.without_idle_binaries(third)
                self._locate_changes(left, third)
                self._locate_changes(third, right)
                return
        self.changes.append((before, after))

    def _bracket_crossing(self, left: Point, right: Point) -> tuple[Point, Point]:
        """Move two plans towards each other, until they stand on either side of the level where their costs cross."""
        # Most changes come where the left network runs out of capacity, so that level is tried first.
        capacity_limit = self.strategy.max_level(self.strategy.integers_of(left), self.control) or left.level
        guesses = [capacity_limit, capacity_limit + _HALF_BRACKET]
        while right.level - left.level > 2 * _HALF_BRACKET:
            guesses = [level for level in guesses if left.level < level < right.level] or self._guesses(left, right)
            level = guesses.pop(0)
            moved_left = self._moved_to(left, level)
            moved_right = self._moved_to(right, level)
            if moved_left and (moved_right is None or _is_no_dearer(moved_left, moved_right)):
                left = moved_left
            elif moved_right:
                right = moved_right
            else:
                break
        return left, right

    def _guesses(self, left: Point, right: Point) -> list[float]:
        """Return levels to try: each side of where straight costs would cross, and the middle in case they curve."""
        middle = (left.level + right.level) / 2
        right_at_left = self._moved_to(right, left.level)
        left_at_right = self._moved_to(left, right.level)
        if right_at_left is None or left_at_right is None:
            return [middle]
        lead_of_left = right_at_left.cost - left.cost
        lead_of_right = left_at_right.cost - right.cost
        total_lead = lead_of_left + lead_of_right
        fraction = lead_of_left / total_lead if total_lead > 0 else 0.5
        crossing = left.level + (right.level - left.level) * fraction
        sides = (crossing - 0.9 * _HALF_BRACKET, crossing + 0.9 * _HALF_BRACKET)
        guesses = [level for level in sides if left.level < level < right.level]
        return [*guesses, middle]


def _is_no_dearer(point: Point, other: Point) -> bool:
    return point.cost <= other.cost + NOISE * abs(other.cost)
