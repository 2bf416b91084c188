"""The range of a chart's axis, and its ticks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

_MOST_STEPS = 4.5  # between ticks, over the span of the values
_HALF_RANGE = 0.55  # of the span of the values, which leaves a margin of 5% on either side
_ROUNDING_NOISE = 1e-9
_SHORT_LABEL = 3  # characters
_MOST_SHORT_LABELS = 12
_MOST_LONG_LABELS = 4


class Tick(NamedTuple):
    """A labelled value on an axis."""

    value: float
    label: str


@dataclass(frozen=True)
class AxisScale:
    """The values at the two ends of an axis, and the ticks between them."""

    low: float
    high: float
    ticks: Sequence[Tick] = ()

    @classmethod
    def over(cls, values: Sequence[float], *, percent: bool = False) -> "AxisScale":
        """Return a scale that holds all the values, with ticks at round numbers."""
        least = min(values)
        most = max(values)
        span = most - least
        if span <= _ROUNDING_NOISE * abs(most):
            # The values are all the same, but an axis needs some length.
            span = abs(most) / 10 or 1.0
        step = _round_step(span / _MOST_STEPS)
        middle = (least + most) / 2
        low = middle - _HALF_RANGE * span
        high = middle + _HALF_RANGE * span
        return cls(low, high, _ticks(low, high, step, percent=percent))

    @classmethod
    def of_labels(cls, labels: Sequence[str]) -> "AxisScale":
        """Return a scale with the labels at 0, 1, 2 and so on. If they would not all fit, only some get a tick."""
        are_short = max(map(len, labels)) <= _SHORT_LABEL
        most_ticks = _MOST_SHORT_LABELS if are_short else _MOST_LONG_LABELS
        step = math.ceil(len(labels) / most_ticks)
        ticks = [Tick(position, labels[position]) for position in range(0, len(labels), step)]
        return cls(-0.5, len(labels) - 0.5, ticks)

    def percent(self, value: float) -> float:
        """Return how far along the axis a value lies, from 0 at the low end to 100 at the high end."""
        return round(100 * (value - self.low) / (self.high - self.low), 2)


def _round_step(least: float) -> float:
    """Return the smallest number that is 1, 2 or 5 times a power of ten, and not below `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(size * power for size in (1, 2, 5, 10) if size * power >= least)


def _ticks(low: float, high: float, step: float, *, percent: bool) -> list[Tick]:
    """Return a tick at each multiple of the step, with just enough decimals to tell them apart."""
    unit, suffix = (0.01, "%") if percent else _unit_and_suffix(max(abs(low), abs(high)))
    decimals = max(-math.floor(math.log10(step / unit) + _ROUNDING_NOISE), 0)
    ticks = []
    for multiple in range(math.ceil(low / step), math.floor(high / step) + 1):
        value = step * multiple
        label = f"{value / unit:,.{decimals}f}"
        if value or percent:
            label += suffix
        ticks.append(Tick(value, label))
    return ticks


def _unit_and_suffix(largest: float) -> tuple[float, str]:
    if largest >= 2e9:
        return 1e9, " bn"
    if largest >= 2e6:
        return 1e6, " m"
    return 1.0, ""
