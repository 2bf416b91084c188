"""The options that the commands and the Python functions share."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from fuzzygen.errors import InputError
from fuzzygen.limits import Limits
from fuzzygen.solvers import NAMES
from fuzzygen.words import listing, quoted

DEFAULT_GAP = 1e-6
CHOICES = {
    "format": ("lp", "mps"),
    "formulation": ("tight", "paper"),
    "solver": NAMES,
    "strategy": ("auto", "direct", "decompose"),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """Each has the meaning of the command-line option of the same name; `settings` is `--set`."""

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

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in choices:
                raise InputError(f"--{name} is {quoted(str(getattr(self, name)))}. Use {listing(choices, last='or')}.")
        rules = {
            "--gap": (self.gap is None or 0 <= self.gap < 1, "a fraction from 0 to below 1, such as 0.001"),
            "--time-limit": (self.time_limit is None or self.time_limit > 0, "a number of seconds above 0"),
            "--threads": (self.threads is None or 1 <= self.threads <= 1024, "a whole number from 1 to 1024"),
            "--z-minus": (self.z_minus is None or math.isfinite(self.z_minus), "a finite number"),
            "--z-plus": (self.z_plus is None or math.isfinite(self.z_plus), "a finite number"),
        }
        for option, (holds, expected) in rules.items():
            if not holds:
                raise InputError(f"{option} must be {expected}.")
        if self.z_minus is not None and self.z_plus is not None and self.z_minus > self.z_plus:
            raise InputError("--z-minus is above --z-plus. Z⁻ is the smaller of the two: swap them.")
