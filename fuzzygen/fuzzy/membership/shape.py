"""The shape of the membership functions of the data, which `--shape` sets."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fuzzygen.support.errors import OptionError
from fuzzygen.support.wording import quoted

_STEEPEST = 30  # beyond this an exponential is a step, to the digits of a double
_HYPERBOLIC_SLOPE = 6  # as in Leberling's function, ½ + ½ · tanh(6 · (level − ½))
_HYPERBOLIC_END = math.tanh(_HYPERBOLIC_SLOPE / 2)  # dividing by this stretches the function to reach 0 and 1


@dataclass(frozen=True)
class MembershipShape:
    """A shape gives the satisfaction of the data as a function of the level. It rises strictly from (0, 0) to (1, 1).

    It is either piecewise linear or a curve. The default is the straight line of Zimmermann's method.

    Attributes:
        levels: The levels at the breakpoints, both ends included, if it is piecewise linear.
        satisfactions: The satisfaction at each of those levels.
        curve: "exponential" or "hyperbolic", or "" if it is piecewise linear.
        steepness: The S of the exponential curve (1 − e^(−S · level)) / (1 − e^(−S)).
    """

    levels: tuple[float, ...] = (0.0, 1.0)
    satisfactions: tuple[float, ...] = (0.0, 1.0)
    curve: str = ""
    steepness: float = 0.0

    @classmethod
    def of(cls, text: str | None) -> "MembershipShape":
        """Return the shape that the text of the option describes. Raise `OptionError` if it describes none."""
        if not text or text == "linear":
            return cls()
        try:
            return _parsed(text)
        except ValueError:
            raise OptionError(
                "shape",
                f"is {quoted(text)}. Write points that rise between 0 and 1, such as 0.3:0.6,0.7:0.9; "
                f"exponential:S, with S up to ±{_STEEPEST} but not 0; or hyperbolic.",
            ) from None

    @property
    def is_straight(self) -> bool:
        """Whether the satisfaction is simply the level."""
        return not self.curve and self.levels == self.satisfactions

    def satisfaction(self, level: float) -> float:
        """Return the satisfaction at a level."""
        if self.curve == "exponential":
            return math.expm1(-self.steepness * level) / math.expm1(-self.steepness)
        if self.curve == "hyperbolic":
            return 0.5 + 0.5 * math.tanh(_HYPERBOLIC_SLOPE * (level - 0.5)) / _HYPERBOLIC_END
        return float(np.interp(level, self.levels, self.satisfactions))

    def level(self, satisfaction: float) -> float:
        """Return the level that gives a satisfaction. It is exact at 0 and 1."""
        if satisfaction in (0, 1):
            return satisfaction
        if self.curve == "exponential":
            return -math.log1p(satisfaction * math.expm1(-self.steepness)) / self.steepness
        if self.curve == "hyperbolic":
            return 0.5 + math.atanh((2 * satisfaction - 1) * _HYPERBOLIC_END) / _HYPERBOLIC_SLOPE
        return float(np.interp(satisfaction, self.satisfactions, self.levels))


def _parsed(text: str) -> MembershipShape:
    """Return the curve or the points that a text gives, or raise `ValueError`."""
    name, _, argument = text.strip().lower().partition(":")
    if name == "hyperbolic" and not argument:
        return MembershipShape(curve=name)
    if name == "exponential":
        steepness = float(argument)
        if not 0 < abs(steepness) <= _STEEPEST:
            raise ValueError("the steepness is out of range")
        return MembershipShape(curve=name, steepness=steepness)
    points = [point.split(":") for point in text.split(",")]
    levels = (0.0, *(float(level) for level, _ in points), 1.0)
    satisfactions = (0.0, *(float(satisfaction) for _, satisfaction in points), 1.0)
    if not (_rises(levels) and _rises(satisfactions)):
        raise ValueError("the points do not rise")
    return MembershipShape(levels, satisfactions)


def _rises(values: tuple[float, ...]) -> bool:
    return all(earlier < later for earlier, later in pairwise(values))
