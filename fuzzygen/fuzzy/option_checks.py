"""Which options go together, and the problem that they make."""

from fuzzygen.fuzzy.membership.shape import Shape
from fuzzygen.fuzzy.problem import Problem, Shaped
from fuzzygen.support.errors import InputError
from fuzzygen.support.options import Options


def as_asked(problem: Problem, options: Options) -> Problem:
    shape, has_anchor = Shape.of(options.shape), options.z_minus is not None or options.z_plus is not None
    is_compensated = options.compensation is not None and options.compensation < 1
    for clashes, message in (
        (
            options.compensation is not None and not problem.goals,
            "--compensation weighs several goals. Add a table of goals.",
        ),
        (
            problem.goals and has_anchor,
            "--z-minus and --z-plus do not go with a table of goals. Give best and worst there.",
        ),
        (
            problem.goals and options.strategy == "decompose",
            "--strategy decompose does not go with a table of goals. Use --strategy direct.",
        ),
        (
            problem.goals and (options.why or options.alternatives),
            "--why and --alternatives go by cost, so they do not go with a table of goals. Leave them out.",
        ),
        (options.level is not None and has_anchor, "--level solves one model, so it takes no --z-minus or --z-plus."),
        (
            is_compensated and options.cross_check,
            "--cross-check does not go with --compensation below 1. Leave one out.",
        ),
        (
            is_compensated and (shape.curve or not problem.is_linear),
            "--compensation below 1 does not go with a curved --shape, or with fuzzy hours or coefficients: no linear "
            "model states that. Use --compensation 1, or a shape of straight pieces.",
        ),
    ):
        if clashes:
            raise InputError(message)
    return problem if shape.is_straight or options.level is not None else Shaped(problem, shape)
