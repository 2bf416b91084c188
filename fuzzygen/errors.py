"""The ways a command can fail, each with its exit code."""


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
