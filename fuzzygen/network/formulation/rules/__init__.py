"""The registry of rules. Its order is that of the columns, the rows and the tables in every file."""

from fuzzygen.network.formulation.rule import Rule
from fuzzygen.network.formulation.rules.balance import Balance
from fuzzygen.network.formulation.rules.capacity import Capacity
from fuzzygen.network.formulation.rules.closed_sites import ClosedSites
from fuzzygen.network.formulation.rules.closing_cost import ClosingCost
from fuzzygen.network.formulation.rules.demand import Demand
from fuzzygen.network.formulation.rules.discounting import Discounting
from fuzzygen.network.formulation.rules.distances import Distances
from fuzzygen.network.formulation.rules.emissions import Emissions
from fuzzygen.network.formulation.rules.extra_capacity import ExtraCapacity
from fuzzygen.network.formulation.rules.geography import Geography
from fuzzygen.network.formulation.rules.initial_stock import InitialStock
from fuzzygen.network.formulation.rules.lane_limits import LaneLimits
from fuzzygen.network.formulation.rules.lead_time import LeadTime
from fuzzygen.network.formulation.rules.minimum import Minimum
from fuzzygen.network.formulation.rules.no_dumping import NoDumping
from fuzzygen.network.formulation.rules.opening import Opening
from fuzzygen.network.formulation.rules.period_capacity import PeriodCapacity
from fuzzygen.network.formulation.rules.phases import Phases
from fuzzygen.network.formulation.rules.production import Production
from fuzzygen.network.formulation.rules.recipes import Recipes
from fuzzygen.network.formulation.rules.running_cost import RunningCost
from fuzzygen.network.formulation.rules.service import Service
from fuzzygen.network.formulation.rules.shortage import Shortage
from fuzzygen.network.formulation.rules.single_source import SingleSource
from fuzzygen.network.formulation.rules.site_count import SiteCount
from fuzzygen.network.formulation.rules.site_groups import SiteGroups
from fuzzygen.network.formulation.rules.status import Status
from fuzzygen.network.formulation.rules.stock import Stock
from fuzzygen.network.formulation.rules.storage import Storage
from fuzzygen.network.formulation.rules.stretch import Stretch
from fuzzygen.network.formulation.rules.tightening import Tightening
from fuzzygen.network.formulation.rules.today import TodaysNetwork
from fuzzygen.network.formulation.rules.transport import TransportFlows
from fuzzygen.network.formulation.rules.unit_cost import UnitCost
from fuzzygen.network.solution import NetworkSolution

RULES: tuple[Rule, ...] = (
    Capacity(),
    TransportFlows(),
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
    TodaysNetwork(),
    Tightening(),
)
PARAMETERS = tuple(parameter for rule in RULES for parameter in rule.parameters)
COST_TITLES = {kind: title for rule in RULES for kind, title in rule.cost_titles.items()}


def costs_of(plan: NetworkSolution) -> dict[str, float]:
    """Return what a plan pays, by kind of cost, worked out from the data and not from the model."""
    costs: dict[str, float] = {}
    for rule in RULES:
        for kind, cost in rule.costs_paid(plan):
            costs[kind] = costs.get(kind, 0.0) + float(cost)
    return costs
