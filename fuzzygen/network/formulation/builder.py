"""A network's model in the making: what the rules write into."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fuzzygen.model.builder import ABSENT, Builder, Index, Terms
from fuzzygen.model.linear import VariableUpperBounds
from fuzzygen.model.matrix import Matrix
from fuzzygen.network.data.kinds import LANE_KINDS
from fuzzygen.network.data.members import Facilities, Group, Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Floats, Ints, tidy


class Work(NamedTuple):
    """Columns that are units made or sent: a row of them for each facility and product, and a column a period."""

    facility: Ints
    product: Ints
    columns: Ints


@dataclass(frozen=True)
class ModelBuilder:
    network: Network
    rounded: Callable[[Floats], Floats]  # for a figure that is derived from the data
    contributions: Callable[["ModelBuilder", str, Group], Iterable[Terms]]
    span: tuple[float, float] = (0, 1)  # the data's levels that are the model's 0 and 1
    builder: Builder = field(default_factory=Builder)
    columns: dict[str, Ints] = field(default_factory=dict)  # by family, shaped like the data that they stand for

    @property
    def t(self) -> Ints:
        return np.arange(len(self.network.periods))

    @property
    def stage(self) -> Ints:
        return np.arange(len(self.network.stages))

    def add_columns(
        self, family: str, meaning: str, index: Index, cost: ArrayLike, *, binary: bool = False, where: ArrayLike = True
    ) -> None:
        self.columns[family] = self.builder.columns(family, meaning, index, cost, binary=binary, where=where)

    def ends(self, at: Callable[[float], Floats], *, is_fuzzy: bool) -> list[Floats]:
        """A soft row's right-hand sides. Between corners they are derived, and so rounded."""
        return [self.rounded(at(level)) if is_fuzzy or level not in (0, 1) else at(level) for level in self.span]

    def discounted(self, cost: Floats) -> Floats:
        """The last axis goes by period, or has length 1."""
        return tidy(cost * self.network.discounts) if self.network.settings["discount_rate"] else cost

    def paid_once(self, cost: Floats) -> Floats:
        """Member × stage: charges on a binary that stays 1 from some stage on, which add up to paying then."""
        if not self.network.is_phased:
            return cost[:, None]
        return tidy(cost[:, None] * -np.diff(self.network.discounts, append=0))

    def by_stage(self, figures: Floats) -> Floats:
        """Figures whose last axis goes by period, added up by stage."""
        return figures if self.network.is_phased else figures.sum(axis=-1, keepdims=True)

    def terms(self, family: str, group: Group) -> list[Terms]:
        """What all the rules add to these rows."""
        return list(self.contributions(self, family, group))

    def flow(self, lanes: Lanes) -> Ints:
        """Lane × the period in which goods leave."""
        return self.columns[LANE_KINDS[lanes.kind].family]

    def open(self, sites: Facilities) -> Ints:
        """Facility × stage."""
        return self.columns[f"open_{sites.kind}"]

    def running(self, sites: Facilities) -> Ints:
        """Facility × period: the binary that says whether it is open then."""
        return self.open(sites)[:, self.network.stage_of_period]

    def while_open(self, sites: Facilities, figures: Floats) -> Terms:
        """Each facility's binary in each period, for rows by facility and period."""
        return (np.arange(len(sites))[:, None], self.t), self.running(sites), figures

    def work(self, sites: Facilities) -> Iterator[Work]:
        for lanes in self.network.leaving(sites.kind):
            yield Work(lanes.facility, lanes.product, self.flow(lanes))
        if sites.kind == "plant" and len(self.network.recipes):
            facility, product = np.nonzero(self.columns["own"][:, :, 0] != ABSENT)
            yield Work(facility, product, self.columns["own"][facility, product])

    def load(self, sites: Facilities, hours: Floats | None = None) -> list[Terms]:
        """The hours that each facility works in each period."""
        return [
            ((facility[:, None], self.t), columns, (sites.hours if hours is None else hours)[facility, product, None])
            for facility, product, columns in self.work(sites)
        ]

    def arrival(self, lanes: Lanes) -> Ints:
        """Lane × period. Where it would be too late there is no column, so the last period stands in."""
        return np.minimum(self.network.arrival(lanes), self.t[-1]) if lanes["lead_time"].any() else self.t

    def arrivals(self, kind: str, weight: float = 1) -> list[Terms]:
        """What reaches each node, of each product in each period."""
        return [
            ((lanes.destination[:, None], lanes.product[:, None], self.arrival(lanes)), self.flow(lanes), weight)
            for lanes in self.network.arriving(kind)
        ]


class Limits:
    """Collects the variable upper bounds. A column is 0 without its host: a warehouse in a stage, or a source."""

    def __init__(self, d: ModelBuilder, width: int) -> None:
        # The spare last entry takes what is said of absent columns.
        self._switch, self._host = np.full((2, width + 1), -1)
        self._ends = np.full((2, width + 1), np.inf)
        stores, self._network, self._span = d.network.warehouses, d.network, d.span
        hosts, binaries = (stores.node[:, None] * len(d.stage) + d.stage).ravel(), d.open(stores).ravel()
        self._hosts = Matrix.from_terms(hosts, binaries, np.ones(len(hosts)), (len(stores.axis) * len(d.stage), width))

    def host(self, warehouse: Ints, period: Ints) -> Ints:
        return warehouse * len(self._network.stages) + self._network.stage_of_period[period]

    def add(
        self, columns: Ints, most: Floats | Callable[[float], Floats], *, switch: ArrayLike = -1, host: ArrayLike = -1
    ) -> None:
        """Bounds that go by the level must be linear in it."""
        self._switch[columns], self._host[columns] = switch, host
        for level, own in zip(self._span, self._ends, strict=True):
            own[columns] = most(level) if callable(most) else most

    def require(self, columns: Ints, binaries: Ints) -> None:
        """Make each column's host one binary. It must be a column that has no warehouse for a host."""
        distinct, position = np.unique(binaries, return_inverse=True)
        self._host[columns] = self._hosts.height + position.reshape(binaries.shape)
        added = Matrix(np.arange(len(distinct) + 1), distinct, np.ones(len(distinct)), self._hosts.width)
        self._hosts = Matrix.stacked([self._hosts, added], added.width)

    def collected(self) -> VariableUpperBounds:
        return VariableUpperBounds(self._switch[:-1], self._host[:-1], self._hosts, *self._ends[:, :-1])
