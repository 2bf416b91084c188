"""The method for several goals: the pay-off table, the compromise, and the ties."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fuzzygen.files.numbers import number
from fuzzygen.files.render import Document
from fuzzygen.fuzzy.files.piecewise_alpha import whole_alpha_model
from fuzzygen.fuzzy.goals.goal_rows import Aim, WithGoals, aim_of, compensated, no_worse
from fuzzygen.fuzzy.goals.lexicographic import Ranked
from fuzzygen.fuzzy.goals_table import LEVEL
from fuzzygen.fuzzy.membership.shape import Shape
from fuzzygen.fuzzy.method import refusals, second_phase
from fuzzygen.fuzzy.method.answer import Answer, GoalResult, says_if_settled, status_of
from fuzzygen.fuzzy.method.compromise import Compromise, find_compromise
from fuzzygen.fuzzy.method.context import Context
from fuzzygen.fuzzy.problem import Plan, Problem, unshaped
from fuzzygen.model.linear import Model
from fuzzygen.model.naming import joined_lines
from fuzzygen.model.tolerances import LP_FEASIBILITY
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point, without_idle_binaries
from fuzzygen.support.arrays import Floats, tidy
from fuzzygen.support.errors import InfeasibleError
from fuzzygen.support.wording import amount, quoted


def solve(context: Context) -> Answer:
    try:
        return _Method(context).answer()
    except OutOfTimeError:
        refusals.require_some([], context.control)
        raise


class _Method:
    def __init__(self, context: Context) -> None:
        self._context, self._problem, self._ranked = context, context.problem, Ranked(context)
        self._aims = [aim_of(self._problem, row) for row in self._problem.goals if row.sign]
        self._width, self._share = self._problem.model.matrix.width, context.options.compensation
        self._best_plans: dict[str, Floats] = {}
        self._payoff: dict[str, Floats] = {}

    def answer(self) -> Answer:
        context, problem = self._context, self._problem
        # Each goal is optimised at both ends, with the others to break its ties, and then comes the compromise.
        self._ranked.start_early((len(self._aims) + 1) * (len(self._aims) + 2))
        self._aims = self._with_ends()
        is_compensated = self._share is not None and self._share < 1
        documents, found = list[Document](), list[tuple[float, float, Floats]]()
        for name, own in ("alpha", problem), ("alpha_upper", problem.upper):
            if own:
                model, alpha, level, values = self._compensated(own) if is_compensated else self._max_min(own)
                documents.append(self._document(name, model, alpha, own.is_linear))
                found.append((alpha, level, values))
        context.files.write_compromise(documents)
        (alpha, level, values), first = found[0], self._aims[0]
        if problem.needs_second_phase:
            held = [(aim.terms, aim.of(values)) for aim in self._aims]
            point = Point(values, level, float(problem.model.cost @ values))
            settled = second_phase.settled(context, Compromise(point), lambda model: no_worse(model, held)).point
            values = settled.values if settled else values
        loose, strict = ("z_minus", "z_plus")[:: int(first.sign)]
        worst = max(self._payoff.values(), key=first.of, default=None)
        chosen = {loose: (0.0, self._best_plans.get(first.name)), "compromise": (level, values), strict: (1.0, worst)}
        points = {name: self._point(name == loose, at, own) for name, (at, own) in chosen.items() if own is not None}
        plans: dict[str, Plan | None] = dict.fromkeys(chosen)
        status = status_of(self._ranked.terminations, context.control)
        for name, point in points.items():
            bound = point.cost if status == "optimal" else -math.inf
            own = (name == loose and problem.upper) or problem
            plans[name] = own.plan(point.values, point.level, context.sign * bound)
        z_minus, z_plus = sorted(map(first.shown, (first.best, first.worst)))
        return Answer(
            status=status,
            z_minus=z_minus,
            z_plus=z_plus,
            alpha=alpha,
            z_star=first.shown(first.of(values)),
            alpha_range=(alpha, alpha) if status == "optimal" else None,
            plans=plans,
            solver=context.options.solver,
            strategy="direct",
            out=context.files.folder.path,
            problem=unshaped(problem),
            warnings=problem.warnings,
            alpha_upper=found[1][0] if problem.upper else None,
            goals=tuple(self._result(aim, values) for aim in self._aims),
            shape=Shape.of(context.options.shape),
            points=points,
            has_settled=says_if_settled(status, context.control),
        )

    def _point(self, hopeful: bool, level: float, values: Floats) -> Point:
        model = self._context.files.model_at(level, hopeful=hopeful)
        return replace(without_idle_binaries(model, Point(values, 0, float(model.cost @ values))), level=level)

    def _result(self, aim: Aim, values: Floats) -> GoalResult:
        payoff = {name: aim.shown(aim.of(plan)) for name, plan in self._payoff.items()}
        ends, sense = (aim.shown(aim.best), aim.shown(aim.worst)), "min" if aim.sign > 0 else "max"
        return GoalResult(
            aim.name, sense, *ends, aim.weight, aim.shown(aim.of(values)), aim.satisfaction(values), payoff
        )

    def _at_end(self, level: int, aims: Sequence[Aim]) -> Floats:
        context = self._context
        context.control.listener.stage(f"{aims[0].name} for {self._problem.end_names[level]}")
        model = context.files.model_at(level, hopeful=level == 0)
        if (values := self._ranked.optimum(model, [*(aim.terms for aim in aims), *self._last_resort(aims)])) is None:
            why = ((level == 0 and self._problem.upper) or self._problem).why_infeasible(level, context.control)
            cure = ["To go on regardless, give each goal its worst."] if level else []
            raise InfeasibleError(joined_lines([f"No plan can meet {self._problem.end_names[level]}.", *why, *cure]))
        return values

    def _last_resort(self, aims: Sequence[Aim]) -> list[Floats]:
        """Ties go to cost in the end, so that a plan opens nothing for no reason."""
        cost = self._problem.model.cost
        return [] if any(np.array_equal(aim.terms, cost) for aim in aims) else [cost]

    def _with_ends(self) -> list[Aim]:
        aims = self._aims
        for aim in (aim for aim in aims if math.isnan(aim.best)):
            self._best_plans[aim.name] = self._at_end(0, [aim])
        for aim in aims if any(math.isnan(aim.worst) for aim in aims) else ():
            self._payoff[aim.name] = self._at_end(1, [aim, *(other for other in aims if other is not aim)])
        ended = []
        for aim in aims:
            best = float(tidy(aim.of(self._best_plans[aim.name]))) if math.isnan(aim.best) else aim.best
            worst = float(tidy(max(map(aim.of, self._payoff.values())))) if math.isnan(aim.worst) else aim.worst
            if abs(worst - best) <= 10 * LP_FEASIBILITY * abs(worst):
                best = worst = max(best, worst)
            if best > worst:
                ends = f"best ({amount(aim.shown(best))}) is worse than its worst ({amount(aim.shown(worst))})"
                raise InfeasibleError(
                    f"For the goal {quoted(aim.name)}, the {ends}. Correct or clear it in the goals table."
                )
            ended.append(replace(aim, best=best, worst=worst))
        return ended

    def _no_compromise(self) -> InfeasibleError:
        return InfeasibleError(
            f"No plan for {self._problem.end_names[0]} reaches the worst of every goal. Ease one in the goals table."
        )

    def _max_min(self, problem: Problem) -> tuple[Model, float, float, Floats]:
        """Its file's model, α, the satisfaction of the data, and the plan."""
        context, joint = self._context, WithGoals(problem, self._aims)
        strategy = self._ranked.strategy(joint)
        strategy.recall(
            values[problem.model.integer] for values in (*self._payoff.values(), *self._best_plans.values())
        )
        strategy.recall(self._ranked.known)
        found = find_compromise(strategy, None, context.gap, self._ranked.next_turn())
        if found.point is None:
            raise OutOfTimeError if found.termination == "stopped" else self._no_compromise()
        # The search proves α; the plan there is found again below, with more room than the edge leaves.
        self._ranked.terminations.append("optimal" if found.termination == "feasible" else found.termination)
        level = found.point.level if found.point.level == 1 else max(found.point.level - LP_FEASIBILITY, 0.0)
        context.control.listener.stage("The best plan at that level")
        crisp = joint.part(level, level).model
        ranks = [joint.weighted, *(aim.terms for aim in self._aims), *self._last_resort(self._aims)]
        values = self._ranked.optimum(crisp, ranks, found.point.values)
        assert values is not None
        rounded = math.floor(level * 1e7) / 1e7
        return (
            whole_alpha_model(joint, None) if problem.is_linear else joint.part(rounded, rounded).model,
            level,
            level,
            values,
        )

    def _compensated(self, problem: Problem) -> tuple[Model, float, float, Floats]:
        counts = bool(problem.model.soft.any())
        weight = next((row.weight for row in problem.goals if row.name == LEVEL and not row.sign), 1.0)
        model = compensated(problem, self._aims, self._share or 0.0, weight if counts else None)
        self._context.control.listener.stage("The compromise")
        at_level = -np.eye(1, self._width + 1, self._width)[0]
        ranks = [-1000 * model.objective, *(aim.terms for aim in self._aims), *self._last_resort(self._aims), at_level]
        if (values := self._ranked.optimum(model, ranks)) is None:
            raise self._no_compromise()
        level = float(np.clip(values[self._width], 0, 1)) if counts else 1.0
        # At a jump, alpha at the very bend belongs to the piece below.
        level = next((bend for bend in problem.bends if 0 < level - bend < LP_FEASIBILITY), level)
        return model, min(level, *(aim.satisfaction(values) for aim in self._aims)), level, values[: self._width]

    def _document(self, name: str, model: Model, alpha: float, is_linear: bool) -> Document:
        about = "the compromise between several goals" + (
            "" if is_linear else ", as the crisp model at the alpha that a search found"
        )
        ends = []
        for aim in self._aims:
            best, worst = (number(float(tidy(aim.shown(end)))) for end in (aim.best, aim.worst))
            ends.append(f"{aim.name!a}: best {best}, worst {worst}")
        found = () if is_linear else (f"alpha = {number(math.floor(alpha * 1e7) / 1e7)}",)
        return Document(name, model, (f"{name}: Written by fuzzygen. It is {about}.", *ends, *found))
