"""The statistics that `stress` gives of a network's results on random demands, with 95% confidence."""

import math
from typing import NamedTuple

from fuzzygen.network.stress import SampleResults
from fuzzygen.report.content import Percent
from fuzzygen.support.arrays import Floats

_Z = 1.959964  # 95% of a normal distribution lies within this many standard deviations of its mean
_DECIMALS_WITHOUT_NOISE = 12


class SampleStatistics(NamedTuple):
    """The statistics of one network under one kind of draw. The names of the fields are keys in the JSON and the CSV.

    `cost` and `fill_rate` are means, and an error is half the width of the mean's confidence interval. The chance of a
    shortfall is the share of the draws in which any demand went unmet, and it has a confidence interval too.
    """

    samples: int
    cost: float
    cost_error: float
    fill_rate: Percent
    fill_rate_error: Percent
    worst_fill_rate: Percent
    shortfall_chance: Percent
    shortfall_chance_low: Percent
    shortfall_chance_high: Percent

    @classmethod
    def of(cls, samples: SampleResults) -> "SampleStatistics":
        """Return the statistics of at least two draws."""
        size = len(samples.costs)
        chance = float((samples.fill_rates < 1).mean())
        low, high = _wilson_interval(chance, size)
        return cls(
            samples=size,
            cost=float(samples.costs.mean()),
            cost_error=_error_of_mean(samples.costs),
            fill_rate=Percent(samples.fill_rates.mean()),
            fill_rate_error=Percent(_error_of_mean(samples.fill_rates)),
            worst_fill_rate=Percent(samples.fill_rates.min()),
            shortfall_chance=Percent(chance),
            shortfall_chance_low=Percent(round(low, _DECIMALS_WITHOUT_NOISE)),
            shortfall_chance_high=Percent(round(high, _DECIMALS_WITHOUT_NOISE)),
        )


def _error_of_mean(values: Floats) -> float:
    return _Z * float(values.std(ddof=1)) / math.sqrt(len(values))


def _wilson_interval(share: float, size: int) -> tuple[float, float]:
    """Return Wilson's interval for a probability. Unlike the usual one, it has a width at a share of 0 or 1."""
    centre = share + _Z**2 / (2 * size)
    spread = _Z * math.sqrt(share * (1 - share) / size + _Z**2 / (4 * size**2))
    divisor = 1 + _Z**2 / size
    return max((centre - spread) / divisor, 0.0), min((centre + spread) / divisor, 1.0)
