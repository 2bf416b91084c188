"""From a path and options to a problem and its output folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fuzzygen.errors import InputError
from fuzzygen.files.reading import format_of
from fuzzygen.folder import GENERAL_TABLES, NETWORK_TABLES, RESULTS, Folder
from fuzzygen.network.load import load
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.options import Options
from fuzzygen.problem import Problem
from fuzzygen.watch import Watch


def name_of(path: Path) -> str:
    whole = path.resolve().name or "network"
    return whole if path.is_dir() else Path(whole.removesuffix(".gz")).stem


def open_folder(path: Path, options: Options, watch: Watch, *more_inputs: Path) -> Folder:
    inputs = [path, *more_inputs, *([Path(options.soft)] if options.soft else [])]
    return Folder(Path("out", name_of(path)) if options.out is None else Path(options.out), inputs, watch.listener.note)


@contextmanager
def folder_for(command: str, path: Path, options: Options, watch: Watch, *more_inputs: Path) -> Iterator[Folder]:
    """The folder, locked, with the command's old results moved away: if it now fails, none is left looking new."""
    with open_folder(path, options, watch, *more_inputs) as folder:
        unwritten = NETWORK_TABLES if format_of(path) else GENERAL_TABLES
        folder.claim(name for name in RESULTS[command] if name not in unwritten)
        folder.retire(RESULTS[command])
        yield folder


def require_exists(path: Path) -> None:
    if not path.exists():
        raise InputError(f"{path} does not exist. Check the path, or start a new instance with: fuzzygen init {path}")


def open_problem(path: Path, options: Options) -> Problem:
    require_exists(path)
    if format_of(path) is None:
        if options.soft is not None:
            raise InputError("--soft is for an LP or MPS file. A network's soft rows are its demand and stretch.")
        loaded = load(path, options.settings, options.limits)
        return NetworkProblem(name_of(path), loaded.instance, options.formulation, loaded.warnings, loaded.readings)
    if options.soft is None:
        raise InputError(f"{path} needs --soft FILE: a table with the columns constraint and tolerance.")
    if options.settings:
        raise InputError("--set is for a network. To change an LP or MPS model, edit its file.")
    from fuzzygen.general.problem import GeneralProblem

    return GeneralProblem(name_of(path), path, Path(options.soft), options.limits)


def open_network(path: Path, options: Options, command: str) -> NetworkProblem:
    problem = None if format_of(path) else open_problem(path, options)
    if not isinstance(problem, NetworkProblem):
        raise InputError(f"{command} is for a network, and {path} is a model file. Give a folder or a workbook.")
    return problem
