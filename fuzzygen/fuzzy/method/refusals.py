"""Words the errors for a step of the method that has no answer."""

from collections.abc import Iterable

from fuzzygen.fuzzy.method.compromise import find_compromise
from fuzzygen.fuzzy.method.context import MethodContext
from fuzzygen.model.naming import joined_lines
from fuzzygen.solve.strategy import SolveResult
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import InfeasibleError, SolverError
from fuzzygen.support.options import flag
from fuzzygen.support.wording import format_amount, rounded_down

_GAP_FOR_ANY_PLAN = 0.5  # The question is only whether a plan exists.
_SHARE_FOR_DIAGNOSIS = 0.5  # The rest of the time goes to the highest level that can be met.


def no_optimum(
    context: MethodContext, level: int, result: SolveResult, *, level_0_holds: bool = False
) -> InfeasibleError:
    """Return the error for an anchor that is infeasible or unbounded, with its causes and cures.

    Unless `level_0_holds` says that level 0 has a plan, that is tried first, since it would be the deeper fault.
    """
    end_names = context.problem.end_names
    control = context.control
    if result.termination == "unbounded":
        return InfeasibleError(
            f"The model is unbounded for {end_names[level]}: its objective improves without end. Add the missing bound."
        )
    if level == 1 and not level_0_holds:
        loosest = context.strategy.cheapest(0, _GAP_FOR_ANY_PLAN, control)
        if loosest.termination == "infeasible":
            level = 0
    control.listener.stage("Why there is no plan")
    lines = [f"No plan can meet {end_names[level]}."]
    lines += context.problem.why_infeasible(level, control.share(_SHARE_FOR_DIAGNOSIS))
    if context.files.mathematics_changed:
        lines.append(f"The cause may also be what the template in {context.files.templates} changes.")
    if level == 1:
        lines += _advice_on_own_anchor(context)
    return InfeasibleError(joined_lines(lines))


def _advice_on_own_anchor(context: MethodContext) -> list[str]:
    """Say how high the level can go, and which option would let the method go on below that level."""
    option = flag(context.files.anchors[1])
    highest = find_compromise(context.strategy, None, context.gap, context.control)
    if highest.point is None:
        return [f"To go on regardless, give your own limit with {option}."]
    value = context.sign * highest.point.cost
    level = rounded_down(highest.point.level, 6)
    qualifier = "that can be met" if highest.termination == "optimal" else "found in time"
    measure = "for a value" if context.sign < 0 else "at a cost"
    return [
        f"The highest level {qualifier} is α = {level:g}, {measure} of {format_amount(value)}.",
        f"To find the compromise below that level, add: {option} {value:.12g}",
    ]


def no_room(context: MethodContext, aspiration: float, ceiling: float, given_level: int) -> InfeasibleError:
    """Return the error for an anchor of the user's own that lies beyond the other anchor."""
    costs = (aspiration, ceiling)
    other_level = 1 - given_level
    name = context.files.anchors[given_level]
    given = format_amount(context.sign * costs[given_level])
    other = format_amount(context.sign * costs[other_level])
    return InfeasibleError(
        f"{flag(name)} {given} leaves no room for a compromise: the best plan for "
        f"{context.problem.end_names[other_level]} comes to {other}. "
        f"Give a {'higher' if name == 'z_plus' else 'lower'} figure."
    )


def require_any_plan(plans: Iterable[object], control: SolveControl) -> None:
    """End the command if the time limit or Ctrl-C came before any of these plans was found."""
    if any(plans):
        return
    if control.stop.is_set():
        raise KeyboardInterrupt
    raise SolverError(f"No plan was found in the time. Raise {flag('time_limit')}.")
