"""How satisfied the data are at each level: `--shape`."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fuzzygen.support.errors import OptionError
from fuzzygen.support.wording import quoted

_STEEPEST = 30  # beyond this an exponential is a step, to the digits of a double


@dataclass(frozen=True)
class Shape:
    levels: tuple[float, ...] = (0.0, 1.0)
    satisfactions: tuple[float, ...] = (0.0, 1.0)
    curve: str = ""
    steepness: float = 0.0

    @classmethod
    def of(cls, text: str | None) -> "Shape":
        name, _, argument = (text or "").strip().lower().partition(":")
        try:
            if not text or text == "linear":
                return cls()
            if (name, argument) == ("hyperbolic", ""):
                return cls(curve=name)
            if name == "exponential" and 0 < abs(float(argument)) <= _STEEPEST:
                return cls(curve=name, steepness=float(argument))
            points = [(0.0, 0.0), *(tuple(map(float, point.split(":"))) for point in text.split(",")), (1.0, 1.0)]
            if all(a < c and b < d for (a, b), (c, d) in pairwise(points)):
                return cls(tuple(x for x, _ in points), tuple(y for _, y in points))
        except ValueError:
            pass
        raise OptionError(
            "shape",
            f"is {quoted(str(text))}. Write points that rise between 0 and 1, such as 0.3:0.6,0.7:0.9; "
            f"exponential:S, with S up to ±{_STEEPEST} but not 0; or hyperbolic.",
        )

    @property
    def is_straight(self) -> bool:
        return not self.curve and self.levels == self.satisfactions

    def satisfaction(self, level: float) -> float:
        if self.curve == "exponential":
            return math.expm1(-self.steepness * level) / math.expm1(-self.steepness)
        if self.curve:
            return 0.5 + 0.5 * math.tanh(6 * (level - 0.5)) / math.tanh(3)
        return float(np.interp(level, self.levels, self.satisfactions))

    def level(self, satisfaction: float) -> float:
        if satisfaction in (0, 1):
            return satisfaction
        if self.curve == "exponential":
            return -math.log1p(satisfaction * math.expm1(-self.steepness)) / self.steepness
        if self.curve:
            return 0.5 + math.atanh((2 * satisfaction - 1) * math.tanh(3)) / 6
        return float(np.interp(satisfaction, self.satisfactions, self.levels))
