"""Checks that the options go together for a problem, and applies the one that changes it: `--shape`."""

from fuzzygen.fuzzy.membership.shape import MembershipShape
from fuzzygen.fuzzy.problem import Problem, ShapedProblem
from fuzzygen.support.errors import InputError
from fuzzygen.support.options import Options


def apply_options(problem: Problem, options: Options) -> Problem:
    """Return the problem that the options ask to solve, or raise `InputError` if they do not go together."""
    shape = MembershipShape.of(options.shape)
    has_anchor = options.z_minus is not None or options.z_plus is not None
    if problem.goals:
        _check_for_several_goals(options, has_anchor=has_anchor)
    elif options.compensation is not None:
        raise InputError("--compensation weighs several goals. Add a table of goals.")
    if options.level is not None and has_anchor:
        raise InputError("--level solves one model, so it takes no --z-minus or --z-plus.")
    if options.compensation is not None and options.compensation < 1:
        _check_for_compensation(problem, shape, options)
    if shape.is_straight or options.level is not None:
        return problem
    return ShapedProblem(problem, shape)


def _check_for_several_goals(options: Options, *, has_anchor: bool) -> None:
    if has_anchor:
        raise InputError("--z-minus and --z-plus do not go with a table of goals. Give best and worst there.")
    if options.strategy == "decompose":
        raise InputError("--strategy decompose does not go with a table of goals. Use --strategy direct.")
    if options.why or options.alternatives:
        raise InputError(
            "--why and --alternatives go by cost, so they do not go with a table of goals. Leave them out."
        )


def _check_for_compensation(problem: Problem, shape: MembershipShape, options: Options) -> None:
    if options.cross_check:
        raise InputError("--cross-check does not go with --compensation below 1. Leave one out.")
    if shape.curve or not problem.is_linear:
        raise InputError(
            "--compensation below 1 does not go with a curved --shape, or with fuzzy hours or coefficients: no linear "
            "model states that. Use --compensation 1, or a shape of straight pieces."
        )
