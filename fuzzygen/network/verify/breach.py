"""How the audit tells a breach from rounding, and words it."""

from collections.abc import Callable, Iterator

import numpy as np

from fuzzygen.model.tolerances import AUDIT
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.wording import short


def in_period(data: Network, period: int) -> str:
    return f" in period {short(data.periods.labels[period])}" if data.periods.named else ""


def of_product(data: Network, product: int) -> str:
    return f" of {short(data.products.labels[product])}" if data.products.named else ""


def first(broken: Bools, describe: Callable[..., str]) -> Iterator[str]:
    for position in np.argwhere(broken)[:1].tolist():
        yield describe(*position)


def exceeds(larger: Floats | float, smaller: Floats | float, unit: Floats | float) -> Bools:
    return ~np.less_equal(larger, smaller + AUDIT * np.maximum(np.abs(larger), unit))


def differs(one: Floats, other: Floats, unit: float) -> Bools:
    return exceeds(one, other, unit) | exceeds(other, one, unit)
