"""The errors with which a command can fail. Each has the exit code that the command line gives for it."""

from collections.abc import Callable


class FuzzygenError(Exception):
    """A failure whose message is written for the user."""

    exit_code = 1


class CheckError(FuzzygenError):
    """A check found a difference: a plan that breaks the data, or two answers that disagree."""

    exit_code = 1


class InputError(FuzzygenError):
    """The data or the options are wrong."""

    exit_code = 2


class InfeasibleError(FuzzygenError):
    """The model has no plan, or no best plan."""

    exit_code = 3


class SolverError(FuzzygenError):
    """The solver is missing, failed, or found no plan in time."""

    exit_code = 4


class OptionError(InputError):
    """An option is wrong. The message names its field in `Options`, and the command line shows its flag instead.

    Args:
        name: The name of the field.
        fault: The rest of the sentence that starts with that name.
        *others: The names of other options, each of which stands in braces in `fault`.
    """

    def __init__(self, name: str, fault: str, *others: str) -> None:
        super().__init__(name, fault, *others)

    def message_with(self, spell: Callable[[str], str]) -> str:
        """Return the message, with the name of each option as `spell` writes it."""
        name, fault, *others = self.args
        for other in others:
            fault = fault.replace(f"{{{other}}}", spell(other))
        return f"{spell(name)} {fault}"

    def __str__(self) -> str:
        return self.message_with(str)
