"""The ways a command can fail, each with its exit code."""

from collections.abc import Callable


class FuzzygenError(Exception):
    """A failure whose message is written for the user."""

    exit_code = 1


class CheckError(FuzzygenError):
    """A check found a difference: a plan that breaks the data, or two answers that disagree."""

    exit_code = 1


class InputError(FuzzygenError):
    """Bad data or bad usage."""

    exit_code = 2


class InfeasibleError(FuzzygenError):
    """The model has no plan, or no best plan."""

    exit_code = 3


class SolverError(FuzzygenError):
    """The solver is missing, failed, or found no plan in time."""

    exit_code = 4


class OptionError(InputError):
    """A wrong option. Its message names the field, and the command line words it again with the flag."""

    def __init__(self, name: str, fault: str, *others: str) -> None:
        """`fault` may hold each of `others`, which are options too, in braces."""
        super().__init__(name, fault, *others)

    def worded(self, spell: Callable[[str], str]) -> str:
        name, fault, *others = self.args
        for other in others:
            fault = fault.replace(f"{{{other}}}", spell(other))
        return f"{spell(name)} {fault}"

    def __str__(self) -> str:
        return self.worded(str)
