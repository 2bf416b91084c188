"""Opens a command's output folder, and saves its report there."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import fields
from pathlib import Path

from fuzzygen.commands.request import Request
from fuzzygen.files.output.folder import GENERAL_TABLES, NETWORK_TABLES, OPTIONAL_TABLES, OutputFolder
from fuzzygen.fuzzy.problem import Problem, unshaped
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.report.content import Report
from fuzzygen.report.provenance import Provenance, fingerprint
from fuzzygen.report.writers.save import write_results
from fuzzygen.solve.backends import highs_engine
from fuzzygen.support.disk import scratch_folder
from fuzzygen.support.options import Options, flag
from fuzzygen.tables.account import Account

_NOT_SHOWN_AS_FLAGS = ("out", "settings", "limits")


@contextmanager
def output_folder(
    request: Request, *, replacing: Sequence[str] = (), more_inputs: Sequence[Path] = ()
) -> Iterator[OutputFolder]:
    """Lock the output folder for one command. A request that has none gets a temporary one.

    Args:
        request: The call of the command.
        replacing: The names of the results that the command saves. The old ones are moved to `previous/` at once, so
            that none is left looking new if the command fails.
        more_inputs: Any inputs besides those of the request, which must not be overwritten either.
    """
    with ExitStack() as stack:
        if request.is_from_python:
            stack.callback(highs_engine.release)
        path = request.out or stack.enter_context(scratch_folder())
        folder = stack.enter_context(
            OutputFolder(path, [*request.input_paths, *more_inputs], request.control.listener.note)
        )
        # A table that only some runs write never stops one. If its name is taken, it is saved under another.
        of_other_problems = NETWORK_TABLES if request.is_model_file else GENERAL_TABLES
        folder.check_replaceable(name for name in replacing if name not in (*of_other_problems, *OPTIONAL_TABLES))
        folder.retire(replacing)
        yield folder


def save_report(
    report: Report, folder: OutputFolder, request: Request, problem: Problem, warnings: Sequence[str]
) -> None:
    """Save a report in all its formats, with a record of the input and the options that it was made from."""
    problem = unshaped(problem)
    account = problem.account if isinstance(problem, NetworkProblem) else Account()
    provenance = Provenance(
        _source_in_words(request), _flags_given(request.options), tuple(warnings), account, fingerprint(problem)
    )
    write_results(report, folder, provenance)


def _source_in_words(request: Request) -> str:
    if isinstance(request.source, Mapping):
        return f"tables in memory: {', '.join(map(str, request.source))}"
    return str(request.source)


def _flags_given(options: Options) -> tuple[str, ...]:
    """Return the options that differ from their defaults, as they would be typed on the command line."""
    flags = [f"--set {name}={value}" for name, value in options.settings.items()]
    defaults = Options()
    for option in fields(options):
        value = getattr(options, option.name)
        if option.name in _NOT_SHOWN_AS_FLAGS or value == getattr(defaults, option.name):
            continue
        flags.append(flag(option.name) if value is True else f"{flag(option.name)} {value}")
    return tuple(flags)
