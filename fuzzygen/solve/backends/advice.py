"""The shell commands that a user runs to solve model files with their own solver."""

from collections.abc import Sequence
from pathlib import Path

from fuzzygen.solve.backends import solver_named
from fuzzygen.support.host import shell_line


def commands_for(solver_name: str, models: Sequence[Path], gap: float) -> list[str]:
    solver = solver_named(solver_name)
    asked = gap if solver.file_proves_gap else 0.0
    return [shell_line(solver.command(_operand(model), _operand(model.with_suffix(".sol")), asked)) for model in models]


def _operand(path: Path) -> str:
    return f"./{path}" if str(path).startswith("-") else str(path)
