"""The options that the commands and the Python functions share."""

import math
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from fuzzygen.support.errors import OptionError
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import listing, quoted

DEFAULT_GAP = 1e-6
"""Solvers' usual 1e-4 would be worth 0.004 of α in the paper's example."""
SOLVERS = ("highs", "cbc", "glpk", "scip", "gurobi", "cplex", "xpress")
CHOICES = {
    "format": ("lp", "mps"),
    "formulation": ("tight", "paper", "compact"),
    "solver": SOLVERS,
    "strategy": ("auto", "direct", "decompose"),
    "measure": ("credibility", "expected", "possibility", "necessity"),
}


def flag(name: str) -> str:
    """An option as messages name it. They are stored in results, so they read the same from Python and the shell."""
    return f"--{name.replace('_', '-')}"


def is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def require_whole(name: str, value: Any, least: int, most: float = math.inf) -> None:
    if not (is_number(value) and isinstance(value, Integral) and least <= int(value) <= most):
        span = f"from {least} to {most}" if most < math.inf else f"of {least} or more"
        raise OptionError(name, f"must be a whole number {span}.")


_PATH = (lambda value: isinstance(value, str | os.PathLike), "a path")
_FINITE = (lambda value: is_number(value) and math.isfinite(value), "a finite number")
_SHARE = (lambda value: is_number(value) and 0 <= value <= 1, "a number from 0 to 1")
_UNLESS_NONE: dict[str, tuple[Callable[[Any], bool], str]] = {
    "out": _PATH,
    "templates": _PATH,
    "soft": _PATH,
    "goals": _PATH,
    "shape": (lambda value: isinstance(value, str), "text, such as exponential:2"),
    "level": _SHARE,
    "compensation": _SHARE,
    "gap": (lambda value: is_number(value) and 0 <= value < 1, "a fraction from 0 to below 1, such as 0.001"),
    "time_limit": (lambda value: is_number(value) and value > 0, "a number of seconds above 0"),
    "threads": (
        lambda value: is_number(value) and 1 <= value <= 1024 and value % 1 == 0,
        "a whole number from 1 to 1024",
    ),
    "z_minus": _FINITE,
    "z_plus": _FINITE,
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to write and solve the models. Each field means what the command-line option of its name does.

    Attributes:
        out: The folder for the files. By default it is `out/<instance name>`; for tables in memory there is none.
        format: `lp` or `mps`.
        formulation: `tight` adds rows that speed up solvers, and `paper` does not. `compact` is far smaller where
            customers have one source. The optimum is the same.
        templates: A folder with your own `model.lp.j2` or `model.mps.j2`.
        settings: Overrides for the settings table, as `--set` gives them.
        soft: For an LP or MPS file, the table of its soft rows.
        solver: `highs`, `cbc`, `glpk`, `scip`, `gurobi`, `cplex` or `xpress`.
        strategy: `auto`, `direct` or `decompose`.
        gap: The relative gap to prove. By default it is 1e-6, or what α needs.
        time_limit: Seconds for the whole call. The best plans so far are kept.
        threads: The most threads to solve with.
        z_minus: Your own Z⁻, in place of solving for it.
        z_plus: Your own Z⁺.
        cross_check: Solve again in CVXPY, and raise `CheckError` if the answers differ.
        limits: The sizes beyond which an input is refused.
        strict: Raise `InputError` if there is any warning about the data.
        measure: Which number a triangle or trapezoid stands for at each level: `credibility`, `expected`,
            `possibility` or `necessity`.
        shape: Bends the satisfaction of the data: `0.3:0.6,0.7:0.9`, `exponential:2` or `hyperbolic`.
        level: Solve at this level alone.
        goals: For an LP or MPS file, the table of its goals.
        compensation: With several goals, the weight of the least satisfaction against their mean. By default it is 1.
        why: For a network, also find the best plan without each of its sites, and what more capacity is worth.
        alternatives: For a network, also find this many of the next best.

    Raises:
        InputError: A field has the wrong type or value. The message names it.

    Examples:
        >>> Options(settings={"max_warehouses": 3}, time_limit=60).solver
        'highs'
    """

    out: Path | str | None = None
    format: str = "lp"
    formulation: str = "tight"
    templates: Path | str | None = None
    settings: Mapping[str, float | str] = field(default_factory=dict)
    soft: Path | str | None = None
    solver: str = "highs"
    strategy: str = "auto"
    gap: float | None = None
    time_limit: float | None = None
    threads: int | None = None
    z_minus: float | None = None
    z_plus: float | None = None
    cross_check: bool = False
    limits: Limits = field(default_factory=Limits)
    strict: bool = False
    measure: str = "credibility"
    shape: str | None = None
    level: float | None = None
    goals: Path | str | None = None
    compensation: float | None = None
    why: bool = False
    alternatives: int = 0

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if not isinstance(value := getattr(self, name), str) or value not in choices:
                raise OptionError(name, f"is {quoted(str(value))}. Use {listing(choices, last='or')}.")
        for name, (holds, expected) in _UNLESS_NONE.items():
            if getattr(self, name) is not None and not holds(getattr(self, name)):
                raise OptionError(name, f"must be {expected}.")
        if not isinstance(self.settings, Mapping) or not all(
            isinstance(name, str) and isinstance(value, str | Real) for name, value in self.settings.items()
        ):
            raise OptionError("settings", 'must map names to numbers or text, such as {"max_warehouses": 3}.')
        if not isinstance(self.cross_check, Integral | None) and type(self.cross_check).__name__ != "bool":
            raise OptionError("cross_check", "must be True or False.")
        require_whole("alternatives", self.alternatives, 0, 100)
        if not isinstance(self.limits, Limits):
            raise OptionError("limits", "must be a Limits.")
        if self.z_minus is not None and self.z_plus is not None and self.z_minus > self.z_plus:
            raise OptionError("z_minus", "is above {z_plus}. Z⁻ is the smaller of the two: swap them.", "z_plus")
        if self.threads is not None:
            object.__setattr__(self, "threads", int(self.threads))
