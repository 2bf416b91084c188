"""Declares, once each, the options that several commands share."""

import inspect
from collections.abc import Callable
from contextlib import nullcontext
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer

from fuzzygen.cli.console import logging_to_stderr
from fuzzygen.cli.session import reporting_errors
from fuzzygen.support.errors import InputError
from fuzzygen.support.limits import Limits
from fuzzygen.support.options import CHOICES, Options


class _Declaration(NamedTuple):
    """A declaration is what Typer needs to make a flag of a parameter."""

    annotation: Any
    default: object


def _option(kind: Any, default: object, metavar: str | None, text: str, *flags: str) -> _Declaration:
    return _Declaration(Annotated[kind, typer.Option(*flags, metavar=metavar, help=text)], default)


def _switch(text: str, *flags: str) -> _Declaration:
    return _Declaration(Annotated[bool, typer.Option(*flags, help=text)], default=False)


def _choice(name: str, text: str) -> _Declaration:
    """Declare an option that takes one of a few words, of which the first is the default."""
    return _option(str, CHOICES[name][0], "|".join(CHOICES[name]), text)


_DECLARED = {
    "out": _option(Path | None, None, "DIR", "Where the files go.  [default: out/<instance name>]"),
    "settings": _option(list[str] | None, None, "NAME=VALUE", "Override a setting; may be repeated.", "--set"),
    "soft": _option(Path | None, None, "FILE", "For an LP or MPS file: its soft rows and their tolerances."),
    "format": _choice("format", "The format of the model files."),
    "formulation": _choice(
        "formulation",
        "tight adds rows that speed up solvers, and compact is often far smaller with single sourcing. "
        "The optimum is the same.",
    ),
    "templates": _option(Path | None, None, "DIR", "A folder with your own model.lp.j2 or model.mps.j2."),
    "solver": _option(str, "highs", "NAME", f"One of {', '.join(CHOICES['solver'])}."),
    "strategy": _choice("strategy", "decompose is far faster on large networks, and as exact."),
    "gap": _option(float | None, None, "FRACTION", "The relative gap to prove.  [default: 1e-6, or what α needs]"),
    "time_limit": _option(float | None, None, "SECONDS", "For the whole command; the best plans so far are kept."),
    "threads": _option(int | None, None, "N", "The most threads to solve with."),
    "z_minus": _option(float | None, None, "Z", "Your own Z⁻, in place of solving for it."),
    "z_plus": _option(float | None, None, "Z", "Your own Z⁺, in place of solving for it."),
    "cross_check": _switch("Solve again in CVXPY; exit 1 if it differs.", "--cross-check"),
    "measure": _choice("measure", "Which number a triangle or trapezoid stands for at each level."),
    "shape": _option(str | None, None, "SHAPE", "Bend satisfaction: 0.3:0.6,0.7:0.9, exponential:2 or hyperbolic."),
    "level": _option(float | None, None, "A", "Solve at this level alone, from 0 to 1."),
    "goals": _option(Path | None, None, "FILE", "For an LP or MPS file: its goals."),
    "compensation": _option(float | None, None, "G", "With goals: 1 for the least satisfaction, 0 for their mean."),
    "why": _switch("Also price the plan without each site, and more capacity.", "--why"),
    "alternatives": _option(int, 0, "N", "Also find the N next best networks."),
    "strict": _switch("Exit with 2 if there is any warning about the data.", "--strict"),
    "verbose": _switch("Say more of what is being done, on stderr.", "--verbose", "-v"),
    "max_file_mb": _option(float, Limits.file_mb, "MB", "Refuse a larger input file."),
    "max_unpacked_mb": _option(float, Limits.unpacked_mb, "MB", "Refuse a workbook that unpacks to more."),
    "max_columns": _option(int, Limits.columns, "N", "Refuse a model with more columns."),
}
_LIMIT_FIELDS = {"max_file_mb": "file_mb", "max_unpacked_mb": "unpacked_mb", "max_columns": "columns"}
READING_OPTIONS = ("settings", "soft", "goals", "formulation", "strict", "measure")
_WRITING_OPTIONS = ("out", *READING_OPTIONS, "format", "templates")
SOLVING_OPTIONS = (*_WRITING_OPTIONS, "solver", "strategy", "gap", "time_limit", "threads")
METHOD_OPTIONS = (*SOLVING_OPTIONS, "z_minus", "z_plus", "shape", "compensation")
NETWORK_METHOD_OPTIONS = tuple(name for name in METHOD_OPTIONS if name not in ("soft", "goals"))

Command = Callable[..., None]


def with_options(*names: str) -> Callable[[Command], Command]:
    """Give a command the named options, the size limits and `--verbose`, and report its errors.

    The command receives the options together, as its parameter `options`. Typer reads a function's signature to make
    its flags, so the signature that it sees has a parameter for each option in the place of that one.
    """
    option_names = [*names, *_LIMIT_FIELDS]

    def decorate(command: Command) -> Command:
        @wraps(command)
        def call(*, verbose: bool, **arguments: Any) -> None:
            values = {name: arguments.pop(name) for name in option_names}
            logging = logging_to_stderr() if verbose else nullcontext()
            with reporting_errors(), logging:
                command(options=_as_options(values), **arguments)

        declared = inspect.signature(command).parameters.values()
        parameters = [parameter for parameter in declared if parameter.name != "options"]
        parameters += [_as_parameter(name) for name in (*option_names, "verbose")]
        call.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        call.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return call

    return decorate


def _as_parameter(name: str) -> inspect.Parameter:
    annotation, default = _DECLARED[name]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=annotation, default=default)


def _as_options(values: dict[str, Any]) -> Options:
    """Turn the values of the flags into `Options`, in which the limits and the settings are each one field."""
    limits = Limits(**{field: values.pop(name) for name, field in _LIMIT_FIELDS.items()})
    settings = {}
    for assignment in values.pop("settings", None) or ():
        name, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"--set {assignment} has no value. Write it like --set max_warehouses=3.")
        settings[name] = value
    return Options(**values, settings=settings, limits=limits)
