"""One call of a command: the instance, the options, and the deadline."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from fuzzygen.files.readers.reading import format_of
from fuzzygen.network.input.load import LoadedNetwork
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import InputError
from fuzzygen.support.options import Options
from fuzzygen.support.wording import format_count
from fuzzygen.tables.formats.frames import library_of

Instance = Path | str | Mapping[str, Any]
"""An instance is the path of a folder, a workbook, a mapping or a model file, or else a dict of tables by name."""


@dataclass(frozen=True)
class Request:
    """A request is what a user asked of a command. It only describes the call, and it reads and writes nothing."""

    source: Path | Mapping[str, Any]
    options: Options
    control: SolveControl
    is_from_python: bool = False
    """This is true if the process goes on after the command, so that nothing of the solver may be left in it."""
    loaded: LoadedNetwork | None = None
    """This is the network, if it has just been read in order to ask the user about it."""

    @classmethod
    def of(cls, instance: Instance, options: Options | None, control: SolveControl | None = None) -> "Request":
        """Check the arguments of a public function. Only the command line gives a control of its own."""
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
        """This is the instance's name, which heads the reports and names the default output folder."""
        if isinstance(self.source, Mapping):
            return "network"
        file_name = self.source.resolve().name or "network"
        if self.source.is_dir():
            return file_name
        return Path(file_name.removesuffix(".gz")).stem

    @property
    def is_model_file(self) -> bool:
        """Tell whether the instance is an LP or MPS file, and not a network."""
        return isinstance(self.source, Path) and format_of(self.source) is not None

    @property
    def out(self) -> Path | None:
        """This is the output folder. Tables in memory have none, unless the options name one."""
        if self.options.out is not None:
            return Path(self.options.out)
        return Path("out", self.name) if isinstance(self.source, Path) else None

    @property
    def library(self) -> str | None:
        """This is the name of the library whose data frames the user gave, if any."""
        return library_of(self.source) if isinstance(self.source, Mapping) else None

    @property
    def input_paths(self) -> list[Path]:
        """These are the files and folders that the request names as input, which must never be overwritten."""
        sources = (self.source, self.options.soft, self.options.goals)
        return [Path(source) for source in sources if source and not isinstance(source, Mapping)]

    def require_exists(self) -> None:
        """Raise `InputError` if the instance is a path that does not exist."""
        if isinstance(self.source, Path) and not self.source.exists():
            raise InputError(
                f"{self.source} does not exist. Check the path, or start a new instance with: "
                f"fuzzygen init {self.source}"
            )

    def require_network(self, feature: str) -> None:
        """Raise `InputError` if the instance is a model file. `feature` is the command or flag that needs a network."""
        if self.is_model_file:
            raise InputError(
                f"{feature} is for a network, and {self.source} is a model file. Give a folder or a workbook."
            )

    def enforce_strict(self, warnings: Sequence[str]) -> None:
        """Raise `InputError` if there are warnings and the user gave `--strict`."""
        if self.options.strict and warnings:
            raise InputError("\n- ".join([f"--strict, and {format_count(len(warnings), 'warning')}:", *warnings]))

    def warn(self, warnings: Sequence[str]) -> None:
        """Show warnings to the user now."""
        for warning in warnings:
            self.control.listener.note(f"Warning: {warning}")
