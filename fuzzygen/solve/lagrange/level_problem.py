"""The location problem at one level, as the plain arrays that the kernels read."""

import math
from typing import NamedTuple

import numpy as np

from fuzzygen.model.linear import interpolate
from fuzzygen.solve.lagrange.location import CAPACITY_ALLOWANCE, LocationProblem
from fuzzygen.support.arrays import Floats, Ints, max_by, sum_by

_LARGEST_EXACT_INTEGER = 2**53  # in a float


class LevelProblem(NamedTuple):
    """A location problem at one level. The capacities include their allowance for rounding.

    Its rows are those that get a multiplier. The demands and balances come first. Each limit on the number of open
    sites follows, written as `-Σ open ≥ -limit` and scaled, so its demand is negative. The last row is the supply of
    the arcs that draw on none, and its multiplier stays 0.

    Attributes:
        fixed_cost: By site.
        capacity: By site, in hours.
        cover_of: By site, the cover that it is in.
        cover_size: By site, what it counts for in that cover.
        cover_need: By cover, what its open sites must add up to.
        limit_site: By term of the limits on the number of sites, its site.
        limit_row: By such term, its row.
        quota_of: By site, its quota, or -1. The *quotas* are some of those limits, chosen to share no site.
        quota: By quota, how many of its sites may open.
        demand: By row.
        most_flow: By row, the most that one arc could bring to it. In a limit, it is what one site counts for.
        starts: Where each site's arcs begin, and then where the last site's end.
        row: By arc, the row that gets the goods.
        supply: By arc, the row from which they are drawn.
        hours: By arc, the capacity that one unit takes.
        cost: By arc, the cost of one unit.
        is_single_sourced: Whether each customer must get all its demand along one arc.
    """

    fixed_cost: Floats
    capacity: Floats
    cover_of: Ints
    cover_size: Floats
    cover_need: Floats
    limit_site: Ints
    limit_row: Ints
    quota_of: Ints
    quota: Floats
    demand: Floats
    most_flow: Floats
    starts: Ints
    row: Ints
    supply: Ints
    hours: Floats
    cost: Floats
    is_single_sourced: bool


def problem_at(location: LocationProblem, level: float) -> LevelProblem:
    """Return the arrays of a location problem at a level."""
    demand = location.demand(level)
    limits = location.limited_sets
    # A site counts for a typical site's capacity, so that a limit's multiplier moves as fast as the others.
    site_weight = np.full(limits.height, float(np.median(location.capacity)) or 1.0)
    row_count = len(demand) + limits.height + 1
    quota_of, quota = _quotas(location)
    return LevelProblem(
        fixed_cost=location.fixed_cost,
        capacity=location.capacity * CAPACITY_ALLOWANCE,
        cover_of=location.cover.member_of,
        cover_size=location.cover.size * CAPACITY_ALLOWANCE,
        cover_need=_cover_needs(location, level),
        limit_site=limits.columns,
        limit_row=len(demand) + limits.rows,
        quota_of=quota_of,
        quota=quota,
        demand=np.concatenate([demand, -site_weight * location.most_open, [0]]),
        most_flow=np.concatenate([_most_flows(location, demand), site_weight, [0]]),
        starts=location.arc_starts,
        row=location.arcs.row,
        supply=location.arcs.supply % row_count,  # -1 becomes the last row
        hours=location.arcs.hours,
        cost=location.arcs.cost,
        is_single_sourced=location.is_single_sourced,
    )


def _most_flows(location: LocationProblem, demand: Floats) -> Floats:
    """Return the most that each row could need: a customer's demand, or all that a warehouse could send on."""
    arcs = location.arcs
    drawing = np.flatnonzero(arcs.supply >= 0)
    if not len(drawing):
        return demand
    # A warehouse's balance is drawn on by a site for each of its technologies.
    rows = len(demand)
    site_and_supply, pair_of_arc = np.unique(arcs.site[drawing] * rows + arcs.supply[drawing], return_inverse=True)
    pair_count = len(site_and_supply)
    demand_in_reach = sum_by(pair_of_arc, demand[arcs.row[drawing]], pair_count)
    throughput = max_by(pair_of_arc, location.capacity[arcs.site[drawing]] / arcs.hours[drawing], pair_count)
    return demand + sum_by(site_and_supply % rows, np.minimum(demand_in_reach, throughput), rows)


def _cover_needs(location: LocationProblem, level: float) -> Floats:
    """Return each cover's need, rounded up to a multiple of whatever all its sizes are multiples of."""
    cover = location.cover
    needs = interpolate(cover.loose, cover.strict, level) / CAPACITY_ALLOWANCE
    for row in np.flatnonzero(needs):
        divisor = _common_divisor(np.unique(cover.size[cover.member_of == row]))
        if divisor:
            needs[row] = math.ceil(needs[row] / divisor / CAPACITY_ALLOWANCE) * divisor
    return needs


def _common_divisor(sizes: Floats) -> float:
    """Return the greatest common divisor of distinct sizes, or 0 if there are several and not all are whole."""
    if len(sizes) == 1:
        return float(sizes[0])
    if (sizes == np.round(sizes)).all() and (sizes < _LARGEST_EXACT_INTEGER).all():
        return float(np.gcd.reduce(sizes.astype(np.int64)))
    return 0.0


def _quotas(location: LocationProblem) -> tuple[Ints, Floats]:
    """Choose limits that can bind and share no site, the largest sets first.

    Returns:
        The quota of each site, or -1, and how many sites of each quota may open.
    """
    limits = location.limited_sets
    set_sizes = np.diff(limits.starts)
    quota_of = np.full(limits.width, -1)
    quotas: list[float] = []
    for row in np.argsort(-set_sizes, kind="stable").tolist():
        members = limits.columns[limits.starts[row] : limits.starts[row + 1]]
        can_bind = set_sizes[row] > location.most_open[row]
        if can_bind and (quota_of[members] < 0).all():
            quota_of[members] = len(quotas)
            quotas.append(math.floor(location.most_open[row]))
    return quota_of, np.array(quotas, np.float64)
