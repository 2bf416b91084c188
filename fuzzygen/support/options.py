"""The options that the commands and the Python functions share."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from fuzzygen.support.errors import OptionError
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import format_list, quoted

DEFAULT_GAP = 1e-6
"""The relative optimality gap. Solvers' usual 1e-4 would be worth 0.004 of α in the paper's example."""
SOLVERS = ("highs", "cbc", "glpk", "scip", "gurobi", "cplex", "xpress")
CHOICES = {
    "format": ("lp", "mps"),
    "formulation": ("tight", "paper", "compact"),
    "solver": SOLVERS,
    "strategy": ("auto", "direct", "decompose"),
    "measure": ("credibility", "expected", "possibility", "necessity"),
}
"""The values that each option with a fixed list of them may take."""

_MOST_THREADS = 1024
_MOST_ALTERNATIVES = 100


def flag(name: str) -> str:
    """Return the command-line flag of an option, such as `--time-limit` for `time_limit`.

    Messages name an option by its flag. They are stored in results, so must read the same from Python and the shell.
    """
    return f"--{name.replace('_', '-')}"


def is_number(value: object) -> bool:
    """Return whether the value is a real number. True and False are not."""
    return isinstance(value, Real) and not isinstance(value, bool)


def require_whole(name: str, value: Any, least: int, most: float = math.inf) -> None:
    """Raise `OptionError` unless the value of the named option is an integer from `least` to `most`."""
    is_integer = is_number(value) and isinstance(value, Integral)
    if not (is_integer and least <= int(value) <= most):
        allowed = f"from {least} to {most}" if most < math.inf else f"of {least} or more"
        raise OptionError(name, f"must be a whole number {allowed}.")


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
        _check_choices(self)
        _check_optional_fields(self)
        _check_other_fields(self)
        if self.threads is not None:
            object.__setattr__(self, "threads", int(self.threads))  # it may be given as 4.0


def _check_choices(options: Options) -> None:
    for name, choices in CHOICES.items():
        value = getattr(options, name)
        if not isinstance(value, str) or value not in choices:
            raise OptionError(name, f"is {quoted(str(value))}. Use {format_list(choices, last='or')}.")


def _check_optional_fields(options: Options) -> None:
    """Check each field that may be None, unless it is."""
    requirements = (
        ("out", _is_path, "a path"),
        ("templates", _is_path, "a path"),
        ("soft", _is_path, "a path"),
        ("goals", _is_path, "a path"),
        ("shape", _is_text, "text, such as exponential:2"),
        ("level", _is_fraction, "a number from 0 to 1"),
        ("compensation", _is_fraction, "a number from 0 to 1"),
        ("gap", _is_gap, "a fraction from 0 to below 1, such as 0.001"),
        ("time_limit", _is_positive, "a number of seconds above 0"),
        ("threads", _is_thread_count, f"a whole number from 1 to {_MOST_THREADS}"),
        ("z_minus", _is_finite, "a finite number"),
        ("z_plus", _is_finite, "a finite number"),
    )
    for name, is_valid, expected in requirements:
        value = getattr(options, name)
        if value is not None and not is_valid(value):
            raise OptionError(name, f"must be {expected}.")


def _check_other_fields(options: Options) -> None:
    if not _is_settings(options.settings):
        raise OptionError("settings", 'must map names to numbers or text, such as {"max_warehouses": 3}.')
    if not _is_truth_value(options.cross_check):
        raise OptionError("cross_check", "must be True or False.")
    require_whole("alternatives", options.alternatives, 0, _MOST_ALTERNATIVES)
    if not isinstance(options.limits, Limits):
        raise OptionError("limits", "must be a Limits.")
    if options.z_minus is not None and options.z_plus is not None and options.z_minus > options.z_plus:
        raise OptionError("z_minus", "is above {z_plus}. Z⁻ is the smaller of the two: swap them.", "z_plus")


def _is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def _is_text(value: object) -> bool:
    return isinstance(value, str)


def _is_fraction(value: Any) -> bool:
    return is_number(value) and bool(0 <= value <= 1)


def _is_gap(value: Any) -> bool:
    return is_number(value) and bool(0 <= value < 1)


def _is_positive(value: Any) -> bool:
    return is_number(value) and bool(value > 0)


def _is_thread_count(value: Any) -> bool:
    return is_number(value) and bool(1 <= value <= _MOST_THREADS and value % 1 == 0)


def _is_finite(value: Any) -> bool:
    return is_number(value) and math.isfinite(value)


def _is_settings(settings: object) -> bool:
    if not isinstance(settings, Mapping):
        return False
    return all(isinstance(name, str) and isinstance(value, str | Real) for name, value in settings.items())


def _is_truth_value(value: object) -> bool:
    # NumPy's bool is no Integral. It is known by its name, so that `fuzzygen --help` need not import NumPy.
    return isinstance(value, Integral | None) or type(value).__name__ == "bool"
