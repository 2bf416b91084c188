"""A network held fixed, with its flows free: how far it can go, and how it fares on random demands."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.fuzzy.membership import numbers
from fuzzygen.fuzzy.method.context import Context
from fuzzygen.model.builder import Index
from fuzzygen.model.linear import IMPLIED, Model, at_level, spans
from fuzzygen.model.naming import with_names
from fuzzygen.model.scaling import Scalings
from fuzzygen.model.tolerances import ALPHA, NOISE
from fuzzygen.network.data import levels
from fuzzygen.network.data.network import Network
from fuzzygen.network.data.routes import Routes
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.fixed_integers import FixedIntegerLp, OutOfTimeError, Point
from fuzzygen.solve.shortfall import Shortfall
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.control import SolveControl
from fuzzygen.support.wording import short

MODES = ("independent", "together")


@dataclass(frozen=True)
class Limit:
    """Open sites or lanes that are full at the highest level, and the most that they take in each of those periods."""

    kind: str  # a kind of site, storage, product or lane; or a setting, which has no sites
    sites: tuple[str, ...]
    units: dict[str, float]  # by period


@dataclass(frozen=True)
class Samples:
    mode: str
    costs: Floats
    fill_rates: Floats


@dataclass(frozen=True)
class Stressed:
    plan: NetworkPlan
    highest: NetworkPlan
    limits: tuple[Limit, ...]
    named_limits: tuple[Limit, ...]  # the same limits, with people's names in the place of codes
    samples: tuple[Samples, ...]
    is_at_jump: bool = False


def draws(data: Network, mode: str, seed: int) -> Iterator[Floats]:
    """Demands, each with a density shaped like its range, triangle or trapezoid. Every network meets the same ones."""
    random, corners = np.random.default_rng([seed, MODES.index(mode)]), data.demand_corners[data.high > 0]
    low, high, shaped = (levels.hopeful(data) or data).low[data.high > 0], corners[:, 3], numbers.is_shaped(corners)
    while True:
        chance = random.random(len(low) if mode == "independent" else 1)
        yield np.where(shaped, numbers.drawn(corners, chance), low + (high - low) * chance)


def _without_covers(model: Model) -> Model:
    """They only restate the demand, and would hide which capacity it is that binds."""
    loose, strict = model.loose.copy(), model.strict.copy()
    for family in (family.name for family in model.row_families if family.name.startswith(IMPLIED)):
        loose[model.rows_of(family)] = strict[model.rows_of(family)] = 0
    return replace(model, loose=loose, strict=strict)


class StressTest:
    def __init__(self, problem: NetworkProblem, context: Context) -> None:
        self._problem, self._context, self._strategy = problem, context, context.strategy
        self._model = _without_covers(context.strategy.model)

    def highest(self, point: Point, control: SolveControl) -> tuple[NetworkPlan, tuple[Limit, ...], tuple[Limit, ...]]:
        """Return the plan at the network's highest level, and what binds there, first in labels and then in names."""
        strategy, integers = self._strategy, self._strategy.integers_of(point)
        level = 0.0 if self._context.problem.is_plain else strategy.max_level(integers, control) or 0.0
        # Just past the level is where its rows bind, if a bend or a search stopped it.
        self._model = _without_covers(strategy.linear_at(min(level + ALPHA / 10, 1))[0])
        held = FixedIntegerLp(Scalings(self._model), integers)
        reach = held.max_level(control)
        if self._context.problem.is_plain:
            level = reach or point.level
            top = held.cheapest(level, control) or held.cheapest(max(level - NOISE, 0), control) or point
        else:
            top = strategy.highest(integers, None, control) or point
        # With type-2 demand, the Z⁻ network may not reach even level 0 of the cautious opinion.
        whose = self._problem.upper if top is point and self._problem.upper else self._problem
        plan = whose.plan(top.values, self._context.problem.level_of(top.level), top.cost)
        assert isinstance(plan, NetworkPlan)
        binding = held.binding & (level < 1)
        limits = tuple(self._limits(self._problem.instance, plan, binding))
        if not self._problem.has_names:
            return plan, limits, limits
        return plan, limits, tuple(self._limits(with_names(self._problem.instance), plan, binding))

    def sample(self, point: Point, mode: str, count: int, seed: int, control: SolveControl) -> Samples:
        """Capacities and hours stay as they are at the plan's own level."""
        linear, level = self._strategy.linear_at(point.level)
        model = at_level(_without_covers(linear), level)
        rows = np.arange(model.matrix.height)[model.rows_of("demand")]
        priced = self._problem.columns["short"][self._problem.instance.high > 0]
        trial = Shortfall(model, point.values[model.integer], rows, priced)
        costs, fill_rates = [], []
        with suppress(OutOfTimeError):
            for _, asked in zip(range(count), draws(self._problem.instance, mode, seed), strict=False):
                unmet, cost = trial.meet(asked, control)
                costs.append(cost)
                fill_rates.append(1 - unmet / asked.sum() if unmet else 1.0)
        return Samples(mode, np.array(costs), np.array(fill_rates))

    def _limits(self, data: Network, plan: NetworkPlan, binding: Bools) -> Iterator[Limit]:
        operation = plan.operation
        for sites in data.echelons:
            names, kind = [sites.describe(facility) for facility in range(len(sites))], sites.kind
            full = self._binds(data.index(sites, ("period",)), binding, f"{kind}_capacity", f"{kind}_stretch")
            yield from _grouped(data, kind, names, full, operation.units_sent(sites))
            full = self._binds(
                data.index(sites, ("product", "period")), binding, f"{kind}_product_capacity", f"{kind}_product_stretch"
            )
            if full.any():
                names = [
                    f"{name} for {short(product)}" if product else name
                    for name in names
                    for product in data.products.labels
                ]
                units = operation.worked(sites).reshape(len(names), -1)
                yield from _grouped(data, "product", names, full.reshape(units.shape), units)
        stores = data.warehouses
        held = operation.stock.sum(axis=1)[stores.node] * operation.running["warehouse"]
        full = self._binds(data.index(data.nodes["warehouse"], ("period",)), binding, "storage")[stores.node]
        yield from _grouped(data, "storage", [*map(stores.describe, range(len(stores)))], full, held)
        for lanes in data.links:
            routes = Routes.of(data, lanes)
            full = self._binds(routes.index(by_period=True), binding, f"{lanes.kind}_capacity", f"{lanes.kind}_stretch")
            names = [routes.describe(route) if full[route].any() else "" for route in range(len(routes))]
            yield from _grouped(data, "lane", names, full, routes.total(operation.flows[lanes.kind]))
        for setting, family in ("max_co2", "max_co2"), ("service_share", "service"):
            if binding[self._model.rows_of(family)].any():
                yield Limit(setting, (), {})

    def _binds(self, index: Index, binding: Bools, *families: str) -> Bools:
        """For each member of the index, whether its row in one of these families binds."""
        found = np.zeros(np.broadcast_shapes(*(keys.shape for _, keys in index)), bool)
        named = [(axis, keys) for axis, keys in index if axis.named]
        sizes = [len(axis) + 1 for axis, _ in named]  # one more, for the key EVERY
        for family, span in spans(self._model.row_families):
            if family.name in families:
                bound = np.ravel_multi_index([keys[binding[span]] for keys in family.keys], sizes, mode="wrap")
                found |= np.isin(np.ravel_multi_index([keys for _, keys in named], sizes, mode="wrap"), bound)
        return found


def _grouped(data: Network, kind: str, names: Sequence[str], full: Bools, units: Floats) -> Iterator[Limit]:
    """A limit for each set of members that are full together."""
    full, limits = full & (units > 0), dict[tuple[str, ...], dict[str, float]]()
    for period in np.flatnonzero(full.any(axis=0)):
        together = tuple(names[member] for member in np.flatnonzero(full[:, period]).tolist())
        limits.setdefault(together, {})[data.periods.labels[period]] = float(units[full[:, period], period].sum())
    return (Limit(kind, together, by_period) for together, by_period in limits.items())
