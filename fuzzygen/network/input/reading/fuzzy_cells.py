"""Carries fuzzy cells through the assembly, where each cell is one number.

A fuzzy cell travels as a ticket: a number too large to be anyone's figure, and the same for equal cells.
"""

import numpy as np

from fuzzygen.fuzzy.membership import numbers
from fuzzygen.network.data.levels import CAPACITIES, HOURS
from fuzzygen.network.data.members import CORNERS
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Bools, Floats, tidy

_FIRST, _STEP = 2.0**1000, 2.0**960


def may_be_fuzzy(name: str) -> bool:
    return name in ("capacity", "hours") or "cost" in name


def is_ticket(figures: Floats) -> Bools:
    return (figures >= _FIRST) & (figures < 2 * _FIRST)


def figure_for(name: str, corners: Floats) -> Floats:
    """What stands beside the corners."""
    return corners[..., 3] if name in (*CAPACITIES, *HOURS) else tidy(numbers.expected(corners))


class Tickets:
    def __init__(self) -> None:
        self._issued: dict[bytes, int] = {}

    def issue(self, corners: Floats) -> Floats:
        """For each record, its ticket or its crisp figure."""
        fuzzy, figures = np.flatnonzero(corners[:, 0] < corners[:, 3]), corners[:, 0].copy()
        serials = [self._issued.setdefault(own.tobytes(), len(self._issued)) for own in corners[fuzzy]]
        figures[fuzzy] = _FIRST + _STEP * np.array(serials)
        return figures

    def redeemed(self, network: Network) -> Network:
        issued = np.frombuffer(b"".join(self._issued)).reshape(-1, 4)
        for group in network.groups() if len(issued) else ():
            for name, figures in group.values.items():
                if (held := is_ticket(figures)).any():
                    corners = np.full((*figures.shape, 4), np.nan)
                    corners[held] = issued[((figures[held] - _FIRST) / _STEP).astype(np.int64)]
                    own = np.where(held, figure_for(name, corners), figures)
                    network = network.with_values(group, **{name: own, name + CORNERS: corners})
        return network
