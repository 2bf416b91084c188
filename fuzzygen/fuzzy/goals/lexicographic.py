"""Lexicographic optimisation."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from fuzzygen.fuzzy.goals.goal_rows import minimising, no_worse
from fuzzygen.fuzzy.method.context import Context
from fuzzygen.fuzzy.problem import Problem, Stated
from fuzzygen.fuzzy.strategies.choice import choose_strategy
from fuzzygen.model.linear import Model
from fuzzygen.model.scaling import Scalings
from fuzzygen.model.tolerances import DEFAULT_GAP, NOISE
from fuzzygen.solve.fixed_integers import FixedIntegerLp, OutOfTimeError, UndecidedError
from fuzzygen.solve.strategy import Strategy, Termination
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import Listener, SolveControl
from fuzzygen.support.errors import InfeasibleError

_GAP = NOISE  # ties are to 1e-9, so each optimum must be as exact


class Ranked:
    """Optimises one thing after another, each without spoiling those before."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self.terminations: list[Termination] = []
        self.known: list[Floats] = []
        self._steps_left = 1

    def start_early(self, steps: int) -> None:
        """On a large model, get a plan for every step to start from, and share the time among so many steps."""
        context = self._context
        with suppress(OutOfTimeError):
            for level in 1, 0:
                if point := context.strategy.first_plan(level, context.control):
                    self.known.append(context.strategy.integers_of(point))
                    self._steps_left = steps
                    return

    def next_turn(self) -> SolveControl:
        """The control for one step."""
        control = self._context.control.share(1 / self._steps_left)
        self._steps_left = max(self._steps_left - 1, 1)
        return control

    def strategy(self, problem: Problem) -> Strategy:
        context = self._context
        return choose_strategy(
            context.files.for_step(problem), context.options, replace(context.control, listener=Listener())
        )

    def optimum(self, model: Model, objectives: Sequence[Floats], start: Floats | None = None) -> Floats | None:
        """None if the model is infeasible."""
        context, held, values = self._context, list[tuple[Floats, float]](), start
        for terms in objectives:
            control = self.next_turn()
            if values is not None and not terms.any():
                continue
            if values is not None and context.control.over:
                self.terminations.append("stopped")
                return values
            strategy = self.strategy(
                Stated(context.problem, minimising(no_worse(model, held) if held else model, terms))
            )
            known = self.known if values is None else [values[model.integer]]
            strategy.recall(integers for integers in known if len(integers) == model.integer.sum())
            solved = strategy.cheapest(0, context.options.gap or _GAP, control)
            if solved.termination == "stopped" and solved.point is None and values is None:
                solved = strategy.cheapest(0, context.options.gap or _GAP, context.control)
            if solved.termination == "unbounded":
                raise InfeasibleError(
                    "A goal is unbounded: it improves without end. Add the missing bound, or give its best and worst."
                )
            if solved.point is None and values is None:
                if solved.termination == "stopped":
                    raise OutOfTimeError
                return None
            values = solved.point.values if solved.point else values
            assert values is not None
            held.append((terms, value := float(terms @ values[: len(terms)])))
            is_near = solved.termination == "feasible" and value - solved.bound <= DEFAULT_GAP * abs(value)
            ending = "feasible" if solved.termination == "infeasible" else solved.termination
            self.terminations.append("optimal" if is_near else ending)
        return self._exact(model, objectives, values) if values is not None and len(held) > 1 else values

    def _exact(self, model: Model, objectives: Sequence[Floats], values: Floats) -> Floats:
        """The room that a tie is given shows in the last digits. With the integers held, none is needed."""
        held, exact = list[tuple[Floats, float]](), values
        with suppress(OutOfTimeError, UndecidedError):
            for terms in (terms for terms in objectives if terms.any()):
                step = minimising(no_worse(model, held, room=0) if held else model, terms)
                if not (
                    point := FixedIntegerLp(Scalings(step), values[model.integer]).cheapest(0, self._context.control)
                ):
                    return values
                exact = point.values
                held.append((terms, point.cost))
            return values if self._context.files.mathematics_changed else exact
        return values
