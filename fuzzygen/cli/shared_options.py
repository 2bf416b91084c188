"""The options that several commands share, each declared once."""

import inspect
from collections.abc import Callable
from contextlib import nullcontext
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from fuzzygen.cli.console import logging_to_stderr
from fuzzygen.cli.session import guarded
from fuzzygen.support.errors import InputError
from fuzzygen.support.limits import Limits
from fuzzygen.support.options import CHOICES, Options


def _option(kind: Any, default: object, metavar: str | None, text: str, *flags: str) -> tuple[Any, object]:
    return Annotated[kind, typer.Option(*flags, metavar=metavar, help=text)], default


def _choice(name: str, text: str) -> tuple[Any, object]:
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
    "cross_check": _option(bool, False, None, "Solve again in CVXPY; exit 1 if it differs.", "--cross-check"),
    "measure": _choice("measure", "Which number a triangle or trapezoid stands for at each level."),
    "shape": _option(str | None, None, "SHAPE", "Bend satisfaction: 0.3:0.6,0.7:0.9, exponential:2 or hyperbolic."),
    "level": _option(float | None, None, "A", "Solve at this level alone, from 0 to 1."),
    "goals": _option(Path | None, None, "FILE", "For an LP or MPS file: its goals."),
    "compensation": _option(float | None, None, "G", "With goals: 1 for the least satisfaction, 0 for their mean."),
    "why": _option(bool, False, None, "Also price the plan without each site, and more capacity.", "--why"),
    "alternatives": _option(int, 0, "N", "Also find the N next best networks."),
    "strict": _option(bool, False, None, "Exit with 2 if there is any warning about the data.", "--strict"),
    "verbose": _option(bool, False, None, "Say more of what is being done, on stderr.", "--verbose", "-v"),
    "max_file_mb": _option(float, Limits.file_mb, "MB", "Refuse a larger input file."),
    "max_unpacked_mb": _option(float, Limits.unpacked_mb, "MB", "Refuse a workbook that unpacks to more."),
    "max_columns": _option(int, Limits.columns, "N", "Refuse a model with more columns."),
}
_LIMITS = {"max_file_mb": "file_mb", "max_unpacked_mb": "unpacked_mb", "max_columns": "columns"}
READING = ("settings", "soft", "goals", "formulation", "strict", "measure")
WRITING = ("out", *READING, "format", "templates")
SOLVING = (*WRITING, "solver", "strategy", "gap", "time_limit", "threads")
ANCHORED = (*SOLVING, "z_minus", "z_plus", "shape", "compensation")

Command = Callable[..., None]


def with_options(*names: str) -> Callable[[Command], Command]:
    """Give a command the named options, and the size limits. It receives them together, as `options`."""

    def decorate(command: Command) -> Command:
        shared = [*names, *_LIMITS, "verbose"]

        @wraps(command)
        def call(**given: Any) -> None:
            with guarded(), logging_to_stderr() if given.pop("verbose") else nullcontext():
                command(options=_options({name: given.pop(name) for name in shared[:-1]}), **given)

        own = [parameter for parameter in inspect.signature(command).parameters.values() if parameter.name != "options"]
        added = [
            inspect.Parameter(
                name, inspect.Parameter.KEYWORD_ONLY, annotation=_DECLARED[name][0], default=_DECLARED[name][1]
            )
            for name in shared
        ]
        call.__signature__ = inspect.Signature([*own, *added])  # type: ignore[attr-defined]
        call.__annotations__ = {parameter.name: parameter.annotation for parameter in (*own, *added)}
        return call

    return decorate


def _options(given: dict[str, Any]) -> Options:
    limits = Limits(**{field: given.pop(name) for name, field in _LIMITS.items()})
    settings = {}
    for assignment in given.pop("settings", None) or ():
        name, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"--set {assignment} has no value. Write it like --set max_warehouses=3.")
        settings[name] = value
    return Options(**given, settings=settings, limits=limits)
