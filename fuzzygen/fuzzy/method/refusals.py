"""What to say when a step of the method has no answer."""

from collections.abc import Iterable

from fuzzygen.fuzzy.method.compromise import find_compromise
from fuzzygen.fuzzy.method.context import Context
from fuzzygen.model.naming import joined_lines
from fuzzygen.solve.strategy import SolveResult
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import InfeasibleError, SolverError
from fuzzygen.support.options import flag
from fuzzygen.support.wording import amount, rounded_down


def no_optimum(context: Context, level: int, solved: SolveResult, *, level_0_holds: bool = False) -> InfeasibleError:
    ends, control = context.problem.end_names, context.control
    if solved.termination == "unbounded":
        return InfeasibleError(
            f"The model is unbounded for {ends[level]}: its objective improves without end. Add the missing bound."
        )
    if level == 1 and not level_0_holds and context.strategy.cheapest(0, 0.5, control).termination == "infeasible":
        level = 0
    control.listener.stage("Why there is no plan")
    lines = [f"No plan can meet {ends[level]}.", *context.problem.why_infeasible(level, control.share(0.5))]
    if context.files.mathematics_changed:
        lines.append(f"The cause may also be what the template in {context.files.templates} changes.")
    return InfeasibleError(joined_lines(lines + (_way_on(context) if level == 1 else [])))


def _way_on(context: Context) -> list[str]:
    option = flag(context.files.anchors[1])
    found = find_compromise(context.strategy, None, context.gap, context.control)
    if found.point is None:
        return [f"To go on regardless, give your own limit with {option}."]
    value, level = context.sign * found.point.cost, rounded_down(found.point.level, 6)
    highest = "The highest level " + ("that can be met" if found.termination == "optimal" else "found in time")
    return [
        f"{highest} is α = {level:g}, {'for a value' if context.sign < 0 else 'at a cost'} of {amount(value)}.",
        f"To find the compromise below that level, add: {option} {value:.12g}",
    ]


def no_room(context: Context, aspiration: float, ceiling: float, given_level: int) -> InfeasibleError:
    """The user's own anchor is beyond the other."""
    mine, other = (ceiling, aspiration) if given_level == 1 else (aspiration, ceiling)
    name = context.files.anchors[given_level]
    return InfeasibleError(
        f"{flag(name)} {amount(context.sign * mine)} leaves no room for a compromise: the best plan for "
        f"{context.problem.end_names[1 - given_level]} comes to {amount(context.sign * other)}. "
        f"Give a {'higher' if name == 'z_plus' else 'lower'} figure."
    )


def require_some(found: Iterable[object], control: SolveControl) -> None:
    if not any(found):
        if control.stop.is_set():
            raise KeyboardInterrupt
        raise SolverError(f"No plan was found in the time. Raise {flag('time_limit')}.")
