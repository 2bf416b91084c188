"""What the commands share: from an instance and options to a problem, its folder and its files."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, fields, replace
from os import PathLike
from pathlib import Path
from typing import Any

from fuzzygen.files.folder import GENERAL_TABLES, NETWORK_TABLES, RESULTS, RULE_TABLES, Folder
from fuzzygen.files.reading import format_of
from fuzzygen.fuzzy.files.model_files import ModelFiles
from fuzzygen.fuzzy.option_checks import as_asked
from fuzzygen.fuzzy.problem import Problem, unshaped
from fuzzygen.network.input.load import Loaded, load
from fuzzygen.network.input.mapping.instances import note_on_answers
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.report.provenance import Provenance, fingerprint
from fuzzygen.solve.backends import highs_engine
from fuzzygen.support.control import SolveControl
from fuzzygen.support.disk import scratch_folder
from fuzzygen.support.errors import InfeasibleError, InputError
from fuzzygen.support.options import Options, flag
from fuzzygen.support.questions import NoPlanAsReadError
from fuzzygen.support.wording import count
from fuzzygen.tables.account import Account
from fuzzygen.tables.formats.frames import library_of

Instance = Path | str | Mapping[str, Any]
"""A folder, a workbook, an LP or MPS file; or each table's name with a data frame or a list of dicts."""


