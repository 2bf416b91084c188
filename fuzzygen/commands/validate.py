"""`validate`: read the data and solve nothing."""

from fuzzygen.commands.reading import read_problem
from fuzzygen.commands.request import Instance, Request
from fuzzygen.support.options import Options


def validate(instance: Instance, options: Options | None = None) -> list[str]:
    """Return the warnings about the data.

    Args:
        instance: As for `run`.
        options: Of these, `settings`, `soft` and `limits` matter.

    Raises:
        InputError: The data are at fault. The message lists every problem, each with its place.

    Examples:
        >>> validate({"plants": [{"plant": "Mill"}], "demand": [{"customer": "Shop", "demand": 5}]})
        ['plants: no lane leaves these: "Mill".']
    """
    problem = read_problem(Request.of(instance, options))
    return list(problem.warnings)
