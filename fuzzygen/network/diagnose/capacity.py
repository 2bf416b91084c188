"""Finds, with no solve, that even the largest sites allowed have too little capacity for the demand.

The test is the capacity cover of `data/cover.py`, which every plan meets. Each site is given its best technology, and
the largest sites are taken anew in each period. That can only overstate the capacity, so a shortfall here is a proof.
"""

from collections.abc import Iterator

import numpy as np

from fuzzygen.model.tolerances import NOISE
from fuzzygen.network.data.cover import CapacityCover, capacity_cover_of, covered_echelons
from fuzzygen.network.data.kinds import CLOSED, OPEN
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.network.verify.breach import in_period
from fuzzygen.support.arrays import Floats, max_by
from fuzzygen.support.wording import format_amount, format_count


def capacity_causes(network: Network) -> Iterator[str]:
    """Yield sentences on the plants and on the warehouses, if they are too small."""
    for sites in covered_echelons(network):
        yield from _echelon_causes(network, sites)


def _echelon_causes(network: Network, sites: Facilities) -> Iterator[str]:
    """Describe the period in which these sites fall furthest short, and say whether more sites would help."""
    capacity_cover = capacity_cover_of(network, sites, 1.0)
    need = capacity_cover.demand_at(1)
    # Over time, more plants may have a turn than are allowed at once.
    site_limit = np.inf if network.is_phased and capacity_cover.is_cumulative else network.max_open_sites(sites)
    stock = max_by(network.warehouses.node, capacity_cover.stock, len(network.warehouses.axis)).sum()
    largest_first = _supply_largest_first(sites, capacity_cover)
    allowed_count = int(min(site_limit, len(largest_first)))
    supply_allowed = largest_first[:allowed_count].sum(axis=0) + stock
    supply_of_all = largest_first.sum(axis=0) + stock
    short_periods = np.flatnonzero(supply_allowed < need * (1 - NOISE))
    if not len(short_periods):
        return

    # The cover is in weighted units. The message turns them into plain ones, at the mix of the period's demand.
    period = short_periods[np.argmax((need - supply_allowed)[short_periods])]
    demand = capacity_cover.units[1, :, period].sum()
    units_allowed = demand * supply_allowed[period] / need[period]
    units_of_all = demand * supply_of_all[period] / need[period]
    is_limited = units_allowed < units_of_all

    setting = f"max_{sites.kind}s"
    when = in_period(network, period)
    verb = "ship"
    if sites.kind == "plant":
        when = when.replace(" in period", " up to period")
        verb = "make, with the initial stock," if stock else "make"
    who = (
        f"the {format_count(allowed_count, sites.kind)} that {setting} allows"
        if is_limited
        else f"all the {sites.kind}s"
    )
    cause = (
        f"Demand{when} is {format_amount(demand)} units, but with {who} there is capacity to {verb} at most "
        f"{format_amount(units_allowed)}: {format_amount(demand - units_allowed)} short."
    )
    if len(short_periods) > 1:
        cause += f" {format_count(len(short_periods) - 1, 'other period falls', 'other periods fall')} short too."
    yield cause
    if is_limited:
        all_would_do = (supply_of_all >= need * (1 - NOISE)).all()
        yield f"{setting} is what binds." if all_would_do else f"Even with no {setting}, capacity falls short."


def _supply_largest_first(sites: Facilities, capacity_cover: CapacityCover) -> Floats:
    """Return what each site adds to the cover with its best allowed technology, as rank × period."""
    is_marked_open = sites["status"] == OPEN
    site_must_open = np.isin(sites.node, sites.node[is_marked_open])
    is_allowed = np.where(site_must_open, is_marked_open, sites["status"] != CLOSED)
    by_period = [
        max_by(sites.node[is_allowed], supply[is_allowed], len(sites.axis)) for supply in capacity_cover.supply.T
    ]
    return -np.sort(-np.column_stack(by_period), axis=0)
