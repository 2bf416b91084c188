"""Z(α) at equal steps (Verdegay's parametric view), and the levels at which the best choice of integers changes."""

from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from fuzzygen.fuzzy.method.compromise import find_compromise
from fuzzygen.model.tolerances import ALPHA, NOISE
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point
from fuzzygen.solve.strategy import SolveResult, Strategy, Termination
from fuzzygen.support.control import SolveControl

_STEP = 0.4 * ALPHA  # a change is bracketed to twice this
_MOST_CHANGES = 100


@dataclass
class Sweep:
    strategy: Strategy
    gap: float
    control: SolveControl
    levels: dict[float, SolveResult] = field(default_factory=dict)
    changes: list[tuple[Point, Point]] = field(default_factory=list)  # the best points just before and just after
    last: SolveResult | None = None  # at the highest level that can be met, if that is below 1
    terminations: list[Termination] = field(default_factory=list)

    def run(self, steps: int) -> None:
        self.levels = {step / steps: SolveResult("stopped") for step in range(steps + 1)}
        self.terminations.append("stopped")
        with suppress(OutOfTimeError):
            self._solve_levels()
            points = [solved.point for solved in self.levels.values() if solved.point]
            if points and self.levels[1.0].termination == "infeasible":
                found = find_compromise(self.strategy, None, self.gap, self.control)
                self.last = SolveResult(found.termination, found.point, found.bound)
                self.terminations.append(found.termination)
                points += [self._kept(points[-1], found.point)] if found.point else []
            for left, right in pairwise(points):
                self._locate(left, right)
            self.terminations.pop(0)

    def _solve_levels(self) -> None:
        before: SolveResult | None = None
        for position, level in enumerate(self.levels):
            if before and before.termination in ("infeasible", "unbounded"):
                self.levels[level] = before
                continue
            self.control.listener.stage(f"α = {level:.4g}")
            solved = self._cheapest(level, self.control.share(1 / (len(self.levels) - position + 1)))
            if solved.point:
                solved = SolveResult(
                    solved.termination, self._kept(before.point if before else None, solved.point), solved.bound
                )
            before = self.levels[level] = solved

    def _cheapest(self, level: float, control: SolveControl) -> SolveResult:
        if self.control.over:
            raise OutOfTimeError
        solved = self.strategy.cheapest(level, self.gap, control)
        self.terminations.append(solved.termination)
        return solved

    def _held(self, point: Point, level: float) -> Point | None:
        return self.strategy.solve_fixed(self.strategy.integers_of(point), level, self.control)

    def _same(self, first: Point, second: Point) -> bool:
        return np.array_equal(self.strategy.integers_of(first), self.strategy.integers_of(second))

    def _no_dearer(self, point: Point | None, other: Point) -> bool:
        return point is not None and point.cost <= other.cost + NOISE * abs(other.cost)

    def _kept(self, before: Point | None, point: Point) -> Point:
        """A tie is no change: the integers from before stay for as long as they are as good."""
        point = self.strategy.without_idle_binaries(point)
        held = self._held(before, point.level) if before and not self._same(before, point) else None
        return held if held and self._no_dearer(held, point) else point

    def _locate(self, left: Point, right: Point) -> None:
        """Find where the two cross, by LP alone. Then one search shows whether a third is cheaper there."""
        if self._same(left, right) or len(self.changes) >= _MOST_CHANGES:
            return
        before, after = self._crossing(left, right)
        if after.level < right.level:
            self.control.listener.stage(f"The change near α = {after.level:.4f}")
            best = self._cheapest(after.level, self.control).point
            if best and not self._no_dearer(after, best):
                best = self.strategy.without_idle_binaries(best)
                self._locate(left, best)
                self._locate(best, right)
                return
        self.changes.append((before, after))

    def _crossing(self, left: Point, right: Point) -> tuple[Point, Point]:
        reach = self.strategy.max_level(self.strategy.integers_of(left), self.control) or left.level
        guesses = [reach, reach + _STEP]
        while right.level - left.level > 2 * _STEP:
            guesses = [level for level in guesses if left.level < level < right.level] or self._guesses(left, right)
            level = guesses.pop(0)
            first, second = self._held(left, level), self._held(right, level)
            if first and (second is None or self._no_dearer(first, second)):
                left = first
            elif second:
                right = second
            else:
                break
        return left, right

    def _guesses(self, left: Point, right: Point) -> list[float]:
        """Each side of where straight lines would cross, and the middle in case they are far from straight."""
        middle, ends = (left.level + right.level) / 2, (self._held(right, left.level), self._held(left, right.level))
        if not (ends[0] and ends[1]):
            return [middle]
        lead, lag = ends[0].cost - left.cost, ends[1].cost - right.cost
        level = left.level + (right.level - left.level) * (lead / (lead + lag) if lead + lag > 0 else 0.5)
        return [
            *(guess for guess in (level - 0.9 * _STEP, level + 0.9 * _STEP) if left.level < guess < right.level),
            middle,
        ]
