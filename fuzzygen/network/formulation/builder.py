"""The builder that the rules write a network's model into, with the sums that several of them need."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fuzzygen.model.builder import ABSENT, Index, LinearModelBuilder, Sense, Term
from fuzzygen.network.data.kinds import LANE_KINDS
from fuzzygen.network.data.members import Facilities, Lanes, MemberGroup
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Floats, Ints, round_to_12_digits


class Throughput(NamedTuple):
    """Columns that hold units made or sent by facilities.

    Attributes:
        facility: The facility of each row of `columns`.
        product: The product of each row of `columns`.
        columns: It has one column for each period.
    """

    facility: Ints
    product: Ints
    columns: Ints


@dataclass(frozen=True)
class SoftRhs:
    """The right-hand sides of soft rows, at the model's levels 0 and 1. `ModelBuilder.soft_rhs` makes one."""

    loose: Floats
    strict: Floats


def member_positions(group: MemberGroup) -> Ints:
    """Return the positions of a group's members as a column vector, which broadcasts against periods or stages."""
    return np.arange(len(group))[:, None]


@dataclass(frozen=True)
class ModelBuilder:
    """A network's model in the making. Each hook of a `Rule` gets it, under the name `model`.

    A stage is a span of time for which a site is open or not: one period if the network is phased, and otherwise the
    whole horizon.

    Attributes:
        network: The data.
        rounded: Rounds a figure that is derived from the data to the digits that the files have.
        collect_terms: Asks every rule for its terms in a family of rows. Rules call `shared_terms` instead.
        span: The levels of the data that are the model's levels 0 and 1.
        builder: Holds the columns and rows so far.
        columns: The numbers of each family's columns, shaped like the data that they stand for.
    """

    network: Network
    rounded: Callable[[Floats], Floats]
    collect_terms: Callable[[str, MemberGroup], Iterable[Term]]
    span: tuple[float, float] = (0, 1)
    builder: LinearModelBuilder = field(default_factory=LinearModelBuilder)
    columns: dict[str, Ints] = field(default_factory=dict)

    # Adding to the model

    def add_columns(
        self,
        name: str,
        meaning: str,
        *,
        index: Index,
        cost: ArrayLike,
        binary: bool = False,
        where: ArrayLike = True,
    ) -> None:
        """Add a non-negative column for each member of the index that `where` selects, as `columns[name]`."""
        self.columns[name] = self.builder.columns(name, meaning, index, cost, binary=binary, where=where)

    def add_cost(self, columns: Ints, cost: ArrayLike) -> None:
        """Add to the cost of columns that are already there. The cost broadcasts to their shape."""
        self.builder.add_cost(columns, cost)

    def add_rows(
        self,
        name: str,
        meaning: str,
        *,
        index: Index,
        terms: Sequence[Term],
        sense: Sense,
        rhs: ArrayLike | SoftRhs,
        where: ArrayLike = True,
    ) -> None:
        """Add the row `Σ terms ⋛ rhs` for each member of the index that `where` selects.

        The name begins the name of each row in the files, and the meaning is the comment above them.
        """
        if isinstance(rhs, SoftRhs):
            self.builder.rows(name, meaning, index, terms, sense, rhs.loose, strict=rhs.strict, where=where)
        else:
            self.builder.rows(name, meaning, index, terms, sense, rhs, where=where)

    # Positions

    @property
    def periods(self) -> Ints:
        """The positions of the periods: 0, 1, 2 and so on."""
        return np.arange(len(self.network.periods))

    @property
    def stages(self) -> Ints:
        """The positions of the stages: 0, 1, 2 and so on."""
        return np.arange(len(self.network.stages))

    def arrival_period(self, lanes: Lanes) -> Ints:
        """Return when goods arrive, in a shape that broadcasts to lane × the period in which they leave.

        Where they would arrive too late there is no column, so the last period stands in.
        """
        if not lanes["lead_time"].any():
            return self.periods
        last_period = len(self.network.periods) - 1
        return np.minimum(self.network.arrival_periods(lanes), last_period)

    # Columns

    def flow(self, lanes: Lanes) -> Ints:
        """Return the columns of the units sent, as lane × the period in which they leave."""
        return self.columns[LANE_KINDS[lanes.kind].flow_family]

    def open(self, sites: Facilities) -> Ints:
        """Return the binaries that open facilities, as facility × stage."""
        return self.columns[f"open_{sites.kind}"]

    def running(self, sites: Facilities) -> Ints:
        """Return the binaries that open facilities, as facility × period. The periods of one stage share a binary."""
        return self.open(sites)[:, self.network.stage_of_period]

    def throughput(self, sites: Facilities) -> Iterator[Throughput]:
        """Yield the columns of all that these facilities send, and of the parts that plants make for their own use."""
        for lanes in self.network.lanes_from(sites.kind):
            yield Throughput(lanes.facility, lanes.product, self.flow(lanes))
        if sites.kind == "plant" and len(self.network.recipes):
            own_use = self.columns["own"]
            facility, product = np.nonzero(own_use[:, :, 0] != ABSENT)
            yield Throughput(facility, product, own_use[facility, product])

    # Terms

    def shared_terms(self, family: str, group: MemberGroup) -> list[Term]:
        """Return what all the rules add to a family of rows, through `Rule.terms_in`."""
        return list(self.collect_terms(family, group))

    def times_open(self, sites: Facilities, coefficient: Floats) -> Term:
        """Return `coefficient · open`, for rows by facility and period."""
        return Term(rows=(member_positions(sites), self.periods), columns=self.running(sites), coefficient=coefficient)

    def open_at_site(self, sites: Facilities, coefficient: ArrayLike) -> Term:
        """Return `Σ coefficient · open` over a site's technologies, for rows by site and stage."""
        return Term(rows=(sites.node[:, None], self.stages), columns=self.open(sites), coefficient=coefficient)

    def hours_worked(self, sites: Facilities, hours_per_unit: Floats | None = None) -> list[Term]:
        """Return `Σ hours · flow`, for rows by facility and period. The hours are given as facility × product."""
        hours = sites.hours if hours_per_unit is None else hours_per_unit
        return [
            Term(rows=(facility[:, None], self.periods), columns=columns, coefficient=hours[facility, product, None])
            for facility, product, columns in self.throughput(sites)
        ]

    def arrivals(self, kind: str, coefficient: float = 1) -> list[Term]:
        """Return `coefficient · Σ flow` into the nodes of one kind, for rows by node, product and period."""
        return [
            Term(
                rows=(lanes.destination[:, None], lanes.product[:, None], self.arrival_period(lanes)),
                columns=self.flow(lanes),
                coefficient=coefficient,
            )
            for lanes in self.network.lanes_to(kind)
        ]

    # Figures

    def soft_rhs(self, rhs_at: Callable[[float], Floats], *, is_fuzzy: bool) -> SoftRhs:
        """Return the right-hand sides of soft rows, given those at any level of the data.

        A figure that lies between the corners of a fuzzy number or an interval is derived, and so it is rounded.
        """
        ends = []
        for level in self.span:
            is_derived = is_fuzzy or level not in (0, 1)
            ends.append(self.rounded(rhs_at(level)) if is_derived else rhs_at(level))
        return SoftRhs(*ends)

    def discounted(self, cost: Floats) -> Floats:
        """Return the present value of a cost whose last axis goes by period, or has length 1."""
        if not self.network.settings["discount_rate"]:
            return cost
        return round_to_12_digits(cost * self.network.discount_factors)

    def paid_once(self, cost: Floats) -> Floats:
        """Return the costs, as member × stage, of a binary that pays `cost` when it turns to 1 and then stays 1.

        Each stage has the cost's present value in that stage, less that in the next. So the stages from the first 1
        onward add up to the present value in that stage.
        """
        if not self.network.is_phased:
            return cost[:, None]
        fall_in_value = -np.diff(self.network.discount_factors, append=0)
        return round_to_12_digits(cost[:, None] * fall_in_value)

    def summed_by_stage(self, figures: Floats) -> Floats:
        """Return figures whose last axis goes by period, added up within each stage."""
        if self.network.is_phased:
            return figures
        total: Floats = figures.sum(axis=-1, keepdims=True)
        return total