@dataclass(frozen=True)
class Request:
    """One call of a command."""

    source: Path | Mapping[str, Any]
    options: Options
    control: SolveControl
    is_from_python: bool = False
    """Whether the process goes on afterwards, so that nothing of the solver may be left in it."""
    loaded: Loaded | None = None
    """The network, if it has just been read in order to ask about it."""

    @classmethod
    def of(cls, instance: Instance, options: Options | None, control: SolveControl | None = None) -> "Request":
        if not isinstance(instance, str | PathLike | Mapping):
            raise InputError(f"The instance is a {type(instance).__name__}. Give a path, or a dict of tables by name.")
        if not isinstance(options, Options | None):
            raise InputError(f"options is a {type(options).__name__}. Give an Options.")
        options = options or Options()
        source = instance if isinstance(instance, Mapping) else Path(instance)
        if control is None:
            return cls(source, options, SolveControl().within(options.time_limit), is_from_python=True)
        return cls(source, options, control)

    @property
    def name(self) -> str:
        if isinstance(self.source, Mapping):
            return "network"
        whole = self.source.resolve().name or "network"
        return whole if self.source.is_dir() else Path(whole.removesuffix(".gz")).stem

    @property
    def is_model_file(self) -> bool:
        return isinstance(self.source, Path) and format_of(self.source) is not None

    @property
    def out(self) -> Path | None:
        """Tables in memory leave nothing on disk, unless the options ask for that."""
        if self.options.out is not None:
            return Path(self.options.out)
        return Path("out", self.name) if isinstance(self.source, Path) else None

    @property
    def library(self) -> str | None:
        return library_of(self.source) if isinstance(self.source, Mapping) else None

    def require_exists(self) -> None:
        if isinstance(path := self.source, Path) and not path.exists():
            raise InputError(
                f"{path} does not exist. Check the path, or start a new instance with: fuzzygen init {path}"
            )

    def require_network(self, command: str) -> None:
        if self.is_model_file:
            raise InputError(
                f"{command} is for a network, and {self.source} is a model file. Give a folder or a workbook."
            )

    def problem(self) -> Problem:
        problem = self._read()
        self.require_no_doubt(problem.warnings)
        return problem

    def require_no_doubt(self, warnings: Sequence[str]) -> None:
        if self.options.strict and warnings:
            raise InputError("\n- ".join([f"--strict, and {count(len(warnings), 'warning')}:", *warnings]))

    def _read(self) -> Problem:
        self.require_exists()
        options = self.options
        if not (isinstance(self.source, Path) and self.is_model_file):
            if options.soft is not None:
                raise InputError("--soft is for an LP or MPS file. A network's soft rows are its demand and stretch.")
            if options.goals is not None:
                raise InputError("--goals is for an LP or MPS file. For a network, add a table called goals.")
            note = note_on_answers(self.source)
            if note:
                self.control.listener.note(note)
            loaded = self.loaded or load(self.source, options.settings, options.limits)
            network = replace(loaded.instance, measure=options.measure)
            return NetworkProblem(self.name, network, options.formulation, loaded.warnings, loaded.account)
        if options.soft is None and options.goals is None:
            raise InputError(f"{self.source} needs --soft FILE: a table with the columns constraint and tolerance.")
        if options.settings:
            raise InputError("--set is for a network. To change an LP or MPS model, edit its file.")
        from fuzzygen.general.reading import read_problem

        return read_problem(self.name, self.source, options)

    def files_in(self, folder: Folder) -> ModelFiles:
        problem = self.problem()
        for warning in problem.warnings:
            self.control.listener.note(f"Warning: {warning}")
        return ModelFiles(as_asked(problem, self.options), self.options, folder)

    def require_one_goal(self, files: ModelFiles, what: str) -> None:
        if files.problem.goals:
            raise InputError(
                f"{what} does not go with a table of goals, whose pay-off table takes many solves. "
                "Use run or emit, with --solver."
            )

    def provenance(self, problem: Problem, warnings: Sequence[str]) -> Provenance:
        options, usual = self.options, Options()
        given = [f"--set {name}={value}" for name, value in options.settings.items()]
        for name in (one.name for one in fields(options) if one.name not in ("out", "settings", "limits")):
            if (value := getattr(options, name)) != getattr(usual, name):
                given.append(flag(name) + ("" if value is True else f" {value}"))
        source = (
            f"tables in memory: {', '.join(map(str, self.source))}"
            if isinstance(self.source, Mapping)
            else str(self.source)
        )
        own = unshaped(problem)
        account = own.account if isinstance(own, NetworkProblem) else Account()
        return Provenance(source, tuple(given), tuple(warnings), account, fingerprint(own))

    def folder(self, path: Path, more_inputs: Sequence[Path] = ()) -> Folder:
        inputs = [
            Path(given)
            for given in (self.source, self.options.soft, self.options.goals)
            if given and not isinstance(given, Mapping)
        ]
        return Folder(path, [*inputs, *more_inputs], self.control.listener.note)

    @contextmanager
    def opened(self, command: str = "", more_inputs: Sequence[Path] = ()) -> Iterator[ModelFiles]:
        """The folder is locked, and the command's old results moved away: if it now fails, none is left looking new."""
        with ExitStack() as stack:
            if self.is_from_python:
                stack.callback(highs_engine.release)
            folder = stack.enter_context(self.folder(self.out or stack.enter_context(scratch_folder()), more_inputs))
            results = RESULTS.get("run" if command == "report" else command, ())
            # A table that only some runs write never stops one. If its name is taken, it is saved under another.
            unwritten = NETWORK_TABLES if self.is_model_file else GENERAL_TABLES
            folder.claim(name for name in results if name not in (*unwritten, *RULE_TABLES))
            folder.retire(results)
            files = self.files_in(folder)
            if command in ("report", "stress") or (command == "run" and self.options.level is None):
                files.claim_alpha()
            files.can_do_without_alpha = command in ("run", "stress")
            with _blaming_assumptions(files.problem):
                yield files


@contextmanager
def _blaming_assumptions(problem: Problem) -> Iterator[None]:
    """Where there is no plan, an open question is the likelier cause, so it comes first."""
    try:
        yield
    except InfeasibleError as error:
        if not problem.questions:
            raise
        lines = ["There is no plan on the assumptions that were made, so one of them may be wrong:"]
        lines += [f"- {question}" for question in problem.questions]
        lines += [
            "To answer, run this in a terminal, or see `fuzzygen import`. If the assumptions are right:",
            str(error),
        ]
        raise NoPlanAsReadError("\n".join(lines)) from error
