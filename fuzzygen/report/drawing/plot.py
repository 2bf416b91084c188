"""Lines and markers on two axes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from fuzzygen.report.drawing.figure import Figure

_TICKS = 4.5


@dataclass(frozen=True)
class Series:
    """Each `style` has its own colour, dashes and marker."""

    name: str
    x: Sequence[float]
    y: Sequence[float]
    style: int = 0
    joined: bool = True
    marked: bool = False
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]

    @classmethod
    def over(cls, values: Sequence[float], *, percent: bool = False) -> "Scale":
        low, high = min(values), max(values)
        span = high - low if high - low > 1e-9 * abs(high) else abs(high) / 10 or 1.0
        power = 10.0 ** math.floor(math.log10(span / _TICKS))
        step = next(size * power for size in (1, 2, 5, 10) if size * power >= span / _TICKS)
        middle = (low + high) / 2
        low, high = middle - 0.55 * span, middle + 0.55 * span
        marks = [step * number for number in range(math.ceil(low / step), math.floor(high / step) + 1)]
        size, suffix = (0.01, "%") if percent else _unit(max(abs(low), abs(high)))
        places = max(-math.floor(math.log10(step / size) + 1e-9), 0)
        return cls(
            low, high, [(mark, f"{mark / size + 0.0:,.{places}f}{suffix * bool(mark or percent)}") for mark in marks]
        )

    @classmethod
    def of_labels(cls, labels: Sequence[str]) -> "Scale":
        every = -(-len(labels) // (int(_TICKS) if max(map(len, labels)) > 3 else 12))
        return cls(-0.5, len(labels) - 0.5, list(enumerate(labels))[::every])

    def percent(self, value: float) -> float:
        return round(100 * (value - self.low) / (self.high - self.low), 2)


def _unit(size: float) -> tuple[float, str]:
    return (1e9, " bn") if size >= 2e9 else (1e6, " m") if size >= 2e6 else (1.0, "")


@dataclass(frozen=True, kw_only=True)
class Plot(Figure):
    kind = "plot"
    series: Sequence[Series]
    x_title: str
    y_title: str
    x_labels: Sequence[str] = ()
    y_percent: bool = False

    @cached_property
    def x(self) -> Scale:
        return (
            Scale.of_labels(self.x_labels) if self.x_labels else Scale.over([x for one in self.series for x in one.x])
        )

    @cached_property
    def y(self) -> Scale:
        return Scale.over([y for one in self.series for y in one.y], percent=self.y_percent)

    def points(self, series: Series) -> list[tuple[float, float]]:
        """From the top left."""
        return [(self.x.percent(x), round(100 - self.y.percent(y), 2)) for x, y in zip(series.x, series.y, strict=True)]
