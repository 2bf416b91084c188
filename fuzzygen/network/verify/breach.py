"""Helps the audit to tell a breach of a rule from rounding, and to say where the breach is."""

import numpy as np

from fuzzygen.model.tolerances import AUDIT_TOLERANCE
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.wording import shortened_label


def exceeds(quantity: Floats | float, limit: Floats | float, scale: Floats | float) -> Bools:
    """Return where a quantity is above its limit by more than rounding, or is not a number.

    The tolerance is relative to the quantity. One that is smaller than `scale` is judged as if it had that size.
    """
    return ~np.less_equal(quantity, limit + AUDIT_TOLERANCE * np.maximum(np.abs(quantity), scale))


def differs(left: Floats, right: Floats, scale: float) -> Bools:
    """Return where two quantities differ by more than rounding."""
    return exceeds(left, right, scale) | exceeds(right, left, scale)


def first_where(is_broken: Bools) -> list[list[int]]:
    """Return a list with the position of the first breach, which is empty if there is none."""
    positions: list[list[int]] = np.argwhere(is_broken)[:1].tolist()
    return positions


def in_period(network: Network, period: int) -> str:
    """Return words such as " in period 3", or nothing if the periods have no labels."""
    return f" in period {shortened_label(network.periods.labels[period])}" if network.periods.has_labels else ""


def of_product(network: Network, product: int) -> str:
    """Return words such as " of rice", or nothing if the products have no labels."""
    return f" of {shortened_label(network.products.labels[product])}" if network.products.has_labels else ""
