"""Stress tests of a chosen network: how much demand it can serve, and how it fares on random demands.

The network's binaries are held fixed and its flows are free, so every question is an LP.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from fuzzygen.fuzzy.membership import numbers
from fuzzygen.fuzzy.method.context import MethodContext
from fuzzygen.model.builder import Index
from fuzzygen.model.linear import IMPLIED_ROW_PREFIX, Model, at_level, family_slices
from fuzzygen.model.naming import with_names
from fuzzygen.model.scaling import Scalings
from fuzzygen.model.tolerances import ALPHA_TOLERANCE, NOISE
from fuzzygen.network.data import levels
from fuzzygen.network.data.members import Facilities, Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.data.routes import Routes
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.solve.fixed_integers import FixedIntegerLp, OutOfTimeError, Point
from fuzzygen.solve.shortfall import ShortfallLp
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.control import SolveControl
from fuzzygen.support.wording import shortened_label

SAMPLING_MODES = ("independent", "together")
"""The ways to draw demands: each by its own chance, or all at the same quantile."""

_JUST_PAST = (
    ALPHA_TOLERANCE / 10
)  # a step in the level that crosses a breakpoint, but is well within the precision of α
_ROWS_OF_SETTING = {"max_co2": "max_co2", "service_share": "service"}


@dataclass(frozen=True)
class Bottleneck:
    """A bottleneck is a set of open sites or lanes that are full together at a network's highest level.

    The names of its fields are keys of the JSON.

    Attributes:
        kind: A kind of site, "storage", "product" or "lane". Or else the name of a setting, which has no sites.
        sites: How a message names each of them.
        units: By the label of each period in which they are full, the units that they take together.
    """

    kind: str
    sites: tuple[str, ...]
    units: dict[str, float]


@dataclass(frozen=True)
class SampleResults:
    """How a network fared on random demands. There are fewer draws than were asked for if time ran out.

    Attributes:
        mode: How the demands were drawn.
        costs: By draw, the least cost of serving as much as can be served.
        fill_rates: By draw, the fraction of all units that is served.
    """

    mode: str
    costs: Floats
    fill_rates: Floats


@dataclass(frozen=True)
class StressResult:
    """The results of the stress tests of one network.

    Attributes:
        plan: The plan that the network comes from.
        highest_plan: Its plan at the highest level that it can serve.
        bottlenecks: The bottlenecks at that level.
        named_bottlenecks: The same bottlenecks, with people's names in the place of codes.
        samples: The results on random demands, for each way to draw them.
        is_at_jump: Whether the data jump at the highest level, so that the network's true limit lies within the jump.
    """

    plan: NetworkPlan
    highest_plan: NetworkPlan
    bottlenecks: tuple[Bottleneck, ...]
    named_bottlenecks: tuple[Bottleneck, ...]
    samples: tuple[SampleResults, ...]
    is_at_jump: bool = False


class StressTest:
    """Runs the stress tests for the networks of one problem. A network is given as any point that has its binaries."""

    def __init__(self, problem: NetworkProblem, context: MethodContext) -> None:
        self._problem = problem
        self._context = context
        self._strategy = context.strategy

    def at_highest_level(
        self, point: Point, control: SolveControl
    ) -> tuple[NetworkPlan, tuple[Bottleneck, ...], tuple[Bottleneck, ...]]:
        """Return the plan at the network's highest level, and the bottlenecks there in labels and then in names."""
        strategy = self._strategy
        integers = strategy.integers_of(point)
        is_plain = self._context.problem.is_plain
        level = 0.0
        if not is_plain:
            level = strategy.max_level(integers, control) or 0.0
        # If a breakpoint or a search stopped the network at that level, it is just past it that its rows bind.
        linear_model, _ = strategy.linear_at(min(level + _JUST_PAST, 1))
        model = _with_covers_relaxed(linear_model)
        lp = FixedIntegerLp(Scalings(model), integers)
        lp_level = lp.max_level(control)  # which also finds the rows that bind
        if is_plain:
            level = lp_level or point.level
            top = lp.cheapest(level, control) or lp.cheapest(max(level - NOISE, 0), control) or point
        else:
            top = strategy.highest_plan(integers, None, control) or point

        problem = self._problem
        # With type-2 demand, the Z⁻ network may not reach even level 0 of the cautious opinion.
        solved_problem = problem.upper if top is point and problem.upper else problem
        plan = solved_problem.audit(top.values, self._context.problem.level_of(top.level), top.cost)
        assert isinstance(plan, NetworkPlan)

        is_binding = lp.is_binding & (level < 1)
        limits = _BottleneckFinder(problem.instance, plan.operation, model, is_binding).find()
        if not problem.has_names:
            return plan, limits, limits
        return plan, limits, _BottleneckFinder(with_names(problem.instance), plan.operation, model, is_binding).find()

    def sample(self, point: Point, mode: str, count: int, seed: int, control: SolveControl) -> SampleResults:
        """Try the network on `count` random demands. Capacities and hours stay as they are at the point's own level."""
        network = self._problem.instance
        linear_model, level = self._strategy.linear_at(point.level)
        model = at_level(_with_covers_relaxed(linear_model), level)
        demand_rows = np.arange(model.matrix.height)[model.rows_of("demand")]
        shortage_columns = self._problem.columns["short"][network.high > 0]
        shortfall = ShortfallLp(model, point.values[model.integer], demand_rows, shortage_columns)
        costs = []
        fill_rates = []
        with suppress(OutOfTimeError):
            for demand in islice(draws(network, mode, seed), count):
                unmet, cost = shortfall.meet(demand, control)
                costs.append(cost)
                fill_rates.append(1 - unmet / demand.sum() if unmet else 1.0)
        return SampleResults(mode, np.array(costs), np.array(fill_rates))


