"""`stress`: hold each of the three networks fixed, and try it on other demands."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from fuzzygen.commands.reading import formulate, naming_questions_if_infeasible, read_input
from fuzzygen.commands.request import Instance, Request
from fuzzygen.commands.results import Study
from fuzzygen.commands.saving import output_folder
from fuzzygen.files.output.folder import RESULT_FILES
from fuzzygen.fuzzy import procedure
from fuzzygen.fuzzy.files.model_files import ModelFiles
from fuzzygen.fuzzy.method import refusals
from fuzzygen.fuzzy.method.answer import PLAN_NAMES, Answer, status_of
from fuzzygen.fuzzy.method.context import prepare_solving
from fuzzygen.fuzzy.problem import unshaped
from fuzzygen.network.insight.gather import with_tie_broken
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.network.stress import SAMPLING_MODES, StressResult, StressTest
from fuzzygen.report.content import PLAN_TITLES
from fuzzygen.report.studies.stress import stress_report
from fuzzygen.solve.fixed_integers import OutOfTimeError
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import InputError, OptionError
from fuzzygen.support.options import Options, require_whole
from fuzzygen.support.wording import quoted

_SHARE_FOR_THE_METHOD = 0.6  # The rest of a time limit is for the samples.
_SECONDS_FOR_HIGHEST_LEVEL = 5  # Each network's highest level gets this long, even past the deadline.


@dataclass(frozen=True)
class _Sampling:
    """This says how many demands to draw for each network, in each of the ways that demands may move."""

    samples: int
    seed: int
    modes: Sequence[str]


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
    return execute(Request.of(instance, options), int(samples), int(seed), demand)


def execute(request: Request, samples: int, seed: int, demand: str) -> Study:
    """Do the whole job of `stress`."""
    if demand not in (*SAMPLING_MODES, "both"):
        raise OptionError("demand", f"is {quoted(str(demand))}. Use independent, together or both.")
    request.require_network("stress")
    control = request.control
    sampling = _Sampling(samples, seed, SAMPLING_MODES if demand == "both" else (demand,))
    with output_folder(request, replacing=RESULT_FILES["stress"]) as folder:
        problem = formulate(read_input(request), request)
        network_problem = unshaped(problem)
        assert isinstance(network_problem, NetworkProblem)
        files = ModelFiles(problem, request.options, folder, alpha_file_is_optional=True)
        files.check_alpha_replaceable()
        files.write_anchors()
        if not network_problem.instance.high.any() or not _keeps_demand_rows(files):
            raise InputError("stress needs some demand, and the demand rows as fuzzygen writes them.")

        with naming_questions_if_infeasible(problem):
            context = prepare_solving(files, request.options, control.share(_SHARE_FOR_THE_METHOD))
            answer = procedure.solve(context).audit()
        answer = with_tie_broken(answer, context, context.control)

        stressed = _try_networks(answer, StressTest(network_problem, context), sampling, control)
        refusals.require_any_plan(stressed, control)
        status = answer.status if _is_complete(stressed, answer, sampling) else status_of(["stopped"], control)
        return Study.saved(partial(stress_report, problem.name, status, stressed, seed), request, files)


def _keeps_demand_rows(files: ModelFiles) -> bool:
    """Tell whether the template leaves the demand rows where they were, so that a sample can be put into them."""
    if not files.problem.is_plain:
        files = files.temporary_for(files.problem.piece(0, 0))
    return files.written_model.rows_of("demand") == files.problem.model.rows_of("demand")


def _networks(answer: Answer) -> dict[str, NetworkPlan]:
    """Return those of the three plans that were found, by name."""
    plans = {name: answer.plans[name] for name in PLAN_NAMES}
    return {name: plan for name, plan in plans.items() if isinstance(plan, NetworkPlan)}


def _try_networks(
    answer: Answer, test: StressTest, sampling: _Sampling, control: SolveControl
) -> dict[str, StressResult]:
    """Try each network for an equal share of the time. Any that the time did not reach are left out."""
    plans = _networks(answer)
    stressed = {}
    with suppress(OutOfTimeError):
        for position, (name, plan) in enumerate(plans.items()):
            control.listener.stage(f"Trying the {PLAN_TITLES[name].lower()} network")
            point = answer.points[name]
            for_network = control.share(1 / (len(plans) - position))
            highest, limits, named_limits = test.at_highest_level(
                point, for_network.with_grace_period(_SECONDS_FOR_HIGHEST_LEVEL)
            )
            drawn = []
            for modes_done, mode in enumerate(sampling.modes):
                for_mode = for_network.share(1 / (len(sampling.modes) - modes_done))
                drawn.append(test.sample(point, mode, sampling.samples, sampling.seed, for_mode))
            is_at_jump = highest.level in answer.problem.breakpoints
            stressed[name] = StressResult(plan, highest, limits, named_limits, tuple(drawn), is_at_jump)
    return stressed


def _is_complete(stressed: dict[str, StressResult], answer: Answer, sampling: _Sampling) -> bool:
    """Tell whether every network was tried on every sample."""
    tried = sum(len(drawn.costs) for network in stressed.values() for drawn in network.samples)
    return tried == sampling.samples * len(sampling.modes) * len(_networks(answer))
