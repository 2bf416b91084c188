"""The shell commands that a user runs to solve model files with their own solver."""

from collections.abc import Sequence
from pathlib import Path

from fuzzygen.solve.backends import solver_named
from fuzzygen.support.host import shell_line


def commands_for(solver_name: str, models: Sequence[Path], gap: float) -> list[str]:
    """Return a shell command for each model file, which solves it into a `.sol` file beside it."""
    solver = solver_named(solver_name)
    if not solver.file_proves_gap:
        gap = 0.0
    commands = []
    for model in models:
        solution = model.with_suffix(".sol")
        commands.append(shell_line(solver.command(_operand(model), _operand(solution), gap)))
    return commands


def _operand(path: Path) -> str:
    """Return a path as text that no program takes for an option."""
    return f"./{path}" if str(path).startswith("-") else str(path)
