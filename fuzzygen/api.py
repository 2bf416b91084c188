"""The public functions. Each does what the command of its name does, and prints nothing."""

from pathlib import Path

from fuzzygen import commands
from fuzzygen.opening import open_problem
from fuzzygen.options import Options
from fuzzygen.result import Result
from fuzzygen.watch import Watch


def run(instance: Path | str, options: Options | None = None) -> Result:
    """Write the model files, solve them, check the plans and save the results."""
    options = options or Options()
    result = commands.run(Path(instance), options, Watch().within(options.time_limit))
    commands.require_agreement(result)
    return result


def emit(instance: Path | str, options: Options | None = None, *, solve: bool = True) -> list[Path]:
    """Write the model files and return their paths. Without `solve`, alpha needs both anchors in `options`."""
    options = options or Options()
    return commands.emit(Path(instance), options, Watch().within(options.time_limit), solve=solve).files


def validate(instance: Path | str, options: Options | None = None) -> list[str]:
    """Return the warnings about the data, or raise InputError with every problem in them."""
    return list(open_problem(Path(instance), options or Options()).warnings)
