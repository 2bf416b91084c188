"""The first two steps of every command: read the input, and formulate it as a problem."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from fuzzygen.commands.request import Request
from fuzzygen.fuzzy.option_checks import apply_options
from fuzzygen.fuzzy.problem import Problem
from fuzzygen.network.input.load import LoadedNetwork, load
from fuzzygen.network.input.mapping.instances import note_on_answers
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.support.errors import InfeasibleError, InputError
from fuzzygen.support.questions import NoPlanAsReadError

Input = LoadedNetwork | Problem
"""The input is a checked network, or else a model file, which is a problem as soon as it is read."""


def read_input(request: Request) -> Input:
    """Read the request's instance and check it, or raise `InputError` with all that is wrong in it."""
    request.require_exists()
    if isinstance(request.source, Path) and request.is_model_file:
        return _read_model_file(request.source, request)
    return _read_network(request)


def formulate(checked_input: Input, request: Request) -> Problem:
    """Return the problem that the options ask to solve, and show the user the warnings about its input."""
    problem = as_problem(checked_input, request)
    request.warn(problem.warnings)
    return apply_options(problem, request.options)


def as_problem(checked_input: Input, request: Request) -> Problem:
    """Build the linear model of the input. Under `--strict`, any warning about the input is an error."""
    problem: Problem
    if isinstance(checked_input, LoadedNetwork):
        options = request.options
        network = replace(checked_input.instance, measure=options.measure)
        problem = NetworkProblem(
            request.name, network, options.formulation, checked_input.warnings, checked_input.account
        )
    else:
        problem = checked_input
    request.enforce_strict(problem.warnings)
    return problem


def read_problem(request: Request) -> Problem:
    """Read the input and build its model, for a caller that solves nothing and shows the warnings itself."""
    return as_problem(read_input(request), request)


def require_one_goal(problem: Problem, feature: str) -> None:
    """Raise `InputError` if the problem has a table of goals. `feature` is the command or flag that cannot take one."""
    if problem.goals:
        raise InputError(
            f"{feature} does not go with a table of goals, whose pay-off table takes many solves. "
            "Use run or emit, with --solver."
        )


@contextmanager
def naming_questions_if_infeasible(problem: Problem) -> Iterator[None]:
    """If the block finds that there is no plan, name the open questions first, since they are the likelier cause."""
    try:
        yield
    except InfeasibleError as error:
        if not problem.questions:
            raise
        lines = ["There is no plan on the assumptions that were made, so one of them may be wrong:"]
        lines += [f"- {question}" for question in problem.questions]
        lines.append("To answer, run this in a terminal, or see `fuzzygen import`. If the assumptions are right:")
        lines.append(str(error))
        raise NoPlanAsReadError("\n".join(lines)) from error


def _read_network(request: Request) -> LoadedNetwork:
    options = request.options
    if options.soft is not None:
        raise InputError("--soft is for an LP or MPS file. A network's soft rows are its demand and stretch.")
    if options.goals is not None:
        raise InputError("--goals is for an LP or MPS file. For a network, add a table called goals.")
    note = note_on_answers(request.source)
    if note:
        request.control.listener.note(note)
    return request.loaded or load(request.source, options.settings, options.limits)


def _read_model_file(path: Path, request: Request) -> Problem:
    options = request.options
    if options.soft is None and options.goals is None:
        raise InputError(f"{path} needs --soft FILE: a table with the columns constraint and tolerance.")
    if options.settings:
        raise InputError("--set is for a network. To change an LP or MPS model, edit its file.")
    from fuzzygen.general import reading

    return reading.read_problem(request.name, path, options)
