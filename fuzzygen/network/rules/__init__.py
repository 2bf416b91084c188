"""The registry. Its order is that of the columns, the rows and the tables in every file."""

from fuzzygen.network.operation import Operation
from fuzzygen.network.rule import Rule
from fuzzygen.network.rules.balance import Balance
from fuzzygen.network.rules.capacity import Capacity
from fuzzygen.network.rules.closed_sites import ClosedSites
from fuzzygen.network.rules.closing_cost import ClosingCost
from fuzzygen.network.rules.demand import Demand
from fuzzygen.network.rules.discounting import Discounting
from fuzzygen.network.rules.distances import Distances
from fuzzygen.network.rules.emissions import Emissions
from fuzzygen.network.rules.extra_capacity import ExtraCapacity
from fuzzygen.network.rules.geography import Geography
from fuzzygen.network.rules.initial_stock import InitialStock
from fuzzygen.network.rules.lane_limits import LaneLimits
from fuzzygen.network.rules.lead_time import LeadTime
from fuzzygen.network.rules.minimum import Minimum
from fuzzygen.network.rules.no_dumping import NoDumping
from fuzzygen.network.rules.opening import Opening
from fuzzygen.network.rules.period_capacity import PeriodCapacity
from fuzzygen.network.rules.phases import Phases
from fuzzygen.network.rules.production import Production
from fuzzygen.network.rules.recipes import Recipes
from fuzzygen.network.rules.running_cost import RunningCost
from fuzzygen.network.rules.service import Service
from fuzzygen.network.rules.shortage import Shortage
from fuzzygen.network.rules.single_source import SingleSource
from fuzzygen.network.rules.site_count import SiteCount
from fuzzygen.network.rules.site_groups import SiteGroups
from fuzzygen.network.rules.status import Status
from fuzzygen.network.rules.stock import Stock
from fuzzygen.network.rules.storage import Storage
from fuzzygen.network.rules.stretch import Stretch
from fuzzygen.network.rules.tightening import Tightening
from fuzzygen.network.rules.today import Today
from fuzzygen.network.rules.transport import Transport
from fuzzygen.network.rules.unit_cost import UnitCost

RULES: tuple[Rule, ...] = (
    Capacity(),
    Transport(),
    Stock(),
    Opening(),
    UnitCost(),
    SiteCount(),
    Balance(),
    Demand(),
    PeriodCapacity(),
    InitialStock(),
    ClosedSites(),
    Status(),
    Stretch(),
    Geography(),
    Storage(),
    SingleSource(),
    Production(),
    Recipes(),
    Minimum(),
    ExtraCapacity(),
    RunningCost(),
    ClosingCost(),
    SiteGroups(),
    Distances(),
    LeadTime(),
    LaneLimits(),
    Shortage(),
    Service(),
    NoDumping(),
    Emissions(),
    Discounting(),
    Phases(),
    Today(),
    Tightening(),
)
PARAMETERS = tuple(parameter for rule in RULES for parameter in rule.parameters)
COST_TITLES = {kind: title for rule in RULES for kind, title in rule.cost_titles.items()}


def costs_of(plan: Operation) -> dict[str, float]:
    costs: dict[str, float] = {}
    for kind, cost in (part for rule in RULES for part in rule.costs(plan)):
        costs[kind] = costs.get(kind, 0.0) + float(cost)
    return costs
