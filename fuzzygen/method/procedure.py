"""The four steps of the method, and what to do when one of them has no answer."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from fuzzygen.arrays import tidy
from fuzzygen.errors import CheckError, InfeasibleError, SolverError
from fuzzygen.method.held import OutOfTimeError, Point, without_idle_binaries
from fuzzygen.method.model_files import ModelFiles
from fuzzygen.method.search import Compromise, find_compromise
from fuzzygen.method.second_phase import undominated
from fuzzygen.method.strategy import Attempt, Ending, Strategy
from fuzzygen.model.levels import Budget
from fuzzygen.options import DEFAULT_GAP, Options
from fuzzygen.problem import Plan
from fuzzygen.result import Result, Status
from fuzzygen.watch import Watch
from fuzzygen.words import amount, rounded_down

_ANCHOR_ERROR = 2.5e-5  # the share of the band by which an anchor may be off, for α to be right to 1e-4
_SAME_COST = 1e-9
_ALPHA_SPREAD = 3e-4  # what the anchors' errors and the search's precision can come to, with room to spare
_SYMBOLS = {"z_minus": "Z⁻", "z_plus": "Z⁺"}


@dataclass
class Procedure:
    files: ModelFiles
    strategy: Strategy
    options: Options
    watch: Watch
    attempts: dict[int, Attempt] = field(default_factory=dict)  # by level
    points: dict[str, Point] = field(default_factory=dict)  # behind the result's plans

    def __post_init__(self) -> None:
        self.problem, self.sign = self.files.problem, self.files.problem.model.sign
        self.gap = DEFAULT_GAP if self.options.gap is None else self.options.gap
        named = {level: getattr(self.options, name) for level, name in enumerate(self.files.anchors)}
        self.given: dict[int, float] = {level: self.sign * z for level, z in named.items() if z is not None}

    def run(self) -> Result:
        budget = self.budget(stages_after=1)
        return self.result(self.compromise(budget) if budget else Compromise())

    def budget(self, stages_after: int = 0, *, keep_written: bool = False) -> Budget | None:
        """Steps 1 and 2, which end with the α-model written. None if time ran out first.

        With `keep_written`, an α-model on disk stays if its anchors are near enough for α, as it may have been solved.
        """
        wanted = [level for level in (0, 1) if level not in self.given and level not in self.attempts]
        crisp = not self.strategy.model.soft.any()
        for position, level in enumerate(wanted):
            if level == 1 and 0 in self.attempts and crisp:
                self.attempts[1] = replace(self.attempts[0], point=_at(self.attempts[0].point, 1.0))
            else:
                self._solve_anchor(level, 1 if crisp else 1 / (len(wanted) - position + stages_after))
        if None in (self._anchor(0), self._anchor(1)):
            return None
        if not crisp:
            self._resume(wanted)
            self._tighten(wanted)
        self._share_plans()
        aspiration, ceiling = (self._anchor(level) or 0.0 for level in (0, 1))
        if not self.given and ceiling - aspiration <= _SAME_COST * abs(ceiling):
            aspiration = ceiling
        if aspiration > ceiling:
            raise InfeasibleError(self._given_beyond_reach(aspiration, ceiling))
        slack = _ANCHOR_ERROR * (ceiling - aspiration) if keep_written else 0
        budget = self.files.stored_budget(Budget(aspiration, ceiling), slack)
        self.files.write_alpha(budget)
        return budget

    def compromise(self, budget: Budget) -> Compromise:
        """Steps 3 and 4."""
        strict = self.attempts.get(1)
        if budget.band == 0 and strict and strict.point:
            return Compromise(strict.point, strict.bound, 1.0, strict.ending)
        found = find_compromise(self.strategy, budget, self.gap_for(budget), self.watch)
        if found.ending in ("infeasible", "unbounded"):
            self.refuse(0, self.strategy.cheapest(0, self.gap, self.watch), budget)
        return found

    def gap_for(self, budget: Budget) -> float:
        """The gap that α needs, unless the user chose one."""
        size = max(abs(budget.aspiration), abs(budget.ceiling))
        if self.options.gap is not None or not budget.band > _SAME_COST * size:
            return self.gap
        return min(self.gap, _ANCHOR_ERROR * budget.band / size)

    def _anchor(self, level: int) -> float | None:
        point = self.attempts[level].point if level in self.attempts else None
        # Twelve digits keep a solver's last-place noise out of the α-model's file.
        return float(tidy(point.cost)) if point else self.given.get(level)

    def _solve_anchor(self, level: int, share: float) -> None:
        self.watch.listener.stage(f"{_SYMBOLS[self.files.anchors[level]]}, {self.problem.end_names[level]}")
        attempt = Attempt("stopped")
        for watch in self.watch.share(share), self.watch:
            if attempt.ending == "stopped" and attempt.point is None and not self.watch.over:
                with suppress(OutOfTimeError):
                    attempt = self.strategy.cheapest(level, self.gap, watch)
        if attempt.ending in ("infeasible", "unbounded"):
            self.refuse(level, attempt)
        self.attempts[level] = attempt

    def _resume(self, levels: list[int]) -> None:
        """The first anchor gets another turn if the second has taught the strategy something, or left time over."""
        cut_short = levels == [0, 1] and self.attempts[0].ending == "stopped" and not self.watch.over
        if cut_short and (self.strategy.learns or self.attempts[1].ending == "optimal"):
            self._again(0, self.gap, "again")

    def _tighten(self, levels: list[int]) -> None:
        """Where the band is narrow beside Z, the usual gap is too wide for α."""
        for _ in range(2):
            aspiration, ceiling = (self._anchor(level) or 0.0 for level in (0, 1))
            size = max(abs(aspiration), abs(ceiling))
            allowed = max(_ANCHOR_ERROR * (ceiling - aspiration), 2e-11 * size)
            for level in levels if self.options.gap is None else ():
                old = self.attempts[level]
                if old.ending == "optimal" and old.point and old.point.cost - old.bound > allowed and size:
                    self._again(level, allowed / size / 2, "to a tighter gap")

    def _again(self, level: int, gap: float, why: str) -> None:
        self.watch.listener.stage(f"{_SYMBOLS[self.files.anchors[level]]}, {why}")
        old = self.attempts[level] = replace(self.attempts[level], ending="stopped")
        with suppress(OutOfTimeError):
            new = self.strategy.cheapest(level, gap, self.watch.share(0.4))
            best = min(filter(None, [new.point, old.point]), key=lambda point: point.cost)
            self.attempts[level] = Attempt(new.ending, best, max(new.bound, old.bound))

    def _share_plans(self) -> None:
        """The network for level 1 also serves level 0, and a bound at level 0 also holds at level 1."""
        loose, strict = self.attempts.get(0), self.attempts.get(1)
        if loose and strict and loose.point and strict.point:
            self.attempts[1] = replace(strict, bound=max(strict.bound, min(loose.bound, strict.point.cost)))
            if loose.ending != "optimal" or strict.point.cost < loose.point.cost:
                eased = _at(strict.point, 0.0)
                with suppress(OutOfTimeError):
                    eased = self.strategy.operate(self.strategy.integers_of(strict.point), 0.0, self.watch.grace(5))
                self.attempts[0] = replace(loose, point=min(filter(None, [loose.point, eased]), key=lambda p: p.cost))

    def refuse(self, level: int, attempt: Attempt, budget: Budget | None = None) -> None:
        ends, watch = self.problem.end_names, self.watch
        if attempt.ending == "unbounded":
            raise InfeasibleError(
                f"The model is unbounded for {ends[level]}: its objective improves without end. Add the missing bound."
            )
        if budget and attempt.point:
            raise InfeasibleError(self._given_beyond_reach(attempt.point.cost, budget.ceiling, level=1))
        if level == 1 and 0 not in self.attempts and self.strategy.cheapest(0, 0.5, watch).ending == "infeasible":
            level = 0
        watch.listener.stage("Why there is no plan")
        lines = [f"No plan can meet {ends[level]}.", *self.problem.why_infeasible(level, watch.share(0.5))]
        if self.files.mathematics_changed:
            lines.append(f"The cause may also be what the template in {self.files.templates} changes.")
        raise InfeasibleError("\n".join(lines + (self._way_on() if level == 1 else [])))

    def _way_on(self) -> list[str]:
        option = f"--{self.files.anchors[1].replace('_', '-')}"
        found = find_compromise(self.strategy, None, self.gap, self.watch)
        if found.point is None:
            return [f"To go on regardless, give your own limit with {option}."]
        value = self.sign * found.point.cost
        level = rounded_down(found.point.level, 6)
        highest = (
            "The highest level that can be met" if found.ending == "optimal" else "The highest level found in time"
        )
        return [
            f"{highest} is α = {level:g}, {'for a value' if self.sign < 0 else 'at a cost'} of {amount(value)}.",
            f"To find the compromise below that level, add: {option} {value:.12g}",
        ]

    def _given_beyond_reach(self, aspiration: float, ceiling: float, level: int | None = None) -> str:
        level = next(iter(self.given)) if level is None else level
        mine, other = (ceiling, aspiration) if level == 1 else (aspiration, ceiling)
        name = self.files.anchors[level]
        return (
            f"--{name.replace('_', '-')} {amount(self.sign * mine)} leaves no room for a compromise: the best plan for "
            f"{self.problem.end_names[1 - level]} comes to {amount(self.sign * other)}. "
            f"Give a {'higher' if name == 'z_plus' else 'lower'} figure."
        )

    def _undominated(self, found: Compromise) -> Compromise:
        if not (found.point and self.problem.needs_second_phase):
            return found
        point, proved = undominated(self.strategy.scalings, found.point, self.watch.grace(1))
        if not proved:
            self.watch.listener.note("Warning: a soft row may give way further than it needs to; that was not settled.")
        return replace(found, point=point, ending="stopped" if not proved and self.watch.over else found.ending)

    def result(self, found: Compromise) -> Result:
        found = self._undominated(found)
        floor = self.attempts[0].bound if 0 in self.attempts else -math.inf
        attempts = {name: self.attempts.get(level, Attempt("stopped")) for level, name in enumerate(self.files.anchors)}
        attempts["compromise"] = Attempt(found.ending, found.point, max(found.bound, floor))
        model = self.strategy.model
        self.points = {name: without_idle_binaries(model, one.point) for name, one in attempts.items() if one.point}
        plans = {name: self.plan(replace(one, point=self.points.get(name))) for name, one in attempts.items()}
        compromise = plans["compromise"]
        self.require_some_plan(list(plans.values()))
        z = {name: plan.cost if (plan := plans[name]) else getattr(self.options, name) for name in _SYMBOLS}
        alpha_range, status = self._alpha_range(found), self.status(found.ending)
        if status == "optimal" and self.options.gap is None and alpha_range and np.ptp(alpha_range) > _ALPHA_SPREAD:
            self.watch.listener.note("Warning: Z⁺ − Z⁻ is too small beside Z for a solver to settle α.")
            status = "feasible"
        return Result(
            status=status,
            z_minus=z["z_minus"],
            z_plus=z["z_plus"],
            alpha=compromise.level if compromise else None,
            z_star=compromise.cost if compromise else None,
            alpha_range=alpha_range,
            plans=plans,
            solver=self.options.solver,
            strategy=self.strategy.name,
            out=self.files.folder.path,
            problem=self.problem,
            given=tuple(self.files.anchors[level] for level in self.given),
            compromise_reach=self._reach(self.points.get("compromise")),
            warnings=self.problem.warnings,
        )

    def require_some_plan(self, plans: Sequence[object]) -> None:
        if not any(plans):
            if self.watch.stop.is_set():
                raise KeyboardInterrupt
            raise SolverError("No plan was found in the time. Raise --time-limit.")

    def plan(self, attempt: Attempt) -> Plan | None:
        if (point := attempt.point) is None:
            return None
        plan = self.problem.plan(point.values, point.level + 0.0, self.sign * attempt.bound)
        if abs(plan.cost - self.sign * point.cost) > 1e-7 * abs(plan.cost) + 1e-6 * self.strategy.scale.money:
            raise CheckError(
                f"The model file costs a plan at {amount(self.sign * point.cost)}, but the data cost it at "
                f"{amount(plan.cost)}, so it is not shown. A template may add rows, but not change the objective."
            )
        return plan

    def _reach(self, point: Point | None) -> float | None:
        """The highest level that the point's integers can serve, whatever the cost."""
        if point and self.strategy.model.integer.any() and not self.watch.stop.is_set():
            with suppress(OutOfTimeError):
                integers = self.strategy.integers_of(point)
                return 1.0 if point.level == 1 else self.strategy.reach(integers, self.watch.grace(2))
        return None

    def status(self, *more_endings: Ending) -> Status:
        endings = [*more_endings, *(attempt.ending for attempt in self.attempts.values())]
        if "stopped" in endings:
            return "interrupted" if self.watch.stop.is_set() else "time_limit"
        return "feasible" if "feasible" in endings else "optimal"

    def _alpha_range(self, found: Compromise) -> tuple[float, float] | None:
        """α rises with either anchor, so their bounds give its least value and their plans its greatest."""
        if found.point is None:
            return None
        lows = [self.attempts[level].bound if level in self.attempts else self.given[level] for level in (0, 1)]
        least = Budget(lows[0], max(lows)).level_affording(found.point.cost) if math.isfinite(lows[0]) else 0.0
        if self._anchor(0) == self._anchor(1) and found.ending == "optimal":
            least = found.point.level
        return max(min(found.point.level, least), 0.0), min(max(found.point.level, found.most), 1.0)


def _at(point: Point | None, level: float) -> Point | None:
    return point and replace(point, level=level)
