"""`stress`: each network held fixed, and tried on other demands."""

from contextlib import suppress
from functools import partial

from fuzzygen.commands.request import Instance, Request
from fuzzygen.commands.results import Study
from fuzzygen.fuzzy import procedure
from fuzzygen.fuzzy.method import refusals
from fuzzygen.fuzzy.method.answer import PLAN_NAMES, status_of
from fuzzygen.fuzzy.method.context import Context
from fuzzygen.fuzzy.problem import unshaped
from fuzzygen.network.insight.gather import with_tie_broken
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.network.stress import MODES, Stressed, StressTest
from fuzzygen.report.content import PLAN_TITLES
from fuzzygen.report.studies.stress import stress_report
from fuzzygen.solve.fixed_integers import OutOfTimeError
from fuzzygen.support.errors import InputError, OptionError
from fuzzygen.support.options import Options, require_whole
from fuzzygen.support.wording import quoted


def stress(
    instance: Instance, options: Options | None = None, *, samples: int = 200, seed: int = 0, demand: str = "both"
) -> Study:
    """Find the three networks, hold each fixed, and try it on random demands.

    Args:
        instance: A network, as for `run`.
        options: How to write and solve the models.
        samples: How many demands to draw.
        seed: The same seed draws the same demands.
        demand: Whether they move `independent`, `together`, or `both` in turn.

    Returns:
        A study whose frames are `stress` and `stress_samples`.

    Examples:
        >>> tables = {"plants": [{"plant": "Mill"}], "direct": [{"cost": 2}]}
        >>> tables.update({"demand": [{"customer": "Shop", "low": 4, "high": 6}]})
        >>> stress(tables, samples=5).to_dict()["networks"]["compromise"]["highest_level"]
        1.0
    """
    require_whole("samples", samples, 2)
    require_whole("seed", seed, 0)
    return carry_out(Request.of(instance, options), int(samples), int(seed), demand)


def carry_out(request: Request, samples: int, seed: int, demand: str) -> Study:
    if demand not in (*MODES, "both"):
        raise OptionError("demand", f"is {quoted(str(demand))}. Use independent, together or both.")
    request.require_network("stress")
    control, modes = request.control, MODES if demand == "both" else (demand,)
    with request.opened("stress") as files:
        problem = unshaped(files.problem)
        assert isinstance(problem, NetworkProblem)
        files.write_anchors()
        first = files if files.problem.is_plain else files.for_step(files.problem.part(0, 0))
        if not problem.instance.high.any() or first.written.rows_of("demand") != first.problem.model.rows_of("demand"):
            raise InputError("stress needs some demand, and the demand rows as fuzzygen writes them.")
        context = Context.of(files, request.options, control.share(0.6))
        answer = with_tie_broken(procedure.solve(context), context, context.control)
        test = StressTest(problem, context)
        stressed = {}
        plans = {name: plan for name in PLAN_NAMES if isinstance(plan := answer.plans[name], NetworkPlan)}
        with suppress(OutOfTimeError):
            for position, (name, plan) in enumerate(plans.items()):
                control.listener.stage(f"Trying the {PLAN_TITLES[name].lower()} network")
                point, share = answer.points[name], control.share(1 / (len(plans) - position))
                highest, limits, named_limits = test.highest(point, share.grace(5))
                drawn = [
                    test.sample(point, mode, samples, seed, share.share(1 / (len(modes) - i)))
                    for i, mode in enumerate(modes)
                ]
                is_at_jump = highest.level in problem.bends
                stressed[name] = Stressed(plan, highest, limits, named_limits, tuple(drawn), is_at_jump)
        refusals.require_some(stressed, control)
        counts = [len(drawn.costs) for one in stressed.values() for drawn in one.samples]
        status = answer.status if sum(counts) == samples * len(modes) * len(plans) else status_of(["stopped"], control)
        return Study.saved(partial(stress_report, problem.name, status, stressed, seed), request, files)