def draws(network: Network, mode: str, seed: int) -> Iterator[Floats]:
    """Yield random demands without end, each with an entry for each demand row of the model.

    A demand's density is shaped like its range, triangle or trapezoid. The draws depend only on the data, the mode and
    the seed, so every choice of sites meets the same ones.
    """
    generator = np.random.default_rng([seed, SAMPLING_MODES.index(mode)])
    has_row = network.high > 0
    corners = network.demand_corners[has_row]
    is_shaped = numbers.is_shaped(corners)
    most_hopeful = levels.most_hopeful_network(network) or network
    low = most_hopeful.low[has_row]
    high = network.high[has_row]
    while True:
        quantile = generator.random(len(low) if mode == "independent" else 1)
        yield np.where(is_shaped, numbers.quantile_at(corners, quantile), low + (high - low) * quantile)


def _with_covers_relaxed(model: Model) -> Model:
    """Return the model with cover rows that always hold. They only restate the demand, and would hide what binds."""
    loose = model.loose.copy()
    strict = model.strict.copy()
    for family, rows in family_slices(model.row_families):
        if family.name.startswith(IMPLIED_ROW_PREFIX):
            loose[rows] = 0
            strict[rows] = 0
    return replace(model, loose=loose, strict=strict)


@dataclass(frozen=True, eq=False)
class _BottleneckFinder:
    """Turns the binding rows of a model into bottlenecks, which are worded with the labels of `network`."""

    network: Network
    solution: NetworkSolution
    model: Model
    is_binding: Bools  # by row

    def find(self) -> tuple[Bottleneck, ...]:
        """Return the bottlenecks at sites, in storage, on lanes and in the settings, in that order."""
        limits: list[Bottleneck] = []
        for sites in self.network.echelons:
            limits += self._in_capacity(sites)
            limits += self._in_product_capacity(sites)
        limits += self._in_storage()
        for lanes in self.network.lane_groups:
            limits += self._on_routes(lanes)
        for setting, family in _ROWS_OF_SETTING.items():
            if self.is_binding[self.model.rows_of(family)].any():
                limits.append(Bottleneck(setting, (), {}))
        return tuple(limits)

    def _in_capacity(self, sites: Facilities) -> list[Bottleneck]:
        index = self.network.index(sites, ("period",))
        is_full = self._binds(index, f"{sites.kind}_capacity", f"{sites.kind}_stretch")
        return self._grouped(sites.kind, _facility_names(sites), is_full, self.solution.units_sent(sites))

    def _in_product_capacity(self, sites: Facilities) -> list[Bottleneck]:
        index = self.network.index(sites, ("product", "period"))
        is_full = self._binds(index, f"{sites.kind}_product_capacity", f"{sites.kind}_product_stretch")
        if not is_full.any():
            return []
        names = []
        for facility in _facility_names(sites):
            for product in self.network.products.labels:
                names.append(f"{facility} for {shortened_label(product)}" if product else facility)
        units = self.solution.worked(sites).reshape(len(names), -1)
        return self._grouped("product", names, is_full.reshape(units.shape), units)

    def _in_storage(self) -> list[Bottleneck]:
        warehouses = self.network.warehouses
        index = self.network.index(self.network.nodes["warehouse"], ("period",))
        is_full = self._binds(index, "storage")[warehouses.node]
        units = self.solution.stock.sum(axis=1)[warehouses.node] * self.solution.running["warehouse"]
        return self._grouped("storage", _facility_names(warehouses), is_full, units)

    def _on_routes(self, lanes: Lanes) -> list[Bottleneck]:
        routes = Routes.of(self.network, lanes)
        is_full = self._binds(routes.index(by_period=True), f"{lanes.kind}_capacity", f"{lanes.kind}_stretch")
        # There may be very many routes, so only the full ones are named.
        names = [routes.describe(route) if is_full[route].any() else "" for route in range(len(routes))]
        return self._grouped("lane", names, is_full, routes.sum_by_route(self.solution.flows[lanes.kind]))

    def _binds(self, index: Index, *family_names: str) -> Bools:
        """Return for each member of the index whether its row binds in any of these families.

        A family may lack the rows of some members, so the two are matched by their keys, each packed into one number.
        """
        binds = np.zeros(np.broadcast_shapes(*(keys.shape for _, keys in index)), bool)
        member_keys = [keys for axis, keys in index if axis.has_labels]
        sizes = [len(axis) + 1 for axis, _ in index if axis.has_labels]  # one more, which the key EVERY wraps round to
        for family, rows in family_slices(self.model.row_families):
            if family.name in family_names:
                binding_keys = [keys[self.is_binding[rows]] for keys in family.keys]
                binding_codes = np.ravel_multi_index(binding_keys, sizes, mode="wrap")
                member_codes = np.ravel_multi_index(member_keys, sizes, mode="wrap")
                binds |= np.isin(member_codes, binding_codes)
        return binds

    def _grouped(self, kind: str, names: Sequence[str], is_full: Bools, units: Floats) -> list[Bottleneck]:
        """Return a bottleneck for each set of members that are full together. Both arrays are member × period."""
        is_full = is_full & (units > 0)
        units_of_set: dict[tuple[str, ...], dict[str, float]] = {}
        for period in np.flatnonzero(is_full.any(axis=0)):
            members = np.flatnonzero(is_full[:, period])
            full_together = tuple(names[member] for member in members.tolist())
            by_period = units_of_set.setdefault(full_together, {})
            by_period[self.network.periods.labels[period]] = float(units[members, period].sum())
        return [Bottleneck(kind, full_together, by_period) for full_together, by_period in units_of_set.items()]


def _facility_names(sites: Facilities) -> list[str]:
    return [sites.describe(facility) for facility in range(len(sites))]
